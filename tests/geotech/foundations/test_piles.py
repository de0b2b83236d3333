"""Closed forms, a published displacement and hand calculations, all through `liqmap.pile`."""

import json
from math import pi

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import solve_bvp

import liqmap

HEADER = "boring,lon,lat,water_table_m,layer_bottom_m,soil,unit_weight_kn_m3,vs_m_s,depth_m,n_value"
PILE = {"diameter_m": 1, "ei_kn_m2": 1e6}
LINEAR = PILE | {"springs": "linear", "kh_kn_m3": 1e4}
BETA = (1e4 / 4e6) ** 0.25
WALL = {"waterfront_distance_m": 30, "wall_height_m": 6}
FLAGS = ("--diameter", 1, "--ei", 1e6, "--waterfront-distance", 30, "--wall-height", 6)


def table(folder, layers, water_m, name="B"):
    """Layers as (bottom, soil, N), with a unit weight and Vs if wanted. Each metre has a test."""
    rows, top_m = [HEADER], 0
    for bottom_m, soil, n_value, *more in layers:
        weight, vs_m_s = more or (19.81, "")
        count = max(round(bottom_m - top_m), 1)
        for depth_m in top_m + (np.arange(count) + 0.5) * (bottom_m - top_m) / count:
            cells = (name, 136.2, 36.1, water_m, bottom_m, soil, weight, vs_m_s, depth_m.round(3), n_value)
            rows.append(",".join(map(str, cells)))
        top_m = bottom_m
    path = folder / f"{name}.csv"
    path.write_text("\n".join(rows), encoding="utf-8")
    return path


@pytest.fixture
def firm(tmp_path):
    return table(tmp_path, [(80, "砂", 20)], 30, "firm")


@pytest.fixture
def quay(tmp_path):
    """A crust of 2 m, and 6 m with DE = 0."""
    return table(tmp_path, [(2, "砂", 10), (8, "砂", 1), (30, "砂礫", 60)], 2, "quay")


def only_case(path, **options):
    (case,) = liqmap.pile(path, **options).to_dict()["borings"][0]["cases"]
    return case


def codes(check):
    return {finding.code for finding in check.findings}


@pytest.mark.parametrize(
    ("head", "deflection_mm", "moment_kn_m"),
    [("fixed", 1e5 / (4e6 * BETA**3), 100 / (2 * BETA)), ("free", 1e5 / (2e6 * BETA**3), 32.24 / BETA)],
)
def test_a_long_pile_under_a_head_load(firm, head, deflection_mm, moment_kn_m):
    case = only_case(firm, **LINEAR, length_m=40, head=head, horizontal_load_kn=100, cases="inertia")
    assert [case["head_deflection_mm"], case["max_moment_kn_m"], case["max_shear_kn"]] == approx(
        [deflection_mm, moment_kn_m, 100], rel=1e-3
    )
    assert [case["profile"][-1][key] for key in ("moment_kn_m", "shear_kn")] == approx([0, 0], abs=0.01)


def test_a_head_moment_acts_like_a_load_above_the_head(firm):
    case = only_case(firm, **LINEAR, length_m=40, head="free", head_moment_kn_m=100, cases="inertia")
    assert case["head_deflection_mm"] == approx(1e5 / (2e6 * BETA**2), rel=1e-3)


def test_a_head_load_acts_with_the_ground_and_against_it_on_the_springs_of_a_group(firm):
    options = LINEAR | {"kh_kn_m3": 2e4, "group_factor": 0.5, "ground_displacement": "０：０．０１、80:0.01"}
    cases = liqmap.pile(firm, **options, length_m=40, horizontal_load_kn=100, cases="shaking").cases
    by_load_mm = 1e5 / (4e6 * BETA**3)
    assert list(cases["head_deflection_mm"]) == approx([10 + by_load_mm, 10 - by_load_mm], rel=1e-3)


def test_level_1_sways_the_ground_less(firm):
    cases = (only_case(firm, **PILE, length_m=20, motion=motion) for motion in ("level1", "type1"))
    assert [case["shaking_factor"] for case in cases] == [0.2, 1]


def test_a_step_in_the_ground(firm):
    case = only_case(firm, **LINEAR, length_m=80, ground_displacement="40.1:0.1,40.1:0", cases="shaking")
    assert case["max_moment_kn_m"] == approx(0.3224e6 * BETA**2 * 0.1, rel=1e-3)


def test_a_cosine_in_the_ground(firm):
    c, depths_m = pi / 40, np.arange(0, 80.1, 0.25)
    moved = ",".join(f"{z}:{0.1 * np.cos(c * z)}" for z in depths_m)
    case = only_case(firm, **LINEAR, length_m=80, ground_displacement=moved, cases="shaking")
    assert [case["head_deflection_mm"], -case["head_moment_kn_m"]] == approx([99.62, 614.5], rel=1e-3)


def test_an_axial_load_adds_deflection_until_the_pile_buckles(firm):
    # Hetényi, for a free head: y = 2 H α/(k − P √(k/EI)), with α² = β² − P/4EI. It buckles at P = √(k EI).
    options = LINEAR | {"length_m": 60, "head": "free", "horizontal_load_kn": 100, "cases": "inertia"}
    case = only_case(firm, **options, axial_load_kn=5e4)
    assert case["head_deflection_mm"] == approx(2e5 * (BETA**2 - 5e4 / 4e6) ** 0.5 / 5000, rel=1e-3)
    assert case["profile"][-1]["moment_kn_m"] == approx(0, abs=0.01)
    with pytest.raises(liqmap.LiqmapError, match="does not converge"):
        liqmap.pile(firm, **options, axial_load_kn=1.02e5)


def test_the_error_falls_with_the_mesh(firm):
    options = LINEAR | {"kh_kn_m3": 1e6, "length_m": 40, "horizontal_load_kn": 100, "cases": "inertia"}
    exact_mm = 1e5 / (4e6 * 0.25**0.75)
    meshes = only_case(firm, **options, element_m=2)["meshes"]
    errors = [abs(mesh["max_deflection_mm"] / exact_mm - 1) for mesh in meshes]
    assert [mesh["element_m"] for mesh in meshes] == [2, 1, 0.5]
    assert errors[0] > 10 * errors[1] > 100 * errors[2]


def test_aij_worked_example_2(tmp_path):
    thickness_m = [0.8, 0.7, 1, 6, 9, 4.15, 3.95, 1.8, 1.9, 1.1, 2.3]
    vs_m_s = [90, 90, 120, 170, 120, 120, 160, 200, 200, 400, 400]
    weights = [15, 15, 16, 18, 16, 15, 15, 15, 15, 15, 20]
    rows = zip(np.cumsum(thickness_m).round(2), weights, vs_m_s, strict=True)
    path = table(tmp_path, [(z, "粘土", 20 if vs > 300 else 5, weight, vs) for z, weight, vs in rows], 2)
    case = only_case(path, method="aij2019", **PILE, length_m=32.7, base_depth_m=32.7, cases="shaking")
    moved_mm = [row["ground_displacement_mm"] for row in case["profile"]]
    assert moved_mm[0] == approx(127.4, rel=0.01)
    assert moved_mm[-1] == approx(0, abs=1e-6) and max(np.diff(moved_mm)) < 0


def test_soil_that_liquefies_adds_its_cyclic_strain_and_loses_its_springs(quay):
    case = only_case(quay, **PILE, length_m=20, cases="shaking")
    assert case["cyclic_mm"] == approx(
        10 * liqmap.assess(quay, "aij2019", pga_gal=588).borings["dcy_cm"].item()
    )
    loose = [row for row in case["profile"] if 2 < row["depth_m"] <= 8]
    assert {(row["de"], row["reaction_kn_m"]) for row in loose} == {(0, 0)}


@pytest.mark.parametrize(
    ("soil", "springs", "kh_kn_m3", "py_kpa"),
    [
        # Solved for kH: (2 × 56000/0.3^0.25)^(32/29) (4 EI)^(−3/29).  φ = 35°, so Kp = 3.690.
        ("砂", "jra", (112e3 / 0.3**0.25) ** (32 / 29) * 4e6 ** (-3 / 29), 3 * 3.690 * 19.81),
        ("砂", "aij", 80 * 14e3 * 100**-0.75, 3 * 3.690 * 19.81),
        ("粘土", "aij", 60 * 14e3 * 100**-0.75, 2 * 2.4 * 125),
    ],
)
def test_springs_by_hand(tmp_path, soil, springs, kh_kn_m3, py_kpa):
    path = table(tmp_path, [(20, soil, 20)], 15)
    case = only_case(path, **PILE, length_m=20, springs=springs, cases="shaking")
    at_1_m = next(row for row in case["profile"] if row["depth_m"] == 1)
    assert [at_1_m["kh_kn_m3"], at_1_m["py_kpa"]] == approx([kh_kn_m3, py_kpa], rel=1e-3)


def test_a_refusal_counts_as_50_in_the_springs(quay):
    tip = only_case(quay, **PILE, length_m=20, springs="aij", cases="shaking")["profile"][-1]
    assert tip["kh_kn_m3"] == approx(80 * 700 * 50 * 100**-0.75)


@pytest.mark.parametrize("springs", ["jra", "aij"])
def test_yielding_springs_agree_with_scipys_collocation(firm, springs):
    options = {"kh_kn_m3": 2e4, "head": "free", "horizontal_load_kn": 800, "cases": "inertia"}
    case = only_case(firm, **PILE, length_m=20, springs=springs, **options)

    def slopes(z, y):
        softening = np.sqrt(0.01 / np.maximum(abs(y[0]), 0.001)) if springs == "aij" else 1
        limit = 3 * 3.690 * 19.81 * z
        return np.vstack([y[1], y[2] / 1e6, y[3], -np.clip(2e4 * softening * y[0], -limit, limit)])

    z = np.linspace(0, 20, 400)
    theirs = solve_bvp(
        slopes, lambda a, b: [a[2], a[3] - 800, b[2], b[3]], z, np.zeros((4, 400)), max_nodes=9000
    )
    assert [case["head_deflection_mm"], case["max_moment_kn_m"]] == approx(
        [1000 * theirs.y[0, 0], theirs.y[2].max()], rel=2e-3
    )
    assert case["profile"][8]["reaction_kn_m"] == approx(-case["profile"][8]["py_kpa"])


@pytest.mark.parametrize(
    ("footing", "crust_width_m"), [({}, 1), ({"head_depth_m": 2, "footing_width_m": 3}, 3)]
)
def test_earth_pressure_by_hand(quay, footing, crust_width_m):
    case = only_case(quay, **PILE, **WALL, **footing, length_m=20, cases="pressure")
    crust_kn, liquefied_kn = 3 * 19.81 * 2**2 / 2, 0.3 * 19.81 * (8**2 - 2**2) / 2
    assert [case["max_shear_kn"], case["max_shear_depth_m"]] == approx(
        [crust_width_m * crust_kn + liquefied_kn, 8]
    )


@pytest.mark.parametrize("counts", [[2] * 6, [2, 2, 45, 45, 2, 2], [45, *[2] * 6]])
def test_the_flow_does_not_depend_on_how_the_layers_were_divided(tmp_path, counts):
    counts = [10, 10, *counts, *[45] * 22]
    by_metre = table(tmp_path, [(z + 1, "砂", n) for z, n in enumerate(counts)], 2)
    whole = tmp_path / "whole.csv"
    pd.read_csv(by_metre).assign(layer_bottom_m=len(counts)).to_csv(whole, index=False)
    moments = []
    for path in (by_metre, whole):
        check = liqmap.pile(path, "jra2017", pga_gal=400, **PILE, **WALL, length_m=28, cases="pressure")
        assert check.assessment.borings["flow_thickness_m"].item() >= 6
        moments.append(check.cases["max_moment_kn_m"].item())
    assert moments[0] == approx(moments[1])


def test_flow_moves_the_crust_as_one_and_fades_through_the_liquefied_layer(quay):
    case = only_case(quay, **PILE, length_m=20, flow_displacement_m=0.5, cases="flow")
    moved_mm = {row["depth_m"]: row["ground_displacement_mm"] for row in case["profile"]}
    assert [moved_mm[z] for z in (0, 2, 6, 8, 20)] == approx([500, 500, 250, 0, 0])


@pytest.mark.parametrize(("tip", "moment_is_held"), [("pinned", False), ("fixed", True)])
def test_a_held_tip_goes_with_the_ground(firm, tip, moment_is_held):
    case = only_case(firm, **LINEAR, length_m=5, tip=tip, ground_displacement="0:0.1,5:0.02", cases="shaking")
    assert case["profile"][-1]["deflection_mm"] == approx(20)
    assert (abs(case["profile"][-1]["moment_kn_m"]) > 0.01) == moment_is_held


@pytest.mark.parametrize(
    ("options", "verdict", "code"),
    [
        ({}, "undecided", None),
        ({"moment_capacity_kn_m": 5e4}, "holds", None),
        ({"moment_capacity_kn_m": 5e4, "shear_capacity_kn": 10}, "fails", None),
        ({"moment_capacity_kn_m": 5e4, "wall_height_m": None}, "undecided", "pile_flow_unknown"),
        ({"moment_capacity_kn_m": 1e6, "diameter_m": 3}, "undecided", "pile_stiffness_unlikely"),
        ({"moment_capacity_kn_m": 3e6}, "undecided", "pile_capacity_unlikely"),
        ({"shear_capacity_kn": 9e5}, "undecided", "pile_capacity_unlikely"),
        ({"moment_capacity_kn_m": 5e4, "kh_kn_m3": 20, "cases": "shaking"}, "undecided", "pile_kh_unlikely"),
        (
            {"moment_capacity_kn_m": 5e4, "length_m": 5, "cases": "shaking"},
            "undecided",
            "pile_tip_in_liquefied",
        ),
        (
            {"moment_capacity_kn_m": 5e4, "length_m": 8, "cases": "shaking"},
            "undecided",
            "pile_tip_in_liquefied",
        ),
        (
            {"moment_capacity_kn_m": 5e4, "ground_displacement": "0:1.5,30:1.5", "cases": "shaking"},
            "undecided",
            "pile_large_deflection",
        ),
        (
            {"moment_capacity_kn_m": 5e4, "waterfront_distance_m": 200, "cases": "flow"},
            "undecided",
            "pile_no_flow",
        ),
    ],
)
def test_the_verdict_needs_evidence(quay, options, verdict, code):
    check = liqmap.pile(quay, **PILE | WALL | {"length_m": 20} | options)
    assert check.borings["verdict"].item() == verdict
    assert code is None or code in codes(check)


@pytest.mark.parametrize(
    ("options", "left_out"),
    [
        (WALL | {"cases": "pressure"}, "shaking, flow"),
        ({"cases": "inertia"}, "shaking, flow, pressure"),
        (WALL | {"cases": "shaking", "waterfront_distance_m": 200}, None),
        (WALL, None),
    ],
)
def test_cases_that_may_govern_and_were_left_out_are_named(quay, options, left_out):
    check = liqmap.pile(quay, **PILE, length_m=20, horizontal_load_kn=10, **options)
    assert check.borings["cases_left_out"].item() == left_out
    assert ("pile_cases_left_out" in codes(check)) == bool(left_out)


def test_they_stand_beside_the_verdict(cli, quay, tmp_path):
    flags = ("--length", 20, "--moment-capacity", 5e4, "--case", "pressure", "--sheet", tmp_path)
    ran, said = cli("pile", quay, *FLAGS, *flags, "--lang", "en"), "may govern here: shaking, flow"
    assert f"in every case checked.\nNot checked, although they {said}" in ran.out
    assert said in next(tmp_path.glob("*-pile.html")).read_text(encoding="utf-8")


def test_an_error_tells_what_the_other_cases_gave(cli, quay):
    solved = only_case(quay, **PILE, length_m=7, cases="shaking")
    ran = cli("pile", quay, *FLAGS, "--length", 7, "--moment-capacity", 1)
    assert ran.code == 1 and "pressure: the solution does not converge" in ran.err
    assert f"shaking: {solved['max_deflection_mm']:.1f} mm" in ran.err and "is exceeded" in ran.err


def test_a_short_log_cannot_show_that_a_pile_holds(tmp_path):
    check = liqmap.pile(table(tmp_path, [(12, "砂", 20)], 1), **PILE, length_m=10, moment_capacity_kn_m=5e4)
    assert check.borings["verdict"].item() == "undecided"
    assert {"pile_below_log", "pile_no_waterfront"} <= codes(check)


def test_the_verdict_warns_once_although_two_cases_lack_a_waterfront(tmp_path):
    check = liqmap.pile(table(tmp_path, [(20, "砂", 10)], 1), **PILE, length_m=15)
    (warning,) = (finding for finding in check.findings if finding.code == "pile_no_waterfront")
    (page,) = check.write_sheets(tmp_path / "sheets", "en")
    assert page.read_text(encoding="utf-8").count(warning.message("en")) == 2  # and once among all findings


def test_the_command_gives_json_a_table_and_a_sheet(cli, quay, tmp_path):
    flags = (quay, *FLAGS, "--length", 20, "--load", 100, "--moment-capacity", 500)
    ran = cli("pile", *flags, "--json", "--sheet", tmp_path / "out", "--lang", "ja")
    (boring,) = json.loads(ran.out)["borings"]
    assert [case["case"] for case in boring["cases"]] == ["shaking", "shaking_opposed", "flow", "pressure"]
    (page,) = (tmp_path / "out").glob("*-pile.html")
    text = page.read_text(encoding="utf-8")
    assert text.count("<svg") == 5 and "限界値を超える" in text and f"{boring['max_moment_kn_m']:.1f}" in text
    assert {"pile", "checks", "flow", "tests"} <= {
        *openpyxl.load_workbook(page.with_suffix(".xlsx")).sheetnames
    }
    assert "exceeds a capacity" in cli("pile", *flags).out


def test_no_equilibrium_is_an_error_and_spares_the_other_borings(cli, quay, firm):
    alone = cli("pile", quay, *FLAGS, "--length", 7, "--case", "pressure", "--json")
    assert (alone.code, alone.out) == (1, "") and "does not converge" in alone.err
    both = cli("pile", quay, firm, *FLAGS, "--length", 7, "--json")
    found = json.loads(both.out)
    assert both.code == 1 and [boring["id"] for boring in found["borings"]] == ["firm"]
    assert [(error["boring"], error["code"]) for error in found["errors"]] == [
        ("quay", "pile_no_equilibrium")
    ]
    assert cli("pile", quay, firm, *FLAGS, "--length", 7, "--boring", "firm").code == 0


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ((), "length_m is missing"),
        (("--length", 20, "--diameter", 800), "diameter_m = 800"),
        (("--length", 20, "--moment", 5), "--head free"),
        (("--length", 20, "--method", "railway"), "no reduction factor"),
        (("--length", 20, "--case", "flwo"), "Did you mean flow"),
        (("--length", 20, "--boring", "key"), "quay"),
        (("--length", 20, "--set", "ground_displacement=5:1,0:2"), "from the top down"),
        (("--length", 20, "--set", "ground_displacement=0:200,8:50,20:0"), "200 m, which is too large"),
        (("--length", 20, "--set", "footing_width=2"), "footing_width_m"),
    ],
)
def test_wrong_options_are_named(cli, quay, flags, said):
    ran = cli("pile", quay, *FLAGS, *flags)
    assert ran.code == 2 and said in ran.err
