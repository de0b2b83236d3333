"""What `assess` and `respond` print: each boring's results, and several methods side by side."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from liqmap.base.findings import in_order
from liqmap.base.messages import say
from liqmap.cli import terminal
from liqmap.cli.listing import (
    MOST_IN_DETAIL,
    show_conditions,
    show_findings,
    show_provisional,
    show_records,
    tell_of_sheets,
)

if TYPE_CHECKING:
    from liqmap.api.assessment import Assessment

_OF_BORINGS = (
    *("water_table_m", "surface_pga_gal", "max_ru", "pl", "pl_p05", "pl_p95", "pl_prime", "reliability"),
    *("h1_m", "dcy_cm", "settlement_cm", "rank", "countermeasures"),
)
_OF_TESTS = (
    *("depth_m", "soil", "n_value", "qc_mpa", "ic", "fines_pct", "resistance", "load", "fl", "de", "n65"),
    *("equivalent_acceleration_gal", "zone", "max_ru", "reason"),
)


def present(assessments: "dict[str, Assessment]", as_json: bool, sheet: Path | None) -> None:
    """The first assessment is the result. Others stand beside it, with where the classes disagree."""
    (first, *others), language = assessments.values(), terminal.language()
    is_empty = first.borings.empty
    if is_empty:
        terminal.warn(terminal.text("nothing_assessed"))
    elif sheet is not None:
        tell_of_sheets(first.write_sheets(sheet, terminal.page_language(), beside=others), sheet)
    comparison = _comparison(assessments) if others else []
    if as_json:
        beside = {name: assessment.to_dict(language) for name, assessment in list(assessments.items())[1:]}
        terminal.show_json(
            first.to_dict(language) | ({"comparison": comparison, "others": beside} if others else {})
        )
        return
    for assessment in () if is_empty else assessments.values():
        _show_assessment(assessment)
        terminal.show()
    if comparison:
        _show_comparison(comparison, list(assessments))
    show_findings(
        in_order(finding for assessment in assessments.values() for finding in assessment.findings),
        as_result=False,
    )


def _show_assessment(assessment: "Assessment") -> None:
    from liqmap.api.vocabulary import listed_points

    borings = assessment.to_dict()["borings"]
    show_conditions(assessment)
    for boring in [b for b in borings if b["tests"]] if len(borings) <= MOST_IN_DETAIL else []:
        terminal.show(boring["id"])
        points = sorted(boring["tests"] + boring["assumed_tests"], key=lambda test: test["depth_m"])
        show_records(listed_points(points), _OF_TESTS)
        if boring["kind"] == "cpt":
            terminal.show(say("sheet.cone_rows", terminal.language()))
        terminal.show()
    if borings:
        show_records(borings, ("id", *_OF_BORINGS))
    show_provisional(assessment.evidence)


def _comparison(assessments: "dict[str, Assessment]") -> list[dict[str, Any]]:
    from liqmap.api.vocabulary import plain_rows

    tables = [plain_rows(assessment.borings[["id", "pl", "pl_class"]]) for assessment in assessments.values()]
    return [
        {
            "id": rows[0]["id"],
            **{
                key: dict(zip(assessments, (row[key] for row in rows), strict=True))
                for key in ("pl", "pl_class")
            },
            "agree": len({row["pl_class"] for row in rows}) == 1,
        }
        for rows in zip(*tables, strict=True)
    ]


def _show_comparison(comparison: Sequence[dict[str, Any]], names: Sequence[str]) -> None:
    def cell(boring: dict[str, Any], name: str) -> str:
        return "–" if boring["pl"][name] is None else f"{boring['pl'][name]:.1f} [{boring['pl_class'][name]}]"

    rows = [
        [boring["id"], *(cell(boring, name) for name in names), "" if boring["agree"] else "*"]
        for boring in comparison
    ]
    terminal.show_table(["ID", *names, ""], rows)
    terminal.show(
        terminal.text(
            "disagree", count=sum(not boring["agree"] for boring in comparison), total=len(comparison)
        )
    )
