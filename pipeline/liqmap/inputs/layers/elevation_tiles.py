"""GSI's elevation tiles (標高タイルの詳細仕様), as PNG or text, in files named zoom/x/y."""

import io
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from liqmap.base.errors import InputError
from liqmap.base.grid import Grid
from liqmap.inputs.files import limits
from liqmap.inputs.layers.packages import LayerFile

PIXELS = 256
SUFFIXES = (".png", ".txt")
_METRES_A_STEP = 0.01
_NO_VALUE = 2**23
_NAME = re.compile(r"(?<!\d)([01]?\d|2[0-2])[/_-](\d{1,9})[/_-](\d{1,9})\.(png|txt)$", re.IGNORECASE)


def heights_of(tile: bytes) -> NDArray[np.float32]:
    """A pixel's colour is a signed 24-bit number of centimetres. NaN where there is no value."""
    try:
        image = Image.open(io.BytesIO(tile), formats=["PNG"])
        if image.size != (PIXELS, PIXELS):
            raise ValueError("not a tile of 256 pixels")
        steps = np.asarray(image.convert("RGB"), dtype=np.int32) @ np.array([2**16, 2**8, 1])
    except (OSError, SyntaxError):
        raise ValueError("not a whole PNG image") from None
    heights_m = np.where(steps < _NO_VALUE, steps, steps - 2**24) * _METRES_A_STEP
    return np.where(steps == _NO_VALUE, np.nan, heights_m).astype(np.float32)


def place_of(file: LayerFile) -> tuple[int, int, int] | None:
    """A tile's zoom, x and y; None for any other file."""
    found = _NAME.search(file.shown.replace("\\", "/"))
    return (int(found[1]), int(found[2]), int(found[3])) if found else None


def read_tiles(files: Sequence[LayerFile], grid: Grid) -> NDArray[np.float32]:
    """Each cell from the finest tile that has a value under its centre."""
    heights_m = np.full(grid.rows * grid.columns, np.nan, dtype=np.float32)
    lon, lat = grid.unproject(grid.centres(*np.indices(grid.shape).reshape(2, -1))).T
    world = np.stack([lon / 360 + 0.5, 0.5 - np.arcsinh(np.tan(np.radians(lat))) / (2 * np.pi)])
    places = [(place, file) for file in files if (place := place_of(file))]
    for zoom in sorted({place[0] for place, _ in places}, reverse=True):
        (x, y), (column, row) = np.divmod((world * 2.0**zoom * PIXELS).astype(np.int64), PIXELS)
        keys = x << 31 | y
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        for key, file in ((place[1] << 31 | place[2], file) for place, file in places if place[0] == zoom):
            cells = order[np.searchsorted(keys, key) : np.searchsorted(keys, key, "right")]
            if len(cells := cells[np.isnan(heights_m[cells])]):
                heights_m[cells] = _read(file)[row[cells], column[cells]]
    return heights_m.reshape(grid.shape)


def _read(file: LayerFile) -> NDArray[np.float32]:
    data = file.load(limits.TILE_BYTES)
    try:
        if file.suffix == ".png":
            return heights_of(data)
        cells = re.split(r"[,\s]+", data.decode("utf-8-sig").strip())
        return np.array([np.nan if cell == "e" else cell for cell in cells], dtype=np.float32).reshape(
            PIXELS, PIXELS
        )
    except ValueError:
        raise InputError("bad_elevation_tile", path=file.shown) from None
