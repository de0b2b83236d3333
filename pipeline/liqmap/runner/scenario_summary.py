"""What is told of a mapped scenario: its table of borings, its findings, its notes and its areas."""

from typing import Any

import numpy as np
import pandas as pd

from liqmap.arrays import Codes, Floats
from liqmap.findings import Finding
from liqmap.indices.potential import PL_LIMITS
from liqmap.logs import Logs
from liqmap.messages import Language, say
from liqmap.project.loading import Project
from liqmap.project.schema import Scenario
from liqmap.runner.calculating import Calculated
from liqmap.runner.mapping import Evidence
from liqmap.runner.placing import Borings
from liqmap.runner.shaking import Shaking
from liqmap.screening.screen import Screening
from liqmap.store.pins import ScenarioModel
from liqmap.surface.classes import LAND_CLASSES, cells_by_district
from liqmap.surface.fitting import LEAST_TO_FIT


def boring_table(
    borings: Borings, language: Language, results: Calculated, evidence: Evidence, held_out: Floats
) -> pd.DataFrame:
    sites, observed = borings.sites, evidence.observed["pl"]

    def of_all(values: Floats) -> Floats:
        spread = np.full(len(sites), np.nan)
        spread[evidence.used] = values
        return spread

    names = np.array([unit.name(language) for unit in sites.units], dtype=object)
    return results.borings.assign(
        landform=sites.keys,
        landform_name=names[sites.unit],
        pl_mapped=of_all(observed.sites.at_own_rung(observed.values)),
        pl_held_out=of_all(held_out).round(3),
        pl_on_low_landform=borings.screened_out & (results.borings["pl"] > PL_LIMITS[1]),
        doubt=of_all(observed.doubt),
        easting=sites.points[:, 0],
        northing=sites.points[:, 1],
        unit=sites.unit,
        digest=borings.digests,
    )


def scenario_findings(
    logs: Logs,
    name: str,
    table: pd.DataFrame,
    shaking: Shaking,
    model: ScenarioModel | None,
    farthest: dict[str, Any] | None,
) -> list[Finding]:
    soft_hills = table.loc[table["pl_on_low_landform"], ["pl", "landform_name"]]
    findings = [
        logs.finding(row, "warning", "pl_on_low_landform", pl=f"{pl:.1f}", landform=landform, scenario=name)
        for row, pl, landform in soft_hills.itertuples()
    ]
    if shaking.at_borings_gal is not None:
        findings += [
            logs.finding(row, "warning", "no_shaking", scenario=name)
            for row in np.flatnonzero(np.isnan(shaking.at_borings_gal)).tolist()
        ]
    of_map: dict[str, dict[str, object]] = {}
    if model is None or table["pl"].isna().all():
        of_map["no_borings"] = {}
    elif model.surfaces["pl"].borings < LEAST_TO_FIT:
        of_map["few_borings"] = {"count": model.surfaces["pl"].borings, "least": LEAST_TO_FIT}
    if farthest and farthest["share_beyond"]:
        of_map["beyond_farthest_liquefaction"] = {
            "radius_km": farthest["radius_km"],
            "share": f"{farthest['share_beyond']:.0%}",
        }
    return findings + [
        Finding("liqmap.toml", None, "warning", code, details | {"scenario": name})
        for code, details in of_map.items()
    ]


def map_notes(
    project: Project,
    scenario: Scenario,
    levels: dict[str, Any],
    findings: list[Finding],
    farthest: dict[str, Any] | None,
) -> list[str]:
    """What a reader of the map itself must be told. It is published, so it names no boring."""
    language, quantile = project.language, project.file.surface.classify_quantile
    codes = {finding.code for finding in findings}
    behind_pl = (
        scenario.method,
        "cw_level1",
        "khk_cw",
        "housing_national",
        "soil_curves",
        scenario.intensity_conversion,
    )
    notes: dict[str, dict[str, object] | None] = {
        "provisional": {} if any(levels.get(item) == "provisional" for item in behind_pl) else None,
        "water_rise": {"rise_m": f"{scenario.water_rise_m:g}"} if scenario.water_rise_m else None,
        "cautious": {"percentile": f"{100 * quantile:g}"} if quantile else None,
        "farthest": {key: farthest[key] for key in ("radius_km", "magnitude")} if farthest else None,
        **{code: {} for code in ("no_borings", "few_borings", "pl_on_low_landform") if code in codes},
    }
    return [
        say(f"map.notes.{key}", language, **details) for key, details in notes.items() if details is not None
    ]


def areas_of(screening: Screening, hazard: Codes) -> dict[str, Any]:
    by_district = cells_by_district(hazard, screening) * screening.grid.cell_area_km2

    def by_class(areas: Floats) -> dict[str, float]:
        return dict(zip(map(str, LAND_CLASSES), areas.round(6).tolist(), strict=True))

    districts = [
        {"name": name, "area_km2": by_class(areas)}
        for name, areas in zip(screening.districts, by_district, strict=True)
    ]
    return {
        "area_km2": by_class(by_district.sum(axis=0)),
        "districts": districts if any(screening.districts) else [],
    }
