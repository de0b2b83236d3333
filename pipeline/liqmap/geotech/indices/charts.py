"""Reads a chart that is stored as a table of points."""

from collections.abc import Iterable

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.base.errors import UsageError

Point = tuple[float, float, float]  # the curve, a place along it, and the value there


def curves_at(table: str, points: Iterable[Point], along: Floats) -> tuple[Floats, Floats]:
    """The curves' labels in rising order, and each curve's value at each place. Ends are held."""
    rows = np.array(sorted(points)).reshape(-1, 3)
    labels = np.unique(rows[:, 0])
    if len(labels) < 2:
        raise UsageError("too_few_curves", table=table)
    return labels, np.array([np.interp(along, *rows[rows[:, 0] == label, 1:].T) for label in labels])


def read_chart(table: str, points: Iterable[Point], curve: Floats, along: Floats) -> Floats:
    """Linear along each curve and between curves."""
    labels, values = curves_at(table, points, along)
    place = np.interp(np.nan_to_num(curve), labels, np.arange(len(labels)))
    lower = np.minimum(place.astype(int), len(labels) - 2)
    below, above = values[lower, np.arange(len(place))], values[lower + 1, np.arange(len(place))]
    return np.where(np.isnan(curve), np.nan, below + (place - lower) * (above - below))
