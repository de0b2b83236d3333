import geopandas as gpd
import numpy as np
import pytest
import shapely

from liqmap.base.catalog import Catalog
from liqmap.base.grid import Grid
from liqmap.inputs.layers.landform import LandformSource, read_landform
from liqmap.mapping.screening.screen import Terrain, landform_findings
from map_layers import ZONE_VI, square, write_layer

GRID = Grid.covering((0, 0, 400, 100), ZONE_VI, 100)
LOW, POSSIBLE, HIGH, NONE = 1, 2, 3, 255


def landform(tmp_path, shapes=None, mapping=None, **columns):
    path = write_layer(tmp_path / "landform.gpkg", shapes, **columns)
    return read_landform(LandformSource(path, mapping=mapping or {}), Catalog()).to_crs(ZONE_VI)


def terrain(polygons, *sites):
    return Terrain.of(
        polygons, np.array(sites, dtype=object), Catalog(), site_radius_m=20, old_fill_before=1960
    )


def test_each_cell_takes_the_class_of_its_landform(tmp_path):
    screening = terrain(landform(tmp_path, name=["山地", "自然堤防", "旧河道", "水部"])).screen(GRID, None)
    assert screening.classes.tolist() == [[LOW, POSSIBLE, HIGH, NONE]]
    assert screening.land.tolist() == [[True, True, True, False]]


def test_unknown_and_unmapped_ground_is_not_screened_out(tmp_path):
    polygons = landform(tmp_path, name=["山地", "謎の地形", "謎の地形"])
    screening = terrain(polygons).screen(GRID, None)
    assert screening.classes.tolist() == [[LOW, NONE, NONE, NONE]]
    assert screening.land.all()
    (finding,) = landform_findings(polygons)
    assert "“謎の地形” (0.02 km²)" in finding.message()


@pytest.mark.parametrize(
    ("first", "second", "key", "expected"),
    [
        ("氾濫平野", "盛土地", "fill", HIGH),
        ("後背湿地", "盛土地", "fill", HIGH),
        ("丘陵", "盛土地", "fill", HIGH),
        ("水部", "埋立地", "fill", HIGH),
        ("丘陵", "切土地", "cut", LOW),
        ("砂丘", "切土地", "dune", POSSIBLE),
        ("台地", "旧河道", "old_channel", HIGH),
        ("山地", "謎の地形", "unknown", NONE),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_artificial_lies_over_natural_but_no_overlap_lowers_the_class(
    tmp_path, first, second, key, expected, step
):
    ground = terrain(landform(tmp_path, [square(0)] * 2, name=[first, second][::step]))
    screening = ground.screen(GRID, None)
    assert (ground.units[screening.unit[0, 0]].key, screening.classes[0, 0]) == (key, expected)
    assert ground.units[ground.units_at(np.array([[50.0, 50.0]]))[0][0]].key == key


def test_fill_is_split_by_material_and_age(tmp_path):
    polygons = landform(
        tmp_path,
        name=["埋立地"] * 3 + ["山地"],
        material=["砂", "粘土", None, "砂"],
        year=[1975, 1930, None, 1975],
    )
    screening = terrain(polygons).screen(GRID, None)
    assert [screening.units[place].key for place in screening.unit[0]] == [
        "fill:sand:recent",
        "fill:clay:old",
        "fill",
        "mountain",
    ]
    assert screening.classes.tolist() == [[HIGH, POSSIBLE, HIGH, LOW]]


def test_every_material_of_fill_has_a_name_and_stays_assessed(tmp_path):
    materials = ["礫", "砂", "シルト", "粘土", "腐植土", "泥岩"]
    units = terrain(landform(tmp_path, name=["盛土地"] * 6, material=materials)).units[1:]
    assert len({unit.name("ja") for unit in units}) == len({unit.name("en") for unit in units}) == 6
    assert {unit.screening_class for unit in units} == {POSSIBLE, HIGH}


def test_the_users_own_classes_keep_their_labels(tmp_path):
    screening = terrain(landform(tmp_path, mapping={"A": "high", "B": "high"}, kind=["A", "B"])).screen(
        GRID, None
    )
    assert [screening.units[place].name("ja") for place in screening.unit[0, :2]] == ["A", "B"]
    assert screening.classes[0, :2].tolist() == [HIGH, HIGH]


def test_past_liquefaction_raises_any_landform_to_high(tmp_path):
    ground = terrain(
        landform(tmp_path, name=["山地"] * 3 + ["水部"]), shapely.Point(25, 25), shapely.box(310, 10, 320, 20)
    )
    screening = ground.screen(GRID, None)
    assert screening.classes.tolist() == [[HIGH, LOW, LOW, HIGH]]
    assert screening.land.all()
    assert ground.units_at(np.array([[30.0, 30.0], [90.0, 90.0]]))[1].tolist() == [True, False]


def test_nothing_is_mapped_outside_the_boundary(tmp_path):
    boundary = gpd.GeoDataFrame({"district": ["b", "a"]}, geometry=[square(0), square(1)])
    screening = terrain(landform(tmp_path, name=["旧河道"] * 4)).screen(GRID, boundary)
    assert screening.classes.tolist() == [[HIGH, HIGH, NONE, NONE]]
    assert [screening.districts[place - 1] for place in screening.district[0, :2]] == ["b", "a"]
