"""The ground that would flow: unbroken runs of soil that liquefies."""

from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Floats, Ints
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.ground.soils import FINE_SOILS, Soil
from liqmap.geotech.methods.jra import normalised_n

# The codes give neither limit. The calculation report spans firmer beds, and takes its last layer to 20.5 m.
_THICKEST_BED_M, _DEEPEST_END_M = 4.0, 21.0
_ROUNDING_M = 1e-6


@dataclass(frozen=True)
class LiquefiedMass:
    # One entry a run, by boring and depth:
    run_boring: Ints
    run_top_m: Floats
    run_bottom_m: Floats
    # One entry a boring:
    thickest_m: Floats  # decides on flow: that of a run or, if more, of a series of whole layers
    bottom_m: Floats  # of the deepest slice that liquefies
    mean_n1: Floats  # of the slices that liquefy


def liquefied_mass(columns: Columns, fl: Floats) -> LiquefiedMass:
    slices = columns.slices
    liquefied_m = (fl <= 1) * slices.thickness_m
    first, last = _runs(columns, fl, liquefied_m)
    thickest_m, bottom_m = _thickest_layers_m(columns, liquefied_m), np.zeros(len(columns))
    np.maximum.at(thickest_m, slices.boring[first], slices.bottom_m[last] - slices.top_m[first])
    np.maximum.at(bottom_m, slices.boring, (liquefied_m > 0) * slices.bottom_m)
    n1 = normalised_n(slices.n_value, columns.effective_stress_kpa)
    layer_end_m = columns.strata.bottom_m[slices.layer[last]]
    goes_on = (slices.bottom_m[last] == ASSESSED_DEPTH_M) & (layer_end_m <= _DEEPEST_END_M)
    return LiquefiedMass(
        run_boring=slices.boring[first],
        run_top_m=slices.top_m[first],
        run_bottom_m=np.where(goes_on, layer_end_m, slices.bottom_m[last]),
        # Rounded, so that 5 m made up of several slices does not fall a hair short of the codes' limit.
        thickest_m=np.where(columns.tested, thickest_m.round(9), np.nan),
        bottom_m=bottom_m,
        mean_n1=columns.total(n1 * liquefied_m) / np.maximum(columns.total(liquefied_m), 1e-9),
    )


def _runs(columns: Columns, fl: Floats, liquefied_m: Floats) -> tuple[Ints, Ints]:
    """The first and last point of each run.

    A bed of firmer sand or gravel flows with the sand around it. Clay and rock part two runs.
    """
    slices, loose = columns.slices, np.flatnonzero(liquefied_m > 0)
    gap_m = slices.top_m[loose[1:]] - slices.bottom_m[loose[:-1]]
    is_sandy = ~np.isnan(fl) | ~np.isin(columns.soil, (*FINE_SOILS, Soil.ROCK))
    sandy_gap_m = np.diff(np.cumsum(is_sandy * slices.thickness_m)[loose]) - liquefied_m[loose[1:]]
    joined = (
        (np.diff(slices.boring[loose]) == 0)
        & (gap_m < _THICKEST_BED_M + _ROUNDING_M)
        & (sandy_gap_m > gap_m - _ROUNDING_M)
    )
    starts, ends = np.ones((2, len(loose)), dtype=bool)
    starts[1:] = ends[:-1] = ~joined
    return loose[starts], loose[ends]


def _thickest_layers_m(columns: Columns, liquefied_m: Floats) -> Floats:
    """The codes speak of layers: each counts whole, below the water table, if any point in it liquefies."""
    strata, slices = columns.strata, columns.slices
    liquefies = np.bincount(slices.layer, liquefied_m, len(strata.boring)) > 0
    series = np.cumsum(~liquefies | (strata.top_m == 0))
    series_m = np.bincount(series, liquefies * np.bincount(slices.layer, slices.thickness_m, len(liquefies)))
    thickest_m = np.zeros(len(columns))
    np.maximum.at(thickest_m, strata.boring, series_m[series])
    return thickest_m
