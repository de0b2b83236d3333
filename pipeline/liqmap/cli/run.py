"""`liqmap run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from liqmap.base.messages import say
from liqmap.cli import terminal
from liqmap.cli.listing import cause_heading, show_areas
from liqmap.cli.options import Folder, Lang, WorkerCount, option

if TYPE_CHECKING:
    from liqmap.api.editions import Manifest
    from liqmap.api.running import Outcome

_HELD = 3


def run(
    folder: Folder = Path(),
    workers: WorkerCount = None,
    scheduler: Annotated[str | None, option("scheduler", "ADDRESS")] = None,
    full: Annotated[bool, option("full")] = False,
    refit: Annotated[bool, option("refit")] = False,
    force: Annotated[bool, option("force")] = False,
    lang: Lang = None,
) -> None:
    from liqmap.api.running import run_watched

    terminal.follow_project(folder)
    with terminal.progress() as progress:
        outcome = run_watched(folder, progress, workers, scheduler, full, refit, force)
    terminal.show(terminal.text(f"outcomes.{outcome.status}", id=outcome.release_id))
    if outcome.status != "unchanged":
        _summarise(outcome)
    is_behind = any(notice.key == "warnings.current_in_use" for notice in outcome.warnings)
    shown = outcome.folder if outcome.status == "held" or is_behind else outcome.folder.parents[1] / "current"
    terminal.show(terminal.text("map_at", path=_short(shown / "index.html")))
    for notice in (*outcome.held_because, *outcome.warnings):
        terminal.warn(notice.message(terminal.language()))
    if outcome.status == "held":
        flags = "--refit --force" if refit else "--force"
        page = _short(shown / "changes.html")
        terminal.warn(terminal.text("held.next", path=page, id=outcome.release_id, flags=flags))
        raise typer.Exit(_HELD)


def _summarise(outcome: "Outcome") -> None:
    from liqmap.api.releases import stored_release

    manifest, language = stored_release(outcome.folder, None).manifest, terminal.language()
    terminal.show(terminal.text("run_counts", **outcome.counts))
    _tell_of_soundings_left_out(manifest)
    terminal.show()
    show_areas({name: scenario.main_km2 for name, scenario in manifest.scenarios.items()})
    terminal.show()
    if gaps := manifest.no_landform:
        terminal.show(gaps.explain(language))
    for cause in manifest.findings:
        if cause.level == "error" or (cause.level == "warning" and not cause.borings):
            terminal.warn(cause_heading(cause.level, cause.code, cause.count) + " → findings.csv")
        elif cause.code == "cautious_assumptions":
            terminal.show(
                " ".join(say(f"findings.{cause.code}.{part}", language) for part in ("text", "fix"))
            )


def _tell_of_soundings_left_out(manifest: "Manifest") -> None:
    """The count of logs with PL is the first scenario's, so each scenario then gives its own."""
    from liqmap.api.vocabulary import METHODS

    for cause in manifest.findings:
        if cause.code == "kind_not_in_method":
            for name, scenario in manifest.scenarios.items():
                terminal.show(terminal.text("scenario_uses", name=name, count=scenario.borings_used))
                if "cpt" not in METHODS[method := scenario.conditions["method"]].kinds:
                    terminal.warn(
                        terminal.text("cones_left_out", name=name, method=method, count=cause.borings)
                    )


def _short(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
