"""The liquefaction potential PL = ∫ max(0, 1 − FL) · w(z) dz, and what is derived from it.

Either rule of integration is a weighted sum over the points, so each point's weight is found once.
"""

from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M, Origin
from liqmap.geotech.indices.results import Indices
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Triggering

PL_LIMITS = (0.0, 5.0, 15.0)  # the upper limits of the first three classes
MOST_THRESHOLD_GAL = 2000.0
_NEWTON_STEPS = 60


@dataclass(frozen=True)
class DepthWeight:
    """w(z) = at_surface − slope · z, down to `depth_m`."""

    at_surface: float = 10.0
    slope: float | Floats = 0.5
    depth_m: float = ASSESSED_DEPTH_M

    def at(self, depth_m: Floats) -> Floats:
        return self.at_surface - self.slope * depth_m

    def between(self, top_m: Floats, bottom_m: Floats) -> Floats:
        """∫ w(z) dz."""
        top_m, bottom_m = np.minimum(top_m, self.depth_m), np.minimum(bottom_m, self.depth_m)
        return self.at((top_m + bottom_m) / 2) * (bottom_m - top_m)


def potential_indices(
    columns: Columns, conditions: Conditions, result: Triggering, weight: DepthWeight
) -> Indices:
    known_m, f = columns.known_depth_m, severity(result.fl)
    weights = point_weights(columns, result.assessed, conditions.integration, weight)
    pl = pl_to_depth = columns.total(weights * f)
    # PL′ rests on PL*, which is PL unless the housing rules or the scaled weight set the two apart.
    is_scaled = conditions.pl_prime_weight == "scaled"
    if is_scaled or weight != DepthWeight():
        own = DepthWeight(slope=10 / known_m[columns.slices.boring]) if is_scaled else DepthWeight()
        pl_to_depth = columns.total(point_weights(columns, result.assessed, conditions.integration, own) * f)
    of_borings = {
        "pl": pl,
        "pl_class": pl_class(pl),
        "pl_prime": normalised_pl(pl_to_depth, known_m),
        "reliability": np.where(columns.tested, known_m / ASSESSED_DEPTH_M, np.nan),
        "pl_from_assumed_n": columns.total(weights * f * (columns.slices.origin == Origin.ASSUMED)),
    }
    for limit in PL_LIMITS[1:]:
        of_borings[f"pga_pl{limit:g}_gal"] = threshold_pga_gal(
            columns, result.fl, weights, result.pga_gal, limit
        )
    of_points = {"pl_part": np.where(result.assessed, weights * f, np.nan)}
    return Indices(of_borings, of_points, rests_on=["pl", "pl_prime"])


def point_weights(columns: Columns, assessed: Bools, integration: str, weight: DepthWeight) -> Floats:
    """Each point's share of ∫ w(z) dz, so that PL = Σ F · weight."""
    by_slices = np.where(assessed, weight.between(columns.slices.top_m, columns.slices.bottom_m), 0)
    return by_slices if integration == "slices" else _linear_weights(columns, assessed, weight, by_slices)


def _linear_weights(columns: Columns, assessed: Bools, weight: DepthWeight, by_slices: Floats) -> Floats:
    """1 − FL varies linearly between neighbouring assessed points, and nothing is added beyond them."""
    slices = columns.slices
    joinable = assessed & (slices.origin != Origin.CARRIED) & (slices.depth_m <= ASSESSED_DEPTH_M)
    joined = np.zeros(len(assessed), dtype=bool)  # to the next point
    joined[:-1] = joinable[:-1] & joinable[1:] & (slices.boring[:-1] == slices.boring[1:])
    top_m = slices.depth_m
    span_m = np.where(joined, np.roll(top_m, -1) - top_m, 0)
    # Simpson's rule is exact for the product of two lines.
    length_m = np.clip(weight.depth_m - top_m, 0, span_m)
    reach = np.divide(length_m, span_m, out=np.zeros(len(top_m)), where=span_m > 0)
    to_lower = length_m / 6 * reach * (2 * weight.at(top_m + length_m / 2) + weight.at(top_m + length_m))
    weights = weight.between(top_m, top_m + span_m) - to_lower + np.roll(to_lower, 1)
    # A layer with no line through it would count for nothing, so it keeps its slices.
    on_a_line = np.bincount(slices.layer, weights, len(columns.strata.boring)) > 0
    return np.where(on_a_line[slices.layer], weights, by_slices)


def severity(fl: Floats) -> Floats:
    """F = max(0, 1 − FL); 0 where FL is not assessed."""
    return np.asarray(np.fmax(1 - fl, 0))


def normalised_pl(pl_to_depth: Floats, known_depth_m: Floats) -> Floats:
    """PL′ = PL* · (20/D) / 15, after Yoshimura."""
    return pl_to_depth * (ASSESSED_DEPTH_M / known_depth_m) / 15


def pl_class(pl: Floats) -> Floats:
    """1 for PL = 0, 2 up to 5, 3 up to 15, 4 above; NaN where PL is."""
    return np.where(np.isnan(pl), np.nan, np.searchsorted(PL_LIMITS, pl, side="left") + 1)


def pl_below(columns: Columns, fl: Floats, weight: DepthWeight) -> Floats:
    """For each boring, the part of PL that lies below 0, 1, … 20 m, by slices."""
    slices, depths_m = columns.slices, np.arange(ASSESSED_DEPTH_M + 1)
    active = np.flatnonzero(severity(fl) > 0)
    top_m, bottom_m = slices.top_m[active], slices.bottom_m[active]
    boring, f = slices.boring[active], 1 - fl[active]
    parts = (f * weight.between(np.clip(depth_m, top_m, bottom_m), bottom_m) for depth_m in depths_m)
    return np.column_stack([np.bincount(boring, part, len(columns)) for part in parts])


def threshold_pga_gal(columns: Columns, fl: Floats, weights: Floats, pga_gal: Floats, pl: float) -> Floats:
    """The acceleration at which PL passes `pl`; NaN where `MOST_THRESHOLD_GAL` is not enough.

    FL is proportional to s = 1/PGA, so PL(s) is convex and piecewise linear. Newton's method from
    s = 1/`MOST_THRESHOLD_GAL` lands on the root exactly, in a few steps.
    """
    active = np.flatnonzero((weights > 0) & ~np.isnan(fl))
    boring, weight = columns.slices.boring[active], weights[active]
    strength_gal = fl[active] * pga_gal[boring]
    s = np.full(len(columns), 1 / MOST_THRESHOLD_GAL)
    for _ in range(_NEWTON_STEPS):
        liquefied = weight * (strength_gal * s[boring] < 1)
        at_zero, slope = (
            np.bincount(boring, part, len(columns)) for part in (liquefied, liquefied * strength_gal)
        )
        # Soil with no strength at all keeps PL above the limit at any acceleration.
        root = np.divide(at_zero - pl, slope, out=np.where(at_zero > pl, np.inf, 0), where=slope > 0)
        if not (moving := root > s).any():
            break
        s = np.where(moving, np.minimum(root, 1.0), s)
    return np.where(s > 1 / MOST_THRESHOLD_GAL, 1 / s, np.nan)
