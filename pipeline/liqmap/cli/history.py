"""`liqmap releases`, `diff` and `rollback`: the history of a project."""

from pathlib import Path
from typing import Annotated, Any

from liqmap.base.errors import UsageError
from liqmap.base.messages import say
from liqmap.cli import terminal
from liqmap.cli.listing import show_areas
from liqmap.cli.options import Json, Lang, OutFolder, argument

_MOST_LISTED = 10


def releases(
    folder: Annotated[Path, argument("folder", "[DIR]")] = Path(), as_json: Json = False, lang: Lang = None
) -> None:
    from liqmap.api.history import list_releases

    listed = list_releases(_project(folder))
    if as_json:
        terminal.show_json({"releases": listed})
        return
    rows = [
        [
            entry["id"],
            terminal.text(f"states.{entry['state']}"),
            entry["created"] or "–",
            str(entry["counts"]["borings"]) if entry["counts"] else "–",
        ]
        for entry in listed
    ]
    terminal.show_table(["ID", *map(terminal.text, ("state", "made", "counts.borings"))], rows)


def diff(
    words: Annotated[list[str] | None, argument("compared", "[DIR] [BEFORE [AFTER]]")] = None,
    as_json: Json = False,
    out: OutFolder = None,
    lang: Lang = None,
) -> None:
    from liqmap.api.history import compare_releases

    folder, (before, after) = _project_and_names(words or [], most=2)
    summary = compare_releases(folder, before, after, out, terminal.page_language())
    if as_json:
        terminal.show_json(summary)
    else:
        _show_changes(summary)


def _show_changes(summary: dict[str, Any]) -> None:
    language = terminal.language()
    terminal.show(f"{summary['before']} → {summary['after']}")
    for log in summary["safer_than_expected"][:_MOST_LISTED]:
        cause = say(f"changes.safer.causes.{log['cause']}", language)
        terminal.show(say("changes.safer.line", language, **log | {"cause": cause}))
    for kind, logs in summary["logs"].items():
        ids = [log["id"] for log in logs[:_MOST_LISTED]]
        if len(logs) > _MOST_LISTED:
            ids.append("…")
        terminal.show(f"{say(f'map.changed_logs.{kind}', language)}: {len(logs)}  {', '.join(ids)}".rstrip())
    for cause in summary["other_causes"]:
        terminal.show(say(f"changes.causes.{cause}", language))
    for name, of_pl in summary["scenarios"].items():
        scenario, words = (of_pl["ranks"], "changes.ranks") if "ranks" in of_pl else (of_pl, "changes.cells")
        count, area_km2 = scenario["changed_cells"], f"{scenario['changed_km2']:.2f}"
        terminal.show(f"\n{name}: {say(words, language, count=count, area_km2=area_km2)}")
        show_areas(
            {say(f"changes.{when}", language): scenario[f"area_km2_{when}"] for when in ("before", "after")}
        )
        if responsible := [boring["id"] for boring in scenario["responsible"][:_MOST_LISTED]]:
            terminal.show(f"{say('changes.responsible', language)}: {', '.join(responsible)}")


def rollback(
    words: Annotated[list[str] | None, argument("restored", "[DIR] [ID]")] = None, lang: Lang = None
) -> None:
    from liqmap.api.history import roll_back

    folder, (name,) = _project_and_names(words or [], most=1)
    release, warnings = roll_back(folder, name)
    terminal.show(terminal.text("rolled_back", id=release.id))
    for notice in warnings:
        terminal.warn(notice.message(terminal.language()))


def _project(given: Path) -> Path:
    from liqmap.api.history import project_folder

    terminal.follow_project(given)
    return project_folder(given)


def _project_and_names(words: list[str], most: int) -> tuple[Path, list[str | None]]:
    """The folder may be left out when it is the current one. A name that is not given is None."""
    from liqmap.api.history import names_a_release

    has_folder = len(words) > most or (words and not names_a_release(words[0]))
    names = words[1:] if has_folder else words
    folder = _project(Path(words[0] if has_folder else ""))
    if len(names) > most:
        raise UsageError("no_such_release", name=" ".join(names), folder=folder)
    return folder, [*names, *[None] * (most - len(names))]
