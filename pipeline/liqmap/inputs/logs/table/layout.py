"""The boring tables in a sheet, with the values of a boring that stand above its header."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import isnan

from liqmap.base.catalog import Catalog
from liqmap.base.typed_values import has_digit, number_or_nan
from liqmap.inputs.files import positions
from liqmap.inputs.files.sheet import NumberedRow, Sheet
from liqmap.inputs.logs.table.headers import WATER_COLUMNS, Column, columns_under, labelled_values
from liqmap.inputs.logs.table.headings import Identify, identifier
from liqmap.inputs.tables.layout import MOST_TITLE_ROWS, Kind, header_spans

OF_A_BORING = ("boring", "lon", "lat", "x_m", "y_m", "zone", "datum", "elevation_m", *WATER_COLUMNS)
_LEAST_HEADINGS = 3
_MOST_NUMBERS_A_LABEL = 3  # degrees, minutes and seconds


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    columns: dict[str, Column]
    unknown_headings: list[str]
    title: list[str]  # the cells above the header
    body: list[NumberedRow]
    width: int
    notes: list[str] = field(default_factory=list)  # the sheet's footnotes
    numbers: dict[tuple[str, str], float] = field(default_factory=dict)  # those parsed, by column and text
    stand_ins: set[tuple[str, str]] = field(default_factory=set)  # those of them that stand for no value
    units: dict[str, tuple[str, float]] = field(default_factory=dict)


def find_tables(
    sheet: Sheet, wanted: Collection[str], anchors: Collection[str], catalog: Catalog
) -> list[Table]:
    """A table for each header. A row that names one of the `anchors` may also hold unknown headings."""
    identify, rows = identifier(catalog, frozenset(wanted)), sheet.rows
    headers = header_spans(rows, Kind(lambda cells: _is_header(cells, identify, anchors), identify))
    starts = [0]
    for (_, above_end), (first, _) in pairwise(headers):
        starts.append(_start_of_title(rows, above_end, first, identify))
    tables: list[Table] = []
    stated: dict[str, Column] = {}
    for start, (first, end), stop in zip(starts, headers, [*starts[1:], len(rows)], strict=False):
        header, above = [cells for _, cells in rows[first:end]], rows[start:first][-MOST_TITLE_ROWS:]
        columns, unknown = columns_under(header, identify)
        # Under a page header that is only repeated, the same boring goes on.
        stated = _stated_above(above, identify) or stated
        if tables and "boring" not in columns and _is_head_of_a_log(tables[-1], anchors):
            stated = _stated_in(tables.pop())
        title = [cell for _, cells in [*rows[: headers[0][0]][:MOST_TITLE_ROWS], *above] for cell in cells]
        title += header[0] if len(header) > 1 else []
        width = max(map(len, header))
        tables.append(
            Table(sheet, stated | columns, unknown, list(filter(None, title)), rows[end:stop], width)
        )
    return tables


def _names_in(cells: list[str], identify: Identify) -> set[str]:
    return {named.column for named in map(identify, cells) if named}


def _count_values(cells: list[str], identify: Identify) -> int:
    return sum(has_digit(cell) and not identify(cell) for cell in cells)


def _is_header(cells: list[str], identify: Identify, anchors: Collection[str]) -> bool:
    names = _names_in(cells, identify)
    if len(names) < (2 if "boring" in names else _LEAST_HEADINGS):
        return False
    if not names.isdisjoint(anchors):
        return len(names) > sum(not isnan(number_or_nan(cell)) for cell in cells)
    mostly_headings = len(names) >= _LEAST_HEADINGS and 2 * len(names) > sum(map(bool, cells))
    return mostly_headings and not _count_values(cells, identify)


def _start_of_title(rows: list[NumberedRow], after: int, header: int, identify: Identify) -> int:
    """The head of a later table starts at the first of the labelled values just above its header."""
    start = header
    for place in range(header - 1, max(after, header - MOST_TITLE_ROWS) - 1, -1):
        numbers = sum(not isnan(number_or_nan(cell)) for cell in rows[place][1])
        stated = _stated_above([rows[place]], identify)
        # A row of data may have a remark that looks like a label, but it does not start with one.
        if stated and numbers <= _MOST_NUMBERS_A_LABEL * len(stated) and _starts_with_words(rows[place][1]):
            start = place
        elif numbers > 1:
            break
    return start


def _starts_with_words(cells: list[str]) -> bool:
    return isnan(number_or_nan(next(filter(None, cells))))


def _stated_above(rows: list[NumberedRow], identify: Identify) -> dict[str, Column]:
    stated = {}
    for name, column in labelled_values(rows, identify):
        text = column.stated[1] if column.stated else ""
        # 座標系:世界測地系 gives no zone. Such remarks are read with the title.
        understood = {"zone": positions.zone_in, "datum": positions.datum_epsg}.get(name, bool)(text)
        if name in OF_A_BORING and understood:
            stated[name] = column
    return stated


def _is_head_of_a_log(table: Table, anchors: Collection[str]) -> bool:
    """A row of labels over one row of values."""
    return len(table.body) == 1 and table.columns.keys().isdisjoint(anchors)


def _stated_in(table: Table) -> dict[str, Column]:
    ((number, cells),) = table.body
    return {
        name: replace(column, stated=(number, text_under(column, cells)))
        for name, column in table.columns.items()
    }


def text_under(column: Column, cells: list[str]) -> str:
    if column.stated:
        return column.stated[1]
    if not column.parts:
        return cells[column.index] if column.index < len(cells) else ""
    text, *parts = (cells[index] if index < len(cells) else "" for index in (column.index, *column.parts))
    if any(map(has_digit, parts)):
        return ":".join([text.rstrip("°度"), *(part.rstrip("′'分″\"秒") or "0" for part in parts)])
    return text
