import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.indices import housing_rank
from liqmap.geotech.indices.calculation import Surroundings
from soil_columns import at_first_point, boring, calculated, hand_site, of_boring, uniform_sand


def test_by_hand_with_the_default_sand():
    # 18 kN/m³ and FC 10:  σ = 90, σ′ = 60.57;  Na = 4 √(98/60.57) + 6 = 11.088;  R = 0.13752
    # L = 0.65 × 200/980 × 90/60.57 × 0.925 = 0.18232;  PL = (1 − FL) × 7 × 8 m
    calculation = calculated(boring([(10, "砂")], [(5, 4)], water=2), "housing")
    point, lot = at_first_point(calculation), of_boring(calculation)
    assert [point["na"], point["l"]] == approx([11.088, 0.18232], rel=1e-4)
    assert point["r"] == approx(0.2565 * (0.16 * 3.32986 + 0.665972**14), rel=1e-4)
    assert lot["pl"] == approx((1 - 0.13752 / 0.18232) * 56, abs=0.01)
    assert (lot["h1_m"], lot["rank_pl"], lot["rank_dcy"], lot["rank"]) == (2, "C", "C", "C")


@pytest.mark.parametrize(("name", "weight", "fines_pct"), [("粘土", 15, 50), ("砂", 18, 10), ("砂礫", 19, 0)])
def test_every_saturated_soil_is_assessed_with_the_three_defaults(name, weight, fines_pct):
    calculation = calculated(boring([(10, name)], [(5, 4)]), "housing")
    columns = calculation.columns
    assert (columns.total_stress_kpa[0], columns.grading.fines_pct[0]) == (5 * weight, fines_pct)
    assert calculation.triggering.assessed[0]


def test_half_turns_are_capped():
    sounding = boring([(10, "砂")], [(5, 2 + 0.067 * 400, np.nan, np.nan, 1, 400)])
    assert at_first_point(calculated(sounding, "housing"))["n_used"] == approx(2 + 0.067 * 150)


@pytest.mark.parametrize(
    ("h1_m", "index", "rank"),
    [(5.1, 30, "A"), (5, 4.9, "B1"), (3.1, 5, "B2"), (3, 4.9, "B3"), (3, 5, "C"), (np.nan, np.nan, None)],
)
def test_ranks(h1_m, index, rank):
    number = housing_rank.rank_number(np.array([h1_m]), np.array([index]), np.array([False]))
    assert housing_rank.rank_names(number)[0] == rank


def test_the_worse_rank_stands():
    # 0.8 m at N = 0 with no fines: FL = 0, so PL = 0.8 × (10 − 0.5 × 8.4) = 4.64, and Dcy = 0.8 m × 8%.
    layers, tests = [(8, "砂礫"), (8.8, "砂"), (10, "砂礫")], [(4, 50), (8.4, 0), (9.5, 50)]
    deep = of_boring(calculated(boring(layers, tests, 2, {8.4: {"fines_pct": 0}}), "housing"))
    assert [deep["pl"], deep["dcy_cm"], deep["rank"]] == [approx(4.64), approx(6.4), "A"]
    # 0.7 m of the same at 4 m has PL 5.5. With N = 2 its FL rises to about 0.4, and PL falls below 5.
    layers, tests = [(4, "砂礫"), (4.7, "砂"), (10, "砂礫")], [(3, 50), (4.35, 2), (9.5, 50)]
    lot = of_boring(calculated(boring(layers, tests, 2, {4.35: {"fines_pct": 0}}), "housing"))
    assert (lot["rank_pl"], lot["rank_dcy"], lot["rank"]) == ("B1", "B2", "B2")


def test_first_stage():
    terrace = Surroundings(on_hill_or_terrace=np.array([True]))
    lots = [
        calculated(uniform_sand(2, water=1), "housing", around=terrace),
        calculated(uniform_sand(2, water=5), "housing"),
        calculated(uniform_sand(2, water=[(5, "neighbours")]), "housing"),
        calculated(uniform_sand(2, water=5), "housing", housing_rules="national"),
    ]
    stages = [(lot["rank_stage"], lot["rank"]) for lot in map(of_boring, lots)]
    assert stages == [(1, "A"), (1, "A"), (2, "B2"), (2, "B2")]


@pytest.mark.parametrize(("rules", "pl"), [("warranty", 75), ("national", 100), ("national_10m", 100)])
def test_pl_weights(rules, pl):
    no_strength = boring([(20, "砂")], [(10, 0)], 0, {10: {"fines_pct": 0}})
    assert of_boring(calculated(no_strength, "housing", housing_rules=rules))["pl"] == approx(pl)


@pytest.mark.parametrize(("n_value", "h1_m"), [(2, 1), (3, 6)])
def test_national_rules_leave_soft_clay_out_of_the_crust(n_value, h1_m):
    site = boring([(6, "粘土"), (10, "砂")], [(3, n_value), (8, 2)])
    calculation = calculated(site, "housing", housing_rules="national")
    assert of_boring(calculation)["h1_m"] == h1_m
    assert calculation.evidence["housing_national"] == "provisional"


@pytest.mark.parametrize(("name", "resistance"), [("砂", 1.4 * 0.19837), ("埋土(砂)", 0.19837)])
def test_age_raises_natural_ground_alone(name, resistance):
    calculation = calculated(
        hand_site(name=name, fines_pct=20), "housing", housing_rules="national", age_factor=1.4
    )
    assert at_first_point(calculation)["r"] == approx(resistance, rel=1e-4)


@pytest.mark.parametrize(
    ("site", "rank", "verdict"),
    [
        (uniform_sand(3, 10, water=1), "C", "needed"),
        (uniform_sand(3, 10, water=4), "B2", "not_needed"),
        (uniform_sand(30, 10, water=1), "A", "not_needed"),
        (boring([(2, "砂"), (10, "砂")], [(1.9, 1), (5, 30)], water=1.8), "B3", "not_needed"),
        (uniform_sand(30, 3, water=1), "B3", "undecided"),
        (boring([(10, "砂")]), None, None),
    ],
)
def test_countermeasures_are_needed_where_marked_damage_is_likely(site, rank, verdict):
    lot = of_boring(calculated(site, "housing"))
    assert (lot["rank"], lot["countermeasures"]) == (rank, verdict)


def test_a_crust_of_3_m_is_thin_however_it_was_computed():
    assert housing_rank.rank_number(np.array([4.4 - 1.4]), np.array([6.0]), np.array([False])) == [4]
