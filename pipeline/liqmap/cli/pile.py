"""`liqmap pile`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from liqmap.base.messages import say
from liqmap.cli import options as shared
from liqmap.cli import terminal
from liqmap.cli.listing import (
    MOST_IN_DETAIL,
    show_conditions,
    show_findings,
    show_provisional,
    show_records,
    tell_of_sheets,
)
from liqmap.cli.options import option, parsed_settings

if TYPE_CHECKING:
    from liqmap.api.piles import PileCheck

_PEAKS = ("max_deflection_mm", "max_moment_kn_m", "max_shear_kn")
_OF_CASES = ("case", "head_deflection_mm", "max_moment_kn_m", "max_moment_depth_m", "max_shear_kn")


def _own(flag: str, metavar: str) -> Any:
    return option(flag, metavar, f"pile.{flag}")


def pile(
    paths: shared.Logs,
    diameter: Annotated[float | None, _own("diameter", "METRES")] = None,
    length: Annotated[float | None, _own("length", "METRES")] = None,
    ei: Annotated[float | None, _own("ei", "KN_M2")] = None,
    head: Annotated[str | None, _own("head", "fixed|free")] = None,
    head_depth: Annotated[float | None, _own("head-depth", "METRES")] = None,
    tip: Annotated[str | None, _own("tip", "free|pinned|fixed")] = None,
    load: Annotated[float | None, _own("load", "KN")] = None,
    moment: Annotated[float | None, _own("moment", "KN_M")] = None,
    axial_load: Annotated[float | None, _own("axial-load", "KN")] = None,
    moment_capacity: Annotated[float | None, _own("moment-capacity", "KN_M")] = None,
    shear_capacity: Annotated[float | None, _own("shear-capacity", "KN")] = None,
    deflection_limit: Annotated[float | None, _own("deflection-limit", "MM")] = None,
    case: Annotated[list[str] | None, _own("case", "NAME")] = None,
    boring: Annotated[list[str] | None, _own("boring", "ID")] = None,
    method: Annotated[str | None, _own("method", "M")] = None,
    project: shared.ProjectFolder = None,
    scenario: shared.ScenarioName = None,
    motion: shared.Motion = None,
    pga: shared.Pga = None,
    intensity: shared.Intensity = None,
    magnitude: shared.Magnitude = None,
    importance: shared.Importance = None,
    waterfront_distance: shared.WaterfrontDistance = None,
    wall_height: shared.WallHeight = None,
    water_depth: shared.WaterDepth = None,
    as_json: shared.Json = False,
    sheet: shared.SheetFolder = None,
    settings: Annotated[list[str] | None, _own("set", "KEY=VALUE")] = None,
    corrections: shared.Corrections = None,
    zone: shared.Zone = None,
    tables: shared.Tables = None,
    lang: shared.Lang = None,
) -> None:
    from liqmap.api import piles

    if project is not None:
        terminal.follow_project(project)
    options: dict[str, Any] = {
        "diameter_m": diameter, "length_m": length, "ei_kn_m2": ei,
        "head": head, "head_depth_m": head_depth, "tip": tip,
        "horizontal_load_kn": load, "head_moment_kn_m": moment, "axial_load_kn": axial_load,
        "moment_capacity_kn_m": moment_capacity, "shear_capacity_kn": shear_capacity,
        "deflection_limit_mm": deflection_limit, "cases": case and ",".join(case), "boring": boring or (),
        "project": project, "scenario": scenario, "motion": motion, "pga_gal": pga, "magnitude": magnitude,
        "importance": importance, "waterfront_distance_m": waterfront_distance, "wall_height_m": wall_height,
        "water_depth_m": water_depth, "corrections": corrections, "zone": zone, "tables": tables,
        "intensity": intensity,
    }  # fmt: skip
    check = piles.pile(paths, method, **options | parsed_settings(settings))
    if sheet is not None and (written := check.write_sheets(sheet, terminal.page_language())):
        tell_of_sheets(written, sheet)
    if as_json:
        terminal.show_json(check.to_dict(terminal.language()))
    else:
        _show(check)
    for error in check.errors.values():
        terminal.warn(f"{terminal.text('error')} {error.message(terminal.language())}")
    if check.assessment.borings.empty:
        terminal.warn(terminal.text("nothing_assessed"))
    if check.errors or check.borings.empty:
        raise typer.Exit(1)


def _show(check: "PileCheck") -> None:
    borings = check.to_dict()["borings"]
    if borings:
        show_conditions(check.assessment)
        for boring in borings if len(borings) <= MOST_IN_DETAIL else []:
            terminal.show(f"{boring['id']}: {say('pile.verdicts.' + boring['verdict'], terminal.language())}")
            if boring["cases_left_out"]:
                terminal.show(say("pile.left_out", terminal.language(), cases=boring["cases_left_out"]))
            for records, keys in (
                (boring["cases"], (*_OF_CASES, "mesh_change_pct")),
                (boring["checks"], ("quantity", "case", "demand", "capacity", "capacity_ratio")),
            ):
                if records:
                    show_records(records, keys)
                    terminal.show()
        show_records(borings, ("id", "pl", *_PEAKS, "capacity_ratio", "verdict", "cases_left_out"))
        show_provisional(check.evidence)
    show_findings(check.findings, as_result=False)
