"""Which rows belong to which boring."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from math import isclose, isnan

from liqmap.base.findings import SetAside
from liqmap.base.typed_values import name_key, number_or_nan
from liqmap.inputs.files import limits
from liqmap.inputs.logs.table.cells import Cells
from liqmap.inputs.logs.table.layout import OF_A_BORING

_EXAMPLE = re.compile(r"\(?((記入|入力)?例|見本|example)[\d):]*( .*)?", re.IGNORECASE)
_LEAST_DRAGGED, _LONGEST_BY_CHANCE = 3, 5
_WIDEST_STEP_M = 2.5


@dataclass
class NamedRows:
    name: str
    rows: list[Cells] = field(default_factory=list)
    spellings: set[str] = field(default_factory=set)
    fault: SetAside | None = None
    place: tuple[str, ...] = ()


def by_boring(rows: Sequence[Cells]) -> list[NamedRows]:
    """A row with no name goes on with the boring above. B-1, b-1 and B -1 at one place are one."""
    spelt: dict[str, NamedRows] = {}
    name = ""
    for row in rows:
        name = " ".join(row.text("boring").split())[: limits.NAME_LENGTH] or name
        if not row.is_struck_out:
            if (boring := spelt.get(name)) is None:
                boring = spelt[name] = NamedRows(name, spellings={name})
            boring.rows.append(row.without_struck_cells())
            boring.place = boring.place or _place(row)
    borings = list(_spellings_merged(spelt))
    for run in _fragments(borings):
        names = ", ".join([boring.name for boring in run[:4]] + ["…"] * (len(run) > 4))
        for boring in run:
            boring.fault = SetAside("name_splits_boring", row=run[1].rows[0].number, names=names)
    for boring in borings:
        if not boring.name:
            boring.fault = SetAside("no_boring_name", row=boring.rows[0].number)
        elif _EXAMPLE.fullmatch(boring.name):
            boring.fault = SetAside("example_rows", row=boring.rows[0].number)
    return borings


def _place(row: Cells) -> tuple[str, ...]:
    texts = tuple(map(row.text, ("lon", "lat", "x_m", "y_m")))
    return texts if any(texts) else ()


def _at_one_place(first: NamedRows, second: NamedRows) -> bool:
    return first.place == second.place or not (first.place and second.place)


def _spellings_merged(spelt: dict[str, NamedRows]) -> Iterator[NamedRows]:
    alike: dict[str, list[NamedRows]] = {}
    for boring in spelt.values():
        others = alike.setdefault(name_key(boring.name), [])
        if first := next((other for other in others if _at_one_place(other, boring)), None):
            first.rows = sorted(first.rows + boring.rows, key=lambda row: (row.table.sheet.name, row.number))
            first.spellings.add(boring.name)
            first.place = first.place or boring.place
        else:
            others.append(boring)
            yield boring


def _fragments(borings: list[NamedRows]) -> Iterator[list[NamedRows]]:
    """Runs of borings that are one hole under several names: mistyped, or counted up by Excel's fill handle.

    Different holes at one place each start near the surface. These go on from where the one before stopped.
    """
    singles = [len(boring.rows) == 1 for boring in borings]

    def is_split(place: int) -> bool:
        first, second = borings[place : place + 2]
        # The fill handle counts up the position too.
        around = range(max(place - 1, 0), place + 1)
        dragged = any(sum(singles[start : start + _LEAST_DRAGGED]) == _LEAST_DRAGGED for start in around)
        if singles[place] and singles[place + 1]:
            return dragged and _is_dragged(first, second) and _goes_on(first, second)
        return _at_one_place(first, second) and _has_one_level(first, second) and _goes_on(first, second)

    for split, group in groupby(range(len(borings) - 1), key=is_split):
        places = list(group)
        run = borings[places[0] : places[-1] + 2]
        if split and (any(len(boring.rows) > 1 for boring in run) or _is_a_whole_hole(run)):
            yield run


def _is_a_whole_hole(run: list[NamedRows]) -> bool:
    """In a list of one test a site, a few sites in a row may go deeper, but not from the surface down."""
    depths_m = [0.0, *(d for boring in run if not isnan(d := boring.rows[0].depth_m))]
    steps_m = [lower - upper for upper, lower in pairwise(depths_m)]
    return len(run) >= _LEAST_DRAGGED and (
        len(steps_m) > _LONGEST_BY_CHANCE or max(steps_m, default=0) <= _WIDEST_STEP_M
    )


def _counts_up(first: str, second: str) -> bool:
    """Whether the fill handle makes the second of the first: it adds 1 to the last number in a text."""
    counted = re.sub(r"\d+(?=\D*$)", lambda found: str(int(found[0][-9:]) + 1), first)
    return name_key(counted) == name_key(second)


def _is_dragged(first: NamedRows, second: NamedRows) -> bool:
    """The name counts up, and the hole's other values stay, or count up with it."""
    pairs = [(first.rows[-1].text(name), second.rows[0].text(name)) for name in OF_A_BORING[1:]]
    return _counts_up(first.name, second.name) and all(
        lower in ("", upper) or isclose(number_or_nan(lower) - number_or_nan(upper), 1)
        for upper, lower in pairs
    )


def _has_one_level(first: NamedRows, second: NamedRows) -> bool:
    upper, lower = ({row.text("water_table_m") for row in own.rows} - {""} for own in (first, second))
    return not (upper and lower) or not upper.isdisjoint(lower)


def _goes_on(first: NamedRows, second: NamedRows) -> bool:
    """Whether the second's first row lies deeper than the row before it."""
    start = second.rows[0]
    if first.rows[0].table is not start.table:
        return False
    before = [row for row in first.rows if row.number < start.number]
    with suppress(SetAside):  # a cell that cannot be read is reported with its own boring
        above_m, below_m = (
            [d for row in own if not isnan(d := row.depth_m)] for own in (before, second.rows)
        )
        bottoms_m = [d for row in [*before, *second.rows] if not isnan(d := row.value("layer_bottom_m"))]
        if above_m and below_m:
            return below_m[0] > max(above_m)
        return len(bottoms_m) > 1 and all(upper <= lower for upper, lower in pairwise(bottoms_m))
    return False
