"""Records what was decided about a log, with the reason, in the project's corrections file."""

from collections.abc import Mapping
from pathlib import Path

from liqmap.api.project.log_review import Log
from liqmap.base.errors import writing
from liqmap.inputs.files.positions import in_japan as in_japan
from liqmap.inputs.logs.corrections_editing import replace_rows
from liqmap.inputs.logs.table.template import write_corrections
from liqmap.inputs.project.creating import CORRECTIONS_NAME
from liqmap.inputs.project.editing import set_keys
from liqmap.inputs.project.loading import load_project

_YES_AND_NO = {"ja": ("はい", "いいえ"), "en": ("yes", "no")}


def record_decision(folder: Path, log: Log, exclude: bool, values: Mapping[str, float], reason: str) -> None:
    """In place of any earlier decision on this log."""
    yes, no = _YES_AND_NO[load_project(folder).language]
    cells = {name: f"{round(value, 7):.10g}" for name, value in values.items()}
    _write(folder, log, {"boring": log.id, "exclude": yes if exclude else no, **cells, "reason": reason})


def undo_decision(folder: Path, log: Log) -> None:
    if log.corrections:
        _write(folder, log, {})


def _write(folder: Path, log: Log, cells: dict[str, str]) -> None:
    project = load_project(folder)
    path = project.layers.get("sources.corrections")
    if path is None:
        path = folder / CORRECTIONS_NAME
        if path.exists():  # the project does not use it, and its rows must not come into force unseen
            path = folder / "corrections-app.csv"
        if not path.exists():
            with writing(path):
                write_corrections(path, project.language)
        set_keys(folder, {"sources.corrections": path.name})
    replace_rows(path, [fix.row for fix in log.corrections], cells, project.catalog)
