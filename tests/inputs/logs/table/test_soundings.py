"""Expected values are Inada's formulas by hand: 2 Wsw + 0.067 Nsw in sand, 3 Wsw + 0.050 Nsw in clay."""

import pytest

from log_files import codes, read_table, values


@pytest.mark.parametrize(
    ("headings", "half_load", "full_load", "turns"),
    [
        ("荷重 Wsw(kN),半回転数 Na", "0.5,0", "1", "10"),
        ("荷重(N),半回転数", "500,自沈", '"1,000"', "10"),
        ("wsw_kn,nsw", "0.5,", "", "40"),
    ],
)
def test_a_sounding_becomes_layers_and_n_values(tmp_path, headings, half_load, full_load, turns):
    table = f"""測点,経度,緯度,貫入深さ(m),{headings},推定土質
S-1,136.2,36.1,0.25,{half_load},粘性土
,,,0.50,{full_load},{turns},
,,,0.75,{half_load},砂質土
,,,1.00,{full_load},{turns},砂質土
"""
    intake = read_table(tmp_path, table)
    assert values(intake.logs.layers, "bottom_m", "soil") == [(0.5, "clay"), (1, "sand")]
    assert values(intake.logs.tests, "depth_m", "n_value") == [(0.25, 1.5), (0.5, 5), (0.75, 1), (1, 4.68)]
    assert (intake.logs.borings["kind"].tolist(), codes(intake)) == (["sws"], ["sounding_converted"])


def test_a_short_increment_and_an_unnamed_soil(tmp_path):
    table = "boring,lon,lat,depth_m,wsw_kn,half_turns,soil\nS,136.2,36.1,1,1,0,\nS,136.2,36.1,1.1,1,20,"
    tests = read_table(tmp_path, table).logs.tests
    assert values(tests, "nsw", "n_value") == [(0, 2), (200, 13)]  # the lower of the two formulas


def test_a_load_in_kilograms_must_say_so(tmp_path):
    table = "boring,lon,lat,depth_m,{},nsw,soil\nS,136.2,36.1,1,100,0,砂"
    assert codes(read_table(tmp_path, table.format("荷重"))) == ["impossible_cell"]
    assert read_table(tmp_path, table.format("荷重(kg)")).logs.tests["n_value"][0] == pytest.approx(1.96133)


def sounding(heading, turns, more=""):
    rows = [f"S,136.2,36.1,{0.25 * step},1,{count},砂{more}" for step, count in enumerate(turns, start=1)]
    return "\n".join([f"測点,経度,緯度,深度,荷重,{heading},土質", *rows])


@pytest.mark.parametrize(
    ("heading", "turns", "found"),
    [
        ("半回転数", [2, 3, 5, 6, 9], []),
        ("半回転数(回/m)", [8, 12, 20, 24, 36], []),
        ("半回転数", [8, 12, 20, 24, 36], ["half_turns_per_metre"]),
    ],
)
def test_turns_a_metre_are_not_multiplied_again(tmp_path, heading, turns, found):
    intake = read_table(tmp_path, sounding(heading, turns))
    assert intake.logs.tests["nsw"].tolist() == [8, 12, 20, 24, 36]
    assert codes(intake) == [*found, "sounding_converted"]


def test_an_increment_in_metres_must_say_so(tmp_path):
    table = sounding("半回転数", [2, 3], ",0.25")
    assert codes(read_table(tmp_path, table.replace("土質", "土質,貫入量"))) == ["increment_not_cm"]
    assert read_table(tmp_path, table.replace("土質", "土質,貫入量(m)")).logs.tests["nsw"].tolist() == [8, 12]
