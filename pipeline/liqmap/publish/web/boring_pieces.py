"""The borings on the web map."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from liqmap.base.arrays import Ints
from liqmap.geotech.logs import part_rows
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.gis.rasters import BLOCK_CELLS
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.web.pieces import Piece, json_piece

_HUNDREDTHS, _MILLIONTHS = 100, 1e6
_LARGEST = 1000  # FL can be infinite
_ON_LOW_LANDFORM = 10  # added to a boring's class, to give its mark
_OF_THE_LOG = ("id", "name", "kind", "source", "unit")
_NUMBERS, _TEXTS = ("pl", "pl_prime", "water_table_m"), ("sheet", "water_table_origin")
_POSITION = ("lon", "lat", "easting", "northing")
_COLUMNS = [*_OF_THE_LOG, *_NUMBERS, *_TEXTS, *_POSITION, "pl_class", "reliability", "pl_on_low_landform"]


def boring_pieces(release: StoredRelease) -> Iterator[Piece]:
    """An index of every boring's position and mark, and then the logs in groups of neighbours."""
    tables = {name: release.table(f"{name}/borings", _COLUMNS) for name in release.scenarios}
    first = next(iter(tables.values()))
    rows, columns = release.grid.cells(first[["easting", "northing"]].to_numpy())
    group = rows // BLOCK_CELLS * release.grid.columns + columns // BLOCK_CELLS
    order = np.argsort(group, kind="stable")
    starts = np.unique(group[order], return_index=True)[1]
    index = {axis: _listed(first[axis], order, _MILLIONTHS) for axis in ("lon", "lat")}
    marks = {name: _listed(_marks(table), order, 1) for name, table in tables.items()}
    yield json_piece("borings", index | {"starts": starts.tolist(), "marks": marks})

    layers, tests = release.table("layers"), {name: release.table(f"{name}/tests") for name in tables}
    for number, members in enumerate(np.split(order, starts[1:]) if len(order) else []):
        logs = {name: _listed(first[name], members) for name in _OF_THE_LOG}
        scenarios = {name: _results(table, tests[name], members) for name, table in tables.items()}
        yield json_piece(f"logs-{number}", logs | {"layers": _part(layers, members), "scenarios": scenarios})


def _marks(borings: pd.DataFrame) -> pd.Series:
    return (
        borings["pl_class"].fillna(int(Hazard.NOT_ASSESSED))
        + _ON_LOW_LANDFORM * borings["pl_on_low_landform"]
    )


def _results(borings: pd.DataFrame, tests: pd.DataFrame, members: Ints) -> dict[str, Any]:
    return {
        **{name: _listed(borings[name], members, _HUNDREDTHS) for name in _NUMBERS},
        **{name: _listed(borings[name], members) for name in _TEXTS},
        "short": (borings["reliability"].to_numpy(dtype=float)[members] < 1).tolist(),
        "tests": _part(tests, members),
    }


def _part(part: pd.DataFrame, members: Ints) -> dict[str, list[Any]]:
    """The layers or tests of these borings, column by column, with where each boring's rows start."""
    rows, counts = part_rows(part, members)
    offsets = np.append(0, np.cumsum(counts))
    columns = {
        name: _listed(part[name], rows, _HUNDREDTHS if part[name].dtype.kind == "f" else None)
        for name in part.columns.drop("boring")
    }
    return columns | {"starts": offsets.tolist()}


def _listed(column: pd.Series, rows: Ints, scale: float | None = None) -> list[Any]:
    """With a scale, the values are multiplied by it and rounded, and -1 stands for none."""
    if scale is None:
        return list(column.take(rows).astype(object).fillna("").tolist())
    values = np.minimum(column.to_numpy(dtype=float)[rows], _LARGEST)
    return list(np.nan_to_num(np.rint(values * scale), nan=-1).astype(np.int64).tolist())
