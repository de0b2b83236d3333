"""Spatial block cross-validation of a map, beside simple baselines.

Whole blocks are held out, because logs lie in clusters and a boring's twin would give its value away.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import with_averages
from liqmap.mapping.surface.quantities import PL, Quantity
from liqmap.mapping.surface.sites import Observations, Sites

FOLDS = 10
LEAST_BORINGS = 10
BLOCK_SIZES_M = (1000, 500, 250, 125)  # the first that gives every fold a block
BASELINES = ("nearest", "idw", "landform_mean")
CLOSE_M = 30
_LEAST_CLOSE = 10


@dataclass(frozen=True)
class HeldOut:
    """What the map and each baseline give at borings that they have not seen."""

    observed: Floats
    estimates: dict[str, Floats]  # `map`, and the baselines
    p05: Floats
    p95: Floats

    def take(self, rows: Bools) -> "HeldOut":
        estimates = {name: values[rows] for name, values in self.estimates.items()}
        return HeldOut(self.observed[rows], estimates, self.p05[rows], self.p95[rows])


def block_folds(points: Floats, seed: int = 0) -> tuple[Ints, int]:
    """Each point's fold, and the size of the blocks."""
    for size_m in BLOCK_SIZES_M:
        blocks, block = np.unique(points // size_m, axis=0, return_inverse=True)
        if len(blocks) >= FOLDS:
            break
    return np.random.default_rng(seed).permutation(len(blocks))[block.ravel()] % FOLDS, size_m


def _predict_fold(interpolator: Interpolator, known: Observations, targets: Sites) -> dict[str, Floats]:
    """The map's estimate and range, and the baselines', from `known` alone."""
    interpolator = replace(interpolator, model=with_averages(interpolator.model, known))
    own = interpolator.predict(known, targets)
    return {
        "map": own.to_classify(interpolator.settings.classify_quantile),
        "p05": own.quantile(0.05),
        "p95": own.quantile(0.95),
    } | {name: interpolator.predict(known, targets, name).best for name in BASELINES}


def _hold_out(interpolator: Interpolator, observed: Observations, folds: Ints) -> HeldOut:
    columns = {name: np.zeros(len(folds)) for name in ("map", *BASELINES, "p05", "p95")}
    for fold in np.unique(folds).tolist():
        predicted = _predict_fold(
            interpolator, observed.take(folds != fold), observed.sites.take(folds == fold)
        )
        for name, values in predicted.items():
            columns[name][folds == fold] = values
    p05, p95 = columns.pop("p05"), columns.pop("p95")
    return HeldOut(observed.sites.at_own_rung(observed.values), columns, p05, p95)


def lowland_scores(interpolator: Interpolator, observed: Observations) -> dict[str, Any]:
    """At the borings off the hills, if there are any, and in the steps of the quantity's legend."""
    held_out = _hold_out(interpolator, observed, block_folds(observed.sites.points)[0])
    lowland = ~observed.sites.on_low_landform
    return scores(held_out.take(lowland | ~lowland.any()), interpolator.quantity)


def cross_validate(interpolator: Interpolator, observed: Observations) -> tuple[dict[str, Any], Floats]:
    """The content of validation.json, and each boring's estimate from the other blocks."""
    folds, block_size_m = block_folds(observed.sites.points)
    summary: dict[str, Any] = {"estimator": interpolator.settings.estimator, "borings": len(observed)}
    if len(observed) < LEAST_BORINGS or not folds.any():
        return summary | {"validated": False}, np.full(len(observed), np.nan)
    held_out = _hold_out(interpolator, observed, folds)
    lowland = ~observed.sites.on_low_landform
    return summary | {
        "validated": True,
        "block_size_m": block_size_m,
        "folds": len(np.unique(folds)),
        "model_refitted_in_folds": False,
        **scores(held_out),
        "rmse_floor": rmse_floor(observed.sites.points[lowland], held_out.observed[lowland]),
        "off_low_landform": scores(held_out.take(lowland)) if lowland.any() else None,
    }, held_out.estimates["map"]


def rmse_floor(points: Floats, values: Floats) -> float | None:
    """The error that no map can go below: the scatter between each boring and its nearest within 30 m."""
    if len(points) < _LEAST_CLOSE:
        return None
    distance_m, rows = scipy.spatial.KDTree(points).query(points, [2], distance_upper_bound=CLOSE_M)
    if (is_close := np.isfinite(distance_m[:, 0])).sum() < _LEAST_CLOSE:
        return None
    return round(float(np.sqrt(np.mean((values[is_close] - values[rows[is_close, 0]]) ** 2) / 2)), 3)


def scores(held_out: HeldOut, quantity: Quantity = PL) -> dict[str, Any]:
    observed, estimates = held_out.observed, held_out.estimates
    inside = (held_out.p05 <= observed) & (observed <= held_out.p95)
    return {
        "borings": len(observed),
        "map": errors(observed, estimates["map"], quantity) | {"coverage_90": round(float(inside.mean()), 4)},
        "baselines": {name: errors(observed, estimates[name], quantity) for name in BASELINES},
    }


def errors(observed: Floats, estimate: Floats, quantity: Quantity = PL) -> dict[str, Any]:
    """The classes are the steps of the legend, except that 0 and the step above it count as one."""
    limits = [limit for limit in quantity.limits if limit]
    size = len(limits) + 1
    true_class, mapped_class = (np.searchsorted(limits, values) for values in (observed, estimate))
    confusion = np.bincount(size * true_class + mapped_class, minlength=size**2).reshape(size, size)
    safest_first = confusion[::-1, ::-1] if quantity.more_is_safer else confusion
    worst = safest_first[-1]
    return {
        "rmse": round(float(np.sqrt(np.mean((estimate - observed) ** 2))), 3),
        "bias": round(float(np.mean(estimate - observed)), 3),
        "class_accuracy": round(float(np.trace(confusion) / len(observed)), 4),
        "too_safe": round(float(np.tril(safest_first, -1).sum() / len(observed)), 4),
        "too_red": round(float(np.triu(safest_first, 1).sum() / len(observed)), 4),
        "high_mapped_low": round(float(worst[0] / worst.sum()), 4) if worst.any() else None,
        "confusion": confusion.tolist(),  # rows observed, columns mapped
    }
