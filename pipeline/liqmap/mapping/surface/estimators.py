"""The estimators. Each gives, at every target, a best value and a normal distribution for its root."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from liqmap.base.arrays import Floats, Ints
from liqmap.mapping.surface.kriging import kriging_weights
from liqmap.mapping.surface.model import SurfaceModel
from liqmap.mapping.surface.neighbours import nearest, normalised, weighted_sum
from liqmap.mapping.surface.quantities import Quantity
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations, Sites

IDW_NEIGHBOURS = 12
# An estimate that is a mean of squares never reaches 0. It is set to 0 where the median is below this.
_AS_GOOD_AS_ZERO = 0.1
# That is so only while nine borings in ten would give no more than this: 0 reads as "safe".
_HARMLESS = 5.0
_BORINGS_SPENT_ON_FIT = 3  # as degrees of freedom


@dataclass(frozen=True)
class Prediction:
    """What a new boring at each target would give."""

    quantity: Quantity
    best: Floats
    centre: Floats  # of the root
    spread: Floats
    rows: Ints  # the borings behind each estimate, padded with their count
    weights: Floats

    def quantile(self, share: float) -> Floats:
        values = _root_quantile(self.centre, self.spread, share) ** 2
        return np.where(values < _AS_GOOD_AS_ZERO, 0, np.minimum(values, self.quantity.most))

    def exceedance(self, limit: float) -> Floats:
        return np.asarray(scipy.special.ndtr((self.centre - np.sqrt(limit)) / self.spread))

    def to_classify(self, cautious_quantile: float | None) -> Floats:
        """The best value or, for a cautious map, a quantile on the unsafe side of it."""
        if cautious_quantile is None:
            return self.best
        if self.quantity.more_is_safer:
            return np.minimum(self.best, self.quantile(1 - cautious_quantile))
        return np.maximum(self.best, self.quantile(cautious_quantile))


@dataclass(frozen=True)
class Interpolator:
    quantity: Quantity
    model: SurfaceModel
    settings: SurfaceSettings

    def predict(self, observed: Observations, targets: Sites, estimator: str | None = None) -> Prediction:
        return _ESTIMATORS[estimator or self.settings.estimator](self, observed, targets)

    @property
    def widening(self) -> float:
        """A variance fitted to few borings comes out too small. This widens the range, not the estimate."""
        return float(np.sqrt(1 + _BORINGS_SPENT_ON_FIT / self.model.borings))

    def spread(self, targets: Sites, variance: Floats | float) -> Floats:
        scales = np.broadcast_to(
            [rung.scale for rung in self.model.rungs], (len(targets), len(self.model.rungs))
        )
        total = variance + self.model.kernel.nugget + self.model.trend_variance(targets)
        return np.asarray(targets.at_own_rung(scales) * np.sqrt(total) * self.widening)


def with_assumptions(prediction: Prediction, observed: Observations) -> Prediction:
    """Widened to what a new boring would give with lab results, by the doubt in the borings behind it."""
    if observed.assumed_variance is None or not observed.assumed_variance.any():
        return prediction
    weights = np.abs(prediction.weights)
    variance = weighted_sum(prediction.rows, normalised(weights), observed.assumed_variance[:, None])[:, 0]
    return replace(prediction, spread=np.sqrt(prediction.spread**2 + variance))


def _kriging(using: Interpolator, observed: Observations, targets: Sites) -> Prediction:
    model, quantity, known = using.model, using.quantity, observed.sites
    distance_m, rows = nearest(
        known.points, targets.points, using.settings.neighbours, using.settings.reach_m
    )
    # In order of row, so that cells side by side share one factorisation.
    order = rows.argsort(axis=1)
    sorted_rows = np.take_along_axis(rows, order, axis=1)
    weights, variance = kriging_weights(
        model.kernel, known, observed.extra_variance, targets, sorted_rows, 1 / model.borings
    )
    residuals = np.sqrt(observed.values) - model.trend(known)
    centre = targets.at_own_rung(model.trend(targets) + weighted_sum(sorted_rows, weights, residuals))
    spread = using.spread(targets, variance)
    median = np.maximum(centre, 0) ** 2
    # The mean lies above the median, so each quantity takes whichever is on its unsafe side.
    best = median if quantity.more_is_safer else _mean_of_square(centre, spread / using.widening)
    if model.idw_share:
        nearness = np.take_along_axis(_nearness(known, targets, distance_m, rows), order, axis=1)
        share = np.where(nearness.any(axis=1), model.idw_share, 0.0)
        by_nearness = targets.at_own_rung(weighted_sum(sorted_rows, nearness, observed.values))
        # The blend stays within the 90% range.
        low, high = (_root_quantile(centre, spread, point) ** 2 for point in (0.05, 0.95))
        best = np.clip(best + share * (by_nearness - best), low, np.maximum(high, best))
        weights += share[:, None] * (nearness - weights)
    harmless = _root_quantile(centre, spread, 0.9) <= np.sqrt(_HARMLESS)
    best = np.where((median < _AS_GOOD_AS_ZERO) & harmless, 0, np.minimum(best, quantity.most))
    return Prediction(quantity, best, centre, spread, sorted_rows, weights)


def _nearness(known: Sites, targets: Sites, distance_m: Floats, rows: Ints) -> Floats:
    """Weights for the nearest borings on each target's own side: hills say nothing of the lowland below."""
    is_alike = np.append(known.on_low_landform, False)[rows] == targets.on_low_landform[:, None]
    counts = is_alike & (is_alike.cumsum(axis=1) <= IDW_NEIGHBOURS)
    # Cubes are sharper than plain IDW's squares: kriging has already done the averaging.
    inverse = counts / np.maximum(distance_m, 1)
    return normalised(inverse * inverse * inverse)


def _root_quantile(centre: Floats, spread: Floats, share: float) -> Floats:
    return np.asarray(np.maximum(centre + scipy.special.ndtri(share) * spread, 0))


def _mean_of_square(centre: Floats, spread: Floats) -> Floats:
    """E[max(z, 0)²] for a normal z."""
    ratio = centre / spread
    density = np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)
    return np.asarray((centre**2 + spread**2) * scipy.special.ndtr(ratio) + centre * spread * density)


def _by_distance(count: int) -> Callable[[Interpolator, Observations, Sites], Prediction]:
    def estimate(using: Interpolator, observed: Observations, targets: Sites) -> Prediction:
        distance_m, rows = nearest(observed.sites.points, targets.points, count)
        weights = normalised(1 / np.maximum(distance_m, 1) ** 2)
        return _around(using, targets, weighted_sum(rows, weights, observed.values), rows, weights)

    return estimate


def _landform_mean(using: Interpolator, observed: Observations, targets: Sites) -> Prediction:
    means = np.array(
        [[r.landform_means.get(unit.key, r.mean) for r in using.model.rungs] for unit in targets.units]
    )
    none = np.empty((len(targets), 0))
    return _around(using, targets, means[targets.unit], none.astype(np.int64), none)


def _around(using: Interpolator, targets: Sites, by_rung: Floats, rows: Ints, weights: Floats) -> Prediction:
    """A simple estimator has no variance of its own, so it gets that of ground with no boring near."""
    best = targets.at_own_rung(by_rung)
    best = np.where(best < _AS_GOOD_AS_ZERO, 0, best)
    return Prediction(
        using.quantity, best, np.sqrt(best), using.spread(targets, using.model.kernel.sill), rows, weights
    )


_ESTIMATORS = {
    "kriging": _kriging,
    "idw": _by_distance(IDW_NEIGHBOURS),
    "nearest": _by_distance(1),
    "landform_mean": _landform_mean,
}
