"""`liqmap assess`."""

import unicodedata
from typing import Annotated, Any

from liqmap.base.errors import UsageError
from liqmap.cli import options as shared
from liqmap.cli import terminal
from liqmap.cli.assessments import present
from liqmap.cli.options import option, parsed_settings


def assess(
    paths: shared.Logs,
    method: Annotated[list[str] | None, option("method", "M")] = None,
    project: shared.ProjectFolder = None,
    scenario: shared.ScenarioName = None,
    motion: Annotated[list[str] | None, option("motion", "level1|type1|type2")] = None,
    pga: shared.Pga = None,
    intensity: shared.Intensity = None,
    magnitude: shared.Magnitude = None,
    integration: shared.Integration = None,
    as_json: shared.Json = False,
    sheet: shared.SheetFolder = None,
    importance: shared.Importance = None,
    waterfront_distance: shared.WaterfrontDistance = None,
    wall_height: shared.WallHeight = None,
    water_depth: shared.WaterDepth = None,
    settings: shared.Settings = None,
    corrections: shared.Corrections = None,
    zone: shared.Zone = None,
    tables: shared.Tables = None,
    lang: shared.Lang = None,
) -> None:
    from liqmap.api.assessing import assess_each
    from liqmap.api.vocabulary import METHODS

    if project is not None:
        terminal.follow_project(project)
    elif not method:
        raise UsageError("method_needed", choices=", ".join(METHODS))
    options: dict[str, Any] = {
        "pga_gal": pga,
        "intensity": intensity,
        "magnitude": magnitude,
        "integration": integration,
        "importance": importance,
        "waterfront_distance_m": waterfront_distance,
        "wall_height_m": wall_height,
        "water_depth_m": water_depth,
        **parsed_settings(settings),
    }
    variants = _variants(method or [], motion or [])
    given = [variant | options for variant in variants.values()]
    assessments = assess_each(paths, given, project, scenario, corrections, zone, tables)
    present(dict(zip(variants, assessments, strict=True)), as_json, sheet)


def _variants(methods: list[str], motions: list[str]) -> dict[str, dict[str, str | None]]:
    """Each method under each motion that it reads, by label. None leaves the choice to the project."""
    from liqmap.api.vocabulary import METHODS

    variants = {}
    for method in _words(methods):
        reads_motion = method not in METHODS or "motion" in METHODS[method].keys
        own = _words(motions) if reads_motion else _words(motions)[:1]
        for motion in own:
            label = method if len(own) == 1 else f"{method}/{motion}".lstrip("/")
            variants[label] = {"method": method or None, "motion": motion or None}
    return variants


def _words(values: list[str]) -> list[str]:
    """The values of an option that is repeated or holds commas, each once; [""] if there are none."""
    words = unicodedata.normalize("NFKC", ",".join(values)).lower().replace(",", " ").split()
    return list(dict.fromkeys(words)) or [""]
