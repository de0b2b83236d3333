"""The files that a clerk fills in: the Excel template for logs on paper, and the corrections file."""

from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from liqmap.base.messages import Language, say
from liqmap.inputs.files.positions import JAPAN

_HEADINGS = {
    "boring": "孔名",
    "lon": "経度",
    "lat": "緯度",
    "elevation_m": "孔口標高(m)",
    "water_table_m": "地下水位(m)",
    "layer_bottom_m": "下端深度(m)",
    "soil": "土質名",
    "depth_m": "深度(m)",
    "n_value": "N値",
    "fines_pct": "細粒分含有率(%)",
    "plasticity_index": "塑性指数",
    "d50_mm": "D50(mm)",
    "unit_weight_kn_m3": "単位体積重量(kN/m3)",
}
_CORRECTIONS = {
    "ja": "孔名,除外,地下水位(m),経度,緯度,盛土高(m),理由",
    "en": "boring,exclude,water_table_m,lon,lat,embankment_m,reason",
}
# Excel asks again about a number outside these. Text passes: GL-1.5m and 136°12′ are values too.
_USUAL = {
    "lon": JAPAN[0::2],
    "lat": JAPAN[1::2],
    "elevation_m": (-50, 2000),
    "water_table_m": (0, 10),
    "layer_bottom_m": (0, 100),
    "depth_m": (0, 100),
    "n_value": (0, 300),
    "fines_pct": (0, 100),
    "plasticity_index": (0, 300),
    "d50_mm": (0.001, 20),
    "unit_weight_kn_m3": (10, 23),
}
_LAST_CHECKED_ROW = 10_000
# A made-up boring. Its soils are places in the list of usual names.
_EXAMPLE = (
    ("B-1", 136.2215, 36.0652, 8.5, 1.5, 1.8, 0, 1.3, "4"),
    (None, None, None, None, None, 5.6, 3, 2.3, "6", 9, "NP", 0.21),
    (None, None, None, None, None, None, None, 3.3, "8"),
    (None, None, None, None, None, None, None, 4.3, "7"),
    (None, None, None, None, None, None, None, 5.3, "11"),
    (None, None, None, None, None, 6.1, 8),
    (None, None, None, None, None, 7.8, 9, 6.3, "0", 96, 32),
    (None, None, None, None, None, None, None, 7.3, "2"),
    (None, None, None, None, None, 9.4, 1, 8.3, "41"),
    (None, None, None, None, None, None, None, 9.2, "50/12"),
)


def write_template(path: Path, language: Language) -> None:
    """An empty table whose cells are checked as they are typed, a guide, and an example."""
    workbook, soils = Workbook(), say("boring_form.soils", language).split(",")
    table, guide = workbook.active, workbook.create_sheet(say("template.guide", language))
    table.title, example = (
        say("template.table", language),
        workbook.create_sheet(say("boring_form.example", language)),
    )
    headings = list(_HEADINGS.values() if language == "ja" else _HEADINGS)
    for sheet in (table, example):
        _write_header(sheet, headings)
    for row in _EXAMPLE:
        example.append(
            [soils[cell] if place == 6 and isinstance(cell, int) else cell for place, cell in enumerate(row)]
        )

    guide.append([say("template.introduction", language)])
    for place, (column, heading) in enumerate(zip(_HEADINGS, headings, strict=True), start=1):
        advice, letter = say(f"template.columns.{column}", language), get_column_letter(place)
        guide.append([heading, advice])
        check = _check(column, f"{letter}2", soils, language)
        check.promptTitle, check.prompt, check.showInputMessage = heading, advice, True
        check.add(f"{letter}2:{letter}{_LAST_CHECKED_ROW}")
        table.add_data_validation(check)
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 24, 110
    workbook.save(path)


def write_corrections(path: Path, language: Language) -> None:
    """A header and no rows. The mark at its start tells Excel that it is UTF-8."""
    path.write_text(_CORRECTIONS[language] + "\n", encoding="utf-8-sig")


def _write_header(sheet: Any, headings: list[str]) -> None:
    for place, (column, heading) in enumerate(zip(_HEADINGS, headings, strict=True), start=1):
        cell = sheet.cell(1, place, heading)
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDE6F0")
        cell.alignment = Alignment(horizontal="center")
        dimensions = sheet.column_dimensions[get_column_letter(place)]
        dimensions.width = 20
        if column in ("boring", "n_value"):
            dimensions.number_format = "@"  # or Excel turns 50/12 and 1-2 into dates
    sheet.freeze_panes = "B2"


def _check(column: str, cell: str, soils: list[str], language: Language) -> Any:
    if column == "soil":  # a list to pick from, which refuses no other name
        return DataValidation(type="list", formula1=f'"{",".join(soils)}"', allow_blank=True)
    if column not in _USUAL:
        return DataValidation()
    least, most = _USUAL[column]
    # The N column is text, and VALUE would take its 50/12 for a date.
    is_number = (
        f'ISERROR(FIND("/",{cell}))*ISNUMBER(VALUE({cell}))' if column == "n_value" else f"ISNUMBER({cell})"
    )
    return DataValidation(
        type="custom",
        formula1=f"IF({is_number},AND(VALUE({cell})>={least},VALUE({cell})<={most}),TRUE)",
        allow_blank=True,
        showErrorMessage=True,
        errorStyle="warning",
        error=say("boring_form.unusual", language, least=f"{least:g}", most=f"{most:g}"),
    )
