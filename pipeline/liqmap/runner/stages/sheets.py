"""A release's calculation sheets. One that is the same as in the last release is linked, not made again."""

import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from liqmap.base.digests import file_digest
from liqmap.base.messages import Language
from liqmap.publish.pages import asset
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.sheets.page import sheet_html
from liqmap.publish.sheets.sheet import sheet_name
from liqmap.publish.sheets.sheet_set import STORED_NAME, STYLE_NAME, SheetSet
from liqmap.runner.stages.assessing import RESPONSES_A_BATCH

_FOLDER = "sheets"
_SHEETS_A_TASK = 150


@dataclass(frozen=True)
class SheetPlan:
    """With too many borings there are no sheets, and both lists are None."""

    paths: list[str] | None  # of each boring's sheet, within the scenario's folder
    digests: list[str] | None
    tasks: list[Callable[[], None]]  # that make those which could not be linked


def plan_sheets(
    sheets: SheetSet, most: int, draft: StoredRelease, before: StoredRelease | None, language: Language
) -> SheetPlan:
    """Also keeps all that the sheets are made from in the release, for `liqmap sheet`."""
    scenario = sheets.settings.scenario_name
    folder = draft.folder / scenario / _FOLDER
    (folder.parent / STORED_NAME).write_bytes(sheets.to_bytes())
    if len(sheets.batch) > most:
        return SheetPlan(None, None, [])
    folder.mkdir()
    (folder / STYLE_NAME).write_text(asset("page.css"), encoding="utf-8")
    paths, digests = [f"{_FOLDER}/{sheet_name(name)}.html" for name in sheets.ids], sheets.digests(language)
    earlier, to_make = _earlier_digests(before, scenario), []
    for row, (path, digest) in enumerate(zip(paths, digests, strict=True)):
        if not (before and earlier.get(path) == digest and _link(before, draft, f"{scenario}/{path}")):
            to_make.append(row)
    each = RESPONSES_A_BATCH if sheets.settings.record else _SHEETS_A_TASK
    parts = (sheets.take(to_make[start : start + each]) for start in range(0, len(to_make), each))
    return SheetPlan(paths, digests, [partial(_write_sheets, part, folder, language) for part in parts])


def _earlier_digests(before: StoredRelease | None, scenario: str) -> dict[str, str]:
    if before is None or scenario not in before.scenarios:
        return {}
    table = before.table(f"{scenario}/borings", ["sheet", "sheet_digest"])
    return dict(zip(table["sheet"], table["sheet_digest"], strict=True))


def _link(before: StoredRelease, draft: StoredRelease, name: str) -> bool:
    """False if the earlier sheet is damaged."""
    source, target = before.folder / name, draft.folder / name
    if file_digest(source) != before.manifest.outputs.get(name):
        return False
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
    return True


def _write_sheets(sheets: SheetSet, folder: Path, language: Language) -> None:
    for sheet in sheets.sheets(language, plots=False):
        page = sheet_html(sheet, language, STYLE_NAME)
        (folder / f"{sheet_name(sheet.boring['id'])}.html").write_text(
            page, encoding="utf-8", errors="replace"
        )
