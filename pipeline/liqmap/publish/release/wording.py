"""What a reader of the map is told about a scenario."""

from typing import Any

import numpy as np

from liqmap.base.messages import Language, say
from liqmap.geotech.methods.aij import MODERATE_PGA_GAL
from liqmap.geotech.methods.wording import describe
from liqmap.inputs.project.loading import Project
from liqmap.mapping.hazard.scenario_map import ScenarioResult
from liqmap.mapping.shaking.intensity import class_at, conversion_named

_EVIDENCE_BEHIND_PL = ("cw_level1", "khk_cw", "housing_national", "soil_curves")
_FINDINGS_TOLD_ON_THE_MAP = ("regional_factor_assumed", "no_borings", "few_borings", "pl_on_low_landform")


def title_of(result: ScenarioResult, language: Language) -> str:
    """A title stands in for the description, and so must carry its mark of a placeholder."""
    title = result.scenario.title
    return (
        say("shaking.placeholder_mark", language, title=title)
        if title and result.scenario.is_placeholder
        else title
    )


def description_of(result: ScenarioResult, language: Language) -> str:
    return describe(result.scenario.conditions, language, result.shaking.words.get(language))


def notes_on(result: ScenarioResult, quantile: float | None, language: Language) -> list[str]:
    """They are published, so they name no boring."""
    scenario = result.scenario
    notes: dict[str, dict[str, object]] = {}
    behind_pl = (scenario.method, *result.shaking.rests_on, *_EVIDENCE_BEHIND_PL)
    if any(result.evidence.get(item) == "provisional" for item in behind_pl):
        notes["provisional"] = {}
    if scenario.water_rise_m:
        notes["water_rise"] = {"rise_m": f"{scenario.water_rise_m:g}"}
    if quantile:
        notes["cautious"] = {"percentile": f"{100 * quantile:g}"}
    if farthest := result.farthest_liquefaction:
        notes["farthest"] = {"radius_km": farthest.radius_km, "magnitude": farthest.magnitude}
    found = {finding.code for finding in result.findings}
    notes |= {code: {} for code in _FINDINGS_TOLD_ON_THE_MAP if code in found}
    told = [say(f"map.notes.{key}", language, **details) for key, details in notes.items()]
    return told + ([result.shaking.note[language]] if result.shaking.note else [])


def words_of(result: ScenarioResult, project: Project, language: Language) -> dict[str, Any]:
    """For a page that can change its language."""
    return {
        "title": title_of(result, language),
        "description": description_of(result, language),
        "notes": notes_on(result, project.file.surface.classify_quantile, language),
        **_strength(result, project),
    }


def _strength(result: ScenarioResult, project: Project) -> dict[str, Any]:
    """`size`, and the weakest and strongest `intensities`. A code's own coefficient or a record has none."""
    conditions = result.shaking.applied_to(result.scenario.conditions)
    if (field := result.rasters.get("pga_gal")) is not None:
        pga_gal = field[field > 0].astype(float)
    elif result.shaking.record is None:
        default = MODERATE_PGA_GAL if conditions.method.startswith(("housing", "aij")) else None
        pga_gal = np.array([value for value in [conditions.pga_gal or default] if value])
    else:
        pga_gal = np.empty(0)
    if not len(pga_gal):
        return {"size": "assumed", "intensities": []}
    conversion = conversion_named(result.scenario.intensity_conversion, project.catalog)
    classes = [class_at(float(value), conversion) for value in (pga_gal.min(), pga_gal.max())]
    size = "large" if pga_gal.max() > MODERATE_PGA_GAL else "moderate"
    return {"size": size, "intensities": list(dict.fromkeys(classes))}
