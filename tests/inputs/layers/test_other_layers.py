"""Boundaries, past liquefaction, the waterfront, and the fields that are read onto the grid."""

import numpy as np
import pytest
import shapely

from liqmap.base.errors import InputError, UsageError
from liqmap.base.grid import Grid
from liqmap.inputs.layers.areas import read_boundary, read_liquefied_sites
from liqmap.inputs.layers.drill_weights import read_drill_weights
from liqmap.inputs.layers.fields import read_shaking_cells, read_water_table_m
from liqmap.inputs.layers.waterfront import read_waterfront
from log_files import values, write_files
from map_layers import ZONE_VI, square, write_layer, write_raster

GRID = Grid.covering((0, 0, 200, 100), ZONE_VI, 50)
QUAY = shapely.LineString([(0, 0), (100, 0)])
NAN = np.nan


def shaking(path, quantity="pga_gal", column=None, grid=GRID):
    return read_shaking_cells(path, grid, quantity, column)


def test_districts_are_named_by_the_finest_column(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", CITY_NAME=["市", "市"], S_NAME=["北町", "南町"])
    assert read_boundary(path)["district"].tolist() == ["北町", "南町"]
    assert read_boundary(path, "CITY_NAME")["district"].tolist() == ["市", "市"]
    with pytest.raises(UsageError, match="S_NAME"):
        read_boundary(path, "町名")


def test_past_sites_may_be_points_or_polygons_and_a_boundary_may_not(tmp_path):
    path = write_layer(tmp_path / "a.geojson", [shapely.Point(5, 5), square(1)])
    assert read_liquefied_sites(path).geom_type.tolist() == ["Point", "Polygon"]
    with pytest.raises(InputError, match="no shapes"):
        read_boundary(write_layer(tmp_path / "b.geojson", [shapely.Point(5, 5)]))


def test_waterfront_attributes_as_typed(tmp_path):
    columns = {"護岸高（m）": ["５．５m", None], "水深": [-7.5, 3], "構造形式": ["ケーソン式", "矢板式"]}
    frame = read_waterfront(write_layer(tmp_path / "a.gpkg", [QUAY, square(2)], **columns))
    assert values(frame, "wall_height_m", "water_depth_m", "gravity_wall") == [
        (5.5, 7.5, True),
        (None, 3, False),
    ]
    assert set(frame.geom_type) == {"LineString"}


@pytest.mark.parametrize("height", ["高い", "550"])
def test_a_wall_height_that_is_not_metres_is_refused(tmp_path, height):
    with pytest.raises(InputError, match=height):
        read_waterfront(write_layer(tmp_path / "a.gpkg", [QUAY], wall_height_m=[height]))


@pytest.mark.parametrize(("missing", "nodata"), [(0, None), (-9999, None), (9999, 9999), (NAN, None)])
def test_shaking_is_unknown_where_the_raster_has_none(tmp_path, missing, nodata):
    gal = shaking(write_raster(tmp_path / "a.tif", [350, missing], nodata=nodata))
    np.testing.assert_array_equal(gal, [[350, 350, NAN, NAN]] * 2)


@pytest.mark.parametrize(
    ("options", "quantity", "code"),
    [
        ({"row": [0.35]}, "pga_gal", "shaking_unit"),
        ({"row": [350]}, "intensity", "shaking_unit"),
        ({"row": [350], "west": 9000}, "pga_gal", "field_misses_area"),
        ({"row": [350], "crs": None}, "pga_gal", "raster_without_crs"),
    ],
)
def test_shaking_that_would_mislead_is_refused(tmp_path, options, quantity, code):
    with pytest.raises(InputError, match=r"a\.tif") as raised:
        shaking(write_raster(tmp_path / "a.tif", **options), quantity)
    assert raised.value.code == code


def test_a_file_that_is_no_raster_is_refused(tmp_path):
    with pytest.raises(InputError, match="GeoTIFF"):
        shaking(write_files(tmp_path, {"a.tif": "text"}) / "a.tif")


def test_a_scenario_mesh_covers_its_own_cells(tmp_path):
    # 5436000011 starts at 136°E 36°N, the origin of the zone, and is 282 m wide.
    path = write_files(tmp_path, {"a.csv": "# scenario\n# CODE, AVE_SI, PGA\n5436000011,6.0,420\n"}) / "a.csv"
    grid = Grid.covering((0, 0, 400, 100), ZONE_VI, 100)
    np.testing.assert_array_equal(shaking(path, grid=grid), [[420, 420, 420, NAN]])
    assert shaking(path, "intensity", grid=grid)[0, 0] == 6
    with pytest.raises(UsageError, match="AVE_SI"):
        shaking(path, column="MAX")


def test_an_undeclared_stand_in_is_no_water_table(tmp_path):
    depth_m = read_water_table_m(write_raster(tmp_path / "a.tif", [1.5, -9999]), GRID)
    np.testing.assert_array_equal(depth_m[0], [1.5, 1.5, NAN, NAN])


def test_stakes_are_counted_in_their_cells(tmp_path):
    shapes = [shapely.Point(10, 90), shapely.Point(20, 80), shapely.Point(900, 90), square(1)]
    path = write_layer(tmp_path / "a.gpkg", shapes, people=[2, 3, 7, 40])
    np.testing.assert_allclose(
        read_drill_weights(path, GRID, "people"), [[5, 0, 10, 10], [0, 0, 10, 10]], rtol=1e-5
    )
    assert read_drill_weights(path, GRID, None).sum() == pytest.approx(3)
