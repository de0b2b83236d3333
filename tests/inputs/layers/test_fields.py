"""Shaking and water rasters that would make a map too safe."""

import numpy as np
import pytest
import rasterio
import shapely

from liqmap.base.errors import InputError
from liqmap.base.grid import Grid
from liqmap.inputs.layers.drill_weights import read_drill_weights
from liqmap.inputs.layers.fields import read_avs30_m_s, read_shaking_cells, read_water_table_m
from log_files import write_files, zipped
from map_layers import ZONE_VI, square, with_codes, write_layer, write_raster

GRID = Grid.covering((0, 0, 200, 100), ZONE_VI, 100)
NAN = np.nan


def shaking(path, quantity="pga_gal", column=None, grid=GRID):
    gal, codes = with_codes(read_shaking_cells, path, grid, quantity, column)
    return pytest.approx(gal[0].tolist(), nan_ok=True, rel=1e-4), codes


@pytest.mark.parametrize(
    ("options", "quantity", "code"),
    [
        ({"row": [3.5, 12]}, "pga_gal", "shaking_unit"),  # m/s²
        ({"row": [5.8, 6.2]}, "pga_gal", "shaking_unit"),  # intensity
        ({"row": [58, 62]}, "intensity", "shaking_unit"),  # ten times the intensity
        ({"row": [1, 2]}, "intensity", "shaking_unit"),  # ranks
        ({"row": [[200, 90]] * 3, "dtype": "uint8", "photometric": "RGB"}, "pga_gal", "raster_is_picture"),
        ({"row": [9999, 9999]}, "pga_gal", "field_misses_area"),
    ],
)
def test_shaking_in_another_unit_is_refused(tmp_path, options, quantity, code):
    with pytest.raises(InputError) as raised:
        shaking(write_raster(tmp_path / "a.tif", **options), quantity)
    assert raised.value.code == code


@pytest.mark.parametrize("filler", [9999, 32767, 65535, 3.4e38, -3.4e38, 1, 0.35])
def test_an_undeclared_filler_is_no_shaking(tmp_path, filler):
    assert shaking(write_raster(tmp_path / "a.tif", [350, filler])) == ([350, NAN], [])


def test_a_stated_unit_is_converted(tmp_path):
    assert shaking(write_raster(tmp_path / "a.tif", [3.5, 2], unit="m/s2")) == ([350, 200], [])
    depth_m = read_water_table_m(write_raster(tmp_path / "b.tif", [90, 150], unit="cm"), GRID)
    assert depth_m[0] == pytest.approx([0.9, 1.5])


def test_whole_intensities_may_be_classes(tmp_path):
    assert shaking(write_raster(tmp_path / "a.tif", [6, 255]), "intensity") == (
        [6, NAN],
        ["whole_intensities"],
    )


def test_a_band_is_named_or_doubted(tmp_path):
    path = write_raster(tmp_path / "a.tif", [[150, 150], [400, 400]])
    assert shaking(path) == ([150, 150], ["raster_bands"])
    assert shaking(path, column="2") == ([400, 400], [])


def test_tiles_join_and_the_strongest_case_counts(tmp_path):
    write_raster(tmp_path / "a.tif", [300]), write_raster(tmp_path / "b.tif", [400], west=100)
    assert shaking(tmp_path) == ([300, 400], [])
    write_raster(tmp_path / "c.tif", [350, 350])
    assert shaking(tmp_path) == ([350, 400], ["shaking_overlaps"])


def test_shaking_as_polygons(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", 最大加速度=["1,050", "大"], 最大速度=[90, 90])
    assert shaking(path) == ([1050, NAN], ["values_not_numbers"])
    assert shaking(path, column="最大速度") == ([90, 90], ["shaking_column"])


def test_a_mesh_in_the_tokyo_datum_is_moved(tmp_path):
    # At 136°E 36°N the Tokyo Datum's origin lies about 260 m west and 350 m north.
    path = write_files(tmp_path, {"a.zip": zipped({"case/a.csv": "# CODE,PGA\n5436000011N,420\n"})}) / "a.zip"
    grid = Grid.covering((-400, 400, 200, 500), ZONE_VI, 100)
    assert shaking(path, grid=grid) == ([NAN, 420, 420, 420, NAN, NAN], ["layer_tokyo_datum"])


def test_a_raster_on_bessels_ellipsoid_is_moved(tmp_path):
    place = rasterio.Affine(1 / 320, 0, 136, 0, -1 / 480, 36 + 1 / 480)
    path = write_raster(tmp_path / "a.tif", [420], "+proj=longlat +ellps=bessel", transform=place)
    grid = Grid.covering((-400, 400, 200, 500), ZONE_VI, 100)
    assert shaking(path, grid=grid) == ([NAN, 420, 420, 420, NAN, NAN], ["layer_tokyo_datum"])


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.tif", {}), ("a.tif", {"compress": "lzw", "tiled": True}), ("a.asc", {}), ("a.img", {})],
)
def test_a_raster_cut_short_is_refused_even_beyond_the_area(tmp_path, name, options):
    place = rasterio.Affine(100, 0, 0, 0, -100, 100)
    profile = {"width": 40, "height": 300, "count": 1, "crs": f"EPSG:{ZONE_VI}", "dtype": "float32"} | options
    with rasterio.open(tmp_path / name, "w", transform=place, **profile) as raster:
        raster.write(np.random.default_rng(1).uniform(200, 400, (1, 300, 40)))
    whole = (tmp_path / name).read_bytes()
    for share in (0.1, 0.5, 0.9):
        (tmp_path / name).write_bytes(whole[: int(share * len(whole))])
        with pytest.raises(InputError):
            shaking(tmp_path / name)


@pytest.mark.parametrize("row", [[90, 90], [150, 230], [35, 42], [-90, -120]])
def test_water_in_centimetres_or_as_elevation_is_refused(tmp_path, row):
    with pytest.raises(InputError, match="cm"):
        read_water_table_m(write_raster(tmp_path / "a.tif", row), GRID)


def test_depths_given_as_negative_are_pointed_out(tmp_path):
    assert with_codes(read_water_table_m, write_raster(tmp_path / "a.tif", [-1, -2]), GRID)[1] == [
        "water_raster_negative"
    ]


def test_the_parts_of_one_feature_share_its_count(tmp_path):
    path = write_layer(
        tmp_path / "a.gpkg", [shapely.MultiPolygon([square(0), square(1).buffer(-25)])], people=[50]
    )
    assert read_drill_weights(path, GRID, "people")[0] == pytest.approx([40, 10], rel=1e-3)


def test_where_polygons_overlap_the_cautious_value_counts(tmp_path):
    shapes = [square(0), shapely.box(0, 0, 200, 100), square(1)]
    path = write_layer(tmp_path / "a.gpkg", shapes, AVS=[150, 400, 0], PGA=[500, 300, 200], people=[4, 8, 0])
    assert read_avs30_m_s(path, GRID, (100, 1500)).tolist() == [[150, 400]]
    assert shaking(path) == ([500, 300], [])
    finer = Grid.covering((0, 0, 200, 100), ZONE_VI, 50)
    assert read_drill_weights(path, finer, "people")[0].tolist() == pytest.approx([2, 2, 1, 1], rel=1e-4)


def test_where_files_overlap_the_cautious_value_counts(tmp_path):
    for folder, rows in {"avs30": ([150, 400], [300, 200]), "water": ([1, 4], [3, 2])}.items():
        (tmp_path / folder).mkdir()
        for name, row in zip("ab", rows, strict=True):
            write_raster(tmp_path / folder / f"{name}.tif", row)
    assert read_avs30_m_s(tmp_path / "avs30", GRID, (100, 1500)).tolist() == [[150, 200]]
    assert read_water_table_m(tmp_path / "water", GRID).tolist() == [[1, 2]]


def test_avs30_is_kept_in_its_range_and_refused_in_another_unit(tmp_path):
    grid, valid_m_s = Grid.covering((0, 0, 400, 100), ZONE_VI, 100), (100, 1500)
    speeds, codes = with_codes(
        read_avs30_m_s, write_raster(tmp_path / "a.tif", [60, 200, 2000, 0]), grid, valid_m_s
    )
    assert (speeds[0].tolist(), codes) == (
        pytest.approx([100, 200, 1500, NAN], nan_ok=True),
        ["avs30_clipped"],
    )
    with pytest.raises(InputError) as raised:
        read_avs30_m_s(write_raster(tmp_path / "km.tif", [0.15, 0.4]), grid, valid_m_s)
    assert raised.value.code == "avs30_unit"


@pytest.mark.parametrize(("unit", "value"), [("g", 0.5), ("%g", 50), ("m/s2", 4.903325), ("gal", 490.3325)])
def test_a_bands_unit_of_acceleration_is_converted(tmp_path, unit, value):
    assert shaking(write_raster(tmp_path / "a.tif", [value] * 2, unit=unit)) == ([490.3325] * 2, [])
