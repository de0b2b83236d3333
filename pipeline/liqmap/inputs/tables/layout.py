"""Where a sheet's headers are: under titles, of several rows, and below one another."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from math import isnan

from liqmap.base.typed_values import BRACKETED, has_digit, height_datum, number_or_nan, tidy
from liqmap.inputs.files.sheet import NumberedRow, Sheet
from liqmap.inputs.tables import marks

TRAILING_UNIT = re.compile(
    r"(?<![a-z])(g\.?l\.?\s*[-±]?\s*m?|([taoyk]\.?p|e\.?l)\.?\s*[+±]?\s*m?|[ckmμu]?m|%|[km]?n/m\^?[23]|kn|"
    r"[km]pa|標高|海抜)$"
)
MOST_TITLE_ROWS = 50
_OTHER_UNITS = re.compile(
    r"[度分秒°回-]|[百千万]?(人|世帯|棟)|deg(rees)?|回/m|k?m/s|[a-z]+/[cm]?m\^?[23]|kgf?|pa|bar|tsf|psi|単位|units?"
)
_ITEM_NUMBER = re.compile(r"T\d{9}")  # e-Stat heads a column so, and gives its name in a second row
_MOST_HEADER_ROWS = 4
_LEAST_UPPER_HEADINGS, _LONGEST_UPPER_HEADING = 3, 20
_ROWS_FOR_A_WIDTH = 20


@dataclass(frozen=True)
class Kind:
    """All that the layout needs to know of a kind of table."""

    is_header: Callable[[list[str]], object]
    is_heading: Callable[[str], object]


def header_spans(rows: list[NumberedRow], kind: Kind) -> list[tuple[int, int]]:
    """The first row of each header, and the row after its last."""
    spans: list[tuple[int, int]] = []
    end = 0
    for place, (_, cells) in enumerate(rows):
        if place < end or not kind.is_header(cells):
            continue
        first = place - (place > end and _is_upper_header(rows[place - 1][1], cells, kind))
        end = place + 1
        last = min(len(rows), first + _MOST_HEADER_ROWS)
        while end < last and _is_lower_header(rows[end][1], rows[end - 1][1], kind):
            end += 1
        spans.append((first, end))
    return spans


def is_cut_short(sheet: Sheet) -> bool:
    """Whether a copy stopped inside the last row, or left the rest of the file as zeros."""
    if sheet.ends_in_rubbish or not sheet.ends_inside_line or len(sheet.rows) < 2:
        return sheet.ends_in_rubbish
    *above, last = (cells for _, cells in sheet.rows[-_ROWS_FOR_A_WIDTH:])
    label = tidy(next(filter(None, last)))
    if marks.FOOTNOTE.match(label) or marks.BULLET.match(label) or marks.says_statistic(label):
        return False
    if len(last) == 1 and len(label) > len(above[-1][0]):  # a remark
        return False
    return len(last) < min((len(cells) for cells in above if len(cells) > 1), default=0)


def _is_upper_header(cells: list[str], below: list[str], kind: Kind) -> bool:
    """Merged headings. A title starts in the first column, or is long; a labelled value has a digit."""
    filled = [cell for cell in cells if cell]
    if max(map(len, filled)) > _LONGEST_UPPER_HEADING:
        return False
    if any(has_digit(marks.unmarked(cell)) and not kind.is_heading(cell) for cell in filled):
        return False
    is_merged_down = len(filled) > 1 and not below[0]
    return not cells[0] or (
        (is_merged_down or len(filled) >= _LEAST_UPPER_HEADINGS) and any(map(kind.is_heading, filled))
    )


def _is_lower_header(cells: list[str], above: list[str], kind: Kind) -> bool:
    """Mostly headings and units, or words that divide a merged heading among them."""
    filled = [index for index, cell in enumerate(cells) if cell]
    if not all(isnan(number_or_nan(cells[index])) for index in filled) or filled == [0]:
        return False
    pairs = list(zip_longest(above, cells, fillvalue=""))
    is_under_a_gap = [
        bool(index and own and pairs[index - 1][1]) and upper in ("", pairs[index - 1][0])
        for index, (upper, own) in enumerate(pairs)
    ] + [False]
    headings = sum(
        bool(kind.is_heading(cells[index]) or is_unit(tidy(cells[index]).lower()))
        or cells[index] == pairs[index][0]
        or (not cells[0] and (is_under_a_gap[index] or is_under_a_gap[index + 1]))
        or bool(_ITEM_NUMBER.fullmatch(pairs[index][0]))
        for index in filled
    )
    return headings * 2 > len(filled)


def is_unit(text: str) -> bool:
    if BRACKETED.fullmatch(text) or TRAILING_UNIT.fullmatch(text) or _OTHER_UNITS.fullmatch(text):
        return True
    return bool(height_datum(text)) and not has_digit(text)
