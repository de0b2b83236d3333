"""What Excel hides or strikes out, in xlsx and in xls."""

import datetime
import io

import pytest
import xlwt
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from liqmap.inputs.places.shelters import read_shelters
from log_files import TABLE, codes, read_files, values, workbook, write_files
from map_layers import with_codes

CELLS = [line.split(",") for line in TABLE.splitlines()]
OLD = [CELLS[0], ["旧B-9", 136.3, 36.1, 9, 10, "砂礫", None, 5.3, 50]]
N_VALUES = [4, 9, 12, 25]


def xlsx(sheets, struck=(), hidden_rows=(), hidden_sheet=False, amended=None):
    """Cells are (row, column) of the first sheet, from 0. An amended one reads 50, struck out, and then 8."""
    book = load_workbook(io.BytesIO(workbook(sheets)))
    first, saved = book.worksheets[0], io.BytesIO()
    for row, column in struck:
        first.cell(row + 1, column + 1).font = Font(strike=True)
    for row in hidden_rows:
        first.row_dimensions[row + 1].hidden = True
    if amended:
        first.cell(
            amended[0] + 1, amended[1] + 1, CellRichText(TextBlock(InlineFont(strike=True), "50"), "8")
        )
    book.worksheets[-1].sheet_state = "hidden" if hidden_sheet else "visible"
    book.save(saved)
    return saved.getvalue()


def xls(sheets, struck=(), hidden_rows=(), hidden_sheet=False, amended=None):
    book, saved, line = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf("font: struck_out on")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                plain = xlwt.easyxf(num_format_str="M/D" if isinstance(cell, datetime.date) else "General")
                sheet.write(row, column, cell, line if (row, column) in struck else plain)
    for row in hidden_rows:
        book.get_sheet(0).row(row).hidden = True
    if amended:
        book.get_sheet(0).write_rich_text(*amended, [("50", line.font), ("8", xlwt.Font())])
    sheet.visibility = hidden_sheet
    book.save(saved)
    return saved.getvalue()


@pytest.fixture(params=[xlsx, xls])
def read(request, tmp_path):
    def of(sheets, **options):
        return read_files(tmp_path, {f"a.{request.param.__name__}": request.param(sheets, **options)})

    return of


def test_a_hidden_sheet_is_left_out(read):
    intake = read({"柱状図": CELLS, "旧": OLD}, hidden_sheet=True)
    assert (intake.logs.tests["n_value"].tolist(), codes(intake)) == (N_VALUES, ["hidden_sheet"])


def test_hidden_rows_may_only_be_filtered_and_are_read(read):
    intake = read({"柱状図": CELLS}, hidden_rows=[2, 3])
    assert intake.logs.tests["n_value"].tolist() == N_VALUES
    assert [(f.code, f.details) for f in intake.findings] == [("hidden_rows", {"rows": "3, 4"})]


def test_a_struck_out_row_is_left_out(read):
    intake = read({"柱状図": [*CELLS, OLD[1]]}, struck=[(5, column) for column in range(9)])
    assert (intake.logs.tests["n_value"].tolist(), codes(intake)) == (N_VALUES, ["struck_out"])


def test_a_struck_out_cell_is_blank(read):
    intake = read({"柱状図": CELLS}, struck=[(2, 6)])
    assert (values(intake.logs.samples, "fines_pct"), codes(intake)) == ([(80,)], ["struck_out"])


def test_a_value_struck_out_within_its_cell_does_not_join_the_new_one(read):
    assert read({"柱状図": CELLS}, amended=(2, 8)).logs.tests["n_value"].tolist() == [4, 8, 12, 25]


def test_numbers_and_dates(read):
    rows = [CELLS[0], OLD[1], ["B-2", 136.2, 36.1, 1, 10, "砂", None, 5.3, datetime.date(2024, 3, 30)]]
    intake = read({"柱状図": rows})
    assert (values(intake.logs.tests, "depth_m", "n_value"), codes(intake)) == (
        [(5.3, 50)],
        ["n_not_measured"],
    )


@pytest.mark.parametrize("saved", [xlsx, xls])
def test_a_shelter_that_is_struck_out_or_hidden_is_not_offered(tmp_path, saved):
    header = ["名称", "緯度", "経度"]
    sheets = {
        "一覧": [header, ["甲小学校", 36.1, 136.2], ["乙小学校", 36.1, 136.2]],
        "旧": [header, ["丙", 36.1, 136.2]],
    }
    content = saved(sheets, struck=[(2, column) for column in range(3)], hidden_sheet=True)
    folder = write_files(tmp_path, {f"a.{saved.__name__}": content})
    shelters, found = with_codes(read_shelters, folder, (136, 36, 137, 37))
    assert shelters["name"].tolist() == ["甲小学校"] and {"struck_out", "hidden_sheet"} <= set(found)
