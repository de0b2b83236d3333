import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.geotech.indices import crust, deformation
from soil_columns import boring, calculated, columns_of, hand_site, of_boring


@pytest.mark.parametrize(
    ("na", "stress_ratio", "fl", "strain_pct"),
    [
        (13.8, 0.3, 0.5, 2),
        ((13.8 + 8.8) / 2, 0.3, 0.5, 8**0.5),
        (1, 0.3, 0.5, 8),
        (24, 0.3, 0.99, 0.5),
        (8.2, 0.9, 0.5, 4),
        (13.8, 0.3, 1, 0),
        (0, 0.04, 0.5, 0),
        (5, 0.3, np.nan, np.nan),
    ],
)
def test_cyclic_strain_chart(na, stress_ratio, fl, strain_pct):
    found = deformation.cyclic_strain_pct(*np.array([[na], [stress_ratio], [fl]]), Catalog())
    assert found == approx([strain_pct], nan_ok=True)


def test_dcy_classes():
    names = deformation.dcy_class(np.array([0, 5, 5.1, 20, 40, 41, np.nan]), Catalog())
    assert list(names) == ["none", "slight", "small", "medium", "large", "severe", None]


@pytest.mark.parametrize(
    ("n1", "fl", "strain_pct"),
    [
        (10, 0.1, 3.51),
        (14, 0.9, 1.91),
        (17, 0.6, (2.77 + 2.17) / 2),
        (10, 1.05, (1.39 + 0.76) / 2),
        (0, 0.5, 5.49),
        (10, 2, 0),
    ],
)
def test_volumetric_strain_chart(n1, fl, strain_pct):
    assert deformation.volumetric_strain_pct(columns_of(hand_site(n1)), np.array([fl])) == approx(
        [strain_pct]
    )


def test_settlement_and_crust_by_hand():
    # 8 m at N1 = 10 and FL = 0.57, under 2 m of crust. At 0.3 g the crust would need 6.2 m.
    result = of_boring(calculated(hand_site(fines_pct=20), "jra2002", pga_gal=294))
    names = ("settlement_cm", "settlement_sewerage_cm", "h1_m", "h2_m", "h1_needed_m", "surface_damage")
    assert [result[name] for name in names] == approx([8 * 3.51, 8 * 5, 2, 8, 6.2, 1])


def test_the_crust_takes_in_clay_and_dense_sand():
    site = boring([(3, "粘土"), (7, "砂"), (9, "砂"), (20, "粘土")], [(2, 1), (5, 40), (8, 2), (15, 2)])
    result = of_boring(calculated(site, "jra2002", pga_gal=294))
    assert [result[name] for name in ("h1_m", "h2_m", "h1_needed_m", "surface_damage")] == approx(
        [7, 2, 3, 0]
    )


def test_the_crust_is_no_thicker_than_what_was_drilled():
    assert of_boring(calculated(boring([(4, "粘土")], [(2, 3)]), "jra2002"))["h1_m"] == 4


def test_between_and_below_the_curves_of_surface_damage():
    needed_m = crust.least_safe_crust_m(np.array([2.0, 2, 0]), np.array([245.0, 100, 400]), Catalog())
    assert needed_m == approx([2.5, 2, 0])


def test_past_the_chart_a_thick_crust_is_unknown():
    verdicts = crust.surface_damage(np.array([12.0, 12, 2]), np.full(3, 9.0), np.array([490.0, 600, 600]))
    np.testing.assert_array_equal(verdicts, [0, np.nan, 1])
