"""One run of a project. Whatever goes wrong, the last good map stays whole and in place."""

import logging
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from liqmap.base.errors import as_liqmap_error, writing
from liqmap.inputs.project.loading import Project, load_project, project_path
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import StoredRelease
from liqmap.runner.executor.executor import Executor, Progress
from liqmap.runner.gate import Baseline, Gate
from liqmap.runner.inventory import take_inventory
from liqmap.runner.outcome import Notice, Outcome
from liqmap.runner.reporting import report, report_failure
from liqmap.runner.store import pins
from liqmap.runner.store.cache import CACHE_FOLDER, Cache
from liqmap.runner.store.locked_shelf import LockedShelf, locked
from liqmap.runner.store.status import run_log, update_status

_MADE_BY_WORKERS = ("paper.atlas", "paper.leaflet", "paper.print_map", "web.web_map")
_log = logging.getLogger("liqmap")


@dataclass(frozen=True)
class RunOptions:
    workers: int = 1
    scheduler: str | None = None
    full: bool = False
    refit: bool = False
    force: bool = False
    progress: Progress | None = None


def run_project(given: Path, options: RunOptions) -> Outcome:
    folder, project = project_path(given).resolve().parent, None
    try:
        with writing(folder), locked(folder) as shelf, ExitStack() as logging_to_file:
            try:
                with writing(folder):  # on a full disk even this fails, and status.json must say so
                    log_path = logging_to_file.enter_context(run_log(folder))
                update_status(folder, outcome="running", log=log_path.name, release=None, message=None)
                with writing(folder):
                    astray = shelf.recover()
                    project = load_project(given)
                    outcome = _run(project, shelf, options)
            except (Exception, KeyboardInterrupt) as fault:
                error = as_liqmap_error(fault)
                report_failure(project, shelf, error)
                raise error from (None if error is fault else fault)
            if astray:
                outcome = outcome.warning_of(Notice("warnings.link_astray", {"id": astray}))
            return report(project, shelf, outcome)
    except OSError as fault:
        raise as_liqmap_error(fault) from fault


def _run(project: Project, shelf: LockedShelf, options: RunOptions) -> Outcome:
    model = PinnedModel() if options.refit else pins.load_model(project.folder)
    baseline = Baseline.of(shelf)
    inventory = take_inventory(project, baseline.release.readable_manifest if baseline else None)
    gate = Gate(baseline, shelf.history(), inventory, project.file.review, options.force, options.full)
    outcome = None if options.full or options.refit else _without_building(shelf, gate, model)
    outcome = outcome or _build(project, shelf, gate, model, options)
    if baseline and baseline.damaged:
        code = "damaged_current" if outcome.status == "held" else "damaged_replaced"
        details = {"path": baseline.release.folder / baseline.damaged[0]}
        outcome = outcome.warning_of(Notice(f"warnings.{code}", details))
    return outcome


def _without_building(shelf: LockedShelf, gate: Gate, model: PinnedModel) -> Outcome | None:
    """The outcome, where a build would only repeat an earlier one."""
    baseline, inventory = gate.baseline, gate.inventory
    if baseline and not baseline.damaged:
        current = baseline.release
        if current.manifest.fingerprint == inventory.fingerprint and current.manifest.model == model:
            return Outcome.of("unchanged", current)
        if gate.history.rollback_stands_against(inventory.inputs_digest):
            return Outcome.of("unchanged", current).warning_of(Notice("warnings.rolled_back"))
    held = None if gate.force else gate.history.held_under(gate.held_under(model))
    return Outcome.of("held", shelf.at(held)) if held and not shelf.damaged_files(held) else None


def _build(
    project: Project, shelf: LockedShelf, gate: Gate, model: PinnedModel, options: RunOptions
) -> Outcome:
    cache = Cache(project.folder / CACHE_FOLDER, ignore_old=options.full)
    ids = pins.load_ids(project.folder)
    with shelf.draft() as folder, Executor(options.workers, options.scheduler, options.progress) as executor:
        # Only now, and not on a quiet night, are the workers started and the geographic libraries loaded.
        executor.preload(*(f"liqmap.publish.{name}" for name in _MADE_BY_WORKERS))
        from liqmap.runner.build import build_release
        from liqmap.runner.stages.workshop import Workshop

        draft = StoredRelease(folder)
        work = Workshop(project, model, ids or {}, shelf.new_id(), draft, gate, cache, executor)
        manifest = build_release(work)
        with executor.stage("sealing"):
            if manifest.held:
                outcome = Outcome.of(
                    "held",
                    shelf.hold(folder, manifest, gate.held_under(model) if manifest.fingerprint else ""),
                )
            else:
                outcome = Outcome.of("published", shelf.publish(folder, manifest))
    if safer := manifest.safer_than_expected:
        outcome = outcome.warning_of(Notice("warnings.far_safer", {"count": len(safer), "name": safer[0]}))
    if lingering := _still_from_withdrawn(shelf, gate, manifest):
        details = {"count": len(lingering), "name": lingering[0]}
        outcome = outcome.warning_of(Notice("warnings.withdrawn_inputs", details))
    with suppress(OSError):
        shelf.prune(project.file.publish.keep_releases)
        cache.prune(held=bool(manifest.held))
    if cache.damaged:
        outcome = outcome.warning_of(Notice("warnings.damaged_cache", {"count": cache.damaged}))
    return outcome.warning_of(Notice("warnings.damaged_ids")) if ids is None else outcome


def _still_from_withdrawn(shelf: LockedShelf, gate: Gate, built: Manifest) -> list[str]:
    """Files that came with a release that was just rolled back, and are in this one unmended."""

    def files(manifest: Manifest | None) -> set[tuple[str, str]]:
        return {*manifest.inputs.items(), *manifest.layers.items()} if manifest else set()

    withdrawn = [files(shelf.at(event.release).readable_manifest) for event in gate.history.just_withdrawn]
    if not withdrawn or gate.before is None:
        return []
    return sorted(name for name, _ in set.union(*withdrawn) & files(built) - files(gate.before.manifest))
