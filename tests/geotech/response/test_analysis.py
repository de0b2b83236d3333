import importlib.util
from functools import partial

import numpy as np
import pytest
from pytest import approx

import liqmap
from liqmap.base.catalog import Catalog
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import GroundModel
from liqmap.geotech.indices.calculation import Surroundings
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.response import equivalent_linear, time_domain
from liqmap.geotech.response.analysis import check_analysis, respond
from liqmap.geotech.response.mesh import build_mesh
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.inputs.accelerograms import read_record
from liqmap.inputs.files.documents import find_files
from liqmap.inputs.logs.assembly import assemble
from liqmap.inputs.logs.batches import read_batch
from liqmap.inputs.logs.reader import ReadOptions
from shaking import generated_record
from soil_columns import at_first_point, boring, columns_of, hand_site, of_boring, uniform_sand

GENERATED = generated_record()
BRIEF = Record("brief", 0.02, GENERATED.acceleration_gal[:800:2])
ONE_OF_EACH_FAMILY = {method.family: name for name, method in METHODS.items()}.values()
RULE = time_domain.PorePressureRule.of(Catalog())

each_model = pytest.mark.parametrize("soil_model", ["ramberg_osgood", "hardin_drnevich"])
each_model_on_one_record = pytest.mark.parametrize(
    ("record", "soil_model"),
    [("generated", "hardin_drnevich"), ("kobe", "ramberg_osgood")],
    indirect=["record"],
)
each_analysis = pytest.mark.parametrize("analysis", ["total", "effective"])


@pytest.fixture(params=["generated", "kobe"])
def record(request):
    if request.param == "generated":
        return GENERATED
    return read_record(request.getfixturevalue("real_data") / "kobe-nishi-akashi.AT2")


def responded(logs, record, pga_gal, method="jra2017", **settings):
    conditions = Conditions(method=method, pga_gal=pga_gal)
    if record is BRIEF:  # where the numbers matter little, a coarse mesh is quicker
        settings = {"element_m": 2} | settings
    return respond(logs, GroundModel(), conditions, record, ResponseSettings(**settings), Surroundings())


def codes(response):
    return [finding.code for finding in response.findings]


@each_model
@pytest.mark.parametrize(
    ("n_value", "pga_gal", "least", "most"), [(4, 350, 0.95, 1), (4, 20, 0, 0.2), (40, 200, 0, 0.5)]
)
def test_loose_sand_liquefies_under_strong_shaking_alone(record, soil_model, n_value, pga_gal, least, most):
    response = responded(
        uniform_sand(n_value, 15), record, pga_gal, analysis="effective", soil_model=soil_model
    )
    result = of_boring(response.calculation)
    assert least <= result["max_ru"] <= most
    assert np.isfinite(result["liquefaction_time_s"]) == (least > 0)
    assert response.motion.ru[-1].max() < 0.05  # it has drained


@each_model_on_one_record
def test_at_weak_shaking_both_analyses_agree(record, soil_model):
    total, effective = (
        responded(uniform_sand(10, 15, 1), record, 10, analysis=analysis, soil_model=soil_model, element_m=1)
        for analysis in ("total", "effective")
    )
    assert effective.motion.surface_pga_gal == approx(total.motion.surface_pga_gal, rel=0.1)
    assert effective.calculation.triggering.load == approx(total.calculation.triggering.load, rel=0.1)


@each_model_on_one_record
@pytest.mark.parametrize("pga_gal", [50, 350])
def test_halving_the_step_and_the_elements_changes_little(record, soil_model, pga_gal):
    columns = columns_of(uniform_sand(8, 15, 1))

    def peaks(share):
        mesh = build_mesh(columns, ResponseSettings(element_m=0.5 * share, soil_model=soil_model))
        strength = np.where(mesh.saturated, 0.15, np.inf)
        motion = time_domain.shake(mesh, record.scaled_to(pga_gal), soil_model, RULE, strength, share)
        return motion.ru.max(), motion.surface_pga_gal

    assert peaks(1) == approx(peaks(0.5), rel=0.05)


@each_analysis
def test_a_thin_stiff_column_moves_as_a_block(analysis):
    # Then τmax = σ · a/g. At 0.95 m: σ/σ′ = 18.3/8.49.
    slow = Record("1 Hz", 0.01, np.sin(2 * np.pi * np.arange(600) / 100) * np.hanning(600))
    logs = boring([(2, "砂")], [(0.95, 5)], 0, velocities=[(0, 2, 300)])
    response = responded(logs, slow, 49, analysis=analysis)
    assert response.motion.surface_pga_gal == approx(49, rel=0.02)
    assert at_first_point(response.calculation)["l"] == approx(0.05 * 18.3 / 8.49, rel=0.02)


@pytest.mark.parametrize("method", ["jra2017", "aij2019", "bi2014"])
def test_a_triaxial_strength_replaces_the_codes(method):
    point = at_first_point(responded(hand_site(cyclic_strength_ratio=0.31), BRIEF, 100, method).calculation)
    assert point["fl"] == approx(0.31 / (point["max_shear_stress_kpa"] / 100))


def test_without_one_the_codes_resistance_stands():
    point = at_first_point(responded(hand_site(fines_pct=20), BRIEF, 100, "jra2012").calculation)
    assert point["fl"] == approx(0.2397 / (point["max_shear_stress_kpa"] / 100), rel=1e-4)


def test_railway_ultimate_state_under_uniform_cycles():
    # Five cycles, and a slow start and end that do little damage:  R = 2/3 × R20 × (5/20)^−0.23
    times_s = np.arange(0, 14, 0.02)
    cycles = Record("0.5 Hz", 0.02, np.sin(np.pi * times_s) * np.where(abs(times_s - 7) < 5, 1, 0.3))
    logs = boring([(4, "砂")], [(2, 3)], 0, {2: {"cyclic_strength_ratio": 0.2}}, [(0, 4, 300)])
    calculation = responded(logs, cycles, 50, "railway").calculation
    assert at_first_point(calculation)["r"] == approx(2 / 3 * 0.2 * 4**0.23, rel=0.01)
    assert calculation.evidence["railway_ultimate"] == "provisional"


def test_port_without_its_chart_gives_n65_and_says_what_is_missing():
    calculation = responded(hand_site(fines_pct=0), BRIEF, 100, "port").calculation
    point = at_first_point(calculation)
    assert [point["n65"], point["equivalent_acceleration_gal"]] == approx([8.170, 686 * point["l"]], rel=1e-3)
    assert calculation.indices.points["zone"][0] is None
    assert np.isnan(of_boring(calculation)["pl"])
    assert "port_chart_missing" in [finding.code for finding in calculation.findings()]


def test_assumptions_are_findings():
    short = boring([(4, "砂")], [(2, 10)])
    known = boring([(4, "砂"), (6, "砂岩")], [(2, 10)], velocities=[(0, 6, 200)])
    assert codes(responded(short, BRIEF, 20)) == ["base_assumed", "vs_from_n"]
    assert codes(responded(known, BRIEF, 20)) == []


def test_strain_beyond_the_method_is_a_finding():
    assert "strain_beyond_range" in codes(responded(boring([(8, "砂")], [(2, 0)], 0), BRIEF, 800))


def test_not_converging_is_a_finding(monkeypatch):
    monkeypatch.setattr(
        equivalent_linear, "equivalent_linear", partial(equivalent_linear.equivalent_linear, iterations=1)
    )
    assert "not_converged" in codes(responded(boring([(8, "砂")], [(2, 2)], 0), BRIEF, 800))


def test_a_missing_pystrata_is_explained(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    with pytest.raises(UsageError, match=r"pip install \"\.\[response\]\""):
        check_analysis(Conditions(method="jra2017"), ResponseSettings())
    check_analysis(Conditions(method="jra2017"), ResponseSettings(analysis="effective"))


def test_effective_stress_needs_a_method_with_rl():
    with pytest.raises(UsageError, match="aij2019 does not give"):
        check_analysis(Conditions(method="aij2019"), ResponseSettings(analysis="effective"))


@pytest.mark.parametrize(
    ("method", "analysis"), [*((name, "total") for name in ONE_OF_EACH_FAMILY), ("jra2017", "effective")]
)
def test_a_boring_with_no_test_is_unknown(method, analysis):
    unknown, known = (
        responded(boring([(2, "砂")], tests), BRIEF, 100, method, analysis=analysis)
        for tests in ([], [(1.5, 5)])
    )
    result = of_boring(unknown.calculation)
    assert unknown.motion is None
    assert np.isnan([result["pl"], result["surface_pga_gal"], result["base_depth_m"]]).all()
    assert result.keys() == of_boring(known.calculation).keys()


ODD_LOGS = {
    "rock at the surface": (boring([(9, "砂岩")], [(1, 300), (8, 300)]), False),
    "dry": (boring([(6, "砂")], [(3, 2)], [(np.nan, "dry")]), False),
    "clay alone": (boring([(6, "粘土")], [(3, 0)], 0), False),
    "shallow": (boring([(0.05, "砂")], [(0.05, 50)], 0), False),
    "a test at the surface": (boring([(4, "砂")], [(0, 1)], 0), True),
    "thin layers": (
        boring([(0.02, "アスファルト"), (2, "砂"), (2.01, "粘土"), (4, "砂")], [(3, 1)], 0.03),
        True,
    ),
    "very deep": (boring([(6, "砂"), (120, "粘土")], [(3, 1), (110, 20)], 0), True),
}


@each_analysis
@pytest.mark.parametrize(("logs", "liquefies"), ODD_LOGS.values(), ids=ODD_LOGS)
def test_odd_logs(logs, liquefies, analysis):
    response = responded(logs, BRIEF, 300, analysis=analysis)
    result = of_boring(response.calculation)
    assert 30 < result["surface_pga_gal"] < 1500
    assert (result["pl"] > 0) == liquefies
    assert analysis == "total" or (result["max_ru"] >= 0.95) == liquefies


def test_real_logs_with_every_oddity(real_data):
    logs = assemble([read_batch(find_files([real_data / "quirks"], False), ReadOptions())], [], {}).logs
    assert len(logs) > 20
    for log in logs.batches(1):
        result = of_boring(responded(log, BRIEF, 300, analysis="effective").calculation)
        values = [result[name] for name in ("pl", "surface_pga_gal", "max_ru", "settlement_cm")]
        assert list(np.isfinite(values)) == [len(log.tests) > 0] * 4, log.borings["source"][0]


def test_sand_that_builds_up_no_pore_pressure_still_settles_by_its_shear_strain(tmp_path):
    """Yoshimine's εv = 1.5 exp(−2.5 Dr) γmax with Dr = 0.16 √N1, by hand over tests an element apart."""
    rows = "".join(f"B,136.2,36.1,0,20,砂,{step / 2 + 0.25},6,5\n" for step in range(40))
    heading = "boring,lon,lat,water_table_m,layer_bottom_m,soil,depth_m,n_value,cyclic_strength_ratio\n"
    (tmp_path / "log.csv").write_text(heading + rows, encoding="utf-8")
    wave = "".join(f"{step / 100},{150 * np.sin(step / 12)}\n" for step in range(300))
    (tmp_path / "wave.csv").write_text(f"time (s),acceleration (gal)\n{wave}")
    result = liqmap.respond(tmp_path / "log.csv", tmp_path / "wave.csv", "effective")
    tests = result.tests
    n1 = 170 * 6 / (tests["effective_stress_kpa"] + 70)
    by_hand_cm = (1.5 * np.exp(-2.5 * 0.16 * np.sqrt(n1)) * tests["max_strain_pct"] * 0.5).sum()
    assert tests["max_ru"].max() < 0.05 and by_hand_cm > 0.5
    assert result.borings["settlement_cm"].item() == approx(by_hand_cm, rel=0.1)
