"""Nearest neighbours, and sums over them."""

import numpy as np
import scipy

from liqmap.base.arrays import Floats, Ints


def nearest(points: Floats, targets: Floats, count: int, within_m: float = np.inf) -> tuple[Floats, Ints]:
    """Distances and rows of each target's nearest points. A place left empty holds inf and len(points)."""
    if not len(points):
        return np.full((len(targets), count), np.inf), np.zeros((len(targets), count), dtype=np.int64)
    distance_m, rows = scipy.spatial.KDTree(points).query(targets, count, distance_upper_bound=within_m)
    return distance_m.reshape(-1, count), rows.reshape(-1, count).astype(np.int64, copy=False)


def normalised(weights: Floats) -> Floats:
    """Each row sums to 1, or to 0 where there is no boring."""
    return np.asarray(weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300))


def weighted_sum(rows: Ints, weights: Floats, values: Floats) -> Floats:
    """Σ weight × value over each target's neighbours, for every column of `values`."""
    starts = np.arange(len(rows) + 1) * rows.shape[1]
    matrix = scipy.sparse.csr_array(
        (weights.ravel(), rows.ravel(), starts), shape=(len(rows), len(values) + 1)
    )
    return np.asarray(matrix @ np.vstack([values, np.zeros(values.shape[1])]))
