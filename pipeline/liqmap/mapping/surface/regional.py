"""The slow rise and fall of the root across a region, as terms of the trend on a coarse lattice.

Kriging sees only the borings within the search radius. Where those are few, this keeps an estimate at the
level of its own part of the plain, not at that of the whole map. It is pinned with the model, so a new log
still acts only near itself.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import scipy

from liqmap.base.arrays import Floats, Ints

PREFIX = "region:"
_LATTICE_M = 4000
_SMOOTHING_M = 3500
_CLUSTER_M = 1000  # borings in one such square count as one
_ZERO_WEIGHT = 1.0  # a level is drawn towards 0 as if by this many squares
_CORNERS = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])


def regional_terms(points: Floats, residuals: Floats) -> list[dict[str, float]]:
    """For each column of residuals, their smoothed level at the nodes around the borings."""
    squares = pd.DataFrame(np.column_stack([points, residuals])).groupby(list((points // _CLUSTER_M).T))
    means = squares.mean().to_numpy()
    cells = np.unique(means[:, :2] // _LATTICE_M, axis=0).astype(np.int64)
    around = np.indices((4, 4)).reshape(2, -1).T - 1
    nodes = np.unique((cells[:, None] + around).reshape(-1, 2), axis=0)
    weights = scipy.spatial.KDTree(nodes * _LATTICE_M).sparse_distance_matrix(
        scipy.spatial.KDTree(means[:, :2]), 3 * _SMOOTHING_M, output_type="coo_matrix"
    )
    weights.data = np.exp(-((weights.data / _SMOOTHING_M) ** 2) / 2)
    levels = weights @ means[:, 2:] / (weights @ np.ones((len(means), 1)) + _ZERO_WEIGHT)
    return [
        {name: level for name, level in zip(_names(nodes), column.round(3).tolist(), strict=True) if level}
        for column in levels.T
    ]


def regional_levels(points: Floats, terms: Sequence[Mapping[str, float]]) -> Floats:
    """Bilinear between the nodes: a row a point, a column for each of `terms`."""
    cell, within = np.divmod(points / _LATTICE_M, 1)
    # One complex number a cell sorts many times as fast as rows do.
    distinct, place = np.unique(cell[:, 0] + 1j * cell[:, 1], return_inverse=True)
    cells = np.column_stack([distinct.real, distinct.imag]).astype(np.int64)
    levels = np.zeros((len(points), len(terms)))
    for corner in _CORNERS:
        at_nodes = np.array([[own.get(name, 0.0) for own in terms] for name in _names(cells + corner)])
        share = np.where(corner, within, 1 - within)
        levels += share[:, :1] * share[:, 1:] * at_nodes.reshape(-1, len(terms))[place]
    return levels


def _names(nodes: Ints) -> list[str]:
    return [f"{PREFIX}{east},{north}" for east, north in nodes.tolist()]
