"""J-SHIS mesh CSV files: one row a standard mesh cell, with a header that is itself a comment."""

import io
import math
import re
from dataclasses import dataclass
from itertools import islice

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from liqmap.base.arrays import Shapes
from liqmap.base.decoding import decode
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.base.grid import JGD2011, Bounds
from liqmap.base.mesh_codes import bounds_of
from liqmap.base.typed_values import tidy
from liqmap.inputs.files import limits
from liqmap.inputs.layers.datums import from_tokyo_datum
from liqmap.inputs.layers.packages import LayerFile
from liqmap.inputs.layers.tables import DELIMITED

_MESH_CODE = r"\d{4}[0-7]{2}\d{2}[1-4]{0,2}"  # 1 km, 500 m or 250 m
_CODE_HEADING = re.compile(r"CODE|MESH_?(CODE|ID)?|.*メッシュ(コード|番号)")
_QUARTERS_A_DEGREE = (320, 480)  # 250 m cells, of longitude and of latitude
_HEAD_BYTES, _FIRST_ROWS = 100_000, 300
_TOKYO_MARGIN_DEGREES = 0.01  # more than any shift of the datum
_LEAST_ROWS_FOR_A_PATTERN = 10


@dataclass(frozen=True)
class _Header:
    line: int
    delimiter: str
    names: list[str]
    is_comment: bool  # as J-SHIS writes it


def is_mesh_table(file: LayerFile) -> bool:
    """A table with a column of codes is one. So is any CSV file given by name, unless it holds polygons."""
    if file.suffix not in DELIMITED:
        return False
    head = file.head(_HEAD_BYTES)
    return "POLYGON" not in decode(head).upper() and (
        (file.named and file.suffix == ".csv") or _header(head) is not None
    )


def read_mesh(file: LayerFile, within: Bounds | None, report: Report) -> gpd.GeoDataFrame:
    """The file's columns as text, on the cells that touch `within` (west, south, east, north)."""
    table = _table(file, within, report)
    typed = table.pop("CODE").fillna("").str.strip().str.upper()
    codes = typed.str.removesuffix("N").str.removesuffix(".0")
    if not (valid := codes.str.fullmatch(_MESH_CODE)).all():
        raise InputError("bad_mesh_code", path=file.shown, code=codes[~valid].iloc[0][:20])
    cells, is_tokyo = mesh_cells(codes), typed.str.endswith("N").to_numpy(bool)
    cells[is_tokyo] = shapely.transform(cells[is_tokyo], from_tokyo_datum)
    kept = (
        np.ones(len(cells), dtype=bool) if within is None else shapely.intersects(cells, shapely.box(*within))
    )
    if (is_tokyo & kept).any():
        report(Finding(file.label, None, "info", "layer_tokyo_datum"))
    return gpd.GeoDataFrame(table[kept].reset_index(drop=True), geometry=cells[kept], crs=JGD2011)


def mesh_cells(codes: pd.Series) -> Shapes:
    """The cell of each standard mesh code, in degrees."""
    return np.asarray(shapely.box(*bounds_of(codes.astype("int64").to_numpy()).T))


def are_mesh_cells(shapes: gpd.GeoSeries) -> bool:
    """Whether nine in ten are standard mesh cells of 250 m to 1 km, as in J-SHIS's shapefiles."""
    edges = shapes.bounds.to_numpy()
    quarters = (edges[:, 2:] - edges[:, :2]) * _QUARTERS_A_DEGREE
    fits = [np.isclose(quarters, size, rtol=0.01).all(axis=1) for size in (1, 2, 4)]
    return bool(len(shapes) and np.any(fits, axis=0).mean() >= 0.9)


def _header(head: bytes) -> _Header | None:
    for number, line in enumerate(tidy(decode(head)).splitlines()[:200]):
        delimiter = max(",\t;", key=line.count)
        names = [cell.strip(' #"').upper() for cell in line.split(delimiter)]
        if coded := [name for name in names if _CODE_HEADING.fullmatch(name)]:
            names[names.index("CODE" if "CODE" in coded else coded[0])] = "CODE"
            return _Header(number, delimiter, names, line.startswith("#"))
    return None


def _table(file: LayerFile, within: Bounds | None, report: Report) -> pd.DataFrame:
    if (header := _header(file.head(_HEAD_BYTES))) is None:
        raise InputError("not_a_mesh_table", path=file.shown)
    if within is None and file.size > limits.UNBOUNDED_MESH_BYTES:
        raise InputError("mesh_needs_boundary", path=file.shown)
    file.check_size(limits.MESH_BYTES)
    data = file.load(limits.MESH_BYTES) if within is None else bytes(_rows_near(file, header, within))
    text = decode(data).rstrip("\x1a")
    heading, *lines = tidy(text).splitlines()[header.line :]
    lines = [line for line in lines if line != heading]  # files that were joined repeat it
    lines = [line for line in lines if line.strip(' ,;\t"') and not line.lstrip('" ').startswith("#")]
    if not text.endswith(("\n", "\r")) and len(lines) > 1:
        _check_last_row(lines, header, file, report)
    try:
        table = pd.read_csv(
            io.StringIO("\n".join(lines)),
            sep=header.delimiter,
            header=None,
            dtype=str,
            skipinitialspace=True,
        )
    except ValueError:
        raise InputError("not_a_mesh_table", path=file.shown) from None
    table = table.iloc[:, : len(header.names)]
    table = table.set_axis(header.names[: table.shape[1]], axis=1).loc[:, lambda t: ~t.columns.duplicated()]
    if "CODE" not in table.columns:
        raise InputError("not_a_mesh_table", path=file.shown)
    return table


def _rows_near(file: LayerFile, header: _Header, within: Bounds) -> bytearray:
    """The file without its rows in far 10 km meshes: a national file has six million.

    The first rows and the last are kept wherever they lie, for the header and for `_check_last_row`.
    """
    west, south, east, north = np.add(within, np.array([-1, -1, 1, 1]) * _TOKYO_MARGIN_DEGREES)
    near = {
        f"{row // 8:02}{column // 8 - 100:02}{row % 8}{column % 8}".encode()
        for row in range(math.floor(south * 12), math.floor(north * 12) + 1)
        for column in range(math.floor(west * 8), math.floor(east * 8) + 1)
    }
    place, delimiter = header.names.index("CODE"), header.delimiter.encode()
    with file.opened() as stream:
        kept, is_kept, line = bytearray().join(islice(stream, _FIRST_ROWS)), True, b""
        for line in stream:
            code = (line.split(delimiter, place)[-1] if place else line).lstrip(b'" ')[:8]
            if is_kept := code[:6] in near or not code.isdigit():
                kept += line
                if len(kept) > limits.TABLE_BYTES:
                    raise InputError(
                        "mesh_too_large", path=file.shown, limit_mb=limits.TABLE_BYTES // limits.MEGABYTE
                    )
    return kept if is_kept else kept + line


def _check_last_row(lines: list[str], header: _Header, file: LayerFile, report: Report) -> None:
    """A file with no line end may stop inside a row, where JCODE 15 becomes 1, a mountain."""

    def size(line: str) -> tuple[int, int]:
        *others, last = line.split(header.delimiter)
        return len(others), len(last.strip())

    last, least = size(lines[-1]), min(map(size, lines[:-1]))
    if last[0] < least[0] or (last < least and len(lines) > _LEAST_ROWS_FOR_A_PATTERN):
        raise InputError("layer_cut_short", path=file.shown)
    if header.is_comment:
        report(Finding(file.label, None, "warning", "mesh_may_be_cut"))
