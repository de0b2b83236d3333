"""A calculation sheet's numbers as an Excel workbook, unrounded, beside its page."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from liqmap.base.errors import writing
from liqmap.base.messages import Language, say
from liqmap.geotech.methods.wording import stated_conditions
from liqmap.geotech.result_tables import Record
from liqmap.publish.sheets.page import sheet_html
from liqmap.publish.sheets.sheet import Case, Sheet, sheet_name
from liqmap.publish.sheets.wording import label


def write_sheet_files(folder: Path, sheet: Sheet, language: Language) -> Path:
    """Writes the page and a workbook beside it, and returns the page's path."""
    path = folder / f"{sheet_name(sheet.boring['id'])}.html"
    return write_page_and_workbook(path, sheet_html(sheet, language), sheet, language, {})


def write_page_and_workbook(
    path: Path, page: str, sheet: Sheet, language: Language, first_tables: Mapping[str, Sequence[Record]]
) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with writing(path):
        path.write_text(page, encoding="utf-8", errors="replace")
    with writing(beside := path.with_suffix(".xlsx")):
        _workbook(sheet, language, first_tables).save(beside)
    return path


def _workbook(sheet: Sheet, language: Language, first_tables: Mapping[str, Sequence[Record]]) -> Workbook:
    workbook = Workbook()
    workbook.remove(workbook.active)

    def add_records(title: str, records: Sequence[Record]) -> None:
        if records:
            headings = [list(records[0]), [label(key, language) for key in records[0]]]
            _add_worksheet(workbook, title, headings, (list(record.values()) for record in records), width=16)

    for title, records in first_tables.items():
        add_records(title, records)
    for place, case in enumerate(sheet.cases, start=1):
        suffix = f" {place}" if len(sheet.cases) > 1 else ""
        rows = _boring_rows(sheet, case, language)
        _add_worksheet(workbook, f"boring{suffix}", [["key", "label", "value"]], rows, width=36)
        add_records(f"tests{suffix}", case.points)
        add_records(f"layers{suffix}", case.record["layers"])
        add_records(f"flow_pressures{suffix}", case.record.get("flow_pressures", []))
    add_records("findings", [finding.to_dict(language) for finding in sheet.findings])
    return workbook


def _boring_rows(sheet: Sheet, case: Case, language: Language) -> Iterator[list[Any]]:
    """A key, its label and its value, for each result, condition and item of evidence."""
    values = {"embankment_m": sheet.embankment_m, "pl_mapped": sheet.pl_mapped} if case.at_foot else {}
    values |= {key: value for key, value in case.record.items() if not isinstance(value, list)}
    for key, value in (values | stated_conditions(case.conditions)).items():
        yield [key, label(key, language), value]
    for item, level in case.evidence.items():
        yield [f"evidence.{item}", say("sheet.evidence", language), level]


def _add_worksheet(
    workbook: Workbook, title: str, headings: Sequence[list[str]], rows: Iterable[list[Any]], width: int
) -> None:
    worksheet = workbook.create_sheet(title)
    for number, row in enumerate([*headings, *rows], start=1):
        for column, value in enumerate(row, start=1):
            cell = worksheet.cell(number, column)
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub("", value)
                cell.data_type, cell.quotePrefix = "s", value[:1] in tuple("=+-@")  # never a formula
            else:
                cell.value = value
            if number <= len(headings):
                cell.font = Font(bold=True)
                worksheet.column_dimensions[cell.column_letter].width = width
    worksheet.freeze_panes = f"A{len(headings) + 1}"
