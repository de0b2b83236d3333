"""What the area in each class owes to each choice: the map, estimated again with one choice changed.

PL is computed again at the borings, and the change is carried to a sample of cells by inverse distance.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from liqmap.base.arrays import Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.base.grid import Grid
from liqmap.geotech.assessment import BoringBatch, CalculationSettings
from liqmap.geotech.ground.columns import Columns, build_columns
from liqmap.geotech.ground.embankments import at_foot
from liqmap.geotech.indices.calculation import pl_weight, stated_pga_gal
from liqmap.geotech.indices.potential import PL_LIMITS, point_weights, severity
from liqmap.geotech.methods import METHODS
from liqmap.mapping.hazard.alternative import Alternative, Choice
from liqmap.mapping.hazard.scenario_map import ScenarioResult
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.intensity import Conversion
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.mapping.surface.neighbours import nearest, normalised, weighted_sum

_MOST_CELLS, _BORINGS_A_CELL = 3000, 6
_SMALL_PL = 2.0  # keeps a ratio of values near 0 from running away
_STRENGTHS, _MAGNITUDE_STEP, _WATER_STEP_M = (0.8, 1.25), 0.5, 1.0

# What a scenario is calculated under, and at which borings.
Prepare = Callable[[Scenario], tuple[CalculationSettings, BoringBatch]]


@dataclass(frozen=True)
class _Sample:
    """Some of the assessed cells, and the borings nearest to them."""

    pl: Floats
    borings: Ints  # rows among all the borings
    mapped: Floats  # their PL as the map takes it
    rows: Ints  # for each cell, places in `borings`
    weights: Floats
    area_km2: Floats  # of the whole map, in the three classes

    @classmethod
    def of(cls, result: ScenarioResult, grid: Grid) -> "_Sample | None":
        pl, used = result.rasters["pl"], np.flatnonzero(result.borings["pl_mapped"].notna())
        if not len(cells := np.flatnonzero(~np.isnan(pl))):
            return None
        area_km2 = _counts(pl.ravel()[cells].astype(float)) * grid.cell_area_km2
        cells = cells[np.linspace(0, len(cells) - 1, min(len(cells), _MOST_CELLS)).astype(np.int64)]
        points = result.borings[["easting", "northing"]].to_numpy()[used]
        count = min(_BORINGS_A_CELL, len(used))
        distance_m, rows = nearest(points, grid.centres(*np.divmod(cells, grid.columns)), count)
        near, places = np.unique(rows, return_inverse=True)
        weights = normalised(1 / np.maximum(distance_m, grid.cell_size_m))
        mapped = result.borings["pl_mapped"].to_numpy()[used[near]]
        return cls(
            pl.ravel()[cells].astype(float), used[near], mapped, places.reshape(rows.shape), weights, area_km2
        )

    def areas_km2(self, mapped: Floats) -> list[float]:
        """If the borings had these values."""
        values = np.column_stack([self.mapped, np.where(np.isnan(mapped), self.mapped, mapped)])
        moved = _counts(_carried(self.pl, *weighted_sum(self.rows, self.weights, values).T)) - _counts(
            self.pl
        )
        areas = np.maximum(self.area_km2 + moved * self.area_km2.sum() / len(self.pl), 0)
        return list((areas * self.area_km2.sum() / areas.sum()).round(2).tolist())


def weigh_choices(
    result: ScenarioResult, own_pl: Floats, grid: Grid, prepare: Prepare, catalog: Catalog
) -> list[Alternative]:
    """`own_pl` is of each boring's ground as far as it was drilled. A record or a lot map has none."""
    scenario = result.scenario
    if scenario.record or "rank" in scenario.maps or not (sample := _Sample.of(result, grid)):
        return []
    settings, batch = prepare(scenario)
    logs = at_foot(batch.logs.take(sample.borings))
    columns = build_columns(logs, settings.ground)

    def pl_under(
        settings: CalculationSettings, batch: BoringBatch, own: Columns = columns, factor: float = 1
    ) -> Floats:
        conditions, pga_gal = settings.conditions, batch.pga_gal
        surroundings = replace(
            batch.surroundings, pga_gal=None if pga_gal is None else pga_gal[sample.borings]
        )
        pga_gal = stated_pga_gal(own, conditions, surroundings)
        done = METHODS[conditions.method].evaluate(
            own, conditions, None if pga_gal is None else pga_gal * factor
        )
        weights = point_weights(own, done.assessed, conditions.integration, pl_weight(conditions))
        return own.total(weights * severity(done.fl))

    def with_ground(**changes: Any) -> Floats:
        return pl_under(settings, batch, build_columns(logs, replace(settings.ground, **changes)))

    def changed() -> Iterator[tuple[Choice, str, str | float, Floats]]:
        for factor in () if scenario.uses_design_shaking else _STRENGTHS:
            yield "earthquake", "strength", factor, pl_under(settings, batch, factor=factor)
        for choice, key, value in _other_keys(scenario, result.shaking, catalog):
            yield choice, key, value, pl_under(*prepare(scenario.model_copy(update={key: value})))
        ground = settings.ground
        other = "cautious" if ground.settings.assumptions == "central" else "central"
        yield (
            "fines",
            "assumptions",
            other,
            with_ground(settings=ground.settings.model_copy(update={"assumptions": other})),
        )
        for key, step_m in (("water_higher", _WATER_STEP_M), ("water_lower", -_WATER_STEP_M)):
            yield "water", key, _WATER_STEP_M, with_ground(water_rise_m=ground.water_rise_m + step_m)

    as_chosen = pl_under(settings, batch)
    rows = [
        (choice, key, value, _carried(sample.mapped, as_chosen, pl))
        for choice, key, value, pl in changed()
        if choice != "earthquake" or not np.allclose(pl, as_chosen)
    ]
    rows.append(
        ("short_holes", "short_borings", "measured", np.minimum(own_pl[sample.borings], sample.mapped))
    )
    return [
        Alternative(choice=choice, key=key, value=value, area_km2=sample.areas_km2(mapped))
        for choice, key, value, mapped in rows
    ]


def _other_keys(
    scenario: Scenario, shaking: Shaking, catalog: Catalog
) -> Iterator[tuple[Choice, str, str | float]]:
    """The other values of the keys that decide this scenario's shaking."""
    keys = METHODS[scenario.method].keys
    if scenario.uses_design_shaking and "regional_factor" in keys and not scenario.regional_zone:
        for factor in _STRENGTHS:
            yield "earthquake", "regional_factor", round((scenario.regional_factor or 1) * factor, 3)
    if "motion" in keys and scenario.motion != "level1":
        yield "earthquake", "motion", "type2" if scenario.motion == "type1" else "type1"
    for step in (-_MAGNITUDE_STEP, _MAGNITUDE_STEP) if "magnitude" in keys else ():
        yield "earthquake", "magnitude", round(scenario.magnitude + step, 2)
    if isinstance(scenario.intensity, str):
        yield "conversion", "intensity_at", "middle" if scenario.intensity_at == "top" else "top"
    if scenario.fault:
        yield "conversion", "acceleration", "by_intensity" if scenario.acceleration == "direct" else "direct"
    if (scenario.intensity or shaking.intensity) and scenario.acceleration != "direct":
        for conversion in catalog.rows("intensity-conversions", Conversion):
            if conversion.name != scenario.intensity_conversion:
                yield "conversion", "intensity_conversion", conversion.name


def _carried(values: Floats, before: Floats, after: Floats) -> Floats:
    """Changed as `before` to `after`. A fall is in proportion, so that it stops at 0.

    A rise is at least as large as theirs, and larger where the value is: the map is no mere mean of borings.
    """
    rise = (after - before) * np.maximum(1, (values + _SMALL_PL) / (before + _SMALL_PL))
    return np.where(after < before, values * after / np.maximum(before, 1e-9), values + rise)


def _counts(pl: Floats) -> Floats:
    return np.bincount(np.searchsorted(PL_LIMITS[1:], pl), minlength=3).astype(float)
