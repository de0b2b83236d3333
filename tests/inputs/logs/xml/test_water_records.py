"""From the readings in a log to the water table that is used."""

import pytest

import liqmap
from log_files import read_xml, xml_cases

STAND_INS = ["-99.99", "-99.9", "99.99", "999", "999.99", "9999", "-9999.00", "9999.99", "", "-", "－"]
CASES = [
    ([("4.2", "12"), ("1.8", "13"), ("3", "99")], 1.8, []),
    ([("0.00", "91"), ("3.1", "12")], 3.1, []),
    ([("0.5", "11"), ("3.1", "12")], 3.1, []),
    ([("0.5", "22"), ("3.1", "12")], 3.1, []),
    ([("0.5", "", "泥水位、不圧"), ("3.1", "", "清水位")], 3.1, []),
    ([("0.00", "99"), ("3.1", "")], 3.1, []),
    ([("0.00", "12"), ("3.1", "12")], 0, []),
    ([("2.5", "92", "無水掘り")], 2.5, []),
    ([("2.5", "", "孔内水位 無水掘り")], 2.5, []),
    ([("GL-2.5m",)], 2.5, []),
    ([("2.5", "22")], 2.5, ["water_mud"]),
    ([("0.00", "")], 0, ["water_zero"]),
    ([("-0.4", "15")], 0, ["water_above_ground"]),
    ([("0-2.30",)], 0, ["water_range", "water_zero"]),
    ([("1.2～2.3",)], 1.2, ["water_range"]),
    ([("6.1", "11")], 6.1, ["water_dry"]),
    ([("5.7", "11"), ("3.6", "21")], 3.6, ["water_dry"]),
    ([("0.00", "11")], 8, ["water_dry"]),
    ([("-99.99", "", "水位無し")], 8, ["water_dry"]),
    ([], 1, ["water_assumed"]),
    ([("99.99", "12")], 1, ["water_assumed"]),
    ([("35", "12")], 1, ["water_assumed", "water_below_hole"]),
    ([("約1m?",)], 1, ["water_assumed", "water_unreadable"]),
]


def test_stand_ins_are_no_reading(tmp_path):
    water = [(text, "12") for text in STAND_INS]
    assert read_xml(tmp_path, layers=[(1200, "砂")], water=water).logs.water.empty


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    cases = {n: {"water": readings, "elevation": 25 + n} for n, (readings, _, _) in enumerate(CASES)}
    return xml_cases(tmp_path_factory.mktemp("water"), cases, read=liqmap.assess, method="jra2017")


@pytest.mark.parametrize("case", range(len(CASES)))
def test_the_shallowest_valid_reading_is_the_water_table(assessed, case):
    _, depth_m, found = CASES[case]
    assert assessed.borings(case)["water_table_m"].tolist() == [depth_m]
    assert [code for code in assessed.codes(case) if code.startswith("water")] == found
