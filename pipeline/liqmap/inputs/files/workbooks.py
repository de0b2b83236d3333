"""Excel workbooks, xlsx and the older xls, with what their authors hid or struck out.

The libraries are imported on use: they are slow to load, and most runs have no workbook.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from liqmap.base.findings import SetAside
from liqmap.inputs.files import limits
from liqmap.inputs.files.sheet import Sheet, filled_rows

_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^>]*\shidden="(?:1|true)")[^>]*\sr="(\d+)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s[^>]*ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_STRUCK_RUN = re.compile(rb'<r><rPr>(?:<[^/>][^>]*>)*?<strike(?: val="(?:1|true)")? ?/>.*?</r>', re.DOTALL)


def read_xlsx(data: bytes) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_WORKBOOK_BYTES:
                raise SetAside("zip_too_large", limit_mb=limits.UNZIPPED_WORKBOOK_BYTES // limits.MEGABYTE)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            values, formulas = (
                openpyxl.load_workbook(
                    io.BytesIO(data), read_only=True, data_only=cached, keep_links=False, rich_text=cached
                )
                for cached in (True, False)
            )
            return [_xlsx_sheet(*pair) for pair in zip(values.worksheets, formulas.worksheets, strict=True)]
    except SetAside:
        raise
    except Exception:  # openpyxl raises whatever its parsers raise on a damaged file
        raise SetAside("broken_workbook") from None


def _xlsx_sheet(values: Any, formulas: Any) -> Sheet:
    from openpyxl.utils import column_index_from_string

    struck: dict[int, set[int]] = defaultdict(set)

    def rows() -> Iterator[list[str]]:
        for row, formula_row in zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
            cells = row[: limits.TABLE_COLUMNS]
            for cell in cells:
                if cell.value is not None and cell.font.strike:
                    struck[cell.row].add(cell.column - 1)
            # A formula that was never calculated stays visible, so that it is not read as a blank.
            yield [
                str(formula or "")
                if cell.value is None and cell.data_type != "str"
                else _text(cell.value, cell.number_format)
                for cell, formula in zip(cells, formula_row, strict=False)
            ]

    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a smaller size than they write
    # A sheet that is streamed tells neither of its hidden rows nor of the fonts within its own strings.
    with values._get_source() as source:
        xml = _STRUCK_RUN.sub(b"", source.read())
    values._get_source = lambda: io.BytesIO(xml)
    hidden_rows = frozenset(map(int, _HIDDEN_ROW.findall(xml)))
    hidden = values.sheet_state != "visible"
    merged = [
        (int(top), int(bottom), column_index_from_string(letters.decode()) - 1)
        for letters, top, bottom in _MERGED.findall(xml)
    ]
    return Sheet(
        values.title,
        filled_rows(rows()),
        hidden=hidden,
        hidden_rows=hidden_rows,
        struck=struck,
        merged=merged,
    )


def read_xls(data: bytes) -> list[Sheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        return [_xls_sheet(book, sheet) for sheet in book.sheets()]
    except SetAside:
        raise
    except Exception:  # a workbook with a password, of either age, starts with the same bytes
        raise SetAside("old_excel") from None


def _xls_sheet(book: Any, sheet: Any) -> Sheet:
    import xlrd

    struck: dict[int, set[int]] = defaultdict(set)

    def text(row: int, column: int) -> str:
        cell = sheet.cell(row, column)
        value, style = cell.value, book.xf_list[cell.xf_index]
        if runs := sheet.rich_text_runlist_map.get((row, column)):
            fonts = dict([(0, style.font_index), *runs])
            spans = zip(fonts.items(), [*list(fonts)[1:], None], strict=True)
            return "".join(value[a:b] for (a, font), b in spans if not book.font_list[font].struck_out)
        if value != "" and book.font_list[style.font_index].struck_out:
            struck[row + 1].add(column)
        if cell.ctype == xlrd.XL_CELL_DATE:
            value = xlrd.xldate_as_datetime(value, book.datemode)
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code[value]
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        return _text(value, book.format_map[style.format_key].format_str)

    def cells(row: int) -> list[str]:
        return [text(row, column) for column in range(min(sheet.row_len(row), limits.TABLE_COLUMNS))]

    return Sheet(
        sheet.name,
        filled_rows(map(cells, range(sheet.nrows))),
        hidden=bool(sheet.visibility),
        hidden_rows=frozenset(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden),
        struck=struck,
        merged=[(top + 1, bottom, left) for top, bottom, left, _ in sheet.merged_cells],
    )


def _text(value: Any, number_format: str | None) -> str:
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d}"  # Excel turns 50/12 into a date; this form is never taken for blows
    if isinstance(value, datetime.timedelta):  # and 136:12:36 into a time
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:g}:{minutes % 60:g}:{seconds:g}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        percent = "%" in re.sub(r'"[^"]*"|\\.', "", number_format or "")
        return f"{value * 100:.15g}%" if percent else f"{value:.15g}"
    if isinstance(value, list):  # runs of text: a 5 struck out before an 8 is not 58
        return "".join(str(run) for run in value if isinstance(run, str) or not run.font.strike)
    return "" if value is None else str(value)
