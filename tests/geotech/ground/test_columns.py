import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.columns import ground_findings
from liqmap.geotech.ground.grading import Basis
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.ground.soils import calibrate_fines
from liqmap.geotech.logs import Logs
from liqmap.inputs.logs.log import Layer
from soil_columns import boring, columns_of, hand_site


def test_stresses_from_stated_measured_and_default_weights():
    layers = [Layer(2, "砂", unit_weight_kn_m3=16), (5, "粘土"), (9, "砂")]
    columns = columns_of(boring(layers, [(1, 5), (4, 2), (7, 5)], 3, {4: {"wet_density_g_cm3": 1.5}}))
    total_kpa = np.array([16, 32 + 2 * 14.715, 32 + 3 * 14.715 + 2 * 18.3])
    assert columns.total_stress_kpa == approx(total_kpa)
    assert columns.effective_stress_kpa == approx(total_kpa - 9.81 * np.array([0, 1, 4]))
    assert list(columns.strata.unit_weight_assumed) == [False, False, True]


def test_peat_as_light_as_water_keeps_a_positive_stress():
    peat = boring([Layer(5, "腐植土", unit_weight_kn_m3=9.8)], [(4, 0)], 0)
    assert columns_of(peat).effective_stress_kpa[0] > 0


def test_a_sample_serves_its_own_layer_and_no_other():
    logs = boring(
        [(5, "砂"), (9, "砂")],
        [(1, 5), (2, 5), (4, 5), (6, 5)],
        0,
        {1: {"fines_pct": 12}, 4: {"fines_pct": 30}},
    )
    grading = columns_of(logs).grading
    assert list(grading.fines_pct) == [12, 12, 30, 4]
    assert list(grading.fines_basis) == [Basis.MEASURED, Basis.LAYER, Basis.MEASURED, Basis.ASSUMED]


def test_a_sandy_sample_borrows_no_plasticity_from_a_clayey_one():
    samples = {2: {"fines_pct": 90, "plasticity_index": 40}, 6: {"fines_pct": 40}}
    grading = columns_of(boring([(9, "シルト")], [(2, 2), (3, 2), (6, 5)], 0, samples)).grading
    assert list(grading.plastic()) == [True, True, False]


@pytest.mark.parametrize(("layers", "fines_pct"), [(10, 16), (30, 22)])
def test_calibration_moves_towards_the_projects_samples(layers, fines_pct):
    # The catalog's 4% counts as ten layers.
    calibrated = calibrate_fines(Logs.concat([hand_site(fines_pct=28)] * layers), Catalog())
    assert calibrated == {"sand": fines_pct}
    assert columns_of(hand_site(), fines_pct=calibrated).grading.fines_pct[0] == fines_pct


def test_old_layers_are_a_setting():
    assert columns_of(hand_site(old=True)).too_old[0]
    assert not columns_of(hand_site(old=True), settings=GroundSettings(assess_old_layers=True)).too_old[0]


@pytest.mark.parametrize(
    ("layers", "tests", "codes"),
    [
        ([(20, "砂")], [(5, 5)], []),
        ([(20, "砂")], [], ["no_tests"]),
        ([(12, "砂")], [(5, 5)], ["short_boring"]),
        ([(20, "???")], [(5, 5)], ["soil_unknown"]),
        ([(3, "盛土"), (20, "砂")], [(5, 5)], ["material_assumed"]),
        ([(0.5, "盛土"), (20, "砂")], [(5, 5)], []),
        ([(20, "砂", True)], [(5, 5)], ["old_layer"]),
    ],
)
def test_what_was_assumed_is_reported(layers, tests, codes):
    assert [finding.code for finding in ground_findings(columns_of(boring(layers, tests)))] == codes
