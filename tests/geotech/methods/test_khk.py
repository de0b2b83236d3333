import pytest
from pytest import approx

from liqmap.base.errors import UsageError
from liqmap.geotech.methods.triggering import Reason
from soil_columns import at_first_point, calculated, hand_site


@pytest.mark.parametrize(
    ("motion", "load", "cw", "fl"),
    [
        ("level1", 0.88 * (0.15 * 0.8 * 0.6 * 2) * 1.6, 1, 1.1755),
        ("type1", 0.88 * (0.15 * 2 * 0.8 * 0.7 * 2) * 1.6, 1.4565, 0.7338),
        ("type2", 0.88 * (0.15 * 2 * 0.8 * 0.7 * 2) * 1.6, 1.4565, 0.7338),
    ],
)
def test_by_hand(motion, load, cw, fl):
    # N1 = 17/(100/98 + 0.7) = 9.881;  Na = 12.413;  RL = 0.23833
    keys = {"importance": "I", "regional_zone": "B", "ground_type": 2}
    point = at_first_point(calculated(hand_site(fines_pct=20), "khk", motion=motion, **keys))
    assert [point[name] for name in ("rl", "l", "cw", "fl")] == approx([0.23833, load, cw, fl], rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "kh"),
    [
        ({}, 0.6),
        ({"regional_zone": "特A", "level2_factor": 3}, 0.9),
        ({"motion": "level1", "importance": "III", "regional_zone": "C", "ground_type": 1}, 0.042),
    ],
)
def test_seismic_coefficient(keys, kh):
    assert calculated(hand_site(), "khk", **keys).triggering.boring_steps["kh"][0] == approx(kh)


@pytest.mark.parametrize("importance", ["II", "III"])
@pytest.mark.parametrize("pga_gal", [None, 300])
def test_level_2_is_refused_for_lesser_importance(importance, pga_gal):
    with pytest.raises(UsageError, match=f"no Level 2 check for importance {importance}"):
        calculated(hand_site(), "khk", importance=importance, pga_gal=pga_gal)


@pytest.mark.parametrize(("clay_pct", "reason"), [(20, Reason.ASSESSED), (21, Reason.FINE_OR_PLASTIC)])
def test_clayey_soil_is_left_out(clay_pct, reason):
    assert at_first_point(calculated(hand_site(fines_pct=30, clay_pct=clay_pct), "khk"))["reason"] == reason
