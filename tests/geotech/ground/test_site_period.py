import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.site_period import shear_wave_velocity_m_s
from soil_columns import boring, columns_of, jump_at


def test_velocity_from_n():
    n_value, clayey = np.array([8, 8, 0, 64, 125]), np.array([True, False, False, True, False])
    assert shear_wave_velocity_m_s(n_value, clayey, Catalog()) == approx(
        [200, 160, 50, 292.4, 294.7], abs=0.05
    )
    assert jump_at(lambda n: shear_wave_velocity_m_s(n, np.array([True, True]), Catalog()), 1) < 1e-6


@pytest.mark.parametrize(("depth_m", "ground_type"), [(7.9, 1), (8.1, 2), (23.9, 2), (24.1, 3)])
def test_ground_type_of_sand_on_rock(depth_m, ground_type):
    site = columns_of(boring([(depth_m, "砂"), (30, "砂岩")], [(2, 6), (4, 10)])).site
    assert (site.tg_s[0], site.ground_type[0]) == (approx(4 * depth_m / 160), ground_type)


def test_a_firm_layer_over_soft_ground_is_no_base():
    layers = [(2, "砂礫"), (12, "粘土"), (16, "砂礫")]
    site = columns_of(boring(layers, [(1, 300), (5, 1), (13, 50), (14, 60), (15, 70)])).site
    assert site.tg_s[0] == approx(4 * (2 / 294.72 + 10 / 100), rel=1e-4)


def test_a_hole_that_stops_in_soft_ground_does_not_pass_for_firm():
    assert columns_of(boring([(4, "粘土")], [(2, 1)])).site.tg_s[0] == approx(4 * 20 / 100)


@pytest.mark.parametrize(
    ("last", "counts", "known_m"),
    [
        ("砂岩", [], 20),
        ("砂礫", [50, 50, 50], 20),
        ("砂礫", [20, 50, 50], 9),
        ("粘土", [25, 25, 25], 20),
        ("コンクリート", [], 9),
    ],
)
def test_a_hole_that_ends_in_the_base_is_not_short(last, counts, known_m):
    logs = boring([(5, "砂"), (9, last)], [(3, 5), *zip((6, 7, 8), counts, strict=False)])
    assert columns_of(logs).known_depth_m[0] == known_m
