"""A project's releases: listing them, comparing two, and going back to one."""

from pathlib import Path
from typing import Any

from liqmap.base.errors import UsageError, writing
from liqmap.base.findings import PROJECT_FILE
from liqmap.base.messages import Language
from liqmap.publish.release.stored import StoredRelease
from liqmap.runner.outcome import Notice
from liqmap.runner.reporting import report_rollback, rollback_warnings
from liqmap.runner.store.locked_shelf import locked
from liqmap.runner.store.shelf import RELEASE_ID, Shelf

_STATE_AFTER = {"published": "earlier", "restored": "earlier", "held": "held", "withdrawn": "withdrawn"}


def project_folder(given: Path) -> Path:
    """The folder of a project, or of releases that have lost their project file."""
    folder = given.parent if given.is_file() else given
    if not Shelf(folder).output.is_dir() and not (folder / PROJECT_FILE).is_file():
        raise UsageError("no_project", path=given / PROJECT_FILE, folder=given)
    return folder


def names_a_release(word: str) -> bool:
    return word == "current" or bool(RELEASE_ID.fullmatch(word))


def list_releases(folder: Path) -> list[dict[str, Any]]:
    """Oldest first, as `liqmap releases --json` prints them."""
    shelf, listed = Shelf(folder), list[dict[str, Any]]()
    for name, state in release_states(shelf).items():
        if manifest := shelf.at(name).readable_manifest:
            counts = manifest.counts.model_dump()
            listed.append({"id": name, "state": state, "created": manifest.created, "counts": counts})
        else:
            listed.append({"id": name, "state": "damaged", "created": None, "counts": None})
    return listed


def compare_releases(
    folder: Path, before: str | None, after: str | None, out: Path | None, language: Language
) -> dict[str, Any]:
    """By default the current release, with the one before it. The page of changes goes into `out`."""
    from liqmap.publish.documents.changes import write_changes
    from liqmap.publish.release.comparison import Comparison

    shelf = Shelf(folder)
    later = shelf.release(after or "current")
    try:
        before = before or shelf.published_before(later.id)
    except UsageError:
        raise UsageError("nothing_to_compare", id=later.id) from None
    comparison = Comparison(shelf.release(before), later)
    if out is not None:
        with writing(out):
            out.mkdir(parents=True, exist_ok=True)
            write_changes(comparison.before, later, out, language)
    return comparison.summary()


def roll_back(folder: Path, release_id: str | None) -> tuple[StoredRelease, list[Notice]]:
    """Makes a release current, with its model, and gives any warnings. By default it is the last good one."""
    with writing(folder), locked(folder) as shelf:
        shelf.recover()
        history = shelf.history()
        release = shelf.roll_back(release_id)
        warnings = rollback_warnings(history, release)
        report_rollback(shelf, release, warnings)
    return release, warnings


def release_states(shelf: Shelf) -> dict[str, str]:
    """`current`, `earlier`, `held` or `withdrawn` for the id of each release on disk, oldest first."""
    history = shelf.history()
    states = {name: _STATE_AFTER[event.what] for name, event in history.latest.items()}
    return {name: "current" if name == history.current else states.get(name, "held") for name in shelf.ids()}
