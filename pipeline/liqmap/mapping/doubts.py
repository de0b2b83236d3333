"""Settings that are allowed, but would make a map too safe if they are slips."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel

from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.wording import assumes_regional_factor
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.settings import MapSettings
from liqmap.mapping.shaking.kinds import Shaking

# Weaker than any design earthquake: the highway code's Level 1 is 82 gal at the least.
_WEAK_GAL = 80
# When each key is unusually lenient. These limits only decide what is pointed out.
_LENIENT: dict[str, Callable[[Any], bool]] = {
    "magnitude": lambda magnitude: magnitude < 6.5,
    "regional_factor": lambda factor: factor < 0.7,
    "cw": lambda cw: cw > 1,
    "ground_factor": lambda factor: factor < 0.8,
    "energy_ratio_pct": lambda ratio: ratio > 90,
    "assumed_water_table_m": lambda depth_m: depth_m > 2,
    "water_level": lambda rule: rule == "deepest",
    "cell_size_m": lambda size_m: size_m > 250,  # an old channel falls between the centres
    "site_radius_m": lambda radius_m: radius_m < 5,
    "max_distance_m": lambda distance_m: distance_m > 3000,
    "no_landform_distance_m": lambda distance_m: distance_m > 1000,
    "short_borings": lambda rule: rule == "measured",
}


def project_doubts(settings: MapSettings) -> list[Finding]:
    tables = settings.grid, settings.screening, settings.surface
    findings = [finding for table in tables for finding in _lenient(table)]
    if "assumptions" not in settings.ground.model_fields_set:
        findings.append(Finding(PROJECT_FILE, None, "info", "cautious_assumptions"))
    return findings


def scenario_doubts(
    scenario: Scenario, ground: GroundSettings, shaking: Shaking, source: str = PROJECT_FILE
) -> list[Finding]:
    """Includes the findings from reading the shaking. `source` names where the settings were given."""
    findings = [*shaking.findings, *_lenient(scenario, source), *_lenient(ground, source)]
    if scenario.uses_design_shaking and not shaking.record and assumes_regional_factor(scenario):
        findings.append(
            Finding(source, None, "warning", "regional_factor_assumed", {"method": scenario.method})
        )
    if _takes_subduction_as_inland(scenario):
        findings.append(Finding(source, None, "warning", "inland_motion", {"scenario": scenario.name}))
    strongest_gal = _strongest_gal(scenario, shaking)
    if strongest_gal is not None and strongest_gal < _WEAK_GAL:
        details = {"scenario": scenario.name, "pga_gal": f"{strongest_gal:.3g}"}
        findings.append(Finding(source, None, "warning", "weak_shaking", details))
    return findings


def ignored_keys(scenario: Scenario) -> Iterator[Finding]:
    """Warns of keys that the method does not read: a user who sets magnitude = 9 expects it to count."""
    unread = {key for method in METHODS.values() for key in method.keys} - {*METHODS[scenario.method].keys}
    if scenario.epicentre or scenario.record or scenario.fault:
        unread -= {"magnitude", "pga_gal"}
    if scenario.is_placeholder:
        yield Finding(PROJECT_FILE, None, "warning", "placeholder_earthquake", {"scenario": scenario.name})
    for key in sorted(unread & scenario.model_dump(exclude_defaults=True).keys()):
        details = {"key": key, "scenario": scenario.name, "method": scenario.method}
        yield Finding(PROJECT_FILE, None, "warning", "setting_ignored", details)


def _takes_subduction_as_inland(scenario: Scenario) -> bool:
    """Type II credits the soil for few cycles, and an interplate earthquake has many."""
    is_interplate = scenario.fault is not None and scenario.fault.kind == "interplate"
    is_type2 = scenario.motion == "type2" and "motion" in METHODS[scenario.method].keys
    return is_interplate and is_type2 and scenario.cw is None


def _strongest_gal(scenario: Scenario, shaking: Shaking) -> float | None:
    """None where the load is the design code's own coefficient."""
    if shaking.field_gal:
        return float(np.nanmax(shaking.field_gal.values))
    return scenario.pga_gal or shaking.uniform_gal or (shaking.record.pga_gal if shaking.record else None)


def _lenient(table: BaseModel, source: str = PROJECT_FILE) -> Iterator[Finding]:
    for key, value in table.model_dump(exclude_defaults=True).items():
        if key in _LENIENT and _LENIENT[key](value):
            shown = f"{value:g}" if isinstance(value, float) else value
            yield Finding(source, None, "warning", "lenient_setting", {"key": key, "value": shown})
