"""The charts here are made up for the tests. They are not the standard's."""

import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.base.errors import UsageError
from liqmap.geotech.methods import port, port_charts
from liqmap.geotech.methods.triggering import Reason
from soil_columns import calculated, columns_of, hand_site

ZONES = """boundary,acceleration_gal,n65
I/II,100,0
I/II,300,10
II/III,80,0
II/III,300,15
III/IV,60,0
III/IV,300,20
"""
GRADING = """envelope,side,passing_pct,diameter_mm
uniform,fine,0,0.01
uniform,fine,100,0.09
uniform,coarse,0,1
uniform,coarse,100,9
"""
CHARTS = Catalog((("port-zones", ZONES), ("port-grading", GRADING)))


def judged(site, catalog=CHARTS, stress_ratio=0.5):
    result, zones = port.judge(columns_of(site, catalog=catalog), np.array([stress_ratio]), np.array([300.0]))
    return result, zones[0]


def flags(result):
    return [code for code, points in result.flags.items() if points.any()]


def test_by_hand():
    # s − 0.66 = 0.3597;  N65 = (10 − 0.6575)/1.1435;  αeq = 0.7 × 0.5 × 980
    result, zone = judged(hand_site(fines_pct=0))
    assert result.steps["n65"] == approx([8.170], abs=1e-3)
    assert result.steps["equivalent_acceleration_gal"] == approx([343])
    assert (zone, flags(result)) == ("I", [])
    assert np.isnan(result.fl[0])


def test_n_is_unchanged_at_the_reference_stress():
    assert port.equivalent_n(np.array([12.0]), np.array([0.66 * 98.07])) == approx([12])


@pytest.mark.parametrize(
    ("n_value", "fines_pct", "index", "corrected", "zone"),
    [
        (10, 5, np.nan, 8.170, "I"),
        (10, 10, np.nan, 8.170 / 0.75, "II"),
        (10, 14.999, np.nan, 8.170 / 0.5, "III"),
        (10, 15, 9, 8.170 / 0.5, "III"),
        (10, 30, 20, 10 + 12, "IV"),
        (4, 30, 15, 4 + 10, "II"),  # N + ΔN gives II, which stands
        (11, 30, 15, 9.045 / 0.5, "III"),  # N + ΔN gives IV, but N65/0.5 does not
        (7, 30, 15, 5.547 / 0.5, "III"),
        (13, 30, 15, 10.793 / 0.5, "IV"),
    ],
)
def test_fines_and_plasticity(n_value, fines_pct, index, corrected, zone):
    result, found = judged(hand_site(n_value, fines_pct=fines_pct, plasticity_index=index))
    assert (result.steps["n65_corrected"][0], found) == (approx(corrected, abs=0.005), zone)


def test_reading_the_chart():
    n65, gal = np.array([4.9, 5.1, 9, 12, 0, 9]), np.array([200, 200, 200, 200, 50, 900])
    assert list(port_charts.zone_number(n65, gal, CHARTS)) == [0, 1, 2, 3, 3, 0]


def test_a_boundary_copied_in_part_does_not_make_the_rest_safe():
    partial = Catalog((("port-zones", ZONES.replace(",0\n", ",5\n")),))
    assert list(port_charts.zone_number(np.array([2.0]), np.array([50.0]), partial)) == [0]


@pytest.mark.parametrize(
    ("d50_mm", "reason"),
    [(0.029, Reason.FINE_OR_PLASTIC), (0.031, Reason.ZONE_NOT_FL), (3.1, Reason.TOO_COARSE)],
)
def test_grading_check(d50_mm, reason):
    result, zone = judged(hand_site(d50_mm=d50_mm))
    assert (result.reason[0], zone is not None) == (reason, reason == Reason.ZONE_NOT_FL)


def test_no_chart_is_shipped_so_no_zone_is_given():
    result, zone = judged(hand_site(), Catalog())
    assert zone is None
    assert result.steps["n65"] == approx([8.170], abs=1e-3)
    assert flags(result) == ["port_chart_missing", "port_grading_missing"]


def test_a_count_outside_the_formulas_range_is_flagged():
    assert flags(judged(hand_site(1))[0]) == ["port_n65_range"]


def test_a_missing_boundary_is_named():
    with pytest.raises(UsageError, match="III/IV"):
        judged(hand_site(), Catalog((("port-zones", ZONES.replace("III/IV,60,0\n", "")),)))


def test_without_a_record_it_points_to_respond():
    with pytest.raises(UsageError, match="liqmap respond"):
        calculated(hand_site(), "port")
