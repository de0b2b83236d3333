"""What the borings round about have. They tell a slip from a log that is odd but true."""

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.logs import Logs

_DEGREE_M = 111_000
_REACH_M, _MOST_NEIGHBOURS, _LEAST_NEIGHBOURS = 1000.0, 5, 2


def of_neighbours(logs: Logs, values: Floats, asked: Bools) -> Floats:
    """For each boring that is `asked` about, the values of the nearest others that have one, ascending.

    Rows are filled up with NaN, and are all NaN where there are too few neighbours.
    """
    found = np.full((len(logs), _MOST_NEIGHBOURS), np.nan)
    if not asked.any() or len(known := np.flatnonzero(~np.isnan(values))) < _LEAST_NEIGHBOURS:
        return found
    from scipy.spatial import KDTree  # slow to load, and most sets of logs raise no question

    lon, lat = logs.borings["lon"].to_numpy(), logs.borings["lat"].to_numpy()
    points = np.column_stack([lon * np.cos(np.radians(np.median(lat))), lat]) * _DEGREE_M
    rows = np.flatnonzero(asked)
    _, nearest = KDTree(points[known]).query(
        points[rows], _MOST_NEIGHBOURS + 1, distance_upper_bound=_REACH_M
    )
    others = np.append(known, -1)[nearest]
    is_other = (others >= 0) & (others != rows[:, None])
    is_other &= is_other.cumsum(axis=1) <= _MOST_NEIGHBOURS
    found[rows] = np.sort(np.where(is_other, values[others], np.nan), axis=1)[:, :_MOST_NEIGHBOURS]
    found[np.isnan(found[:, _LEAST_NEIGHBOURS - 1])] = np.nan
    return found


def usual(found: Floats) -> Floats:
    """The median of each row of `of_neighbours`."""
    count, rows = (~np.isnan(found)).sum(axis=1), np.arange(len(found))
    return np.asarray((found[rows, (count - 1) // 2] + found[rows, count // 2]) / 2)
