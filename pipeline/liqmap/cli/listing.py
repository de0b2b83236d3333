"""Borings, findings and areas as the terminal shows them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from liqmap.base.findings import Finding, by_cause
from liqmap.base.messages import say, term
from liqmap.cli import terminal

if TYPE_CHECKING:
    from liqmap.api.assessment import Assessment

_EXAMPLES = {"error": 20, "warning": 3, "info": 1}
_NOTES_ON_SAFETY = ("short_boring",)  # a low PL must not stand without these
MOST_IN_DETAIL = 3  # with more borings, each gets one row


def show_records(records: Sequence[dict[str, Any]], keys: Sequence[str]) -> None:
    """The columns that have a value anywhere. Assumed values stand in brackets."""
    from liqmap.api.vocabulary import label, shown

    language = terminal.language()
    keys = [key for key in keys if key == "pl" or any(record.get(key) is not None for record in records)]

    def cell(record: dict[str, Any], key: str) -> str:
        assumed = {
            "n_value": record.get("origin", "test") != "test",
            "fines_pct": record.get("fines_basis") == "assumed",
            "water_table_m": record.get("water_table_origin") in ("assumed", "dry"),
        }
        text = f"{record[key]:.5f}" if key in ("lon", "lat") else shown(key, record.get(key), language)
        if key == "rank" and record[key]:
            text += f": {say(f'legends.rank.{record[key]}', language)}"
        return f"({text})" if assumed.get(key) and record.get(key) is not None else text

    terminal.show_table(
        [label(key, language) for key in keys], [[cell(record, key) for key in keys] for record in records]
    )


def cause_heading(level: str, code: str, count: int) -> str:
    language = terminal.language()
    title = say(f"findings.{code}.title", language)
    return f"[{say(f'terms.levels.{level}', language)}] {title} ({code}): {count}"


def show_findings(findings: Sequence[Finding], as_result: bool) -> None:
    """Grouped by cause, each with what to do. Beside a calculation only the warnings are told, on stderr."""
    language, write = terminal.language(), terminal.show if as_result else terminal.warn
    told = (f for f in findings if as_result or f.level != "info" or f.code in _NOTES_ON_SAFETY)
    for group in by_cause(told):
        first, most = group[0], _EXAMPLES[group[0].level]
        write("\n" + cause_heading(first.level, first.code, len(group)))
        for finding in group[:most]:
            where = f"{finding.source} [{finding.boring}]" if finding.boring else finding.source
            write(f"    {where}: {finding.message(language)}")
        if len(group) > most:
            write(f"    {terminal.text('and_more', count=len(group) - most)}")
        write(f"  → {first.advice(language)}")


def show_conditions(assessment: "Assessment") -> None:
    language, method = terminal.language(), str(assessment.conditions["method"])
    stated = ", ".join(f"{key} = {value}" for key, value in assessment.conditions.items() if key != "method")
    level = say(f"terms.levels.{assessment.evidence[method]}", language)
    terminal.show(f"{term(f'terms.methods.{method}', language, method)} [{level}]: {stated}\n")


def show_provisional(evidence: Mapping[str, str]) -> None:
    language = terminal.language()
    if provisional := [
        term(f"terms.items.{item}", language, term(f"terms.methods.{item}", language, item))
        for item, level in evidence.items()
        if level == "provisional"
    ]:
        terminal.show("\n" + terminal.text("provisional", items=", ".join(provisional)))


def tell_of_sheets(written: Sequence[Path], folder: Path) -> None:
    path = written[0] if len(written) == 1 else folder
    terminal.warn(terminal.text("sheets_written", count=len(written), path=path))


def show_areas(km2_by_class: Mapping[str, Mapping[str, float]]) -> None:
    """A column for each heading, and a row for each class, the most hazardous first. Ranks have their own."""
    for title, keys in (
        ("area_by_class", [*"432156"]),
        ("area_by_rank", ["C", "B3", "B2", "B1", "A", *"56"]),
    ):
        if columns := {name: own for name, own in km2_by_class.items() if keys[0] in own}:
            rows = [[_class_label(key), *(f"{own[key]:,.2f}" for own in columns.values())] for key in keys]
            terminal.show_table([terminal.text(title), *columns], rows)


def _class_label(key: str) -> str:
    words = f"legends.hazard.label.{key}" if key.isdigit() else f"legends.rank.{key}"
    return f"{key} {say(words, terminal.language())}"
