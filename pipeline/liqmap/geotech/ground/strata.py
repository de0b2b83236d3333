"""Layers with their weights, and the vertical stresses that follow."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.depth_search import first_and_last, layer_at
from liqmap.geotech.ground.soils import Soil, defaults_of
from liqmap.geotech.logs import Logs

WATER_KN_M3 = 9.81
_LEAST_SUBMERGED_KN_M3 = 0.5  # peat may weigh no more than water, and σ′ must stay positive


@dataclass(frozen=True)
class Strata:
    """One entry a layer, in the order of `Logs.layers`."""

    boring: Ints
    top_m: Floats
    bottom_m: Floats  # the last layer reaches down to the deepest test
    soil: Ints
    fill: Bools
    old: Bools
    unit_weight_kn_m3: Floats  # above the water table
    saturated_unit_weight_kn_m3: Floats
    submerged_unit_weight_kn_m3: Floats
    unit_weight_assumed: Bools
    default_fines_pct: Floats
    default_d50_mm: Floats
    plastic_by_name: Bools
    untested_n_value: Floats

    def at(self, boring: Ints, depth_m: Floats) -> Ints:
        """The layer at each depth."""
        return layer_at(self.boring, self.bottom_m, boring, depth_m)

    def weight_at(self, layer: Ints, depth_m: Floats, water_table_m: Floats) -> Floats:
        """The total unit weight in kN/m³, which may be more below the water table."""
        below = depth_m > water_table_m[self.boring[layer]]
        return np.where(below, self.saturated_unit_weight_kn_m3[layer], self.unit_weight_kn_m3[layer])

    def stresses_kpa(self, layer: Ints, depth_m: Floats, water_table_m: Floats) -> tuple[Floats, Floats]:
        """Total and effective vertical stress at depths in these layers, given each boring's water table."""
        level_m = water_table_m[self.boring]
        buoyancy = self.saturated_unit_weight_kn_m3 - self.submerged_unit_weight_kn_m3
        gain_below_water = self.saturated_unit_weight_kn_m3 - self.unit_weight_kn_m3

        def within(rows: Ints | slice, down_to_m: Floats) -> tuple[Floats, Floats]:
            """The weight of these layers from their tops down, and the water's uplift on it."""
            submerged_m = np.maximum(0, down_to_m - np.maximum(self.top_m[rows], level_m[rows]))
            weight = self.unit_weight_kn_m3[rows] * (down_to_m - self.top_m[rows])
            return weight + gain_below_water[rows] * submerged_m, buoyancy[rows] * submerged_m

        whole = np.column_stack(within(slice(None), self.bottom_m))
        # Summed within each boring, so that its rounding does not depend on the rest of the batch.
        above = pd.DataFrame(whole).groupby(self.boring).cumsum().to_numpy() - whole
        weight, uplift = within(layer, depth_m)
        total = above[layer, 0] + weight
        return total, total - above[layer, 1] - uplift


def build_strata(logs: Logs, catalog: Catalog, soil_table: str, fines_pct: Mapping[str, float]) -> Strata:
    layers = logs.layers
    boring, bottom_m = layers["boring"].to_numpy(), layers["bottom_m"].to_numpy(copy=True)
    bottom_m[first_and_last(boring, len(logs))[1]] = logs.borings["depth_m"].to_numpy()
    defaults = defaults_of(layers, catalog, soil_table, fines_pct)

    samples = logs.samples.dropna(subset="wet_density_g_cm3")
    sampled = layer_at(boring, bottom_m, samples["boring"].to_numpy(), sample_depths_m(samples))
    stated_submerged = layers["submerged_unit_weight_kn_m3"]
    stated_saturated = layers["saturated_unit_weight_kn_m3"]
    known_weight = (  # from the first of these that the layer has
        layers["unit_weight_kn_m3"]
        .fillna(stated_saturated)
        .fillna(samples["wet_density_g_cm3"].groupby(sampled).mean() * WATER_KN_M3)
        .fillna(stated_submerged + WATER_KN_M3)
        .to_numpy()
    )
    weight = np.where(np.isnan(known_weight), defaults["unit_weight_kn_m3"], known_weight)
    saturated = np.where(stated_saturated.isna(), weight, stated_saturated)
    submerged = np.where(
        stated_submerged.isna(), np.maximum(saturated - WATER_KN_M3, _LEAST_SUBMERGED_KN_M3), stated_submerged
    )
    return Strata(
        boring=boring,
        top_m=layers["top_m"].to_numpy(),
        bottom_m=bottom_m,
        soil=pd.Index([soil.name.lower() for soil in Soil]).get_indexer(layers["soil"]),
        fill=layers["fill"].to_numpy(),
        old=layers["old"].to_numpy(),
        unit_weight_kn_m3=weight,
        saturated_unit_weight_kn_m3=saturated,
        submerged_unit_weight_kn_m3=np.minimum(submerged, saturated),
        unit_weight_assumed=np.isnan(known_weight),
        default_fines_pct=defaults["fines_pct"].to_numpy(dtype=float),
        default_d50_mm=defaults["d50_mm"].to_numpy(dtype=float),
        plastic_by_name=defaults["plastic"].to_numpy(dtype=bool),
        untested_n_value=defaults["untested_n_value"].to_numpy(dtype=float),
    )


def sample_depths_m(samples: pd.DataFrame) -> Floats:
    return np.asarray((samples["top_m"] + samples["bottom_m"]) / 2)
