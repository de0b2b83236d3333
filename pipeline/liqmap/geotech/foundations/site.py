"""The ground around a pile: one boring of a calculation, read at any depth. Its last layer has no end."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.findings import Finding, Level
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.depth_search import nearest
from liqmap.geotech.ground.soils import FINE_SOILS
from liqmap.geotech.ground.strength import VERY_SOFT_DEPTH_M, is_very_soft, unconfined_strength_kpa
from liqmap.geotech.indices.calculation import Calculation
from liqmap.geotech.methods import METHODS

_MOST_N = 50


@dataclass(frozen=True)
class Site:
    calculation: Calculation
    row: int

    @property
    def columns(self) -> Columns:
        return self.calculation.columns

    @cached_property
    def points(self) -> Ints:
        return np.flatnonzero(self.columns.slices.boring == self.row)

    @cached_property
    def layers(self) -> Ints:
        return np.flatnonzero(self.columns.strata.boring == self.row)

    @property
    def drilled_m(self) -> float:
        return float(self.columns.strata.bottom_m[self.layers[-1]])

    @property
    def breaks_m(self) -> Floats:
        """The depths at which anything changes by a step."""
        slices, points = self.columns.slices, self.points
        between_m = (slices.depth_m[points[1:]] + slices.depth_m[points[:-1]]) / 2
        ends = (self.columns.strata.bottom_m[self.layers], slices.top_m[points], slices.bottom_m[points])
        return np.unique(np.concatenate([*ends, between_m, [VERY_SOFT_DEPTH_M]]))

    def index(self, name: str) -> Any:
        """A result of the boring, or NaN if the calculation has none of this name."""
        values = self.calculation.indices.borings.get(name)
        return np.nan if values is None else values[self.row]

    def layer_at(self, depth_m: Floats) -> Ints:
        return self.columns.strata.at(np.full(len(depth_m), self.row), depth_m)

    def clayey(self, depth_m: Floats) -> Bools:
        return np.isin(self.columns.strata.soil[self.layer_at(depth_m)], FINE_SOILS)

    def effective_stress_kpa(self, depth_m: Floats) -> Floats:
        columns = self.columns
        return columns.strata.stresses_kpa(self.layer_at(depth_m), depth_m, columns.water.depth_m)[1]

    def n_value(self, depth_m: Floats) -> Floats:
        """That of the nearest point in the same layer, or else the layer's own. A refusal counts as 50."""
        slices, layer = self.columns.slices, self.layer_at(depth_m)
        point = nearest(slices.layer[self.points], slices.depth_m[self.points], layer, depth_m)
        n_value = np.where(
            point < 0, self.columns.site.mean_n_value[layer], slices.n_value[self.points[point]]
        )
        return np.minimum(n_value, _MOST_N)

    def reduction(self, depth_m: Floats) -> Floats:
        """DE or β of the slice that holds each depth, and the highway code's 0 in very soft clay."""
        top_m, bottom_m = self.columns.slices.top_m[self.points], self.columns.slices.bottom_m[self.points]
        holds = (top_m < depth_m[:, None]) & (depth_m[:, None] <= bottom_m)
        holds &= self.calculation.triggering.assessed[self.points]
        factor = np.where(holds, self.calculation.indices.points["de"][self.points], 1).min(axis=1)
        if METHODS[self.calculation.conditions.method].reduces_by_de:
            factor[is_very_soft(self.columns, self.layer_at(depth_m), depth_m)] = 0
        return np.asarray(factor)

    def qu_kpa(self, depth_m: Floats) -> Floats:
        """NaN where the layer has no sample of it."""
        return unconfined_strength_kpa(self.columns, self.layer_at(depth_m), depth_m)

    def summed_below(self, per_metre: Floats, depth_m: Floats) -> Floats:
        """The integral from each depth down, of a value that each point of the calculation has."""
        top_m, bottom_m = self.columns.slices.top_m[self.points], self.columns.slices.bottom_m[self.points]
        return np.asarray((bottom_m - np.clip(depth_m[:, None], top_m, bottom_m)) @ per_metre[self.points])

    def liquefied_below_m(self, depth_m: Floats) -> Floats:
        return self.summed_below((self.calculation.triggering.fl <= 1).astype(float), depth_m)

    def finding(self, level: Level, code: str, /, **details: object) -> Finding:
        return self.columns.logs.finding(self.row, level, code, **details)
