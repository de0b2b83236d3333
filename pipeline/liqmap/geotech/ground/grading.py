"""Grain size and plasticity at each point: measured there, measured in the same layer, or assumed."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.geotech.ground.depth_search import nearest
from liqmap.geotech.ground.slices import Slices
from liqmap.geotech.ground.soils import FINE_SOILS
from liqmap.geotech.ground.strata import Strata, sample_depths_m
from liqmap.geotech.logs import Logs

_SAME_DEPTH_M = 0.16  # half a test's length: a test's depth is its middle, a sample's may be its start
_FINE_SOIL_PCT = 50


class Basis(IntEnum):
    """Where a point's fines content comes from."""

    MEASURED = 0  # a sample at the point
    LAYER = 1  # another sample in its layer
    ASSUMED = 2  # the soil's default


@dataclass(frozen=True)
class Grading:
    """One entry a point. Only FC and D50 are ever assumed; the others are NaN where unknown."""

    fines_pct: Floats
    fines_basis: Ints
    d50_mm: Floats
    d50_assumed: Bools
    d10_mm: Floats
    clay_pct: Floats
    plasticity_index: Floats
    cyclic_strength_ratio: Floats
    plastic_by_name: Bools  # what stands in for a plasticity index that is unknown
    fine_by_name: Bools

    def fines_above(self, most_pct: float) -> Bools:
        """Whether FC exceeds a code's limit. A sand whose FC is only assumed never does."""
        trusted = self.fine_by_name | (self.fines_basis != Basis.ASSUMED)
        return np.asarray((self.fines_pct > most_pct) & trusted)

    def plastic(self, above_index: float = 15) -> Bools:
        """Whether Ip exceeds a code's limit. Without an Ip the soil's name decides."""
        return np.where(
            np.isnan(self.plasticity_index), self.plastic_by_name, self.plasticity_index > above_index
        )


def grade(logs: Logs, strata: Strata, slices: Slices, default_fines_pct: Floats) -> Grading:
    samples = logs.samples
    sample_depth_m = np.append(sample_depths_m(samples), np.nan)  # row -1 stands for "no sample"
    reach_m = np.append((samples["bottom_m"] - samples["top_m"]).to_numpy() / 2 + _SAME_DEPTH_M, np.nan)
    boring = samples["boring"].to_numpy()
    layer = strata.at(boring, sample_depth_m[:-1])
    # A sample from a seam of clay, or 80 typed for 8, must not make the rest of a sand layer look safe.
    own_test_only = logs.belie_their_layer(layer)

    def lookup(quantity: str) -> tuple[Floats, Bools, Floats]:
        """Its value at each point, whether that was measured at the point, and the depth of its sample."""
        values = np.append(samples[quantity].to_numpy(), np.nan)
        known = np.append(np.flatnonzero(~np.isnan(values)), -1)
        rows = known[:-1]
        shared = rows[~own_test_only[rows]]
        nearest_shared = nearest(layer[shared], sample_depth_m[shared], slices.layer, slices.depth_m)
        in_layer = np.append(shared, -1)[nearest_shared]
        in_boring = known[nearest(boring[rows], sample_depth_m[rows], slices.boring, slices.depth_m)]
        # Across a layer boundary only a test's own sample counts.
        own = (np.abs(sample_depth_m[in_boring] - slices.depth_m) <= _SAME_DEPTH_M) & (slices.test >= 0)
        row = np.where(own, in_boring, in_layer)
        return values[row], np.abs(sample_depth_m[row] - slices.depth_m) <= reach_m[row], sample_depth_m[row]

    fines_pct, fines_here, fines_depth_m = lookup("fines_pct")
    plasticity_index, _, plasticity_depth_m = lookup("plasticity_index")
    d50_mm = lookup("d50_mm")[0]
    # Laboratories skip the plasticity test on sandy samples, so such a sample takes no Ip from another.
    fine_by_name = np.isin(strata.soil[slices.layer], FINE_SOILS)
    sandy = ~fine_by_name | (fines_pct < _FINE_SOIL_PCT)
    other_sample = np.abs(plasticity_depth_m - fines_depth_m) > _SAME_DEPTH_M
    return Grading(
        fines_pct=np.where(np.isnan(fines_pct), default_fines_pct, fines_pct),
        fines_basis=np.select(
            [np.isnan(fines_pct), fines_here], [Basis.ASSUMED, Basis.MEASURED], Basis.LAYER
        ),
        d50_mm=np.where(np.isnan(d50_mm), strata.default_d50_mm[slices.layer], d50_mm),
        d50_assumed=np.isnan(d50_mm),
        d10_mm=lookup("d10_mm")[0],
        clay_pct=lookup("clay_pct")[0],
        plasticity_index=np.where(sandy & other_sample, np.nan, plasticity_index),
        cyclic_strength_ratio=lookup("cyclic_strength_ratio")[0],
        plastic_by_name=strata.plastic_by_name[slices.layer] & ~sandy,
        fine_by_name=fine_by_name,
    )
