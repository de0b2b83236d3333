"""Spatial block cross-validation of a map, beside simple baselines.

Whole blocks are held out, because logs lie in clusters and a boring's twin would give its value away.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.geotech.indices.potential import PL_LIMITS
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import with_averages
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


def _gather(observed: Floats, folds: Ints, by_fold: dict[int, dict[str, Floats]]) -> HeldOut:
    columns = {name: np.zeros(len(folds)) for name in ("map", *BASELINES, "p05", "p95")}
    for fold, predicted in by_fold.items():
        for name, values in predicted.items():
            columns[name][folds == fold] = values
    p05, p95 = columns.pop("p05"), columns.pop("p95")
    return HeldOut(observed, columns, p05, p95)


def cross_validate(interpolator: Interpolator, observed: Observations) -> tuple[dict[str, Any], Floats]:
    """The content of validation.json, and each boring's estimate from the other blocks."""
    folds, block_size_m = block_folds(observed.sites.points)
    summary: dict[str, Any] = {"estimator": interpolator.settings.estimator, "borings": len(observed)}
    if len(observed) < LEAST_BORINGS or not folds.any():
        return summary | {"validated": False}, np.full(len(observed), np.nan)
    by_fold = {
        fold: _predict_fold(interpolator, observed.take(folds != fold), observed.sites.take(folds == fold))
        for fold in np.unique(folds).tolist()
    }
    held_out = _gather(observed.sites.at_own_rung(observed.values), folds, by_fold)
    lowland = ~observed.sites.on_low_landform
    return summary | {
        "validated": True,
        "block_size_m": block_size_m,
        "folds": len(by_fold),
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


def scores(held_out: HeldOut) -> dict[str, Any]:
    observed, estimates = held_out.observed, held_out.estimates
    inside = (held_out.p05 <= observed) & (observed <= held_out.p95)
    return {
        "borings": len(observed),
        "map": errors(observed, estimates["map"]) | {"coverage_90": round(float(inside.mean()), 4)},
        "baselines": {name: errors(observed, estimates[name]) for name in BASELINES},
    }


def errors(observed: Floats, estimate: Floats) -> dict[str, Any]:
    """Classes here are three: PL up to 5, up to 15, and above."""
    true_class, mapped_class = (np.searchsorted(PL_LIMITS[1:], pl) for pl in (observed, estimate))
    confusion = np.bincount(3 * true_class + mapped_class, minlength=9).reshape(3, 3)
    high = confusion[2]
    return {
        "rmse": round(float(np.sqrt(np.mean((estimate - observed) ** 2))), 3),
        "bias": round(float(np.mean(estimate - observed)), 3),
        "class_accuracy": round(float(np.trace(confusion) / len(observed)), 4),
        "high_mapped_low": round(float(high[0] / high.sum()), 4) if high.any() else None,
        "confusion": confusion.tolist(),  # rows observed, columns mapped
    }
