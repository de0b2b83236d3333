import numpy as np
import pytest

from liqmap.mapping.surface.groundwater import contradicted_levels, estimated_levels, landform_levels
from surface_cases import CHANNEL, HILL, PLAIN, sites


def estimate(*neighbours, by_landform=None):
    """At the origin, on the plain. Each neighbour is (distance, level, landform)."""
    distances_m, levels_m, units = zip((0, np.nan, PLAIN), *neighbours, strict=True)
    levels_m = np.array(levels_m)
    where = sites([(distance_m, 0) for distance_m in distances_m], units)
    estimates = estimated_levels(where, levels_m, ~np.isnan(levels_m), by_landform or {})
    assert np.isnan(estimates[1:]).all(), "a level that was read is left alone"
    return estimates[0]


def test_one_odd_reading_does_not_move_the_estimate():
    assert estimate((100, 1.0, PLAIN), (100, 1.5, PLAIN), (100, 18.0, PLAIN)) == 1.5


def test_the_same_landform_outweighs_a_nearer_boring_on_another():
    assert estimate((50, 0.5, CHANNEL), (200, 2.0, PLAIN)) == 2.0


def test_hills_and_far_borings_say_nothing():
    neighbours = (10, 4.0, HILL), (1500, 3.0, PLAIN)
    assert np.isnan(estimate(*neighbours))
    assert np.isnan(estimate())
    assert estimate(*neighbours, by_landform={"flood_plain": 1.2}) == 1.2


def test_an_estimate_is_never_deep_enough_to_rule_liquefaction_out():
    assert estimate((10, 12.0, PLAIN)) == 5


def test_a_landform_needs_five_readings_for_a_median():
    where, levels_m = sites(np.zeros((10, 2)), [PLAIN] * 6 + [CHANNEL] * 4), np.arange(10.0)
    assert landform_levels(where, levels_m, levels_m > 0) == {"flood_plain": 3}


@pytest.mark.parametrize(
    ("own_m", "collar_m", "others_m", "unit", "doubted"),
    [
        (8, 5, [1, 1.5, 2], PLAIN, True),
        (8, np.nan, [1, 1.5, 2], PLAIN, True),
        (8, 5, [1, 1.5, 1.5, 2, 9], PLAIN, True),  # two slips do not vouch for each other
        (4, 5, [1, 1.5, 2], PLAIN, False),
        (8, 11, [1, 1.5, 2], PLAIN, False),  # through an embankment
        (8, 5, [1, 1, 1.5, 7, 9], PLAIN, False),
        (8, 5, [1, 2], PLAIN, False),
        (8, 5, [1, 1.5, 2], HILL, False),
    ],
)
def test_a_level_far_below_its_neighbours_is_contradicted(own_m, collar_m, others_m, unit, doubted):
    count = len(others_m)
    where = sites([(100 * place, 0) for place in range(count + 1)], [unit] + [PLAIN] * count)
    levels_m, collars_m = np.array([own_m, *others_m], dtype=float), np.array([collar_m] + [5.0] * count)
    usual_m = contradicted_levels(where, levels_m, collars_m, np.ones(count + 1, dtype=bool))[0]
    assert usual_m == 1.5 if doubted else np.isnan(usual_m)
