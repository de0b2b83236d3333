import numpy as np
import pytest
from pykrige.ok import OrdinaryKriging
from scipy.spatial.distance import cdist

from liqmap.mapping.surface.kriging import Covariance, kriging_weights
from liqmap.mapping.surface.neighbours import nearest
from surface_cases import CHANNEL, PLAIN, scattered, sites

ONE_RANGE = Covariance(0.2, 1.5, 600, 0, 1, 0, 1)


def test_ordinary_kriging_equals_pykrige():
    known, targets = scattered(25), scattered(40, seed=1).sites
    rows = np.tile(np.arange(25), (40, 1))
    weights, variance = kriging_weights(ONE_RANGE, known.sites, known.extra_variance, targets, rows)
    # PyKrige's range is three times the exponential's scale, and its variance includes the nugget.
    theirs = OrdinaryKriging(
        *known.sites.points.T,
        known.values[:, 0],
        variogram_model="exponential",
        variogram_parameters={"psill": 1.5, "range": 1800, "nugget": 0.2},
    ).execute("points", *targets.points.T)
    np.testing.assert_allclose(weights @ known.values[:, 0], theirs[0], atol=1e-9)
    np.testing.assert_allclose(variance + 0.2, theirs[1], atol=1e-9)


@pytest.mark.parametrize("mean_variance", [0, 0.3])
def test_reused_factorisations_equal_a_plain_solve_at_each_target(mean_variance):
    random = np.random.default_rng(0)
    known = sites(random.uniform(0, 3000, (60, 2)), random.choice([PLAIN, CHANNEL], 60))
    targets = sites(np.linspace((0, 0), (4500, 4500), 200), random.choice([PLAIN, CHANNEL], 200))
    doubt, rows = random.uniform(0, 2, 60), np.sort(nearest(known.points, targets.points, 8, 900)[1], axis=1)
    model = Covariance(0.2, 0.3, 200, 0.4, 5000, 0.1, 1500)

    def between(first, second):
        d, alike = cdist(first.points, second.points), first.unit[:, None] == second.unit
        return (
            0.3 * np.exp(-d / 200) + 0.4 * np.exp(-d / 5000) + alike * 0.1 * np.exp(-d / 1500) + mean_variance
        )

    weights, variance = kriging_weights(model, known, doubt, targets, rows, mean_variance)
    assert (rows[-1] == 60).all(), "the last target has no neighbour"
    for target, padded in enumerate(rows):
        own = padded[padded < 60]
        near = known.take(own)
        towards = between(near, targets.take(np.array([target])))[:, 0]
        expected = np.linalg.solve(between(near, near) + np.diag(0.2 * (1 + doubt[own])), towards)
        np.testing.assert_allclose(weights[target, : len(own)], expected, atol=1e-10)
        assert variance[target] == pytest.approx(0.8 + mean_variance - expected @ towards)


def test_twins_share_their_weight_by_their_error_variance():
    twins = sites([(0, 0), (0, 0)])
    weights, _ = kriging_weights(ONE_RANGE, twins, np.array([0.0, 2.0]), sites([(50, 0)]), np.array([[0, 1]]))
    np.testing.assert_allclose(weights, [[0.75, 0.25]])
