"""Other ways to give a boring's depths, rewritten as depths below ground to the bottom of each layer."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan

from liqmap.base.findings import SetAside, listed
from liqmap.base.typed_values import NAN, number_or_nan
from liqmap.inputs.logs.log import Log
from liqmap.inputs.logs.table import units
from liqmap.inputs.logs.table.cells import Cells, distinct_rows

_BOTTOM = "layer_bottom_m"
_TEST_LENGTH_M = 0.5


def as_depths(log: Log, rows: Sequence[Cells]) -> Sequence[Cells]:
    rows = _downwards(log, rows)
    if any(row.table.columns[_BOTTOM].stands_for for row in distinct_rows(rows, _BOTTOM)):
        return _from_thicknesses(rows)
    return _with_last_bottom(log, rows)


def _downwards(log: Log, rows: Sequence[Cells]) -> Sequence[Cells]:
    """Where every depth is negative, the minus means "below ground", and does so for the water too."""
    negative = []
    for name, row in ((name, row) for row in rows for name in units.GROUND_DEPTHS if row.texts.get(name)):
        if row.table.columns[name].stands_for or number_or_nan(row.text(name)) == 0:
            continue
        if not row.text(name).startswith("-") or units.is_from_ground_level(row.table, name):
            return rows
        negative.append(row.text(name))
    if len(set(negative)) < 2:
        return rows
    log.note("warning", "depths_negative")

    def turned(row: Cells) -> Cells:
        depths = {name: row.text(name) for name in units.DEPTHS if row.text(name)[1:2].isdigit()}
        return replace(row, typed={**row.typed, **{name: t.removeprefix("-") for name, t in depths.items()}})

    return list(map(turned, rows))


def _from_thicknesses(rows: Sequence[Cells]) -> list[Cells]:
    """A layer's thickness is typed once, or repeated in each of its rows."""
    is_repeated = all(row.text(_BOTTOM) for row in rows if _BOTTOM in row.texts)
    result, bottom_m, last = [], 0.0, (NAN, "")
    for row in rows:
        if isnan(thickness_m := row.value(_BOTTOM)):
            if row.text("soil") not in ("", last[1]):  # every layer below would lie too high
                raise SetAside("layer_without_depth", name=row.text("soil")[:40], in_rows=row.number)
            result.append(row)
            continue
        layer = (thickness_m, row.text("soil") or last[1])
        goes_on = is_repeated and layer == last and not row.depth_m > bottom_m + _TEST_LENGTH_M
        if not isnan(top_m := row.value("layer_top_m")):
            bottom_m = top_m + thickness_m
        elif not goes_on:
            bottom_m += thickness_m
        last = layer
        result.append(_with_bottom(row, bottom_m))
    return result


def _with_last_bottom(log: Log, rows: Sequence[Cells]) -> Sequence[Cells]:
    """999 as the bottom of the last layer says that the hole did not reach it. It ends at its last test."""
    bottoms_m = [row.value(_BOTTOM) for row in distinct_rows(rows, _BOTTOM)]
    if not any(map(isnan, bottoms_m)) or not (endless := [r for r in rows if _BOTTOM in r.stand_ins()]):
        return rows
    end_m = max((row.depth_m for row in rows if not isnan(row.depth_m)), default=0)
    is_last = all(row.number < endless[0].number for row in rows if not isnan(row.value(_BOTTOM)))
    if not is_last or any(bottom_m >= end_m for bottom_m in bottoms_m):
        raise SetAside("layer_without_depth", name=endless[0].text("soil")[:40], in_rows=endless[0].number)
    note_stand_ins(log, endless)
    return [_with_bottom(row, end_m) if _BOTTOM in row.stand_ins() else row for row in rows]


def _with_bottom(row: Cells, bottom_m: float) -> Cells:
    return replace(row, typed={**row.typed, _BOTTOM: f"{bottom_m:.4f}m"})


def note_stand_ins(log: Log, rows: Sequence[Cells]) -> None:
    """One finding for all the cells that were read as no value. A missing collar height harms nothing."""
    found = [(row, name) for row in rows if row.table.stand_ins for name in row.stand_ins()]
    if found := [(row, name) for row, name in found if name != "elevation_m"]:
        cells = dict.fromkeys(
            f"{row.table.columns[name].heading} “{row.text(name)[:20]}”" for row, name in found
        )
        in_rows = listed(dict.fromkeys(row.row_of(name) for row, name in found))
        log.note("warning", "stand_in", in_rows=in_rows, cells=", ".join(list(cells)[:6]))
