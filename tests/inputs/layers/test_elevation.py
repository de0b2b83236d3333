import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from liqmap.base.errors import InputError
from liqmap.base.grid import Grid
from liqmap.inputs.layers.elevation import read_elevation_m
from map_layers import ZONE_VI, write_raster

GRID = Grid.covering((0, 0, 400, 100), ZONE_VI, 100)
# The zone's origin, 136°E 36°N: x = 2^14 × 316/360 = 14381.5, and y = 2^13 × (1 − asinh(tan 36°)/π) = 6433.8
TILE = "14/14381/6433"


def write_tile(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, tuple):
        Image.new("RGB", (256, 256), content).save(path)
    else:
        path.write_text(content)


def test_a_raster_is_read_in_metres_without_its_stand_ins(tmp_path):
    path = write_raster(tmp_path / "dem.tif", [150, -9999, -200, 32767], unit="cm", dtype="int16")
    assert read_elevation_m(path, GRID).values[0] == pytest.approx([1.5, np.nan, -2, np.nan], nan_ok=True)


@pytest.mark.parametrize("zipped", [False, True])
def test_gsis_tiles_are_read_the_finest_first(tmp_path, zipped):
    write_tile(tmp_path / "dem" / "13/7190/3216.png", (0, 4, 210))  # 4 × 256 + 210 cm
    # The origin lies in pixel 131, and a pixel is 7.7 m wide.
    write_tile(tmp_path / "dem" / f"{TILE}.txt", (",".join(["-1.25"] * 156 + ["e"] * 100) + "\r\n") * 256)
    path = tmp_path / "dem"
    if zipped:
        path = Path(shutil.make_archive(path, "zip", path))
    assert read_elevation_m(path, GRID).values[0] == pytest.approx([-1.25, -1.25, 12.34, 12.34])


@pytest.mark.parametrize(
    ("write", "code"),
    [
        (lambda folder: write_raster(folder / "a.tif", [500, 5000, 6000, 7000]), "elevation_unit"),
        (lambda folder: write_raster(folder / "a.tif", [1, 2, 3, 4], dtype="uint8"), "raster_is_picture"),
        (lambda folder: write_raster(folder / "a.tif", [1, 2], west=50_000), "field_misses_area"),
        (lambda folder: write_tile(folder / f"{TILE}.txt", "1,2,3"), "bad_elevation_tile"),
        (lambda folder: write_tile(folder / "notes.txt", "1,2,3"), "no_elevation"),
    ],
)
def test_what_is_no_terrain_model_of_the_area_is_refused(tmp_path, write, code):
    write(tmp_path)
    with pytest.raises(InputError) as error:
        read_elevation_m(tmp_path, GRID)
    assert error.value.code == code and str(tmp_path) in error.value.message("ja")


@pytest.mark.parametrize(
    ("unit", "value"), [("mm", 3048), ("ft", 10), ("foot", 10), ("feet", 10), ("m", 3.048)]
)
def test_a_bands_unit_of_length_is_converted(tmp_path, unit, value):
    path = write_raster(tmp_path / "dem.tif", [value] * 4, unit=unit)
    assert read_elevation_m(path, GRID).values[0] == pytest.approx([3.048] * 4)
