import numpy as np
import pytest

from liqmap.geotech.ground.columns import ground_findings
from liqmap.geotech.ground.settings import GroundSettings
from soil_columns import boring, columns_of


def columns_with(readings, water_rise_m=0, **settings):
    logs = boring([(20, "砂")], [(10, 5), (20, 5)], readings)
    return columns_of(logs, settings=GroundSettings(**settings), water_rise_m=water_rise_m)


@pytest.mark.parametrize(
    ("rule", "depth_m"), [("shallowest", 1), ("deepest", 6), ("median", 3), ("first", 3), ("last", 2)]
)
def test_rule_for_several_readings(rule, depth_m):
    readings = [(level_m, "level") for level_m in (3, 1, 6, 4, 2)]
    assert columns_with(readings, water_level=rule).water.depth_m[0] == depth_m


@pytest.mark.parametrize(
    ("readings", "depth_m", "codes"),
    [
        ([(1, "level"), (4, "corrected")], 4, []),
        ([(0, "zero"), (1, "mud"), (3, "level"), (np.nan, "dry")], 3, []),
        ([(0, "zero"), (1.5, "mud")], 1.5, ["water_mud"]),
        ([(0, "zero"), (2, "raster")], 0, ["water_zero"]),
        ([(np.nan, "dry"), (2, "raster")], 20, ["water_dry"]),
        ([(1, "neighbours"), (2, "raster")], 2, ["water_raster"]),
        ([(2.5, "neighbours")], 2.5, ["water_neighbours"]),
        ([], 1, ["water_assumed"]),
        ([(-0.5, "level")], 0, ["water_above_ground"]),
    ],
)
def test_the_best_kind_of_reading_stands_and_a_weak_one_is_reported(readings, depth_m, codes):
    columns = columns_with(readings)
    assert columns.water.depth_m[0] == depth_m
    assert [finding.code for finding in ground_findings(columns)] == codes


def test_the_assumed_level_is_a_setting():
    assert columns_with([], assumed_water_table_m=2.5).water.depth_m[0] == 2.5


def test_a_dry_hole_is_dry_at_its_last_test():
    columns = columns_with([(np.nan, "dry")])
    assert not columns.saturated.any()
    assert list(columns.effective_stress_kpa) == list(columns.total_stress_kpa)


@pytest.mark.parametrize(("rise_m", "depth_m"), [(1, 2), (5, 0)])
def test_a_rise_stops_at_the_surface(rise_m, depth_m):
    assert columns_with(3, water_rise_m=rise_m).water.depth_m[0] == depth_m
