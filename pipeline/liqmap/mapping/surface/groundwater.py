"""Water tables against the logs around them: one for a log with none, and doubt of one far below theirs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.mapping.surface.neighbours import nearest
from liqmap.mapping.surface.sites import Sites

_NEIGHBOURS = 8
_REACH_M = 1000
_SOFTENING_M = 100
_OTHER_LANDFORM_WEIGHT = 0.25
_LEAST_FOR_A_MEDIAN = 5
# An estimate never rests on a level so deep that it would rule liquefaction out.
_DEEPEST_M = 5.0
_LEAST_TO_CONTRADICT = 3
_BELOW_THE_MIDDLE_M, _BELOW_THE_REST_M = 3.0, 1.5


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


def contradicted_levels(sites: Sites, depth_m: Floats, collar_m: Floats, read: Bools) -> Floats:
    """For each lowland level that lies far below those around it, their median depth; NaN for the others.

    It must be low both as a depth and, where collar heights are known, as an elevation. A hole through an
    embankment has deep water at the usual elevation, and one down a slope has low water at the usual depth.
    """
    lowland = ~sites.on_low_landform
    witnesses = np.flatnonzero(read & lowland)
    found = nearest(sites.points[witnesses], sites.points, _NEIGHBOURS + 1, _REACH_M)[1]
    rows = np.append(witnesses, -1)[found]
    rows[rows == np.arange(len(sites))[:, None]] = -1

    def against_neighbours(values: Floats) -> tuple[Bools, Bools, Floats]:
        """Whether enough of them have a value, whether a site's is far above theirs, and their median."""
        theirs = np.sort(np.append(values, np.nan)[rows], axis=1)
        count = (~np.isnan(theirs)).sum(axis=1)

        def ranked(place: Ints) -> Floats:
            return np.asarray(theirs[np.arange(len(sites)), place.clip(0)])

        # The highest is passed over: it may be another slip.
        middle, rest = (ranked(count // 2) + ranked((count - 1) // 2)) / 2, ranked(count - 2)
        far = (values > middle + _BELOW_THE_MIDDLE_M) & (values > rest + _BELOW_THE_REST_M)
        return (count >= _LEAST_TO_CONTRADICT) & ~np.isnan(values), far, middle

    has_depths, is_deep, usual_m = against_neighbours(depth_m)
    has_heights, is_low, _ = against_neighbours(depth_m - collar_m)
    return np.where(lowland & has_depths & is_deep & (is_low | ~has_heights), usual_m, np.nan)
