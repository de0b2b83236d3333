from dataclasses import replace

import numpy as np
import pytest

from liqmap.mapping.indices.definitions import INDICES
from liqmap.mapping.surface.estimators import Prediction
from liqmap.mapping.surface.quantities import PL
from surface_cases import CHANNEL, HILL, PLAIN, borings, fitted, scattered, sites

TARGETS = scattered(300, seed=9).sites


@pytest.mark.parametrize("estimator", ["kriging", "idw", "landform_mean"])
@pytest.mark.parametrize("count", [1, 2, 5, 30])
def test_a_few_borings_give_a_finite_estimate_inside_its_range(count, estimator):
    observed = scattered(count)
    prediction = fitted(observed, estimator=estimator).predict(observed, TARGETS)
    assert (prediction.quantile(0.05) >= 0).all()
    assert (prediction.quantile(0.05) <= prediction.best).all()
    assert (prediction.best <= prediction.quantile(0.95)).all()
    assert (prediction.exceedance(15) <= prediction.exceedance(5)).all()


def test_one_boring_leaves_the_class_in_doubt():
    observed = borings([(0, 0)], [10])
    prediction = fitted(observed).predict(observed, sites([(600, 0)]))
    assert 5 < prediction.best[0] < 15
    assert prediction.quantile(0.05)[0] < 5 and prediction.quantile(0.95)[0] > 15


def test_one_boring_of_zero_is_too_little_to_map_zero():
    observed = borings(scattered(1).sites.points, [0])
    prediction = fitted(observed).predict(observed, TARGETS)
    assert (prediction.exceedance(5) > 0.1).all() and (prediction.best > 0).all()


@pytest.mark.parametrize("count", [5, 80])
def test_borings_that_all_give_zero_map_zero(count):
    observed = borings(scattered(count).sites.points, np.zeros(count))
    prediction = fitted(observed).predict(observed, TARGETS)
    assert not prediction.best.any()
    assert (prediction.quantile(0.95) > 0).all(), "zero is an estimate, not a certainty"


def test_many_borings_on_one_spot_give_a_value_between_theirs():
    observed = borings([(500, 500)] * 40, [4, 16] * 20)
    assert 4 < fitted(observed).predict(observed, sites([(500, 500)])).best[0] < 16


def test_a_spike_among_zeros_stays_within_the_limits_of_pl():
    points = scattered(100).sites.points
    observed = borings(points, 100.0 * (points[:, 0] > 3000))
    best = fitted(observed).predict(observed, TARGETS).best
    assert best.min() == 0 and 90 < best.max() <= 100


def test_the_range_holds_about_nine_new_borings_in_ten():
    observed, new = scattered(200), scattered(1000, seed=1)
    prediction, pl = fitted(observed).predict(observed, new.sites), new.values[:, 0]
    assert 0.85 <= np.mean((prediction.quantile(0.05) <= pl) & (pl <= prediction.quantile(0.95))) <= 0.96


def test_kriging_beats_inverse_distance_where_the_landform_tells_nothing():
    observed, new = scattered(100), scattered(500, seed=1)
    interpolator = fitted(observed)
    kriging, idw = (
        np.mean((interpolator.predict(observed, new.sites, name).best - new.values[:, 0]) ** 2)
        for name in ("kriging", "idw")
    )
    assert kriging < idw


def test_a_landform_with_no_boring_follows_the_lowland_and_not_the_hills():
    points = scattered(80).sites.points
    hills = np.arange(80) >= 20
    observed = borings(points, np.where(hills, 0, 20), np.where(hills, HILL, PLAIN))
    assert (fitted(observed).predict(observed, sites(TARGETS.points, CHANNEL)).best > 15).all()


def test_the_simple_estimators_by_hand():
    observed = borings([(0, 0), (300, 0), (0, 1e7)], [10, 20, 30], [PLAIN, CHANNEL, CHANNEL])
    interpolator, target = fitted(observed), sites([(100, 0)], CHANNEL)
    expected = {"idw": (4 * 10 + 20) / 5, "nearest": 10, "landform_mean": 25}
    for name, pl in expected.items():
        assert interpolator.predict(observed, target, name).best[0] == pytest.approx(pl)


def test_quantiles_and_chances_by_hand():
    none = np.empty((1, 0))
    prediction = Prediction(PL, np.array([10.0]), np.array([3.0]), np.array([1.0]), none, none)
    assert prediction.quantile(0.95)[0] == pytest.approx((3 + 1.6449) ** 2, abs=1e-3)
    assert prediction.exceedance(16)[0] == pytest.approx(0.1587, abs=1e-4)
    assert prediction.to_classify(0.8413)[0] == pytest.approx(16, abs=0.01)
    assert prediction.to_classify(0.5)[0] == 10, "a cautious map is never below the best estimate"
    crust = replace(prediction, quantity=INDICES["h1_m"].quantity)
    assert crust.to_classify(0.8413)[0] == pytest.approx(4, abs=0.01), "a thin crust is the unsafe side"


def test_a_quarter_of_the_estimate_follows_the_nearest_lowland_borings():
    observed = borings([(0, 0), (300, 0), (110, 0)], [10, 19, 0], [PLAIN, PLAIN, HILL])
    interpolator, target = fitted(observed), sites([(100, 0)])
    alone = replace(interpolator, model=interpolator.model.model_copy(update={"idw_share": 0}))
    blend, kriging = (own.predict(observed, target) for own in (interpolator, alone))
    assert blend.best[0] == pytest.approx(0.75 * kriging.best[0] + 0.25 * (8 * 10 + 19) / 9)
    assert blend.weights[0, :3] == pytest.approx(0.75 * kriging.weights[0, :3] + np.array([8, 1, 0]) / 36)
