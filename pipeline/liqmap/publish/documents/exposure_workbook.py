"""exposure.xlsx: a scenario's exposure, with Japanese headings whatever the project's language."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from liqmap.base.messages import Language, say
from liqmap.mapping.exposure.tally import KEY_COLUMNS
from liqmap.mapping.surface.classes import WORST_FIRST
from liqmap.publish.counted import counted
from liqmap.publish.documents.tables import rows_of
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import full_title

_WIDTHS = {"class": 26, "name": 36, "address": 36, "district": 20, "kind": 20}


def write_exposure_workbook(release: StoredRelease, name: str) -> None:
    scenario, language, workbook = release.scenarios[name], release.language, Workbook(write_only=True)
    table = release.table(f"{name}/exposure")
    table = table.assign(order=table["class"].map(WORST_FIRST.index))
    table = table.sort_values(["district_code", "district", "order"]).drop(columns="order")
    is_whole, measures = table["district"] == "", table.columns.drop(KEY_COLUMNS)
    sheets = {
        "whole": table.loc[is_whole, ["class", *measures]],
        "districts": table[~is_whole & (table[measures] > 0).any(axis=1)],
    }
    if scenario.ranks:
        ranks, entries = release.table(f"{name}/ranks"), counted("rank", language)
        sheets = {"ranks": ranks.assign(rank=[entries[key].label for key in ranks["rank"]])} | sheets
    if (release.folder / name / "shelters.parquet").exists():
        shelters = release.table(f"{name}/shelters")
        sheets["shelters"] = shelters.assign(
            kind=[say(f"exposure.kinds.{kind}", language) for kind in shelters["kind"]]
        )
    for key, own in sheets.items():
        if len(own):
            _add_table(workbook, say(f"exposure.sheets.{key}", "ja"), own, language)
    about = workbook.create_sheet(say("exposure.sheets.about", "ja"))
    about.column_dimensions["A"].width = 120
    lines = [full_title(release.manifest), release.id, scenario.title, scenario.description, *scenario.notes]
    if release.manifest.synthetic:
        lines.insert(0, say("map.synthetic", language))
    for line in filter(None, [*lines, say("exposure.method", language), *release.manifest.credits]):
        (cell,) = _cells(about, [line])
        cell.alignment = Alignment(wrap_text=True)
        about.append([cell])
    workbook.save(release.folder / name / "exposure.xlsx")


def _add_table(workbook: Workbook, title: str, table: pd.DataFrame, language: Language) -> None:
    page, languages = workbook.create_sheet(title), dict[Language, None].fromkeys(("ja", language))
    page.freeze_panes = f"A{len(languages) + 1}"
    for number, column in enumerate(table, start=1):
        page.column_dimensions[get_column_letter(number)].width = _WIDTHS.get(column, 15)
    for own in languages:
        headings = _cells(page, (say(f"exposure.columns.{column}", own) for column in table))
        for cell in headings:
            cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True)
        page.append(headings)
    if "class" in table:
        table = table.assign(
            **{"class": [say(f"legends.hazard.label.{code}", language) for code in table["class"]]}
        )
    for row in rows_of(table):
        page.append(_cells(page, row))


def _cells(page: Any, values: Iterable[object]) -> list[Any]:
    def text(value: str) -> Any:
        cell = WriteOnlyCell(page, ILLEGAL_CHARACTERS_RE.sub("", value))
        cell.data_type = "s"  # never a formula
        if value[:1] in tuple("=+-@"):
            cell.quotePrefix = True
        return cell

    return [text(value) if isinstance(value, str) else value for value in values]
