import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.methods import jra_early
from liqmap.geotech.methods.triggering import Reason
from liqmap.inputs.logs.log import Layer
from soil_columns import at_first_point, boring, calculated, hand_site, jump_at


def under(s, n_value, **sample):
    """One test under σ′ = s kgf/cm², with the water table at the surface."""
    return boring([Layer(12, "砂", False, 19.807, 9.807)], [(10 * s, n_value)], 0, {10 * s: sample})


@pytest.mark.parametrize(
    ("n_value", "s", "d50_mm", "fines_pct", "of_1980", "of_1990"),
    [
        (10, 1, 0.35, 10, 0.214, 0.214),
        (5, 0.5, 0.15, 20, 0.263, 0.263),
        (4, 0.8, 0.04, 65, 0.334, 0.434),
        (10, 1, 1, 5, 0.164, 0.164),
        (0, 1, 1, 5, 0, 0),
    ],
)
def test_resistance_by_hand(n_value, s, d50_mm, fines_pct, of_1980, of_1990):
    site = under(s, n_value, d50_mm=d50_mm, fines_pct=fines_pct)
    found = [at_first_point(calculated(site, method))["r"] for method in ("jra1980", "jra1990")]
    assert found == approx([of_1980, of_1990], abs=5e-4)


@pytest.mark.parametrize(
    ("keys", "ks"),
    [
        ({"ground_type": 1}, 0.12),
        ({"ground_type": 2, "motion": "type2"}, 0.15),
        ({"ground_type": 3, "regional_zone": "B", "importance_factor": 0.8}, 0.15 * 0.85 * 1.2 * 0.8),
        ({"pga_gal": 245}, 0.25),
    ],
)
def test_load_by_hand(keys, ks):
    calculation = calculated(hand_site(), "jra1990", **keys)
    assert at_first_point(calculation)["l"] == approx(0.88 * ks * 1.6)
    assert ("jra_early_coefficient" in calculation.evidence) == ("pga_gal" not in keys)


def test_the_terms_nearly_meet_at_their_joints():
    assert jump_at(jra_early.grain_size_term, 0.05) < 0.003
    assert jump_at(jra_early.grain_size_term, 0.6) < 0.003
    assert jump_at(jra_early.fines_term, 40) < 1e-9


@pytest.mark.parametrize(
    ("d50_mm", "reason"),
    [
        (0.019, Reason.FINE_OR_PLASTIC),
        (0.02, Reason.ASSESSED),
        (2, Reason.ASSESSED),
        (2.1, Reason.TOO_COARSE),
    ],
)
def test_soils_to_assess(d50_mm, reason):
    assert at_first_point(calculated(hand_site(d50_mm=d50_mm), "jra1990"))["reason"] == reason


@pytest.mark.parametrize(("name", "r2"), [("粘土", 0.225 * np.log10(0.35 / 0.075)), ("腐植土", -0.05)])
def test_a_sandy_sample_is_not_given_the_d50_of_its_name(name, r2):
    calculation = calculated(hand_site(name=name, fines_pct=10), "jra1990")
    assert at_first_point(calculation)["r2"] == approx(r2)
    assert "d50_assumed" in {finding.code for finding in calculation.findings()}


@pytest.mark.parametrize(
    ("s", "fl", "de"),
    [
        (0.8, 0.59, 0),
        (0.8, 0.79, 1 / 3),
        (0.8, 0.99, 2 / 3),
        (0.8, 1.01, 1),
        (1.1, 0.59, 1 / 3),
        (1.1, 0.9, 1),
    ],
)
def test_reduction_factor(s, fl, de):
    site = under(s, 10, d50_mm=0.35)
    at_100_gal = at_first_point(calculated(site, "jra1990", pga_gal=100))["fl"]
    assert calculated(site, "jra1990", pga_gal=100 * at_100_gal / fl).indices.points["de"][0] == approx(de)
