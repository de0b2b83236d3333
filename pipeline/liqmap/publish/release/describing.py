"""A build's results as the entries of its manifest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from liqmap.base.arrays import Floats
from liqmap.base.findings import Finding, by_cause, count_set_aside
from liqmap.base.grid import Bounds
from liqmap.base.messages import LANGUAGES, Language
from liqmap.geotech.methods.wording import stated_conditions
from liqmap.inputs.project.loading import Project
from liqmap.mapping.exposure.tally import Exposure
from liqmap.mapping.hazard.alternative import Alternative
from liqmap.mapping.hazard.model import ScenarioModel
from liqmap.mapping.hazard.scenario_map import ScenarioResult
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.shaking.kinds import SHAKING_MAPS
from liqmap.mapping.surface.classes import LAND_CLASSES, cells_by_district
from liqmap.publish.release.manifest import (
    AreaByClass,
    Cause,
    Counts,
    Disagreement,
    DistrictArea,
    ScenarioEntry,
)
from liqmap.publish.release.wording import description_of, notes_on, title_of, words_of


@dataclass(frozen=True)
class ScenarioSummary:
    """What is kept of a scenario once its rasters are written."""

    name: str
    entry: ScenarioEntry
    borings: pd.DataFrame  # `id`, `source`, `pl` and `pl_class`
    model: ScenarioModel | None
    findings: list[Finding]


def summarise(
    result: ScenarioResult,
    exposure: Exposure | None,
    ranks: pd.DataFrame | None,
    alternatives: list[Alternative],
    screening: Screening,
    project: Project,
) -> ScenarioSummary:
    entry, borings = _entry(result, screening, project), result.borings[["id", "source", "pl", "pl_class"]]
    entry, findings = entry.model_copy(update={"alternatives": alternatives}), result.findings
    if exposure:
        entry = entry.model_copy(
            update={"exposure": exposure.totals, "evidence": entry.evidence | exposure.evidence}
        )
        findings = findings + exposure.findings
    if ranks is not None:
        whole = ranks[ranks["district"] == ""].set_index("rank").drop(columns=["district", "district_code"])
        entry = entry.model_copy(update={"ranks": whole.to_dict("index")})
    return ScenarioSummary(result.scenario.name, entry, borings, result.model, findings)


def _entry(result: ScenarioResult, screening: Screening, project: Project) -> ScenarioEntry:
    scenario, language = result.scenario, project.language
    by_district = cells_by_district(result.hazard, screening) * screening.grid.cell_area_km2
    districts = [
        DistrictArea(name=name, code=code, area_km2=_by_class(areas))
        for name, code, areas in zip(screening.districts, screening.district_codes, by_district, strict=True)
    ]
    return ScenarioEntry(
        title=title_of(result, language),
        description=description_of(result, language),
        placeholder=scenario.is_placeholder,
        words={own: words_of(result, project, own) for own in LANGUAGES},
        notes=notes_on(result, project.file.surface.classify_quantile, language),
        conditions=stated_conditions(result.shaking.applied_to(scenario.conditions))
        | {"water_rise_m": scenario.water_rise_m},
        evidence=result.evidence,
        maps=list(dict.fromkeys(scenario.maps)),
        shaking_maps=[name for name in SHAKING_MAPS if name in result.rasters],
        flow="flow" in result.rasters,
        borings_used=result.borings["pl_mapped"].count(),
        area_km2=_by_class(by_district.sum(axis=0)),
        districts=districts if any(screening.districts) else [],
        drill_sites=result.drill_sites,
        farthest_liquefaction=result.farthest_liquefaction,
    )


def _by_class(areas_km2: Floats) -> AreaByClass:
    return dict(zip(map(str, LAND_CLASSES), areas_km2.round(6).tolist(), strict=True))


def counts_of(files: int, borings: pd.DataFrame, findings: Sequence[Finding]) -> Counts:
    return Counts(
        files=files,
        borings=len(borings),
        with_pl=borings["pl"].count(),
        set_aside=count_set_aside(findings),
        duplicates=sum(finding.code == "duplicate" for finding in findings),
    )


def causes_of(findings: Sequence[Finding], language: Language) -> list[Cause]:
    return [
        Cause(
            code=group[0].code,
            level=group[0].level,
            count=len(group),
            borings=len({finding.boring for finding in group} - {None}),
            example=f"{group[0].source}: {group[0].message(language)}",
        )
        for group in by_cause(findings)
    ]


def land_bounds(screening: Screening) -> Bounds:
    rows, columns = (np.flatnonzero(screening.land.any(axis=axis)) for axis in (1, 0))
    grid = screening.grid
    if len(rows):
        grid = grid.window((slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)))
    west, south, east, north = (round(edge, 5) for edge in grid.bounds_in_degrees)
    return west, south, east, north


def disagreements(scenarios: Mapping[str, ScenarioSummary]) -> list[Disagreement]:
    classes = pd.DataFrame({name: scenario.borings["pl_class"] for name, scenario in scenarios.items()})
    pairs = (
        (first, second, classes[[first, second]].dropna()) for first, second in combinations(scenarios, 2)
    )
    return [
        Disagreement(
            first=first, second=second, borings=len(both), differ=(both[first] != both[second]).sum()
        )
        for first, second, both in pairs
    ]
