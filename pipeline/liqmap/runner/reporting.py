"""Tells the operator how a run or a rollback ended: in the run's log, in status.json, and by `after_run`."""

import logging
from contextlib import suppress

from liqmap.base.errors import LiqmapError
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.typed_toml import stated_language
from liqmap.publish.release.stored import StoredRelease
from liqmap.runner.after_run import run_afterwards
from liqmap.runner.outcome import Notice, Outcome, overridden
from liqmap.runner.store import pins
from liqmap.runner.store.history import History
from liqmap.runner.store.shelf import Shelf
from liqmap.runner.store.status import STATUS_FILE, now, status_path, update_status

_log = logging.getLogger("liqmap")


def report(project: Project, shelf: Shelf, outcome: Outcome) -> Outcome:
    """Gives the outcome with the warnings that are known only now."""
    with suppress(LiqmapError):
        model, borings = pins.load_model(project.folder), outcome.counts["borings"]
        if model.outgrown_by(borings):
            outcome = outcome.warning_of(
                Notice("warnings.refit", {"fitted_on": model.borings, "borings": borings})
            )
    if awaited := shelf.link.awaited_id():
        details = {"path": shelf.link.path, "release": shelf.at(awaited).folder}
        outcome = outcome.warning_of(Notice("warnings.current_in_use", details))
    if (spare := status_path(project.folder)).name != STATUS_FILE:
        outcome = outcome.warning_of(Notice("warnings.status_in_use", {"path": spare}))
    headline = Notice(f"outcomes.{outcome.status}", {"id": outcome.release_id})
    remarks = [*outcome.held_because, *outcome.warnings]
    _log.info(headline.message())
    for notice in remarks:
        _log.warning(notice.message())
    message = "\n".join(notice.message(project.language) for notice in (headline, *remarks))
    update_status(
        project.folder,
        outcome=outcome.status,
        release=outcome.release_id,
        current=shelf.history().current,
        counts=outcome.counts,
        message=message,
        error=None,
        **({} if outcome.status == "held" else {"last_success": now()}),
    )
    return outcome.warning_of(*run_afterwards(project, outcome.status, message, outcome.folder))


def report_failure(project: Project | None, shelf: Shelf, error: LiqmapError) -> None:
    """Call it while the fault is being handled, so that the log gets the traceback of an unexpected one."""
    _log.error("Failed: %s", error, exc_info=error.code == "unexpected")
    message = error.message(project.language if project else stated_language(shelf.project) or "ja")
    update_status(shelf.project, outcome="failed", message=message, error=error.code)
    with suppress(LiqmapError, OSError):  # a killed run may have moved it on since status.json was written
        update_status(shelf.project, current=shelf.history().current)
    if project:
        run_afterwards(project, "failed", message, None)


def rollback_warnings(before: History, restored: StoredRelease) -> list[Notice]:
    was, left = before.latest.get(restored.id), before.latest.get(before.current or "")
    if was is None or was.what == "held":
        return overridden(restored.manifest.held)
    if was.what == "withdrawn":
        return [Notice("warnings.withdrawn_restored", {"id": restored.id})]
    is_same = left and left != was and left.map_digest == was.map_digest
    return [Notice("warnings.same_map")] if is_same else []


def report_rollback(shelf: Shelf, release: StoredRelease, warnings: list[Notice]) -> None:
    notices = [Notice("rolled_back", {"id": release.id}), *warnings]
    update_status(
        shelf.project,
        outcome="published",
        release=release.id,
        current=release.id,
        counts=release.manifest.counts,
        message="\n".join(notice.message(release.language) for notice in notices),
        error=None,
    )
