"""A calculation sheet as a page of HTML that prints on A4."""

from dataclasses import dataclass
from functools import lru_cache

from markupsafe import Markup

from liqmap.base.messages import Language, say
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.methods.wording import assumes_regional_factor, describe
from liqmap.publish.pages import render
from liqmap.publish.sheets import tables
from liqmap.publish.sheets.formulas import printed_method
from liqmap.publish.sheets.profile_plot import profile_svg
from liqmap.publish.sheets.sheet import Case, Sheet
from liqmap.publish.sheets.wording import label, shown


@dataclass(frozen=True)
class _Section:
    """What the template shows of one case."""

    case: Case
    title: str
    known_depth_m: float | None  # of a short log
    regional_factor_assumed: bool
    results: list[tuple[str, str]]
    plot: Markup
    method: Markup
    layers: Markup
    steps: Markup
    outcomes: Markup
    design_values: Markup
    evidence: Markup


def sheet_html(
    sheet: Sheet,
    language: Language,
    style_url: str | None = None,
    template: str = "sheet.html",
    **more: object,
) -> str:
    """A page that stands alone, unless it is given the address of a shared style sheet."""
    sections = [_section(case, language) for case in sheet.cases]
    return render(template, language, sheet=sheet, sections=sections, style_url=style_url, **more)


def _section(case: Case, language: Language) -> _Section:
    record, conditions, points = case.record, case.conditions, tables.listed_points(case.points)
    is_short = record["reliability"] is not None and record["reliability"] < 1
    # Under a record, FL takes its load from a run without pore pressure, which has a surface peak of its own.
    renamed = {"pga_gal": "fl_pga_gal"} if case.response else {}
    return _Section(
        case=case,
        title=say("sheet.at_foot", language)
        if case.at_foot
        else describe(conditions, language, case.shaking),
        known_depth_m=record["reliability"] * ASSESSED_DEPTH_M if is_short else None,
        regional_factor_assumed=case.shaking is None and assumes_regional_factor(conditions),
        results=[
            (label(renamed.get(key, key), language), shown(key, value, language))
            for key, value in case.results.items()
        ],
        plot=profile_svg(record, case.points, language),
        method=_shared_part("sheet_method.html", language, method=printed_method(case)),
        layers=tables.layers_table(record, language),
        steps=tables.steps_table(case, points, language),
        outcomes=tables.outcomes_table(case, points, language),
        design_values=tables.design_table(record, language),
        evidence=_shared_part("sheet_evidence.html", language, evidence=tuple(case.evidence.items())),
    )


@lru_cache(maxsize=64)
def _shared_part(template: str, language: Language, **context: object) -> Markup:
    """A part that is the same on most sheets of a release, and so is rendered once."""
    return Markup(render(template, language, **context))
