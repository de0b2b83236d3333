"""A water table for logs with no reading, from the logs around them and their landform."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from liqmap.arrays import Bools, Floats
from liqmap.surface.neighbours import nearest
from liqmap.surface.sites import Sites

_NEIGHBOURS = 8
_REACH_M = 1000
_SOFTENING_M = 100
_OTHER_LANDFORM_WEIGHT = 0.25
_LEAST_FOR_A_MEDIAN = 5
# An estimate never rests on a level so deep that it would rule liquefaction out.
_DEEPEST_M = 5.0


def landform_levels(sites: Sites, depth_m: Floats, read: Bools) -> dict[str, float]:
    """The median level of each landform that has enough readings."""
    levels = pd.Series(depth_m[read]).groupby(sites.keys[read]).agg(["median", "count"])
    return dict(levels.loc[levels["count"] >= _LEAST_FOR_A_MEDIAN, "median"].round(2).items())


def estimated_levels(sites: Sites, depth_m: Floats, read: Bools, by_landform: Mapping[str, float]) -> Floats:
    """A weighted median for each site with no reading; NaN for the others, and where nothing is known.

    The landform's own median counts as one more boring, at half the reach. Levels on hills say nothing of
    the lowland below them, nor the reverse.
    """
    known, wanted = sites.take(read), sites.take(~read)
    distance_m, rows = nearest(known.points, wanted.points, _NEIGHBOURS, _REACH_M)
    alike = np.append(known.unit, -1)[rows] == wanted.unit[:, None]
    same_side = np.append(known.on_low_landform, False)[rows] == wanted.on_low_landform[:, None]
    weights = same_side * np.where(alike, 1, _OTHER_LANDFORM_WEIGHT) / (distance_m + _SOFTENING_M)
    usual_m = np.array([by_landform.get(unit.key, np.nan) for unit in sites.units])[wanted.unit]
    levels_m = np.column_stack([np.append(depth_m[read], np.nan)[rows], usual_m])
    weights = np.column_stack([weights, ~np.isnan(usual_m) / (_REACH_M / 2 + _SOFTENING_M)])
    order = np.argsort(levels_m, axis=1, kind="stable")
    passed = np.take_along_axis(weights, order, axis=1).cumsum(axis=1)
    middle = (passed >= passed[:, -1:] / 2).argmax(axis=1)
    median_m = np.take_along_axis(levels_m, order, axis=1)[np.arange(len(wanted)), middle]
    estimates = np.full(len(sites), np.nan)
    estimates[~read] = np.where(passed[:, -1] > 0, np.minimum(median_m, _DEEPEST_M), np.nan)
    return estimates
