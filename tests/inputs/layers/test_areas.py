"""Districts, and polygons that stray from them."""

import pytest
import shapely

from liqmap.base.errors import InputError
from liqmap.inputs.layers.areas import read_boundary
from liqmap.inputs.layers.strays import without_strays
from liqmap.inputs.places.municipalities import read_municipalities
from liqmap.inputs.project.assets import read_asset_layers
from liqmap.inputs.project.layers import read_area_layers
from liqmap.inputs.project.loading import load_project
from liqmap.inputs.project.places import read_place_layers
from liqmap.mapping.exposure.gathering import gather_assets
from liqmap.mapping.hazard.study_area import screen_area
from liqmap.mapping.places.town import arrange_places
from log_files import values
from map_layers import with_codes, write_layer
from small_town import Town, box, write_features

TOWN = shapely.box(0, 0, 8000, 8000)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"CITY_NAME": ["甲市"] * 2, "S_NAME": ["北町", None]}, [("北町", ""), ("(no name)", "")]),
        (
            {"KEY_CODE": [11010010, 11020010], "CITY_NAME": ["甲市", "乙市"], "S_NAME": ["本町"] * 2},
            [("本町 (甲市)", "011010010"), ("本町 (乙市)", "011020010")],
        ),
        ({"GST_NAME": ["甲市", "乙市"], "MOJI": ["本町"] * 2}, [("本町 (甲市)", ""), ("本町 (乙市)", "")]),
        (
            {"N03_004": ["甲市", "乙町"], "N03_005": ["北区", None], "N03_007": ["14101", "14301"]},
            [("甲市北区", "14101"), ("乙町", "14301")],
        ),
        (
            {"N03_003": ["甲市", "乙市"], "N03_004": ["南区"] * 2, "N03_007": ["14105", "14153"]},
            [("南区 (甲市)", "14105"), ("南区 (乙市)", "14153")],
        ),
        ({"市区町村名": ["甲市"] * 2, "町丁目名": ["北町", "南町"]}, [("北町", ""), ("南町", "")]),
        ({"area": [1.5, 2.5]}, [("", ""), ("", "")]),
    ],
)
def test_districts_are_told_apart(tmp_path, columns, expected):
    assert (
        values(read_boundary(write_layer(tmp_path / "a.gpkg", **columns)), "district", "district_code")
        == expected
    )


def test_a_named_column_gathers_small_areas(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", KEY_CODE=["1", "2"], S_NAME=["北町", "南町"], 校区=["東", "東"])
    assert values(read_boundary(path, "校区"), "district", "district_code") == [("東", "")] * 2


def test_the_prefecture_that_comes_with_n03_is_no_district(tmp_path):
    write_layer(tmp_path / "N03-20240101_18.shp", N03_004=["甲市", "乙市"])
    write_layer(tmp_path / "N03-20240101_18_prefecture.shp", N03_001=["甲県"])
    assert read_boundary(tmp_path)["district"].tolist() == ["甲市", "乙市"]


def test_the_publishers_own_files(real_data):
    ishikawa = read_boundary(real_data / "layouts/N03-20240101_17.zip")
    assert ishikawa["district_code"].nunique() == 19  # eleven cities and eight towns
    fukui = read_boundary(real_data / "fukui/census/small-areas-2015.shp")
    assert (
        fukui.query("district != '(no name)'")
        .groupby("district")["district_code"]
        .agg(lambda codes: codes.str[:5].nunique())
        .max()
        == 1
    )


def trimmed(tmp_path, *shapes):
    path = write_layer(tmp_path / "a.gpkg", list(shapes), name=[f"part {n}" for n in range(len(shapes))])
    frame, codes = with_codes(without_strays, read_boundary(path), 50, path)
    return len(frame), codes


def test_a_speck_far_away_is_left_out_by_name_but_a_near_island_is_kept(tmp_path):
    assert trimmed(tmp_path, TOWN, shapely.box(250_000, 150_000, 250_100, 150_100)) == (1, ["stray_polygons"])
    assert trimmed(tmp_path, TOWN, shapely.box(0, 50_000, 1000, 51_000)) == (2, [])


def test_a_large_area_is_no_stray(tmp_path):
    assert trimmed(tmp_path, shapely.box(0, 0, 150_000, 150_000)) == (1, [])


def test_a_second_town_or_a_mistyped_corner_stops_the_run(tmp_path):
    with pytest.raises(InputError, match="part 1"):
        trimmed(tmp_path, TOWN, shapely.box(250_000, 150_000, 257_000, 157_000))
    with pytest.raises(InputError, match="corner"):
        trimmed(tmp_path, shapely.Polygon([(0, 0), (8000, 0), (250_000, 150_000), (0, 8000)]))


def test_a_stray_polygon_does_not_name_the_map(tmp_path):
    shapes = [TOWN, shapely.box(250_000, 150_000, 250_100, 150_100)]
    path = write_layer(tmp_path / "a.gpkg", shapes, N03_004=["甲市", "遠市"])
    assert read_municipalities(path, (136, 36, 136.1, 36.1)) == (["甲市"], ["mlit"])


def test_people_on_a_stray_polygon_are_outside_the_map(tmp_path):
    town = Town.build(tmp_path, borings=0, sources='boundary = "areas.geojson"\npopulation = "areas.geojson"')
    (toml := tmp_path / "liqmap.toml").write_text(toml.read_text().replace("size_m = 100", "size_m = 50"))
    island = box(250_000, 150_000, 250_010, 150_010)
    features = [
        ({"name": "甲市", "人口": 900}, box(0, 0, 4000, 3000)),
        ({"name": "甲市", "人口": 100}, island),
    ]
    write_features(tmp_path / "areas.geojson", features)
    project = load_project(town.folder)
    area = screen_area(read_area_layers(project), project.file.grid, project.file.screening, project.catalog)
    places = arrange_places(read_place_layers(project, area.grid), area.grid)
    people = gather_assets(read_asset_layers(project), area.screening, places).tables["people"]
    assert people.groupby("district")["people"].sum().to_dict() == pytest.approx({0: 100, 1: 900})
