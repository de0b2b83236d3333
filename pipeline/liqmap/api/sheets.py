"""The calculation sheets of a release's borings, made on demand. They always say what its map says."""

import shutil
from collections.abc import Container, Sequence
from math import isclose
from pathlib import Path

from liqmap.api.in_project import todays_groundwork, todays_inventory
from liqmap.base.errors import InputError, UsageError, writing
from liqmap.base.messages import Language
from liqmap.geotech.result_tables import Record, plain_rows
from liqmap.inputs.project.faults import chosen
from liqmap.inputs.project.loading import load_project, project_path
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.sheets.sheet import Sheet
from liqmap.publish.sheets.sheet_set import STORED_NAME, STYLE_NAME, SheetSet
from liqmap.publish.sheets.workbook import write_sheet_files
from liqmap.runner.executor.executor import Executor, Progress
from liqmap.runner.executor.pool import default_count
from liqmap.runner.store.shelf import Shelf

_MUST_AGREE = ("pl", "water_table_m", "depth_m")


def write_project_sheets(
    folder: Path,
    ids: Sequence[str],
    scenario: str | None,
    release_id: str | None,
    out: Path,
    language: Language,
    progress: Progress,
) -> list[Path]:
    """A project with no release yet gives the sheets of its logs as they are."""
    shelf, ids = Shelf(project_path(folder).resolve().parent), list(dict.fromkeys(ids))
    release = shelf.release(release_id) if release_id else shelf.current()
    if release is None:
        sheets = _sheets(_from_todays_logs(folder, scenario, progress), ids, language)
        _check_known(ids, sheets)
        return [write_sheet_files(out, sheets[name], language) for name in ids]

    scenario = chosen("scenario", scenario, release.scenarios)
    table = release.table(f"{scenario}/borings", ["id", "sheet", *_MUST_AGREE])
    mapped = {row["id"]: row for row in plain_rows(table[table["id"].isin(ids)])}
    _check_known(ids, mapped)
    sheets = _sheets(
        _kept_by(release, scenario) or _from_todays_logs(folder, scenario, progress), ids, language
    )
    return [
        write_sheet_files(out, sheets[name], language)
        if name in sheets and _agrees(sheets[name], mapped[name])
        else _copy_own_sheet(release, scenario, mapped[name], out)
        for name in ids
    ]


def _kept_by(release: StoredRelease, scenario: str) -> SheetSet | None:
    """The logs that a release keeps for its sheets. Those of version 0.1.0 keep none."""
    name = f"{scenario}/{STORED_NAME}"
    return (
        SheetSet.from_bytes(release.verified(name).read_bytes()) if name in release.manifest.outputs else None
    )


def _from_todays_logs(folder: Path, scenario_name: str | None, progress: Progress) -> SheetSet:
    project = load_project(folder)
    scenario = project.scenario(scenario_name)
    with Executor(default_count(), progress=progress) as executor:
        ground = todays_groundwork(project, todays_inventory(project), executor)
    return ground.sheets(*ground.calculation(scenario, ground.shaking(scenario)))


def _sheets(sheet_set: SheetSet, ids: Sequence[str], language: Language) -> dict[str, Sheet]:
    rows = [row for row, name in enumerate(sheet_set.ids) if name in ids]
    return {sheet.boring["id"]: sheet for sheet in sheet_set.take(rows).sheets(language, plots=True)}


def _check_known(ids: Sequence[str], known: Container[str]) -> None:
    for name in ids:
        if name not in known:
            raise UsageError("no_such_boring", name=name)


def _agrees(sheet: Sheet, mapped: Record) -> bool:
    """A sheet can differ from the map if the release did not keep its logs, or liqmap has changed since."""
    pairs = ((sheet.boring[key], mapped[key]) for key in _MUST_AGREE)
    return all(a == b or (None not in (a, b) and isclose(a, b, abs_tol=1e-6)) for a, b in pairs)


def _copy_own_sheet(release: StoredRelease, scenario: str, mapped: Record, out: Path) -> Path:
    name = f"{scenario}/{mapped['sheet']}"
    if name not in release.manifest.outputs:
        raise InputError("sheet_out_of_date", name=mapped["id"], id=release.id)
    page = release.verified(name)
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(page.with_name(STYLE_NAME), out / STYLE_NAME)
        return Path(shutil.copyfile(page, out / page.name))
