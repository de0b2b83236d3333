"""`liqmap.assess` and `liqmap.respond`: FL and what follows from it, boring by boring."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from liqmap.api.assessment import Assessment
from liqmap.api.options import Options
from liqmap.api.reading import PathLike, Paths, catalog_of, take_in
from liqmap.base.catalog import Catalog
from liqmap.base.errors import UsageError
from liqmap.base.findings import Finding
from liqmap.geotech.assessment import BoringBatch
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.inputs.accelerograms import read_record
from liqmap.inputs.logs.assembly import Intake
from liqmap.inputs.project.conditions import check_earthquake, uniform_shaking, validated
from liqmap.mapping.doubts import scenario_doubts
from liqmap.mapping.hazard.calculation import calculation_settings
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.shaking.kinds import Shaking, from_record
from liqmap.runner.executor.executor import Executor


def assess(
    paths: Paths,
    method: str | None = None,
    *,
    project: PathLike | None = None,
    scenario: str | None = None,
    corrections: PathLike | None = None,
    zone: int | None = None,
    tables: PathLike | None = None,
    **options: Any,
) -> Assessment:
    """A simplified method at each boring.

    `options` are the keys of a scenario (`pga_gal`, `intensity`, …) and of [ground], and for the site
    `waterfront_distance_m`, `wall_height_m`, `water_depth_m`, `gravity_wall` and `low_landform`.

    With `project`, the logs are assessed as its map assesses them, under `scenario`, and whatever else is
    given replaces the project's own.
    """
    return assess_each(paths, [options | {"method": method}], project, scenario, corrections, zone, tables)[0]


def assess_each(
    paths: Paths,
    variants: Sequence[Mapping[str, Any]],
    project: PathLike | None,
    scenario: str | None,
    corrections: PathLike | None,
    zone: int | None,
    tables: PathLike | None,
) -> list[Assessment]:
    """The logs are read once for all the variants."""
    if project is not None:
        from liqmap.api.in_project import assess_in_project, with_sources

        return assess_in_project(paths, with_sources(project, corrections, zone, tables), scenario, variants)
    if scenario is not None:
        raise UsageError("needs_other_key", key="scenario", other="project")
    catalog, checked = catalog_of(tables), [Options.of(given) for given in variants]
    for options in checked:
        check_earthquake(options.scenario, catalog)
    intake = take_in(paths, corrections, zone, catalog, Executor())
    return [
        _alone(intake, options, uniform_shaking(options.scenario, catalog), ResponseSettings(), catalog)
        for options in checked
    ]


def respond(
    paths: Paths, record: PathLike, analysis: str = "total", method: str = "jra2017", *,
    corrections: PathLike | None = None, zone: int | None = None, tables: PathLike | None = None,
    **options: Any,
) -> Assessment:  # fmt: skip
    """Site response at each boring. The record is the base's outcrop motion, and `pga_gal` scales it.

    `options` are those of `assess`, and the keys of [response].
    """
    from liqmap.geotech.response.analysis import check_analysis

    keys = {key: options.pop(key, None) for key in ResponseSettings.model_fields}
    response = validated(ResponseSettings, keys | {"analysis": analysis})
    catalog, checked = catalog_of(tables), Options.of(options | {"method": method})
    check_earthquake(checked.scenario, catalog, from_record=True)
    check_analysis(checked.scenario.conditions, response)
    noticed: list[Finding] = []
    shaking = from_record(
        read_record(Path(record), noticed.append), checked.scenario.pga_gal, response.analysis
    )
    shaking = replace(shaking, findings=tuple(noticed))
    return _alone(take_in(paths, corrections, zone, catalog, Executor()), checked, shaking, response, catalog)


def _alone(
    intake: Intake, options: Options, shaking: Shaking, response: ResponseSettings, catalog: Catalog
) -> Assessment:
    """With no project, nothing is known of a boring's site but what the options say."""
    settings = calculation_settings(
        options.scenario, shaking, options.ground, response, catalog, PinnedModel()
    )
    batch = BoringBatch(intake.logs, None, np.zeros(len(intake.logs), dtype=bool), None)
    findings = [*intake.findings, *scenario_doubts(options.scenario, options.ground, shaking, "options")]
    return Assessment(settings, options.site.applied_to(batch), findings, intake.digests)
