import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.geotech.indices import reduction
from soil_columns import boring, calculated, hand_site


def looked_up(factor, *inputs, **options):
    return factor(*np.array(inputs, dtype=float)[:, None], Catalog(), **options)[0]


@pytest.mark.parametrize(
    ("fl", "shallow_weak", "shallow_strong", "deep"),
    [
        (1 / 3, 0, 1 / 6, 1 / 3),
        (2 / 3, 1 / 3, 2 / 3, 2 / 3),
        (1, 2 / 3, 1, 1),
        (1.001, 1, 1, 1),
        (np.nan, 1, 1, 1),
    ],
)
def test_jra_level_2_with_inclusive_limits(fl, shallow_weak, shallow_strong, deep):
    cells = [(0.3, 10), (0.31, 10), (0.3, 10.1), (0.31, 20)]
    factors = [looked_up(reduction.jra_factor, fl, *cell) for cell in cells]
    assert factors == approx([shallow_weak, shallow_strong, deep, deep])


@pytest.mark.parametrize(
    ("fl", "shallow", "deep"),
    [
        (0.5, [0, 0, 0.05, 0.1], [0, 0.05, 0.1, 0.2]),
        (0.75, [0, 0.05, 0.1, 0.2], [0.05, 0.1, 0.2, 0.5]),
        (1, [0.05, 0.1, 0.2, 0.5], [0.1, 0.2, 0.5, 1]),
        (1.01, [1] * 4, [1] * 4),
    ],
)
def test_aij_1988_table(fl, shallow, deep):
    for depth_m, expected in ((10, shallow), (15, deep)):
        assert [looked_up(reduction.aij1988_factor, fl, na, depth_m) for na in (8, 14, 20, 21)] == expected


@pytest.mark.parametrize(
    ("fl", "na", "depth_m", "beta"),
    [(0.5, 10, 9.9, 0.1), (0.5, 10, 10, 0.2), (0.5, 20, 5, 0.35), (0.9, 30, 5, 1), (1, 10, 5, 1)],
)
def test_aij_chart(fl, na, depth_m, beta):
    assert looked_up(reduction.aij_factor, fl, na, depth_m) == approx(beta)


@pytest.mark.parametrize(("method", "beta"), [("aij1988", 0), ("aij2019", 0.1)])
def test_each_aij_edition_uses_its_own_factor(method, beta):
    calculation = calculated(hand_site(fines_pct=0), method, pga_gal=350)  # Na = 10, FL = 0.4
    assert calculation.indices.points["de"] == approx([beta])


def test_a_given_acceleration_has_no_other_motion_to_compare_with():
    assert "de_smaller" not in calculated(hand_site(), "jra2002", pga_gal=300).indices.points


def test_a_layer_has_the_mean_and_the_least_of_its_factors():
    # Below the water table N = 1 stands for 2 m, with DE = 0, and N = 50 for 6 m.
    site = boring([(2, "粘土"), (10, "砂")], [(1, 5), (3, 1), (5, 50)], water=2)
    layers = calculated(site, "jra2002", motion="type2").indices.layers
    assert [list(layers[name]) for name in ("de", "de_smaller", "de_least")] == [[1, 0.75], [1, 0.75], [1, 0]]
    assert layers["de_level1"] == approx([1, (2 / 6 + 6) / 8])
    assert np.isnan(calculated(boring([(10, "砂")]), "jra2002").indices.layers["de"]).all()


def test_a_layers_smaller_de_counts_the_other_motion_where_this_one_holds():
    # N1 = 27 gives RL = 0.516. Type II: FL = 2 RL/(0.88 × 0.85 × 0.8 × 1.6) = 1.08.
    # Type I: FL = RL/(0.88 × 1.2 × 0.5 × 1.6) = 0.61 with R > 0.3, so DE = 2/3.
    keys = {"motion": "type2", "ground_type": 1, "regional_zone": "B1"}
    layers = calculated(hand_site(27, fines_pct=0), "jra2017", **keys).indices.layers
    assert [layers["de"][0], layers["de_smaller"][0]] == approx([1, 2 / 3])
