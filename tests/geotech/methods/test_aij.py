import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.methods import aij
from liqmap.geotech.methods.triggering import Reason
from soil_columns import at_first_point, boring, calculated, hand_site, jump_at, of_boring
from worked_examples import AIJ2019_CSV, AIJ2019_PRINTED, logs_of


def test_worked_example_of_2019():
    calculation = calculated(logs_of(AIJ2019_CSV), "aij2019", pga_gal=200, magnitude=7.5)
    result, depth_m = calculation.triggering, calculation.columns.slices.depth_m
    assert list(depth_m[result.assessed]) == list(AIJ2019_PRINTED["depth_m"])
    assert list(depth_m[result.fl < 1]) == [3, 4, 5, 6, 7]
    assert result.steps["na"][result.assessed] == approx(
        AIJ2019_PRINTED["Na_recomputed"].to_numpy(), abs=0.02
    )
    assert result.fl[result.assessed] == approx(AIJ2019_PRINTED["FL_recomputed"].to_numpy(), rel=0.005)
    # The book reads the nearest curve, and its curves are a factor of two apart.
    published_pct = AIJ2019_PRINTED["gamma_cy_pct_published"].dropna().to_numpy()
    assert (
        np.abs(np.log2(calculation.indices.points["cyclic_strain_pct"][result.fl < 1] / published_pct)).max()
        <= 0.5
    )
    assert of_boring(calculation)["dcy_cm"] == approx(15.5, abs=1)
    assert of_boring(calculation)["dcy_class"] == "medium"


@pytest.mark.parametrize(
    ("method", "na", "resistance"),
    [("aij1988", 17.8995, 0.19837), ("aij2001", 17.8995, 0.19837), ("aij2019", 18, 0.19985)],
)
def test_by_hand(method, na, resistance):
    # Na = 10 √(p0/100) + 8;  R = 0.2565 (0.16 √Na + (0.2 √Na)^14);  L = 0.65 × 200/980 × 1.6 × 0.88
    point = at_first_point(calculated(hand_site(fines_pct=20), method))
    assert [point["na"], point["r"], point["l"]] == approx([na, resistance, 0.18678], rel=1e-4)


def test_load_follows_magnitude_and_acceleration():
    point = at_first_point(calculated(hand_site(), "aij2001", magnitude=9, pga_gal=490))
    assert point["l"] == approx(0.8 * 0.5 * 1.6 * 0.88)


def test_resistance_curve():
    assert aij.resistance_ratio(np.array([5, 10, 15, 20, 25])) == approx(
        [0.092, 0.130, 0.166, 0.237, 0.462], abs=5e-4
    )


def test_fines_increment_on_each_branch_and_at_each_joint():
    assert aij.fines_increment(np.array([3, 7.5, 15, 30, 90])) == approx([0, 3, 7, 9, 11])
    assert max(jump_at(aij.fines_increment, joint) for joint in (5, 10, 20, 50)) < 1e-7


def test_gravel_factor_is_the_users_and_is_missed_aloud():
    gravel = hand_site(name="砂礫", fines_pct=0)
    stated, unstated = calculated(gravel, "aij2019", gravel_factor=0.6), calculated(gravel, "aij2019")
    assert [at_first_point(c)["na"] for c in (stated, unstated)] == approx([6, 10])
    assert [[f.code for f in c.findings()] for c in (stated, unstated)] == [[], ["gravel_factor_missing"]]
    assert at_first_point(calculated(hand_site(fines_pct=0), "aij2019", gravel_factor=0.6))["na"] == approx(
        10
    )


@pytest.mark.parametrize(
    ("site", "assessing"),
    [
        ({"fines_pct": 35}, "1988 2001 2019"),
        ({"fines_pct": 45, "plasticity_index": 10}, "1988"),
        ({"name": "盛土(シルト)", "fines_pct": 60, "plasticity_index": 15}, "1988 2001 2019"),
        ({"name": "盛土(シルト)", "fines_pct": 60, "plasticity_index": 25, "clay_pct": 10}, "1988 2001 2019"),
        ({"name": "盛土(シルト)", "fines_pct": 60, "plasticity_index": 25, "clay_pct": 11}, ""),
        ({"name": "シルト質砂"}, "1988 2001 2019"),
        ({"old": True}, "2019"),
    ],
)
def test_soils_to_assess(site, assessing):
    editions = ("1988", "2001", "2019")
    found = [year for year in editions if calculated(hand_site(**site), f"aij{year}").triggering.assessed[0]]
    assert found == assessing.split()


def test_2019_follows_fill_below_20_m():
    fill = boring([(25, "埋土(砂)")], [(10, 5), (22, 5)])
    reasons = [calculated(fill, method).triggering.reason[-1] for method in ("aij2001", "aij2019")]
    assert reasons == [Reason.BELOW_20_M, Reason.ASSESSED]
