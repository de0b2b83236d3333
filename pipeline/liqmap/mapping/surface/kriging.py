"""Kriging weights from each target's own neighbours.

    C(d) = near · exp(−d/its range) + far · exp(−d/its range) + [same landform] · landform · exp(−d/its range)

Each boring adds its own error variance, so twin points need no special care.
"""

from math import exp, inf, sqrt
from typing import NamedTuple

import numpy as np

from liqmap.base.arrays import Floats, Ints
from liqmap.base.compiled import compiled
from liqmap.mapping.surface.sites import Sites

_LEAST_PIVOT = 1e-12


class Covariance(NamedTuple):
    nugget: float
    near_sill: float
    near_range_m: float
    far_sill: float
    far_range_m: float
    landform_sill: float
    landform_range_m: float

    @property
    def sill(self) -> float:
        return self.near_sill + self.far_sill + self.landform_sill


def kriging_weights(
    covariance: Covariance,
    known: Sites,
    extra_variance: Floats,
    targets: Sites,
    rows: Ints,
    mean_variance: float = inf,
) -> tuple[Floats, Floats]:
    """The weight of each of `rows`, and the variance of each estimate without the nugget.

    `rows` is sorted within each target, and padded with len(known). `mean_variance` is how little is known
    of the mean: 0 gives simple kriging, and inf ordinary kriging.
    """
    weights, variance = np.zeros(rows.shape), np.zeros(len(rows))
    _solve(
        np.array(covariance, dtype=float),
        np.column_stack([known.points, known.unit, covariance.nugget * (1 + extra_variance)]),
        np.column_stack([targets.points, targets.unit]).astype(float),
        np.ascontiguousarray(rows, dtype=np.int64),
        1 / mean_variance if mean_variance else inf,
        weights,
        variance,
    )
    return weights, variance


@compiled
def _between(model: Floats, first: Floats, i: int, second: Floats, j: int) -> float:
    distance_m = sqrt((first[i, 0] - second[j, 0]) ** 2 + (first[i, 1] - second[j, 1]) ** 2)
    total: float = model[1] * exp(-distance_m / model[2])
    if model[3] > 0:
        total += model[3] * exp(-distance_m / model[4])
    if model[5] > 0 and first[i, 2] == second[j, 2]:
        total += model[5] * exp(-distance_m / model[6])
    return total


@compiled
def _factorise(matrix: Floats, count: int, lower: Floats) -> None:
    """Cholesky, with the reciprocal of each pivot on the diagonal."""
    for i in range(count):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= lower[i, k] * lower[j, k]
            lower[i, j] = rest * lower[j, j] if j < i else 1 / sqrt(max(rest, _LEAST_PIVOT))


@compiled
def _forward(lower: Floats, count: int, vector: Floats) -> None:
    for i in range(count):
        rest = vector[i]
        for k in range(i):
            rest -= lower[i, k] * vector[k]
        vector[i] = rest * lower[i, i]


@compiled
def _fill(
    model: Floats, known: Floats, rows: Ints, count: int, before: Ints, old: Floats, new: Floats, place: Ints
) -> None:
    """The neighbours' covariances. Those of pairs that the previous target also had are copied."""
    k = 0
    for i in range(count):
        while k < len(before) - 1 and before[k] < rows[i]:
            k += 1
        place[i] = k if before[k] == rows[i] else -1
        for j in range(i):
            kept = place[i] >= 0 and place[j] >= 0
            new[i, j] = old[place[i], place[j]] if kept else _between(model, known, rows[i], known, rows[j])
        new[i, i] = model[1] + model[3] + model[5] + known[rows[i], 3]


@compiled
def _solve(
    model: Floats,
    known: Floats,
    targets: Floats,
    rows: Ints,
    mean_precision: float,
    weights: Floats,
    variance: Floats,
) -> None:
    """Cells side by side mostly share their neighbours, and then share one factorisation."""
    size = rows.shape[1]
    old, new, lower = np.empty((size, size)), np.empty((size, size)), np.empty((size, size))
    ones, vector = np.empty(size), np.empty(size)
    before, place = np.empty(size, dtype=np.int64), np.empty(size, dtype=np.int64)
    for i in range(size):
        before[i] = -1
    count, precision = 0, 0.0
    for target in range(len(rows)):
        same = True
        for i in range(size):
            same &= rows[target, i] == before[i]
        if not same:
            count, precision = 0, mean_precision
            for i in range(size):
                count += rows[target, i] < len(known)
                ones[i] = 1
            _fill(model, known, rows[target], count, before, old, new, place)
            _factorise(new, count, lower)
            _forward(lower, count, ones)
            for i in range(count):
                precision += ones[i] ** 2
            for i in range(size):
                before[i] = rows[target, i]
            old, new = new, old

        for i in range(count):
            vector[i] = _between(model, known, before[i], targets, target)
        _forward(lower, count, vector)
        left, shortfall = model[1] + model[3] + model[5], 1.0
        for i in range(count):
            left -= vector[i] ** 2
            shortfall -= vector[i] * ones[i]
        multiplier = shortfall / precision
        variance[target] = max(left + multiplier * shortfall, 0.0)
        for i in range(count):
            vector[i] += multiplier * ones[i]
        for i in range(count - 1, -1, -1):
            weight = vector[i] * lower[i, i]
            weights[target, i] = weight
            for k in range(i):
                vector[k] -= lower[i, k] * weight
