import numpy as np
import pytest
from scipy.spatial.distance import cdist

from liqmap.mapping.surface.fitting import LEAST_TO_FIT, fit_model
from liqmap.mapping.surface.model import SurfaceModel
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.regional import regional_levels
from surface_cases import CHANNEL, PLAIN, borings, fitted, scattered, sites


def test_the_default_covariance_stands_in_below_the_least_count():
    assert fit_model(scattered(LEAST_TO_FIT - 1), PL).default_covariance
    assert not fit_model(scattered(LEAST_TO_FIT), PL).default_covariance


def test_a_known_noise_and_landform_effect_are_recovered():
    random = np.random.default_rng(0)
    points, channel = random.uniform(0, 4000, (600, 2)), random.random(600) < 0.3
    field = np.linalg.cholesky(0.5 * np.exp(-cdist(points, points) / 800)) @ random.normal(size=600)
    root = 4 + 1.5 * channel + field + random.normal(0, 0.5, 600)
    model = fit_model(borings(points, root**2, np.where(channel, CHANNEL, PLAIN)), PL)
    assert model.rungs[0].scale * np.sqrt(model.kernel.nugget) == pytest.approx(0.5, abs=0.1)
    plain, old_channel = model.trend(sites([(0, 0), (0, 0)], [PLAIN, CHANNEL]))[:, 0]
    assert old_channel - plain == pytest.approx(1.5, abs=0.2)


def test_a_model_survives_being_pinned():
    model = fit_model(scattered(40), PL)
    assert SurfaceModel.model_validate_json(model.model_dump_json()) == model


def test_beyond_the_search_radius_each_region_keeps_its_own_level():
    west = scattered(40).sites.points
    observed = borings(np.vstack([west, west + np.array([30_000, 0])]), [2] * 40 + [25] * 40)
    low, high = (
        fitted(observed, search_radius_m=1000).predict(observed, sites([(5200, 0), (28_800, 0)])).centre
    )
    assert low**2 < 5 and high**2 > 15


def test_regional_levels_are_bilinear_between_nodes_and_zero_elsewhere():
    terms = {"region:0,0": 1.0, "region:-1,0": 3.0, "mean": 9.0}
    points = np.array([(0, 0), (-1000, 0), (-2000, 2000), (50_000, 0)], dtype=float)
    np.testing.assert_allclose(regional_levels(points, [terms])[:, 0], [1, 1.5, 1, 0])
