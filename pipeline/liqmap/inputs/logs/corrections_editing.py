"""Writes one boring's row into the corrections file, and leaves the rest as its author typed it."""

import csv
import io
import uuid
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import openpyxl

from liqmap.base.catalog import Catalog
from liqmap.base.decoding import decode
from liqmap.base.errors import InputError, writing
from liqmap.inputs.files.spreadsheets import read_sheets
from liqmap.inputs.logs.corrections import COLUMNS, Correction, read_corrections
from liqmap.inputs.logs.table.layout import Table, find_tables

Edits = dict[tuple[int, int], str]  # by the row's number and the column's index


def corrections_in(path: Path, catalog: Catalog) -> list[Correction]:
    return [item for item in read_corrections(path, catalog) if isinstance(item, Correction)]


def replace_rows(path: Path, rows: Collection[int], cells: Mapping[str, str], catalog: Catalog) -> None:
    """Empties these rows, and puts the cells, if any, in the first of them or below the table.

    The result is read back before it replaces the file. If any other row would then mean something else, as
    a ditto mark or a formula may, nothing is changed.
    """
    others = [fix for fix in corrections_in(path, catalog) if fix.row not in rows]
    data = path.read_bytes()
    tables = [
        table for sheet in read_sheets(data) for table in find_tables(sheet, COLUMNS, ["boring"], catalog)
    ]
    tables = [table for table in tables if "boring" in table.columns and not table.sheet.hidden]
    if len(tables) > 1 or not (tables[0].sheet.delimited or path.suffix.lower() == ".xlsx"):
        raise InputError("corrections_not_editable", path=path)
    table, partial = tables[0], path.with_name(f".{uuid.uuid4().hex[:8]}{path.suffix}")
    edits = _edits(table, rows, cells)
    try:
        with writing(path):
            try:
                partial.write_bytes(
                    (_edited_csv if table.sheet.delimited else _edited_xlsx)(data, table, edits)
                )
                written = corrections_in(partial, catalog)
            except (InputError, AttributeError):  # openpyxl's word for a merged cell
                raise InputError("corrections_not_editable", path=path) from None
            lost = set(map(_meaning, others)) - set(map(_meaning, written))
            if lost or len(written) != len(others) + bool(cells):
                raise InputError("corrections_not_editable", path=path)
            partial.replace(path)
    except PermissionError:
        raise InputError("no_permission", path=path) from None
    finally:
        partial.unlink(missing_ok=True)


def _meaning(fix: Correction) -> str:
    return repr(replace(fix, source="", row=0))


def _edits(table: Table, rows: Collection[int], cells: Mapping[str, str]) -> Edits:
    places = {name: column.index for name, column in table.columns.items()}
    edits = {
        (row, index): ""
        for row in rows
        for column in table.columns.values()
        for index in (column.index, *column.parts)
    }
    first_of_body = table.body[0][0] if table.body else table.sheet.rows[-1][0] + 1
    header = max(number for number, _ in table.sheet.rows if number < first_of_body)
    row, width = min(rows, default=table.sheet.rows[-1][0] + 1), table.width
    for name, text in cells.items():
        if text and name not in places:
            edits[header, width], places[name], width = name, width, width + 1
        if text:
            edits[row, places[name]] = _as_text(text)
    return edits


def _as_text(text: str) -> str:
    """So that Excel takes no reason for a formula."""
    return f"'{text}" if text.startswith(tuple("=+-@＝＋－＠")) else text


def _edited_csv(data: bytes, table: Table, edits: Edits) -> bytes:
    text = decode(data).rstrip("\x1a\x00")

    def parsed(delimiter: str) -> list[list[str]]:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True))

    delimiter = max(",\t;|", key=lambda mark: sum(len(row) == table.width for row in parsed(mark)))
    rows = parsed(delimiter)
    for (number, index), cell in edits.items():
        rows += [[] for _ in range(number - len(rows))]
        row = rows[number - 1]
        row += [""] * (max(index + 1, table.width) - len(row))
        row[index] = cell
    edited, stream = {number for number, _ in edits}, io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(
        row for number, row in enumerate(rows, start=1) if any(row) or number not in edited
    )
    return stream.getvalue().encode("utf-8-sig")  # the mark tells Excel that it is UTF-8


def _edited_xlsx(data: bytes, table: Table, edits: Edits) -> bytes:
    workbook, stream = openpyxl.load_workbook(io.BytesIO(data), rich_text=True), io.BytesIO()
    for (number, index), cell in edits.items():
        workbook[table.sheet.name].cell(number, index + 1).value = cell or None
    workbook.save(stream)
    return stream.getvalue()
