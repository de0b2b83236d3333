"""The values in a row of a boring table, in the units of the public column names."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import isclose, isnan

from liqmap.base import typed_values
from liqmap.base.findings import SetAside
from liqmap.base.typed_values import NAN, tidy
from liqmap.inputs.logs.n_values import STANDARD_CM
from liqmap.inputs.logs.plausible_values import PLAUSIBLE, is_stand_in
from liqmap.inputs.logs.table import units
from liqmap.inputs.logs.table.layout import Table

_IN_THOUSANDS = ("vs_m_s", "qc_mpa", "qt_mpa", "nsw", "wsw_kn", "wet_density_g_cm3")  # in some unit
_THOUSANDS = re.compile(r"[1-9]\d?,\d{3}")
_LEAST_IS_CAUTIOUS = ("fines_pct", "clay_pct", "plasticity_index", "blows", "half_turns", "nsw")
_normal = lru_cache(20_000)(tidy)


@dataclass(slots=True)
class Cells:
    """One row. Every fault names the row, the heading and what was typed."""

    table: Table
    number: int
    typed: Mapping[str, str]
    aside: str = ""  # what stands in the columns that are not used
    struck: frozenset[str] = frozenset()
    overlong: bool = False  # with more cells than the header: a stray delimiter has shifted them
    leads_aside: bool = False  # its first cell is in a column that is not used
    texts: dict[str, str] = field(init=False)  # each cell in its normal form
    _depth_m: float | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        self.texts = dict(zip(self.typed, map(_normal, self.typed.values()), strict=True))

    def text(self, column: str) -> str:
        """The cell in its normal form, which is all that is parsed or compared."""
        return self.texts.get(column, "")

    @property
    def is_struck_out(self) -> bool:
        if not self.struck:
            return False
        own = [name for name, text in self.typed.items() if text and not self.table.columns[name].stated]
        return 2 * len(self.struck) > len(own) or "boring" in self.struck

    def without_struck_cells(self) -> "Cells":
        return replace(self, typed={**self.typed, **dict.fromkeys(self.struck, "")}) if self.struck else self

    def value(self, column: str) -> float:
        """The number in a column, NaN when it is blank or the table lacks it.

        Of a range of depths, this is the end.
        """
        if not (text := self.texts.get(column)):
            return NAN
        if (number := self.table.numbers.get((column, text))) is None:
            if column not in units.GROUND_DEPTHS and self.is_date(column):
                number = self.no_value(column)
            else:
                number = self._parse(column, typed_values.ends(text, column in units.DEPTHS)[1])
            self.table.numbers[column, text] = number
        return number

    def no_value(self, column: str) -> float:
        """Notes that this cell holds a stand-in or a date."""
        self.table.stand_ins.add((column, self.text(column)))
        return NAN

    def stand_ins(self) -> list[str]:
        """Of the columns that have been read, those in which this row has one."""
        return [name for name, text in self.texts.items() if (name, text) in self.table.stand_ins]

    def start_of(self, column: str) -> float:
        """The start of a range of depths, or NaN where the cell holds no range."""
        if not (start := typed_values.ends(self.texts.get(column, ""))[0]):
            return NAN
        if (start_m := self._parse(column, start)) >= self.value(column):
            raise self.fault("unreadable_cell", column)
        return start_m

    @property
    def depth_m(self) -> float:
        """The middle of the row's test."""
        if self._depth_m is None:
            self._depth_m = self._read_depth_m()
        return self._depth_m

    def _read_depth_m(self) -> float:
        for column in ("depth_m", "start_depth_m"):
            if column in self.texts and not isnan(start_m := self.start_of(column)):
                return round((start_m + self.value(column)) / 2, 9)
        if self.text("depth_m"):
            return self.value("depth_m")
        start_m, end_m = self.value("start_depth_m"), self.value("end_depth_m")
        if end_m < start_m or end_m > start_m + 2:
            raise self.fault("unreadable_cell", "end_depth_m")
        return round(start_m + STANDARD_CM / 200 if isnan(end_m) else (start_m + end_m) / 2, 9)

    def _parse(self, column: str, text: str) -> float:
        if column == "plasticity_index" and re.sub(r"[.\s]", "", text.upper()) in ("NP", "非塑性"):
            return 0.0
        if typed_values.is_blank(text):
            return NAN
        text, factor = units.without_unit(self.table, column, typed_values.unqualified(text))
        if column in _IN_THOUSANDS and _THOUSANDS.fullmatch(text):
            whole = text.replace(",", "")
            text = whole if int(whole) * factor <= PLAUSIBLE[column][1] else text
        with self.reading(column):
            if column in units.DEPTHS:
                value = typed_values.depth(text)
                value = abs(value) if units.is_from_ground_level(self.table, column) else value
            elif column == "elevation_m":
                value = typed_values.height(text)
            else:
                value = (typed_values.least if column in _LEAST_IS_CAUTIOUS else typed_values.number)(text)
        if is_stand_in(column, value, factor):
            return self.no_value(column)
        return self.plausible(column, round(value * factor, 9), factor)

    @contextmanager
    def reading(self, column: str) -> Iterator[None]:
        """Turns a ValueError into a fault that names this cell."""
        try:
            yield
        except ValueError:
            raise self.fault("cell_is_date" if self.is_date(column) else "unreadable_cell", column) from None

    def is_date(self, column: str) -> bool:
        return typed_values.is_date(self.text(column), may_be_fraction=column in ("n_value", "blows"))

    def row_of(self, column: str) -> int:
        stated = self.table.columns[column].stated
        return stated[0] if stated else self.number

    def fault(self, code: str, column: str, /, **details: object) -> SetAside:
        heading, text = self.table.columns[column].heading, self.typed[column][:40]
        return SetAside(code, row=self.row_of(column), heading=heading, text=text, **details)

    def plausible(self, column: str, value: float, factor: float = 1.0) -> float:
        """A fault gives the range in the unit of the cell, which `factor` has converted."""
        least, most = PLAUSIBLE[column]
        if not isnan(value) and not least <= value <= most:
            if column.endswith("kn_m3") and 0 < value < 3:
                raise self.fault("unit_weight_in_tonnes", column, least=f"{least:g}", most=f"{most:g}")
            most_text = f"{most / factor:g} {units.name_of(self.table, column, factor)}".strip()
            raise self.fault("impossible_cell", column, least=f"{least / factor:g}", most=most_text)
        return value


def distinct_rows(rows: Sequence[Cells], column: str) -> list[Cells]:
    """The first row with each text that the column holds. Blank cells are passed over."""
    firsts: dict[str, Cells] = {}
    for row in rows:
        if (text := row.texts.get(column)) and text not in firsts:
            firsts[text] = row
    return list(firsts.values())


def shared_value(rows: Sequence[Cells], column: str, parse: Callable[[Cells], float]) -> float:
    """The value of a column that these rows share. Two values mean that two borings have one name."""
    first: tuple[Cells, float] | None = None
    for row in distinct_rows(rows, column):
        with row.reading(column):
            value = parse(row)
        if first is None and not isnan(value):
            first = row, value
        elif first and not isnan(value) and not isclose(value, first[1], abs_tol=1e-7):
            raise row.fault("conflicting_cells", column, first_row=first[0].row_of(column))
    return first[1] if first else NAN


def remarks_on(rows: Sequence[Cells]) -> list[str]:
    """The footnotes of these rows' sheets, and what stands beside the rows."""
    notes = {id(row.table): row.table.notes for row in rows}.values()
    texts = [*(note for own in notes for note in own), *(row.aside for row in rows)]
    return [tidy(text).lower() for text in dict.fromkeys(texts) if text]
