"""A scenario's exposure: each measure by district and class."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from liqmap.base.arrays import Codes, Floats
from liqmap.base.catalog import Catalog, Evidence
from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.geotech.indices.housing_rank import rank_names
from liqmap.mapping.exposure import damage
from liqmap.mapping.exposure.assets import MEASURES, Assets, classes_under
from liqmap.mapping.hazard.scenario_map import ScenarioResult
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.shaking.attenuation import pgv_of
from liqmap.mapping.shaking.intensity import conversion_named, instrumental
from liqmap.mapping.surface.classes import WORST_FIRST, Hazard

KEY_COLUMNS = ["district", "district_code", "class"]
EXPECTED = "people_expected_above_15"
_CLASSES = np.array(list(Hazard))
_MOST_TYPES_NAMED = 8
_WHOLE_NUMBERS = ("people", "households", "shelters", "evacuation_sites", "buildings")

Totals = dict[str, dict[str, float]]  # by the class's code, then by measure; what is unknown is absent


@dataclass(frozen=True)
class Exposure:
    table: pd.DataFrame  # `district`, `district_code`, `class` and the measures. The whole has no district
    shelters: pd.DataFrame  # worst first; it may have no rows
    evidence: dict[str, Evidence]
    findings: list[Finding]

    @property
    def totals(self) -> Totals:
        whole = self.table[self.table["district"] == ""].drop(columns=["district", "district_code"])
        return {str(code): row.dropna().to_dict() for code, row in whole.set_index("class").iterrows()}


@dataclass(frozen=True)
class _Classified:
    """One table of assets, with the class under each of its rows."""

    table: pd.DataFrame
    classes: Codes
    districts: int

    def summed(self, amounts: Floats) -> Floats:
        """By district and class. Where there are assets and nothing is known of any, the sum is NaN."""
        shape = self.districts + 1, len(_CLASSES)
        group = self.table["district"] * shape[1] + np.searchsorted(_CLASSES, self.classes)
        total, known, count = (
            np.bincount(group, weights, shape[0] * shape[1]).reshape(shape)
            for weights in (np.nan_to_num(amounts), ~np.isnan(amounts), None)
        )
        return np.where((count > 0) & (known == 0), np.nan, total)

    def under(self, raster: NDArray[Any]) -> Floats:
        return np.asarray(raster.ravel()[self.table["cell"]], dtype=float)


def tally(assets: Assets, result: ScenarioResult, screening: Screening, catalog: Catalog) -> Exposure | None:
    if not assets.measures:
        return None
    classified = {
        name: _Classified(table, classes_under(table, result.hazard), len(screening.districts))
        for name, table in assets.tables.items()
        if name in MEASURES.values()
    }
    sums = {
        measure: classified[MEASURES[measure]].summed(assets.tables[MEASURES[measure]][measure].to_numpy())
        for measure in assets.measures
    }
    if people := classified.get("people"):
        expected = people.summed(
            people.table["people"].to_numpy() * people.under(result.rasters["exceed_15"])
        )
        sums[EXPECTED] = np.where(_CLASSES > Hazard.VERY_HIGH, np.nan, expected)
    evidence: dict[str, Evidence] = {}
    findings: list[Finding] = []
    for measure, rates in _damage_rates(classified, result, catalog):
        findings += _rate_findings(measure, rates)
        if rates:
            sums |= _damage_sums(classified[MEASURES[measure]], measure, rates)
            evidence |= {table: catalog.evidence(table) for table in rates.tables}
    shelters = _shelters(classified.get("shelters"), result, screening)
    return Exposure(_table(sums, screening), shelters, evidence, findings)


def _damage_rates(
    classified: dict[str, _Classified], result: ScenarioResult, catalog: Catalog
) -> Iterator[tuple[str, damage.Rates | None]]:
    """Each measure that can be damaged, with its rates."""
    if buildings := classified.get("buildings"):
        mapped = result.rasters.get("dcy_cm", result.rasters.get("settlement_cm"))
        settlement_cm = None if mapped is None else buildings.under(mapped)
        types = buildings.table["type"]
        yield "buildings", damage.building_rates(types, buildings.classes, settlement_cm, catalog)
    if pipes := classified.get("pipes"):
        pgv_cm_s = pgv_of(_intensity(result, pipes, catalog))
        yield "pipe_km", damage.pipe_rates(pipes.table["type"], pipes.classes, pgv_cm_s, catalog)


def _damage_sums(assets: _Classified, measure: str, rates: damage.Rates) -> dict[str, Floats]:
    """Each kind of damage that has a rate anywhere, and then how much of `measure` has none."""
    amounts = assets.table[measure].to_numpy()
    sums = {
        damaged: np.where(_CLASSES > Hazard.SCREENED_OUT, np.nan, assets.summed(amounts * rate))
        for damaged, rate in rates.by_measure.items()
        if not np.isnan(rate).all()
    }
    is_unrated = np.isnan(next(iter(rates.by_measure.values())))
    return sums | {f"{measure}_unrated": assets.summed(amounts * is_unrated)}


def _rate_findings(measure: str, rates: damage.Rates | None) -> Iterator[Finding]:
    if rates is None:
        yield Finding(
            PROJECT_FILE, None, "info", "no_building_rates" if measure == "buildings" else "no_pipe_rates"
        )
    elif rates.unknown_types:
        types = ", ".join(f'"{name}"' for name in rates.unknown_types[:_MOST_TYPES_NAMED])
        yield Finding(
            PROJECT_FILE, None, "warning", "types_without_rate", {"table": rates.tables[-1], "types": types}
        )


def _intensity(result: ScenarioResult, pipes: _Classified, catalog: Catalog) -> Floats:
    """At each pipe. An acceleration is converted back; a record and a code's own coefficient give NaN."""
    scenario, rasters, count = result.scenario, result.rasters, len(pipes.table)
    if "intensity" in rasters:
        return pipes.under(rasters["intensity"])
    if scenario.intensity:
        return np.full(count, instrumental(scenario.intensity, scenario.intensity_at))
    uniform_gal = np.nan if scenario.record else scenario.pga_gal or np.nan
    pga_gal = pipes.under(rasters["pga_gal"]) if "pga_gal" in rasters else np.full(count, uniform_gal)
    conversion = conversion_named(scenario.intensity_conversion, catalog)
    return np.asarray((np.log10(pga_gal) - conversion.log_pga_at_0) / conversion.log_pga_slope)


def whole_numbers(values: Floats) -> Floats:
    """Rounding the running total loses nobody."""
    return np.diff(values.cumsum().round(6).round(), prepend=0).reshape(values.shape)


def _table(sums: dict[str, Floats], screening: Screening) -> pd.DataFrame:
    """The whole first. Row 0 of each sum is what lies outside the map, and counts only in the whole."""
    names = [("", ""), *zip(screening.districts, screening.district_codes, strict=True)]
    table = pd.DataFrame(
        [(*name, code) for name in names for code in _CLASSES.tolist()],
        columns=KEY_COLUMNS,
    )
    for measure, values in sums.items():
        if measure in _WHOLE_NUMBERS:
            values = whole_numbers(values)
        # A class is unknown as a whole only if no district has a number for it.
        is_unknown = np.isnan(values).any(axis=0) & ~(values > 0).any(axis=0)
        whole = np.where(is_unknown, np.nan, np.nansum(values, axis=0))
        column = np.vstack([whole, values[1:]]).ravel()
        digits = 3 if "_km" in measure else 1
        table[measure] = column.astype(np.int64) if measure in _WHOLE_NUMBERS else column.round(digits)
    is_of_district = (table["district"] != "") & (table["class"] != Hazard.NONE)
    return table[(table.index < len(_CLASSES)) | is_of_district].reset_index(drop=True)


def _shelters(shelters: _Classified | None, result: ScenarioResult, screening: Screening) -> pd.DataFrame:
    """Those on the map, the worst first."""
    columns = ["class", "name", "kind", "address", "district", "pl", "exceed_15", "lon", "lat"]
    if shelters is None:
        return pd.DataFrame(columns=columns)
    values: dict[str, NDArray[Any]] = {
        name: shelters.under(result.rasters[name]).round(2) for name in ("pl", "exceed_15")
    }
    if "rank" in result.rasters:
        values["rank"] = rank_names(shelters.under(result.rasters["rank"]))
        columns.append("rank")
    listed = shelters.table.assign(**values, **{"class": shelters.classes}).query("district > 0")
    names = np.array(screening.districts, dtype=object)[listed["district"] - 1]
    listed = listed.assign(district=names, order=listed["class"].map(WORST_FIRST.index))
    return listed.sort_values(["order", "pl", "name"], ascending=[True, False, True])[columns]
