import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.indices import lateral_flow
from soil_columns import behind_wall, boring, calculated, hand_site, jump_at, of_boring


def flow(logs, *wall, **options):
    return calculated(logs, "jra2002", pga_gal=400, around=behind_wall(*wall, **options))


def test_factors():
    assert list(lateral_flow.distance_factor(np.array([50, 50.1, 100, 100.1, np.nan]))) == [1, 0.5, 0.5, 0, 0]
    assert lateral_flow.crust_factor(np.array([0, 5, 12.5, 20, 40])) == approx([0, 0, 0.5, 1, 1])
    assert max(jump_at(lateral_flow.crust_factor, joint) for joint in (5, 20)) < 1e-7


@pytest.mark.parametrize(
    ("thickness_m", "wall", "by_jra", "by_khk"),
    [
        (5, (100, 5, 5), True, True),
        (5, (101, 5, 5), False, False),
        (5, (50, 4.9, 4), False, False),
        (5, (50, 6, 4.9), True, False),
        (4, (50, 8, 6), False, True),
        (5, (50, 12, 9), True, False),
        (5, (50, np.nan, np.nan), True, True),  # an unknown wall is not taken for a low one
    ],
)
def test_conditions(thickness_m, wall, by_jra, by_khk):
    result = of_boring(flow(boring([(1 + thickness_m, "砂"), (20, "粘土")], [(3, 2), (15, 2)]), *wall))
    assert (result["flow_jra"], result["flow_khk"]) == (by_jra, by_khk)
    assert (thickness_m >= lateral_flow.least_flowing_thickness_m(behind_wall(*wall).waterfront)[0]) == (
        by_jra or by_khk
    )


def test_clay_between_two_sands_breaks_the_run():
    site = boring([(4, "砂"), (6, "粘土"), (10, "砂")], [(3, 2), (5, 2), (8, 2)])
    assert of_boring(flow(site, 10, 6))["flow_thickness_m"] == 4


@pytest.mark.parametrize(("bed_m", "thickness_m"), [(4, 9), (4.5, 3)])
def test_a_bed_of_dense_sand_flows_with_the_loose_sand_unless_it_is_thick(bed_m, thickness_m):
    layers = [(4, "砂"), (4 + bed_m, "砂"), (6 + bed_m, "砂"), (20, "粘土")]
    site = boring(layers, [(3, 2), (6, 50), (5 + bed_m, 2), (15, 2)])
    assert of_boring(flow(site, 10, 6))["flow_thickness_m"] == thickness_m


def test_pressures_by_hand_split_at_the_water_table():
    # cs = 0.5, cNL = 1 and Kp = 3;  σ = 40 kPa at the water table and 200 kPa at the bottom
    rows = flow(hand_site(), 80, 6).indices.flow_pressures
    assert list(rows["bottom_m"]) == [2, 10]
    assert [*rows["top_kpa"], *rows["bottom_kpa"]] == approx([0, 6, 60, 30])


@pytest.mark.parametrize(
    ("height_m", "gravity", "movement_m"), [(8, True, 2.4), (12, True, 1.8), (8, False, 6), (12, False, 4.8)]
)
def test_khk_displacement_by_hand(height_m, gravity, movement_m):
    # N1 = 10, down to 10 m, so Lf = 25 Δ.
    calculation = flow(hand_site(), 30, height_m, 6, gravity=gravity)
    found = [
        of_boring(calculation)[name] for name in ("wall_movement_m", "flow_extent_m", "flow_displacement_m")
    ]
    assert found == approx([movement_m, 25 * movement_m, movement_m * np.exp(-3.35 * 30 / (25 * movement_m))])
    assert calculation.evidence["khk_displacement"] == "provisional"


def test_a_boring_with_no_test_is_not_said_to_stay_put():
    result = of_boring(flow(boring([(10, "砂")]), 10, 6))
    assert np.isnan([result["flow_jra"], result["flow_khk"]]).all()


def test_a_layer_of_just_5_m_flows_though_its_slices_add_up_to_a_hair_less():
    tests = [(1.3, 2), (2.3, 2), (3.3, 2), (4.3, 2), (5.3, 50), (15, 2)]
    assert of_boring(flow(boring([(5.6, "砂"), (20, "粘土")], tests, 0.6), 10, 6))["flow_jra"]
