"""What a map reads from a boring's column, and what the ground below each metre of it holds.

A deep boring lends that ground to a short one near it. An array has a row a boring; one that goes by depth
has the depths 0, 1, … 20 m as its second axis.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.indices.calculation import Calculation, ends_crust
from liqmap.geotech.indices.potential import MOST_THRESHOLD_GAL, pl_below

Reader = Callable[[Calculation], Floats]
# Takes a hole's own value, its own below the cut, another hole's below the cut, and the depth of the cut.
Splice = Callable[[Floats, Floats, Floats, Floats], Floats]

ACCELERATIONS_GAL = MOST_THRESHOLD_GAL / 2 ** (np.arange(22, -1, -1) / 4)
_DEPTHS_M = np.arange(ASSESSED_DEPTH_M + 1)


def _sum_spliced(own: Floats, own_below: Floats, lent: Floats, cut_m: Floats) -> Floats:
    return own - own_below + lent


@dataclass(frozen=True)
class Measure:
    name: str
    whole: Reader
    below: Reader | None = None  # None where nothing below the hole can change it
    spliced: Splice = _sum_spliced
    more_is_safer: bool = False


def result(name: str) -> Reader:
    """Reads the boring's result of this name. A calculation of no borings may lack it."""
    return lambda calculation: calculation.indices.borings.get(name, np.empty(0))


def _summed_below(calculation: Calculation, parts: Floats) -> Floats:
    """Each point's part is spread evenly over its slice."""
    slices = calculation.columns.slices
    used = np.flatnonzero((parts > 0) & (slices.thickness_m > 0))
    shares = np.clip((slices.bottom_m[used] - _DEPTHS_M[:, None]) / slices.thickness_m[used], 0, 1)
    count = len(calculation.columns)
    return np.column_stack([np.bincount(slices.boring[used], parts[used] * own, count) for own in shares])


def _pl_below(calculation: Calculation) -> Floats:
    return pl_below(calculation.columns, calculation.triggering.fl, calculation.pl_weight).astype(float)


def _settlement_below(calculation: Calculation) -> Floats:
    strain_pct = calculation.indices.points["volumetric_strain_pct"]
    return _summed_below(calculation, strain_pct * calculation.columns.slices.thickness_m)


def _dcy_below(calculation: Calculation) -> Floats:
    return _summed_below(calculation, calculation.indices.points.get("dcy_part_cm", np.empty(0)))


def _liquefied_below(calculation: Calculation) -> Floats:
    liquefies = calculation.triggering.fl <= 1
    return _summed_below(calculation, liquefies * calculation.columns.slices.thickness_m)


def _first_weak_below(calculation: Calculation) -> Floats:
    columns, slices = calculation.columns, calculation.columns.slices
    weak = ends_crust(columns, calculation.conditions, calculation.triggering) & (slices.thickness_m > 0)
    top_m, bottom_m = slices.top_m[weak, None], slices.bottom_m[weak, None]
    first_m = np.full((len(columns), len(_DEPTHS_M)), ASSESSED_DEPTH_M)
    np.minimum.at(
        first_m, slices.boring[weak], np.where(bottom_m > _DEPTHS_M, np.maximum(top_m, _DEPTHS_M), np.inf)
    )
    return first_m


def _crust_spliced(own: Floats, own_below: Floats, lent: Floats, cut_m: Floats) -> Floats:
    """A crust that reaches the cut goes on as the other hole's does. The cut is 20 times a rounded share."""
    return np.where(own < cut_m - 1e-6, own, lent)


def _pl_below_by_acceleration(calculation: Calculation) -> Floats:
    """FL is proportional to 1/PGA. The last axis is `ACCELERATIONS_GAL`."""
    columns, triggering = calculation.columns, calculation.triggering
    strength_gal = triggering.fl * triggering.pga_gal[columns.slices.boring]
    by_acceleration = [
        pl_below(columns, strength_gal / gal, calculation.pl_weight) for gal in ACCELERATIONS_GAL
    ]
    return np.stack(by_acceleration, axis=-1).astype(np.float32)


PL = Measure("pl", result("pl"), _pl_below)
PL_PRIME = Measure("pl_prime", result("pl_prime"))
PGA = Measure("pga_gal", lambda calculation: calculation.triggering.pga_gal)
RANK_STAGE = Measure("rank_stage", result("rank_stage"))
SETTLEMENT = Measure("settlement_cm", result("settlement_cm"), _settlement_below)
DCY = Measure("dcy_cm", result("dcy_cm"), _dcy_below)
# What liquefies below the hole is taken to flow with what liquefies in it.
FLOW_THICKNESS = Measure("flow_thickness_m", result("flow_thickness_m"), _liquefied_below)
CRUST = Measure("h1_m", result("h1_m"), _first_weak_below, _crust_spliced, more_is_safer=True)
PL_BY_ACCELERATION = Measure(
    "pl_by_acceleration",
    lambda calculation: _pl_below_by_acceleration(calculation)[:, 0],
    _pl_below_by_acceleration,
)
