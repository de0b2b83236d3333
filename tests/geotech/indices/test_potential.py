import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.indices.farthest_liquefaction import radius_km
from liqmap.geotech.indices.potential import DepthWeight, pl_below, pl_class, point_weights
from soil_columns import boring, calculated, columns_of, hand_site, of_boring


def without_strength(depth_m):
    """Clean sand at N = 0 has FL = 0 under the 2002 code, so PL is the integral of the weight."""
    return boring([(depth_m, "砂")], [(depth_m / 2, 0)], 0, {depth_m / 2: {"fines_pct": 0}})


@pytest.mark.parametrize(
    ("depth_m", "weight", "pl", "pl_prime", "reliability"),
    [
        (30, "standard", 100, 100 / 15, 1),
        (10, "standard", 75, 75 * 2 / 15, 0.5),
        (10, "scaled", 75, 50 * 2 / 15, 0.5),
    ],
)
def test_pl_and_pl_prime(depth_m, weight, pl, pl_prime, reliability):
    result = of_boring(calculated(without_strength(depth_m), "jra2002", pl_prime_weight=weight))
    assert [result["pl"], result["pl_prime"], result["reliability"]] == approx([pl, pl_prime, reliability])


def test_classes_include_their_upper_limits():
    classes = pl_class(np.array([0, 1e-9, 5, 5.01, 15, 15.01, np.nan]))
    np.testing.assert_array_equal(classes, [1, 2, 2, 3, 3, 4, np.nan])


def test_linear_weights_by_hand():
    # Between 2 and 8 m, where w = 9 and 6:  6/6 × (2 × 9 + 6) and 6/6 × (9 + 2 × 6)
    columns = columns_of(boring([(10, "砂")], [(2, 5), (8, 5)]))
    assert point_weights(columns, np.array([True, True]), "linear", DepthWeight()) == approx([24, 21])


def test_linear_integration_keeps_a_layer_with_one_test():
    assert of_boring(calculated(without_strength(10), "jra2002", integration="linear"))["pl"] == approx(75)


def test_pl_below_each_depth():
    calculation = calculated(without_strength(20), "jra2002")
    below = pl_below(calculation.columns, calculation.triggering.fl, DepthWeight())
    assert below[0] == approx((20 - np.arange(21)) ** 2 / 4)


def test_threshold_accelerations_by_hand():
    # One slice from 2 to 10 m weighs 56, and FL = 1 at 980 × 0.2397/(0.88 × 1.6) = 166.84 gal.
    result = of_boring(calculated(hand_site(fines_pct=20), "jra2002"))
    expected = [166.84 / (1 - 5 / 56), 166.84 / (1 - 15 / 56)]
    assert [result["pga_pl5_gal"], result["pga_pl15_gal"]] == approx(expected, rel=1e-4)


def test_clay_has_no_threshold():
    assert np.isnan(of_boring(calculated(hand_site(name="粘土"), "jra2002"))["pga_pl5_gal"])


def test_farthest_liquefaction():
    assert [radius_km(6), radius_km(8)] == approx([10.47, 363.1], rel=1e-3)
