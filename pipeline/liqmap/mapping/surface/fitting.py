"""Fits the model by penalised likelihood, with nothing for the user to tune.

The likelihood is Vecchia's: each boring is predicted from its nearest among those before it in a shuffled
order, so that no matrix of all pairs is built.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import scipy

from liqmap.base.arrays import Floats, Ints
from liqmap.mapping.surface.kriging import Covariance, kriging_weights
from liqmap.mapping.surface.model import Rung, SurfaceModel, design_matrix, term_priors
from liqmap.mapping.surface.neighbours import nearest, weighted_sum
from liqmap.mapping.surface.quantities import PL, Quantity
from liqmap.mapping.surface.regional import PREFIX, regional_terms
from liqmap.mapping.surface.sites import Observations

LEAST_TO_FIT = 15
# Rounded from the fit to the Fukui plain, as shares of the variance. The search starts here.
DEFAULT_COVARIANCE = Covariance(0.25, 0.25, 200, 0.2, 10_000, 0.1, 1500)
# Kriging smooths over an edge that the landform does not show, and the nearest borings do not.
_IDW_SHARE = 0.25
# How far each parameter of the covariance may move from its default, as a natural logarithm.
_LOG_PRIOR_SPREAD, _MOST_LOG_STEP = 2.0, 4.0
_USUAL_SPREAD_WEIGHT = 5  # the number of borings that `usual_spread` counts for
_DIFFERENCE = 1e-5  # the step of the numerical gradient
_CONDITIONING = 20  # the earlier borings that each one is predicted from
_MOST_IN_LIKELIHOOD = 2500


def fit_model(observed: Observations, quantity: Quantity, threads: int = 1) -> SurfaceModel:
    observed = observed.take(np.random.default_rng(0).permutation(len(observed)))
    sites, roots = observed.sites, np.sqrt(observed.values)
    count, weight = len(observed), _USUAL_SPREAD_WEIGHT
    scales = np.sqrt((count * roots.var(axis=0) + weight * quantity.usual_spread**2) / (count + weight))
    earlier = _earlier_neighbours(sites.points)
    priors = term_priors(sites.units)
    design = design_matrix(sites)

    def trend_terms(covariance: Covariance) -> Floats:
        """Generalised least squares, with each term drawn towards 0."""
        both = np.column_stack([design, roots])
        white = _whiten(covariance, observed, earlier, np.arange(count), both)[0]
        terms, values = white[:, : len(priors)], white[:, len(priors) :]
        ridge = np.diag(1 / np.array(list(priors.values())))
        return np.asarray(np.linalg.solve(terms.T @ terms + ridge, terms.T @ values))

    covariance = DEFAULT_COVARIANCE
    by_default = count < LEAST_TO_FIT or not roots.std(axis=0).any()
    if not by_default:
        residuals = (roots - design @ trend_terms(covariance)) / scales
        typical = int(np.round(np.median(sites.rung)))
        covariance = _fit_covariance(observed, earlier, residuals[:, [typical]], threads)
    terms = trend_terms(covariance)
    rungs = [
        Rung(
            scale=_rounded(scale),
            terms={name: _rounded(value) for name, value in zip(priors, column, strict=True) if value},
            mean=0,
            landform_means={},
        )
        for scale, column in zip(scales, terms.T, strict=True)
    ]
    model = SurfaceModel(
        borings=count,
        default_covariance=by_default,
        covariance={name: _rounded(value) for name, value in covariance._asdict().items()},
        landform_counts=dict(pd.Series(sites.keys).value_counts().sort_index().items()),
        rungs=rungs,
        idw_share=_IDW_SHARE if quantity == PL else 0,
    )
    return with_averages(model, observed)


def with_averages(model: SurfaceModel, observed: Observations) -> SurfaceModel:
    """The model with its plain averages, by landform and by region, taken from these borings."""
    bare = [
        rung.model_copy(update={"terms": {k: v for k, v in rung.terms.items() if not k.startswith(PREFIX)}})
        for rung in model.rungs
    ]
    residuals = np.sqrt(observed.values) - model.model_copy(update={"rungs": bare}).trend(observed.sites)
    regional = regional_terms(observed.sites.points, residuals)
    means = pd.DataFrame(observed.values).groupby(observed.sites.keys).mean()
    rungs = [
        Rung(
            scale=rung.scale,
            terms=rung.terms | regional[place],
            mean=_rounded(observed.values[:, place].mean()),
            landform_means={key: _rounded(value) for key, value in means[place].items()},
        )
        for place, rung in enumerate(bare)
    ]
    return model.model_copy(update={"rungs": rungs})


def _fit_covariance(observed: Observations, earlier: Ints, residuals: Floats, threads: int) -> Covariance:
    # The first in the order lie far apart and tell the long range; the last tell the short one.
    rows = np.unique(np.linspace(0, len(observed) - 1, _MOST_IN_LIKELIHOOD).astype(np.int64))
    needed = np.unique(np.concatenate([rows, earlier[rows].ravel(), [len(observed)]]))
    kept = needed[:-1]
    observed, residuals = observed.take(kept), residuals[kept]
    earlier, rows = np.searchsorted(needed, earlier[kept]), np.searchsorted(needed, rows)

    def covariance_at(steps: Floats) -> Covariance:
        return Covariance(*(np.array(DEFAULT_COVARIANCE) * np.exp(steps)))

    def cost(steps: Floats) -> float:
        white, variance = _whiten(covariance_at(steps), observed, earlier, rows, residuals)
        penalty = np.sum((steps / _LOG_PRIOR_SPREAD) ** 2)
        return float((np.sum(white**2) + np.sum(np.log(variance)) + penalty) / len(rows))

    size = len(DEFAULT_COVARIANCE)
    bounds = [(-_MOST_LOG_STEP, _MOST_LOG_STEP)] * size
    with ThreadPoolExecutor(threads) as pool:

        def cost_and_slope(steps: Floats) -> tuple[float, Floats]:
            here, *beside = pool.map(cost, [steps, *(steps + _DIFFERENCE * np.eye(size))])
            return here, (np.array(beside) - here) / _DIFFERENCE

        options = {"maxiter": 20, "ftol": 1e-4}
        best = scipy.optimize.minimize(
            cost_and_slope, np.zeros(size), jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
    return covariance_at(best.x)


def _whiten(
    covariance: Covariance, observed: Observations, earlier: Ints, rows: Ints, values: Floats
) -> tuple[Floats, Floats]:
    """Each row's error when predicted from earlier ones, in standard deviations, and that variance."""
    sites, extra_variance = observed.sites, observed.extra_variance
    weights, variance = kriging_weights(
        covariance, sites, extra_variance, sites.take(rows), earlier[rows], mean_variance=0
    )
    variance += covariance.nugget * (1 + extra_variance[rows])
    errors = values[rows] - weighted_sum(earlier[rows], weights, values)
    return errors / np.sqrt(variance)[:, None], variance


def _earlier_neighbours(points: Floats) -> Ints:
    """The rows of each point's nearest among those before it, padded with the number of points."""
    count = len(points)
    earlier = np.full((count, _CONDITIONING), count, dtype=np.int64)
    start = 1
    while start < count:
        # At least four in five of the points searched come before any target of this round.
        end = min(count, start + start // 4 + 1)
        rows = nearest(points[:end], points[start:end], 2 * _CONDITIONING)[1]
        rows[rows >= np.arange(start, end)[:, None]] = count
        first = np.argsort(rows == count, axis=1, kind="stable")[:, :_CONDITIONING]
        earlier[start:end] = np.sort(np.take_along_axis(rows, first, axis=1), axis=1)
        start = end
    return earlier


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
