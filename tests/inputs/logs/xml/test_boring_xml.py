import pytest

import liqmap
from log_files import (
    ENGINEER,
    TELEPHONE,
    boring_xml,
    codes,
    read_files,
    read_xml,
    record,
    values,
    write_files,
)


@pytest.mark.parametrize(
    ("version", "declared", "penetration"),
    [
        ("1.10", None, 20),
        ("2.10", None, 20),
        ("2.10", "2.00", 20),
        ("3.00", None, 20),
        ("4.00", None, 200),
        ("4.00", "5.00", 200),
        ("2.10", "3.00", 20),
        ("3.00", "4.00", 20),
    ],
)
def test_every_version_is_read_by_its_tags(tmp_path, version, declared, penetration):
    intake = read_xml(tmp_path, version=version, declared_version=declared, tests=[(3.15, 50, penetration)])
    logs = intake.logs
    assert values(logs.borings, "name", "lon", "lat", "elevation_m", "depth_m") == [
        ("B-1", 136.2, 36.1, 5.2, 8)
    ]
    assert values(logs.layers, "top_m", "bottom_m", "name", "soil") == [
        (0, 2, "シルト", "silt"),
        (2, 8, "細砂", "sand"),
    ]
    assert values(logs.tests, "depth_m", "n_value", "blows", "penetration_cm") == [(3.25, 75, 50, 20)]
    assert values(logs.water, "depth_m", "kind") == [(1.5, "level")]
    assert codes(intake) == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16", "utf-16-le"])
def test_the_bytes_decide_the_encoding(tmp_path, encoding):
    intake = read_files(tmp_path, {"log.xml": boring_xml("①㈱㎜").encode(encoding)})
    assert values(intake.logs.borings, "name") == [("①㈱㎜",)]
    assert intake.logs.layers["name"].tolist() == ["シルト", "細砂"]


@pytest.mark.parametrize(
    ("clean", "edited"),
    [
        ("試験調査", "A&B"),
        ("</ボーリング情報>\n", "</ボーリング情報>\n\x1a"),
        ("<?xml", "\n <?xml"),
        ("細砂", "細<!-- 確認済 -->砂"),
        ("細砂", "<![CDATA[細砂]]>"),
        ("細砂", "細&nbsp;砂"),
        ("細砂", "\n  細砂\n"),
        (" DTD_version", ' xmlns="urn:example" DTD_version'),
        (">3.15<", ">３．１５<"),
    ],
)
def test_hand_edits_lose_nothing(tmp_path, clean, edited):
    logs = read_files(tmp_path, {"log.xml": boring_xml().replace(clean, edited)}).logs
    assert logs.layers["name"].tolist() == ["シルト", "細砂"]
    assert values(logs.tests, "depth_m", "n_value") == [(1.3, 4), (3.3, 9), (5.3, 12)]


def test_a_garbled_name_is_reported(tmp_path):
    damaged = boring_xml().encode().replace("細".encode(), b"\xff")
    assert codes(read_files(tmp_path, {"log.xml": damaged})) == ["unreadable_characters"]


@pytest.mark.parametrize("datum", ["0", "00", "日本測地系"])
def test_the_tokyo_datum_is_converted(tmp_path, datum):
    intake = read_xml(tmp_path, datum=datum)
    # The usual linear approximation, good to some 10 m.
    lon = 136.2 - 0.000046038 * 36.1 - 0.000083043 * 136.2 + 0.010040
    lat = 36.1 - 0.00010695 * 36.1 + 0.000017464 * 136.2 + 0.0046017
    assert values(intake.logs.borings, "lon", "lat")[0] == pytest.approx((lon, lat), abs=1e-4)
    assert codes(intake) == ["tokyo_datum"]


@pytest.mark.parametrize(
    ("datum", "found"), [("1", []), ("01", []), ("2", []), ("02", []), ("03", []), ("", ["datum_assumed"])]
)
def test_other_datums_stay_in_place(tmp_path, datum, found):
    intake = read_xml(tmp_path, datum=datum)
    assert values(intake.logs.borings, "lon", "lat") == [(136.2, 36.1)]
    assert codes(intake) == found


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"lon": ("", "", ""), "lat": ("", "", "")}, "no_position"),
        ({"lon": (136, 75, 0)}, "no_position"),
        ({"lon": (0, 0, 0), "lat": (0, 0, 0)}, "outside_japan"),
        ({"lon": (36, 6, 0), "lat": (136, 12, 0)}, "axes_swapped"),
        ({"angle": "45"}, "inclined"),
        ({"angle": "45", "version": "4.00"}, "inclined"),
        ({"angle": "90", "tests": []}, "inclined"),
        ({"layers": []}, "no_layers"),
        ({"layers": [("", "砂")]}, "layer_without_depth"),
        ({"layers": [(-2, "砂")]}, "impossible_depth"),
        ({"tests": [(-1.15, 4, 30)]}, "impossible_depth"),
        ({"tests": [(1.15, -4, 30)]}, "impossible_test"),
    ],
)
def test_a_log_that_cannot_be_trusted_costs_only_itself(tmp_path, options, code):
    intake = read_files(
        tmp_path, {"bad.xml": boring_xml("bad", elevation=1, **options), "good.xml": boring_xml()}
    )
    assert intake.logs.borings["name"].tolist() == ["B-1"]
    assert [(f.source, f.level, f.code) for f in intake.findings] == [("logs/bad.xml", "error", code)]


@pytest.mark.parametrize(
    ("angle", "found"),
    [("90.00", ["angle_read_as_vertical"]), ("8.02", ["slightly_inclined"]), ("", []), ("-99.99", [])],
)
def test_a_hole_with_tests_is_upright(tmp_path, angle, found):
    intake = read_xml(tmp_path, angle=angle)
    assert intake.logs.tests["depth_m"].tolist() == [1.3, 3.3, 5.3]
    assert codes(intake) == found


@pytest.mark.parametrize(
    ("text", "elevation_m"), [("", None), ("-99.99", None), ("9999.99", None), ("-16.47", -16.47)]
)
def test_elevation_may_be_missing_or_under_the_sea(tmp_path, text, elevation_m):
    assert values(read_xml(tmp_path, elevation=text).logs.borings, "elevation_m") == [(elevation_m,)]


@pytest.mark.parametrize(
    ("written", "read", "found"),
    [
        ([(1, ""), (8, "砂")], [(1, "unknown"), (8, "sand")], []),
        ([(8, "埋土・ｼﾙﾄ混じり砂礫")], [(8, "gravel")], []),
        ([(2, "シルト", "砂"), (8, "埋土", "粘土")], [(2, "sand"), (8, "clay")], []),
        ([(2, "粘土"), (2, "礫"), (8, "砂")], [(2, "clay"), (8, "sand")], ["empty_layers"]),
        ([(8, "砂"), (2, "粘土")], [(2, "clay"), (8, "sand")], ["layers_out_of_order"]),
        ([(8, "砂"), ("", "")], [(8, "sand")], []),
        ([(5, "砂")], [(5, "sand")], []),
        ([(2, "粘土")], [(2, "clay"), (5.3, "unknown")], ["tests_below_layers"]),
    ],
)
def test_odd_layers(tmp_path, written, read, found):
    intake = read_xml(tmp_path, version="2.10", layers=written)
    assert values(intake.logs.layers, "bottom_m", "soil") == read
    assert len(intake.logs.tests) == 3
    assert codes(intake) == found


@pytest.mark.parametrize(
    ("age", "old"),
    [
        ({"地質時代名": "更新世"}, True),
        ({"時代名": "洪積層"}, True),
        ({"地質時代名": "新第三紀"}, True),
        ({"コード": "11200", "時代名": ""}, True),
        ({"コード": "11100", "時代名": ""}, False),
        ({"コード": "99999", "時代名": ""}, False),
        ({"地質時代名": "更新世～完新世"}, False),
        ({"地質時代名": "第四紀"}, False),
    ],
)
def test_a_stated_age_marks_the_layers_in_its_span(tmp_path, age, old):
    logs = read_xml(tmp_path, more=record("地質時代", 上端深度=2, 下端深度=8, **age)).logs
    assert logs.layers["old"].tolist() == [False, old]


def test_ps_logging_gives_velocities(tmp_path):
    spans = [(2, 8, 180), (0, 2, 110), (8, 9, 99999), ("", "", "")]
    more = "".join(record("S波試験", 上端深度=top, 下端深度=bottom, 速度=vs) for top, bottom, vs in spans)
    intake = read_xml(tmp_path, more=more)
    assert values(intake.logs.velocities, "top_m", "bottom_m", "vs_m_s") == [(0, 2, 110), (2, 8, 180)]
    assert codes(intake) == ["impossible_lab_value"]


def test_an_external_dtd_is_never_loaded(tmp_path):
    dtd = write_files(tmp_path, {"own.dtd": '<!ENTITY name "from the DTD">'}) / "own.dtd"
    intake = read_files(tmp_path, {"log.xml": boring_xml("B&name;").replace("BED0300.DTD", str(dtd))})
    assert intake.logs.borings["name"].tolist() == ["B"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16", "utf-16-le"])
def test_declared_entities_are_refused(tmp_path, encoding):
    text = boring_xml("&name;").replace('SYSTEM "BED0300.DTD"', '[<!ENTITY name "B-1">]')
    assert codes(read_files(tmp_path, {"log.xml": text.encode(encoding)})) == ["xml_entities"]


def test_no_name_or_telephone_number_is_passed_on(tmp_path):
    whole = boring_xml()
    files = {
        "whole.xml": whole,
        "cut.xml": whole[: whole.index(ENGINEER) + len(ENGINEER)],
        "as-tag.xml": whole.replace(ENGINEER, f"<{ENGINEER}>"),
    }
    intake = read_files(tmp_path, files)
    assert codes(intake) == ["broken_xml", "broken_xml"]
    passed_on = repr(liqmap.read(tmp_path).to_dict()) + intake.logs.borings.to_csv() + repr(intake.findings)
    assert "B-1" in passed_on
    assert ENGINEER not in passed_on
    assert TELEPHONE not in passed_on
