"""Tells a table's rows of data from its notes and totals, and fills in their ditto marks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import starmap
from math import isnan

from liqmap.base.findings import Finding, listed
from liqmap.base.typed_values import has_digit, number_or_nan, tidy
from liqmap.inputs.logs.table.cells import Cells
from liqmap.inputs.logs.table.layout import OF_A_BORING, Table, text_under
from liqmap.inputs.tables.marks import BULLET, FOOTNOTE, is_ditto, says_statistic

_END_OF_HOLE = re.compile(
    r"\(?(掘り?止め?|掘進(完|終)了|孔底|調査終了|以下余白|end of (bore)?hole|eoh)\)?", re.I
)
_VALUE = re.compile(r"[^\d]{0,6}\d[^年月]{0,20}|自沈|.*(不能|水位なし)")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+")
_WORDS = ("boring", "soil", "age", "datum", "zone", "reason", "exclude")
_LABELS_OF_TOTALS = ("boring", "soil", "layer_bottom_m", "depth_m")
_LEAST_CELLS_OF_DATA = 3
_LONGEST_NAME = 30


@dataclass
class Rows:
    """The rows of some tables of one sheet."""

    data: list[Cells] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def read_rows(tables: Sequence[Table], source: str) -> Rows:
    """A footnote may speak of any table above it, so each table gets all the notes of its sheet."""
    notes: dict[str, list[str]] = {}
    result = Rows()
    for table in tables:
        table = replace(table, notes=notes.setdefault(table.sheet.name, []))
        rows = list(_as_typed(table))
        data, skipped = [], []
        for row, below in zip(rows, [*rows[1:], None], strict=False):
            if _is_note(row, below):
                table.notes.extend(filter(None, [*row.typed.values(), row.aside]))
                skipped.append(row.number)
            else:
                data.append(row)
        struck = [row.number for row in data if row.struck]
        hidden = [row.number for row in data if row.number in table.sheet.hidden_rows]
        has_dittos = any(map(is_ditto, {text for row in data for text in row.texts.values()}))
        data = list(_without_dittos(data)) if has_dittos else data
        stated = {name: column.stated[1] for name, column in table.columns.items() if column.stated}
        result.data += [replace(row, typed={**row.typed, **stated}) for row in data] if stated else data
        result.findings += [Finding(source, None, "info", "row_skipped", {"row": row}) for row in skipped]
        if struck:
            result.findings.append(Finding(source, None, "warning", "struck_out", {"rows": listed(struck)}))
        if hidden:
            result.findings.append(Finding(source, None, "warning", "hidden_rows", {"rows": listed(hidden)}))
    return result


def _as_typed(table: Table) -> Iterator[Cells]:
    own = {name: column for name, column in table.columns.items() if not column.stated}
    used = {index for column in own.values() for index in (column.index, *column.parts)}
    # Most tables have every column in one cell, and most rows are as wide as the header.
    indices = [] if any(column.parts for column in own.values()) else [c.index for c in own.values()]
    width, is_all_used = table.width, used >= set(range(table.width))
    for number, cells in table.body:
        if indices and len(cells) >= width:
            typed = dict(zip(own, map(cells.__getitem__, indices), strict=True))
        else:
            typed = {name: text_under(column, cells) for name, column in own.items()}
        row = Cells(table, number, typed)
        if len(cells) > width or not is_all_used:
            row.aside = " ".join([cell for index, cell in enumerate(cells) if cell and index not in used])
            row.overlong = table.sheet.delimited and any(cells[width:])
            row.leads_aside = next(index for index, cell in enumerate(cells) if cell) not in used
        if lines := table.sheet.struck.get(number):
            row.struck = frozenset(name for name, column in own.items() if column.index in lines)
        yield row


def _is_note(row: Cells, below: Cells | None) -> bool:
    """Whether a row is a note, a legend or a total. A boring's name alone heads the rows `below` it."""
    filled = {name: text for name, text in row.texts.items() if text}
    first = tidy(row.aside) if row.leads_aside else ""
    labels = [*filter(None, map(filled.get, _LABELS_OF_TOTALS)), first, next(iter(filled.values()), "")]
    if not filled or any(map(says_statistic, labels)):
        return True
    if "n_value" not in filled and "blows" not in filled and any(map(_END_OF_HOLE.fullmatch, labels)):
        return True
    # A correction may be a name and one word.
    is_correction = "exclude" in row.typed or "embankment_m" in row.typed or "reason" in filled
    if len(filled) >= _LEAST_CELLS_OF_DATA:
        return not is_correction and not any(starmap(_is_value, filled.items()))
    if filled.keys() == {"boring"} and below and not below.text("boring") and _has_position(below):
        return False
    label = first or next(iter(filled.values()))
    if FOOTNOTE.match(label) or BULLET.match(label):
        others = list(filled.items())[not row.leads_aside :]  # #3 may be a name
        return not any(name == "exclude" or not isnan(number_or_nan(text)) for name, text in others)
    if is_correction:
        return False
    if filled.keys() == {"boring"}:
        name = filled["boring"]
        return not (below and not below.text("boring") and has_digit(name) and len(name) <= _LONGEST_NAME)
    return not any(starmap(_is_value, filled.items()))


@lru_cache(maxsize=20_000)
def _is_value(column: str, text: str) -> bool:
    if is_ditto(text):
        return True
    if column in _WORDS:
        return column != "boring" and len(text) <= _LONGEST_NAME
    return bool(_VALUE.fullmatch(text)) and (column not in OF_A_BORING or not _DATE.search(text))


def _has_position(row: Cells) -> bool:
    return bool(row.text("lon") or row.text("x_m"))


def _without_dittos(rows: list[Cells]) -> Iterator[Cells]:
    """A mark repeats the cell just above it, even a blank one, and never the ground of another boring."""
    above: dict[str, str] = {}
    for row in rows:
        marked = [name for name in row.typed if is_ditto(row.text(name))]
        name = "" if "boring" in marked else row.text("boring")
        if name and name != tidy(above.get("boring", "")):
            above = {key: text for key, text in above.items() if key in (*OF_A_BORING, "exclude", "reason")}
        typed = {**row.typed, **{key: above.get(key, "") for key in marked}}
        # A boring's own values are often typed once, so they carry on through the blanks below them.
        above = {
            key: text or above.get(key, "") * (key in OF_A_BORING and not name) for key, text in typed.items()
        }
        yield replace(row, typed=typed) if marked else row
