"""`liqmap hindcast`."""

from pathlib import Path
from typing import Annotated, Any

from liqmap.base.messages import say
from liqmap.cli import terminal
from liqmap.cli.options import (
    Json,
    Lang,
    OutFolder,
    ReleaseId,
    ScenarioName,
    argument,
    option,
)


def hindcast(
    folder: Annotated[Path, argument("folder", "DIR")],
    observed: Annotated[Path, option("observed", "PATH")],
    column: Annotated[str | None, option("column", "NAME")] = None,
    scenario: ScenarioName = None,
    release: ReleaseId = None,
    out: OutFolder = None,
    as_json: Json = False,
    lang: Lang = None,
) -> None:
    from liqmap.api import hindcasting

    terminal.follow_project(folder)
    language = terminal.language()
    scored, page = hindcasting.hindcast(
        folder, observed, column, scenario, release, out, terminal.asked_language()
    )
    figures = scored.figures
    if as_json:
        terminal.show_json(
            figures | {"page": str(page), "findings": [f.to_dict(language) for f in scored.findings]}
        )
        return

    def text(key: str) -> str:
        return say(f"hindcast.{key}", language, **figures)

    rows = [
        [
            text(f"layers.{name}"),
            *(_shown(figures[f"{p}auc"][name], figures[f"{p}interval"][name]) for p in ("lowland_", "")),
        ]
        for name in figures["auc"]
    ]
    if figures["size_auc"] is not None:
        rows.append([text("size"), _shown(figures["lowland_size_auc"]), _shown(figures["size_auc"])])
    if figures["column"]:
        terminal.show(text("column"))
    terminal.show(text(f"counts.{figures['compared']}") + "\n")
    terminal.show_table(["AUC", text("lowland"), text("all_land")], rows)
    terminal.show(f"\n{text('auc_key')}")
    if figures["history_ignored"]:
        terminal.show(text("history_ignored"))
    terminal.show(say("hindcast.page_at", language, path=page))
    for finding in scored.findings:
        terminal.warn(f"{finding.source}: {finding.explain(language)}")


def _shown(auc: float | None, interval: Any = None) -> str:
    if auc is None:
        return "–"
    return f"{auc:.2f} ({interval[0]:.2f}–{interval[1]:.2f})" if interval else f"{auc:.2f}"
