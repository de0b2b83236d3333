from dataclasses import replace

import numpy as np
import pytest

from liqmap.geotech.indices.potential import DepthWeight
from liqmap.mapping.indices.short_holes import Profiles, fit_rule, remainder
from surface_cases import HILL, PLAIN, sites

CONTINUES = ((0.0, 1.0), (0.0, 1.0))


def profiles(points, depths_m, severity, unit=PLAIN):
    """`severity` is 1 − FL, for each boring and metre. The weight of a metre is 10 − 0.5 z at its middle."""
    depths_m, middles_m = np.array(depths_m, dtype=float), np.arange(20) + 0.5
    parts = np.array(severity) * (10 - 0.5 * middles_m) * (middles_m < depths_m[:, None])
    below = np.pad(parts[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    return Profiles(sites(points, unit), below, depths_m, depths_m, DepthWeight())


def test_alone_a_short_boring_continues_its_last_metres():
    # The weight between 10 and 20 m is 25.
    assert remainder(profiles([(0, 0)], [10], 0.4), CONTINUES, 3000) == pytest.approx([10])


@pytest.mark.parametrize(
    ("distance_m", "unit", "expected"), [(0, PLAIN, 5), (100, PLAIN, 10 / 3), (4000, PLAIN, 0), (0, HILL, 0)]
)
def test_a_deep_neighbour_tells_of_loose_sand_below(distance_m, unit, expected):
    # The rule misses 10 at the neighbour, whose weight is 100 / (100 + distance) against the rule's 1.
    both = profiles([(0, 0), (distance_m, 0)], [10, 20], [0] * 10 + [0.4] * 10, [PLAIN, unit])
    assert remainder(both, CONTINUES, 3000) == pytest.approx([expected, 0])


def test_a_neighbour_that_met_rock_higher_up_does_not_lower_the_remainder():
    both = profiles([(0, 0), (0, 0)], [10, 9], 0.4)
    on_rock = replace(both, known_m=np.array([10.0, 20.0]))
    assert remainder(on_rock, CONTINUES, 3000) == pytest.approx([10, 0])


def test_the_remainder_is_never_negative():
    both = profiles([(0, 0), (0, 0)], [10, 20], [[0] * 20, [0.9] * 10 + [0] * 10])
    assert remainder(both, CONTINUES, 3000).tolist() == [0, 0]


def test_the_rule_is_learnt_from_deep_borings_and_is_a_default_without_them():
    uniform = profiles(np.zeros((30, 2)), [20] * 30, np.linspace(0, 0.6, 30)[:, None])
    lowland, hills = fit_rule(uniform)
    assert lowland == pytest.approx((0, 1), abs=1e-3)
    assert hills == (0, 0.9)
