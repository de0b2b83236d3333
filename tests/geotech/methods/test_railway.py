import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.methods import railway
from liqmap.geotech.methods.triggering import Reason
from soil_columns import at_first_point, calculated, hand_site, jump_at


@pytest.mark.parametrize(
    ("n_value", "dr_pct", "density_term"),
    [(10, 59.95, 0.21269), (20, 77.48, 0.31746)],  # 0.0882 √(10/1.7197);  0.0676 (√19.844 + 0.7303^4.52)
)
def test_by_hand(n_value, dr_pct, density_term):
    # s = 1.0197;  f = 0.065 (log 21 − log s) = 0.08539;  L = 0.88 × 0.15 × 0.85 × 1.2 × 1.6
    site = hand_site(n_value, fines_pct=20, d50_mm=0.2)
    calculation = calculated(site, "railway", regional_factor=0.85, ground_factor=1.2)
    point = at_first_point(calculation)
    assert [point["dr_pct"], point["r"], point["l"]] == approx(
        [dr_pct, density_term + 0.08539, 0.21542], rel=2e-4
    )
    assert calculation.evidence["railway"] == "provisional"


def test_grain_size_term_on_each_branch():
    f = railway.grain_size_term(np.array([0.05, 0.1, 1]), np.array([60, 9, 9]), np.ones(3), -1)
    assert f == approx([0.227, 0.0632 + 0.065, -0.084 + 0.065], abs=1e-4)


def test_formulas_meet_at_their_joints_under_one_atmosphere():
    def by_density(dr_pct):
        n_value = 2.5 * (dr_pct / 36) ** (1 / 0.37)
        return railway.density_term(n_value, np.ones(2), n_value, dr_pct)

    def by_grain_size(d50_mm, fines_pct):
        return railway.grain_size_term(d50_mm + np.zeros(2), fines_pct + np.zeros(2), np.ones(2), -1)

    assert jump_at(by_density, 60) < 1e-3
    assert jump_at(lambda d50_mm: by_grain_size(d50_mm, 10), 0.5) < 1e-3
    assert jump_at(lambda d50_mm: by_grain_size(d50_mm, 50.001), 0.075) < 1e-3
    assert jump_at(lambda fines_pct: by_grain_size(0.07, fines_pct), 50) < 1e-3


@pytest.mark.parametrize(
    ("site", "reason"),
    [
        ({"d50_mm": 0.019}, Reason.FINE_OR_PLASTIC),
        ({"d50_mm": 0.02}, Reason.ASSESSED),
        ({"d50_mm": 2}, Reason.ASSESSED),
        ({"d50_mm": 2.1}, Reason.TOO_COARSE),
        ({"name": "砂礫"}, Reason.ASSESSED),  # an assumed D50 rules nothing out
        ({"name": "粘土"}, Reason.FINE_OR_PLASTIC),
    ],
)
def test_soils_to_assess(site, reason):
    assert at_first_point(calculated(hand_site(**site), "railway"))["reason"] == reason
