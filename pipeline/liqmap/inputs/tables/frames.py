"""A sheet's tables as frames of text: a heading a column, a record a row, and nothing else."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from math import isnan

import pandas as pd

from liqmap.base.findings import Finding, Report, SetAside, listed
from liqmap.base.typed_values import BRACKETED, number_or_nan, tidy
from liqmap.inputs.files.sheet import NumberedRow, Sheet
from liqmap.inputs.tables import marks
from liqmap.inputs.tables.columns import STACKED
from liqmap.inputs.tables.layout import MOST_TITLE_ROWS, Kind, header_spans, is_cut_short, is_unit

_LONGEST_MARK = 6  # no ditto or word for a total is longer, and most cells need not be asked
_LABEL_COLUMNS = 3


@dataclass(frozen=True)
class Frame:
    name: str  # of the sheet
    cells: pd.DataFrame  # indexed by the row numbers that Excel shows
    captions: list[tuple[int, str]]  # titles and subheadings, each with its row number
    notes: list[str]  # the sheet's footnotes


def read_frames(
    sheet: Sheet, kind: Kind, is_shared: Callable[[str], object], label: str, report: Report
) -> Iterator[Frame]:
    """Tables with the same headings are one. Raises SetAside.

    Merged rows each have the cell's words. They have its number only under a heading that `is_shared`:
    two rows may share a position, but not both count the same people.
    """
    rows = sheet.rows
    if not (spans := header_spans(rows, kind)) or spans[0][0] > MOST_TITLE_ROWS:
        return
    if sheet.hidden:
        report(Finding(label, None, "warning", "hidden_sheet", {"sheet": sheet.name}))
        return
    if is_cut_short(sheet):
        raise SetAside("table_cut_short", row=rows[-1][0])
    remarks = [(number, cell) for number, cells in rows[: spans[0][0]] for cell in cells if cell]
    bodies: dict[tuple[str, ...], list[NumberedRow]] = {}
    for (first, end), (stop, _) in zip(spans, [*spans[1:], (len(rows), 0)], strict=True):
        headings = _headings([cells for _, cells in rows[first:end]])
        remarks += [(number, cell) for number, cells in rows[first : end - 1] for cell in _lone(cells)]
        records = _records(_unmerged(rows[end:stop], sheet, headings, is_shared), sheet, remarks)
        bodies.setdefault(headings, []).extend(records)
    for code, numbers in (("struck_out", sheet.struck), ("hidden_rows", sheet.hidden_rows)):
        if told := [number for number, _ in rows[spans[0][1] :] if number in numbers]:
            report(Finding(label, None, "warning", code, {"rows": listed(told)}))
    notes = [text for _, text in remarks if marks.FOOTNOTE.match(tidy(text))]
    captions = [(number, text) for number, text in remarks if not marks.FOOTNOTE.match(tidy(text))]
    for headings, typed in bodies.items():
        body = list(_without_dittos(typed, len(headings)))
        cells = pd.DataFrame([row for _, row in body], [number for number, _ in body], headings, dtype=object)
        yield Frame(sheet.name, cells, captions, notes)


def _headings(header: list[list[str]]) -> tuple[str, ...]:
    """A heading that is merged over several columns goes before each of theirs: 人口 / 男, 人口 / 女."""
    headings: list[str] = []
    left: list[str] = []
    for typed in zip_longest(*header, fillvalue=""):
        first = next((level for level, cell in enumerate(typed) if cell), 0)
        left = [*(left[:first] or [""] * first), *typed[first:]]
        parts = list(dict.fromkeys(filter(None, left)))
        has_unit = len(parts) > 1 and is_unit(tidy(parts[-1]).lower())
        heading = (
            STACKED.join(parts[:-1]) + f"({tidy(parts[-1]).strip('()[]')})"
            if has_unit
            else STACKED.join(parts)
        )
        while heading in headings:  # the first keeps its name
            heading += " "
        headings.append(heading)
    return tuple(headings)


def _lone(cells: list[str]) -> list[str]:
    filled = [cell for cell in cells if cell]
    return filled if len(filled) == 1 else []


def _unmerged(
    body: list[NumberedRow], sheet: Sheet, headings: tuple[str, ...], is_shared: Callable[[str], object]
) -> list[NumberedRow]:
    if not sheet.merged:
        return body
    rows = {number: cells + [""] * (len(headings) - len(cells)) for number, cells in body}
    for top, bottom, column in sheet.merged:
        text = rows[top][column] if top in rows and column < len(headings) else ""
        if text and (isnan(number_or_nan(text)) or is_shared(headings[column])):
            for number in filter(rows.__contains__, range(top, min(bottom, body[-1][0]) + 1)):
                rows[number][column] = text
    return list(rows.items())


def _records(body: list[NumberedRow], sheet: Sheet, remarks: list[tuple[int, str]]) -> Iterator[NumberedRow]:
    """The rows less totals and what is struck out. Notes and subheadings are added to `remarks`."""
    for number, cells in body:
        if struck := sheet.struck.get(number):  # a shelter that has closed may be marked in no other way
            cells = ["" if index in struck else cell for index, cell in enumerate(cells)]
        if len(cells) - cells.count("") <= 1:
            text = "".join(cells)
            remarks += [(number, text)] if text else []
            marked = (pattern.match(tidy(text)) for pattern in (marks.FOOTNOTE, marks.BULLET, BRACKETED))
            if not text or any(marked):
                continue
        if not any(marks.says_sum(tidy(cell)) for cell in cells[:_LABEL_COLUMNS] if _may_be_sum(cell)):
            yield number, cells


def _may_be_sum(cell: str) -> bool:
    return "計" in cell or "総" in cell or (cell.isascii() and cell[:1].isalpha())


def _without_dittos(records: list[NumberedRow], width: int) -> Iterator[NumberedRow]:
    """A mark repeats the cell just above it, even a blank one."""
    rows = [
        (number, cells if len(cells) == width else (cells + [""] * width)[:width])
        for number, cells in records
    ]
    texts = {cell for _, cells in rows for cell in cells if len(cell) <= _LONGEST_MARK}
    dittos, above = {text for text in texts if marks.is_ditto(tidy(text))}, [""] * width
    for number, cells in rows:
        if dittos:
            cells = [upper if own in dittos else own for upper, own in zip(above, cells, strict=True)]
        above = cells
        yield number, cells
