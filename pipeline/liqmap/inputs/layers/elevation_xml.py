"""基盤地図情報 elevation (数値標高モデル) in JPGIS GML, as GSI's download service gives it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Floats
from liqmap.base.errors import InputError
from liqmap.base.grid import Grid
from liqmap.inputs.files import limits
from liqmap.inputs.layers.formats import ELEVATION_XML, format_of, is_whole_xml
from liqmap.inputs.layers.packages import LayerFile

_HEAD_BYTES = 20_000
_DEGREE_M = 111_000
_NO_VALUE = -9999
# Each point is a kind in Japanese, a comma and a height. No Japanese character holds a byte of a number.
_NOT_OF_A_NUMBER = bytes(set(range(256)) - set(b"0123456789.- \r\n\t"))


@dataclass(frozen=True)
class _Sheet:
    file: LayerFile
    south_west: Floats  # latitude and longitude
    north_east: Floats
    shape: tuple[int, int]  # rows and columns
    date: int

    @property
    def pixel_m(self) -> float:
        return round(float(self.north_east[0] - self.south_west[0]) / self.shape[0] * _DEGREE_M, 1)

    @property
    def rank(self) -> tuple[float, str, int]:
        """The finest first; then the laser survey (A) before the photographs (B, C); then the newest."""
        return self.pixel_m, "".join(re.findall(r"DEM\d+([A-C])", self.file.stem.upper())), -self.date


def is_elevation_xml(file: LayerFile) -> bool:
    return file.suffix in (".xml", ".gml") and format_of(file) == ELEVATION_XML


def read_sheets(files: Sequence[LayerFile], path: Path, grid: Grid) -> tuple[NDArray[np.float32], float]:
    """Each cell from the best file with a value under its centre, and the coarsest pixel that was used.

    One file is in memory at a time, and one that lies off the grid is not parsed.
    """
    if sum(file.size for file in files) > limits.ALL_ELEVATION_XML_BYTES:
        raise InputError(
            "elevation_too_large", path=path, limit_mb=limits.ALL_ELEVATION_XML_BYTES // limits.MEGABYTE
        )
    heights_m, coarsest_m = np.full(grid.shape, np.nan, dtype=np.float32), 0.0
    for sheet in sorted(map(_described, files), key=lambda sheet: sheet.rank):
        (south, west), (north, east) = sheet.south_west, sheet.north_east
        corners = grid.project(np.array([west, east, east, west]), np.array([south, south, north, north]))
        columns, rows = ((corners - grid.bounds[::3]) * [1, -1] / grid.cell_size_m).T
        window = [
            np.arange(max(0, int(own.min()) - 1), min(count, int(own.max()) + 2))
            for own, count in ((rows, grid.rows), (columns, grid.columns))
        ]
        row, column = (own.ravel() for own in np.meshgrid(*window, indexing="ij"))
        lon, lat = grid.unproject(grid.centres(row, column)).T
        down, across = (north - lat) / (north - south), (lon - west) / (east - west)
        wanted = (down >= 0) & (down < 1) & (across >= 0) & (across < 1) & np.isnan(heights_m[row, column])
        if wanted.any():
            pixels = (np.array([down, across])[:, wanted].T * sheet.shape).astype(int).T
            heights_m[row[wanted], column[wanted]] = found = _heights_m(sheet)[*pixels]
            coarsest_m = coarsest_m if np.isnan(found).all() else max(coarsest_m, sheet.pixel_m)
    return heights_m, coarsest_m


def _pair(xml: bytes, tag: str, file: LayerFile) -> Floats:
    if (found := re.search(rf"<gml:{tag}>\s*([\d.]+)\s+([\d.]+)\s*<".encode(), xml)) is None:
        raise InputError("bad_elevation_xml", path=file.shown)
    return np.array([float(found[1]), float(found[2])])


def _described(file: LayerFile) -> _Sheet:
    file.check_size(limits.ELEVATION_XML_BYTES)
    if not is_whole_xml(file):
        raise InputError("layer_cut_short", path=file.shown)
    head = file.head(_HEAD_BYTES)
    south_west, north_east = _pair(head, "lowerCorner", file), _pair(head, "upperCorner", file)
    columns, rows = map(int, _pair(head, "high", file) - _pair(head, "low", file) + 1)
    if (
        not (north_east > south_west).all()
        or min(rows, columns) < 1
        or rows * columns > limits.ELEVATION_XML_POINTS
    ):
        raise InputError("bad_elevation_xml", path=file.shown)
    dates = re.findall(rb"<gml:timePosition>(\d{4})-(\d\d)-(\d\d)", head)
    return _Sheet(
        file, south_west, north_east, (rows, columns), max((int(b"".join(d)) for d in dates), default=0)
    )


def _heights_m(sheet: _Sheet) -> NDArray[np.float32]:
    """The points run east and then south, from a start point. Those before it and after the last are sea."""
    file, (rows, columns) = sheet.file, sheet.shape
    points, _, rest = (
        file.load(limits.ELEVATION_XML_BYTES).partition(b"<gml:tupleList>")[2].partition(b"</gml:tupleList>")
    )
    start = int(_pair(rest, "startPoint", file) @ [1, columns])
    try:
        values = np.array(points.translate(None, _NOT_OF_A_NUMBER).split(), dtype=np.float32)
    except ValueError:
        raise InputError("bad_elevation_xml", path=file.shown) from None
    is_as_known = b'order="+x-y"' in rest and b"<gml:tupleList>" not in rest
    if len(values) != points.count(b",") or start + len(values) > rows * columns or not is_as_known:
        raise InputError("bad_elevation_xml", path=file.shown)
    heights_m = np.full(rows * columns, np.nan, dtype=np.float32)
    heights_m[start : start + len(values)] = np.where(values == _NO_VALUE, np.nan, values)
    return heights_m.reshape(rows, columns)
