"""What must hold for any ground, under every method that gives FL."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.inputs.logs.log import to_tables
from soil_columns import columns_of, log_of

FL_METHODS = [name for name in METHODS if name != "port"]
NAMES = ["砂", "シルト質砂", "砂礫", "砂質シルト", "粘土", "腐植土", "盛土", "砂岩", "アスファルト", "?"]
WATER = [0, 0.4, 1.3, 3, 9, 12, 30, [], [(np.nan, "dry")], [(-1, "level")]]
ROUNDING = 1e-9
SOME = np.random.default_rng(2011).permutation(300)[:40]

each_method = pytest.mark.parametrize("method", FL_METHODS)
each_integration = pytest.mark.parametrize("integration", ["slices", "linear"])


def random_boring(random):
    bottoms_m = np.cumsum(random.choice([0.1, 0.5, 1, 2.5, 7], random.integers(1, 8))).round(1)
    depths_m = np.unique(random.uniform(0, bottoms_m[-1], random.integers(0, 15)).round(1))
    samples = {
        depth_m: {
            "fines_pct": random.choice([0, 5, 10, 35, 60, 100]),
            "plasticity_index": random.choice([np.nan, 0, 30]),
            "d50_mm": random.choice([np.nan, 0.005, 0.2, 2, 30]),
        }
        for depth_m in depths_m[random.random(len(depths_m)) < 0.3]
    }
    return log_of(
        [(bottom_m, str(random.choice(NAMES))) for bottom_m in bottoms_m],
        [(depth_m, random.choice([0, 1, 3, 6, 10, 15, 25, 50, 300])) for depth_m in depths_m],
        WATER[random.integers(len(WATER))],
        samples,
    )


@cache
def batches():
    random = np.random.default_rng(1964)
    logs = to_tables([random_boring(random) for _ in range(300)], Catalog())
    shares = np.random.default_rng(1995).choice([0, 0.5, 0.95, 1, 1], len(logs.tests))
    looser = replace(logs, tests=logs.tests.assign(n_value=logs.tests["n_value"] * shares))
    return {"all": logs, "looser": looser, "some": logs.take(SOME), "none": Logs.from_rows({})}


@cache
def columns_with(batch, soil_table):
    return columns_of(batches()[batch], soil_table=soil_table)


def calculated(batch, method, around=None, **keys):
    conditions = Conditions(method=method, **keys)
    columns = columns_with(batch, METHODS[method].soil_table(conditions))
    return calculate(columns, conditions, around or Surroundings())


def pl_of(batch, method, integration, pga_gal):
    calculation = calculated(batch, method, integration=integration, pga_gal=pga_gal, motion="type2")
    return calculation.indices.borings["pl"][calculation.columns.tested]


@each_method
@each_integration
def test_pl_lies_within_0_and_100_and_never_falls_with_more_shaking(method, integration):
    pl = np.array([pl_of("all", method, integration, gal) for gal in (5, 150, 151, 400, 5000)])
    assert pl.min() >= 0
    assert 50 < pl.max() <= 100 + ROUNDING
    assert np.diff(pl, axis=0).min() >= -ROUNDING


# The railway formula steps down at Dr = 60% under less than one atmosphere; docs/methods.md says so.
@pytest.mark.parametrize("method", [name for name in FL_METHODS if name != "railway"])
@each_integration
def test_a_lower_n_never_lowers_pl(method, integration):
    rise = pl_of("looser", method, integration, 350) - pl_of("all", method, integration, 350)
    assert rise.min() >= -ROUNDING
    assert rise.max() > 1


@each_method
def test_a_boring_with_no_test_is_unknown_not_safe(method):
    calculation = calculated("all", method, pga_gal=350)
    logs = batches()["all"]
    untested = np.bincount(logs.tests["boring"], minlength=len(logs)) == 0
    assert untested.any()
    for name in (
        "pl",
        "pl_class",
        "pl_prime",
        "reliability",
        "h1_m",
        "h2_m",
        "settlement_cm",
        "surface_damage",
    ):
        assert list(np.isnan(calculation.indices.borings[name])) == list(untested), name
    assert np.isfinite(calculation.triggering.fl[calculation.triggering.assessed]).all()


@each_method
@each_integration
def test_a_result_does_not_depend_on_the_rest_of_the_batch(method, integration):
    whole, part = (
        calculated(batch, method, pga_gal=350, integration=integration).indices.borings
        for batch in ("all", "some")
    )
    for name, values in part.items():
        np.testing.assert_array_equal(values, whole[name][SOME], name)


@each_method
def test_no_borings_give_no_results(method):
    assert len(calculated("none", method, pga_gal=350).indices.borings["pl"]) == 0


@each_method
@each_integration
@pytest.mark.parametrize("limit", [5, 15])
def test_pl_is_at_its_limit_under_the_threshold_acceleration(method, integration, limit):
    keys = {"integration": integration, "pga_gal": 200}
    gal = calculated("all", method, **keys).indices.borings[f"pga_pl{limit}_gal"]
    around = Surroundings(pga_gal=np.nan_to_num(gal, nan=2000))
    pl = calculated("all", method, around=around, **keys).indices.borings["pl"]
    found = gal > 1  # soil with no strength at all is past the limit under any shaking
    assert found.sum() > 10
    assert pl[found] == approx(limit)
    assert np.nanmax(pl[np.isnan(gal)]) <= limit
