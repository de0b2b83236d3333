import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.base.errors import UsageError
from liqmap.geotech.methods import jra
from liqmap.geotech.methods.triggering import Reason
from soil_columns import at_first_point, behind_wall, boring, calculated, hand_site, jump_at, of_boring
from worked_examples import JRA1996_CSV, JRA1996_PRINTED, JRA2002_CSV, JRA2002_PRINTED, logs_of

REPORT = logs_of(JRA2002_CSV)


def printed_points(calculation, printed):
    slices = calculation.columns.slices
    points = np.flatnonzero(np.isin(slices.depth_m, printed["depth_m"]) & (slices.test >= 0))
    assert len(points) == len(printed)
    return points


def assert_as_printed(values, printed, digits):
    assert values == approx(printed.to_numpy(), abs=0.5 * 10**-digits + 1e-9)


def test_report_ground_type():
    site = calculated(REPORT, "jra2002").columns.site
    assert site.vs_m_s == approx([100.794, 125.992, 126.992, 121.464, 157.974, 181.096], abs=5e-4)
    assert site.tg_s[0] == approx(0.562, abs=5e-4)
    assert site.ground_type[0] == 2


@pytest.mark.parametrize(("motion", "suffix", "resistance"), [("type1", "I", "RL"), ("type2", "II", "R_II")])
def test_report_to_its_last_digit(motion, suffix, resistance):
    calculation = calculated(REPORT, "jra2002", motion=motion)
    columns, result, factors = calculation.columns, calculation.triggering, calculation.indices.points
    points = printed_points(calculation, JRA2002_PRINTED)
    assert list(np.flatnonzero(result.assessed)) == list(points)
    for values, heading, digits in (
        (columns.total_stress_kpa, "sigma_v", 3),
        (columns.effective_stress_kpa, "sigma_eff", 3),
        (result.steps["n1"], "N1", 2),
        (result.steps["na"], "Na", 2),
        (result.steps["rl"], "RL", 3),
        (result.resistance, resistance, 3),
        (result.load, f"L_{suffix}", 3),
        (result.fl, f"FL_{suffix}", 3),
        (factors["de"], f"DE_{suffix}", 3),
        (factors["de_level1"], "DE_level1", 3),
    ):
        assert_as_printed(values[points], JRA2002_PRINTED[heading], digits)
    assert_as_printed(factors["de_smaller"][points], JRA2002_PRINTED[["DE_I", "DE_II"]].min(axis=1), 3)


@pytest.mark.parametrize(
    ("motion", "integration", "pl"),
    [
        ("type1", "linear", 27.027),
        ("type2", "linear", 32.173),
        ("type1", "slices", 29.443),  # the report prints the first two; these were recomputed separately
        ("type2", "slices", 35.252),
    ],
)
def test_report_pl(motion, integration, pl):
    calculation = calculated(REPORT, "jra2002", motion=motion, integration=integration)
    assert of_boring(calculation)["pl"] == approx(pl, abs=5e-4)


@pytest.mark.parametrize("motion", ["type1", "type2"])
def test_report_flow_pressures(motion):
    calculation = calculated(
        REPORT, "jra2002", motion=motion, passive_coefficient=2, around=behind_wall(50, 6)
    )
    rows = calculation.indices.flow_pressures
    assert list(rows["bottom_m"]) == [1, 2.5, 7.5, 9.5, 12, 20.5]
    assert list(rows["liquefied"]) == [False, False, True, True, True, True]
    assert rows["top_kpa"] == approx([0, 38, 13.8, 39.3, 50.1, 64.35])
    assert rows["bottom_kpa"] == approx([38, 92, 39.3, 50.1, 64.35, 112.8])


def test_textbook_example_of_1996():
    calculation = calculated(logs_of(JRA1996_CSV), "jra1996", motion="type2", pga_gal=686)
    points = printed_points(calculation, JRA1996_PRINTED)
    assert calculation.triggering.fl[points] == approx(JRA1996_PRINTED["FL"].to_numpy(), abs=0.01)
    assert_as_printed(calculation.columns.effective_stress_kpa[points], JRA1996_PRINTED["sigma_eff"], 2)


def test_2012_by_hand():
    # N1 = 10;  Na = 1.2 × 10 + 10/18;  RL = 0.0882 √(12.556/1.7);  L = 0.88 × 0.45 × 1.6
    point = at_first_point(calculated(hand_site(fines_pct=20), "jra2012", ground_type=2))
    assert [point[name] for name in ("na", "r", "l", "fl")] == approx(
        [12.556, 0.2397, 0.6336, 0.3783], rel=2e-4
    )


def test_2017_by_hand():
    # Na = 40/30 × 12.47 − 2.47;  RL = 0.0882 √(14.157/1.7);  cw = 3.3 RL + 0.67;  L = 0.88 × 0.85 × 0.6 × 1.6
    keys = {"motion": "type2", "ground_type": 3, "regional_zone": "b1"}
    point = at_first_point(calculated(hand_site(fines_pct=20), "jra2017", **keys))
    assert [point[name] for name in ("na", "rl", "cw", "l")] == approx(
        [14.157, 0.25452, 1.5099, 0.71808], rel=2e-4
    )


@pytest.mark.parametrize(
    ("n1", "fines_pct", "before", "since"),
    [(0, 0, 0, 0.098), (5, 0, 0.151, 0.170), (5, 35, 0.202, 0.231), (10, 20, 0.240, 0.255)],
)
def test_2017_raises_the_strength_of_loose_and_silty_sand(n1, fines_pct, before, since):
    site = hand_site(n1, fines_pct=fines_pct)
    strengths = [at_first_point(calculated(site, method))["rl"] for method in ("jra2012", "jra2017")]
    assert strengths == approx([before, since], abs=5e-4)


@pytest.mark.parametrize("method", ["jra2002", "jra2017"])
def test_gravel_takes_no_credit_for_fines(method):
    point = at_first_point(calculated(hand_site(name="砂礫", fines_pct=20, d50_mm=8), method))
    assert point["na"] == approx(7.8326, abs=1e-4)  # (1 − 0.36 log 4) × 10


@pytest.mark.parametrize(
    ("formula", "joints"),
    [
        (lambda fc: jra.fines_factors(fc)[0], (10, 60)),
        (lambda fc: jra.fines_factors(fc)[1], (10,)),
        (jra.fines_factor_2017, (10, 40)),
        (lambda na: jra.cyclic_strength(na, 2002), (14,)),
        (lambda na: jra.cyclic_strength(na, 2017), (14,)),
        (lambda rl: jra.motion_factor(rl, "type2", Catalog()), (0.1,)),
    ],
)
def test_formulas_are_continuous(formula, joints):
    assert max(jump_at(formula, joint) for joint in joints) < 1e-7


def test_cw_has_the_small_step_that_the_code_prints():
    assert jump_at(lambda rl: jra.motion_factor(rl, "type2", Catalog()), 0.4) == approx(2 - 1.99)


@pytest.mark.parametrize(
    ("method", "keys", "khg"),
    [
        ("jra1996", {"ground_type": 1, "regional_zone": "C"}, 0.30 * 0.7),
        ("jra2002", {"ground_type": 3, "motion": "type2", "regional_factor": 0.85}, 0.60 * 0.85),
        ("jra2012", {"ground_type": 1, "regional_zone": "A1"}, 0.50 * 1.2),
        ("jra2017", {"ground_type": 3, "motion": "level1", "regional_zone": "B2"}, 0.18 * 0.85),
        ("jra2017", {"pga_gal": 490, "regional_zone": "C"}, 0.5),
    ],
)
def test_seismic_coefficient(method, keys, khg):
    assert calculated(hand_site(), method, **keys).triggering.boring_steps["khg"][0] == approx(khg)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"motion": "level1"}, "motion_not_in_method"),
        ({"regional_zone": "A1"}, "not_a_choice"),
        ({"ground_type": 4}, "not_a_choice"),
    ],
)
def test_what_the_2002_edition_lacks_is_refused(keys, code):
    with pytest.raises(UsageError) as raised:
        calculated(hand_site(), "jra2002", **keys)
    assert raised.value.code == code


@pytest.mark.parametrize(
    ("site", "reason"),
    [
        ({"fines_pct": 35, "plasticity_index": 30}, Reason.ASSESSED),
        ({"fines_pct": 36, "plasticity_index": 15}, Reason.ASSESSED),
        ({"fines_pct": 36, "plasticity_index": 16}, Reason.FINE_OR_PLASTIC),
        ({"fines_pct": 60}, Reason.ASSESSED),
        ({"name": "シルト質砂"}, Reason.ASSESSED),
        ({"name": "砂質シルト"}, Reason.ASSESSED),
        ({"name": "粘土"}, Reason.FINE_OR_PLASTIC),
        ({"name": "粘土", "fines_pct": 30}, Reason.ASSESSED),
        ({"name": "砂礫", "d50_mm": 10, "d10_mm": 1}, Reason.ASSESSED),
        ({"name": "砂礫", "d50_mm": 11}, Reason.TOO_COARSE),
        ({"name": "砂礫", "d10_mm": 1.1}, Reason.TOO_COARSE),
        ({"name": "砂岩"}, Reason.ROCK),
        ({"name": "???"}, Reason.ASSESSED),
        ({"old": True}, Reason.OLD_DEPOSIT),
    ],
)
def test_soils_to_assess(site, reason):
    point = at_first_point(calculated(hand_site(**site), "jra2017"))
    assert point["reason"] == reason
    assert np.isnan(point["fl"]) == (reason != Reason.ASSESSED)


@pytest.mark.parametrize(
    ("water_m", "depth_m", "reason"),
    [
        (10, 20, Reason.ASSESSED),
        (10.1, 15, Reason.DEEP_WATER_TABLE),
        (5, 4.9, Reason.ABOVE_WATER_TABLE),
        (5, 20.1, Reason.BELOW_20_M),
    ],
)
def test_depths_to_assess(water_m, depth_m, reason):
    calculation = calculated(boring([(25, "砂")], [(depth_m, 5)], water_m), "jra2017")
    assert calculation.triggering.reason[calculation.columns.slices.depth_m == depth_m] == [reason]
