import pytest

from log_files import boring_xml, codes, read_files, read_xml, values

WRITTEN = [
    ((1.15, 3, 45), 1.375, 2),
    (("001.15", "02", "30"), 1.3, 2),
    ((1.15, 50, 12), 1.21, 125),
    ((1.15, 50, 2), 1.16, 300),
    ((1.15, 0, 45, "ハンマー自沈"), 1.375, 0),
    ((1, "00", 100), 1.5, 0),
    ((1.15, "00", ""), 1.3, 0),
    ((1.15, 0, 0), 1.15, 0),
    ((1.15, "", 50, "自沈"), 1.4, 0),
    ((1.15, "自沈", 50), 1.4, 0),
    ((1.15, 0, 50, "試料採取不能"), 1.4, 0),
    ((1.15, 0, "", "自沈のため測定不能"), 1.3, 0),
    ((1.15, 50, 0), 1.15, 300),
    ((1.15, 99, ""), 1.15, 300),
    ((1.15, 0, 0, "貫入不能"), 1.15, 300),
    ((1.15, "", "", "貫入不能"), 1.15, 300),
    ((1.15, "貫入不能", ""), 1.15, 300),
    ((1.15, 50, "", "反発"), 1.15, 300),
]


def test_blows_and_penetration_give_n(tmp_path):
    files = {
        f"{n:02}.xml": boring_xml(f"B-{n:02}", lon=(136, 12, n), tests=[case[0]])
        for n, case in enumerate(WRITTEN)
    }
    intake = read_files(tmp_path, files)
    assert values(intake.logs.tests, "depth_m", "n_value") == [case[1:] for case in WRITTEN]
    assert codes(intake) == []


@pytest.mark.parametrize(
    ("written", "read", "code"),
    [
        ([(1.15, 4, 30), (2.15, "", 30), ("", "", ""), ("", 5, 30)], [(1.3, 4)], "tests_skipped"),
        ([(1.15, 9, 30), (1.15, 4, 30)], [(1.3, 4)], "repeated_test_depth"),
        ([(1.15, 4, 30), (1.15, 4, 30)], [(1.3, 4)], "repeated_test_depth"),
        ([(1.15, 4, "")], [(1.3, 4)], "penetration_assumed"),
        ([(1.15, 4, 300), (2.15, 50, 100)], [(1.3, 4), (2.2, 150)], "penetration_unit"),
    ],
)
def test_doubtful_rows_get_a_finding(tmp_path, written, read, code):
    intake = read_xml(tmp_path, tests=written)
    assert values(intake.logs.tests, "depth_m", "n_value") == read
    assert codes(intake) == [code]


def test_centimetres_in_a_millimetre_version_do_not_make_sand_dense(tmp_path):
    intake = read_xml(tmp_path, version="4.00", tests=[(1.15, 4, 30)])
    assert intake.logs.tests["n_value"].tolist() == [4]
    assert codes(intake) == ["penetration_unit"]


@pytest.mark.parametrize("totals", [{}, {"合計打撃回数": 6, "合計貫入量": 0}])
def test_increments_stand_in_for_missing_totals(tmp_path, totals):
    increments = {}
    for span, blows in (("0_10", 1), ("10_20", 2), ("20_30", 3)):
        increments |= {f"{span}打撃回数": blows, f"{span}貫入量": 10}
    logs = read_xml(tmp_path, tests=[{"開始深度": 1.15, **increments, **totals}]).logs
    assert values(logs.tests, "depth_m", "n_value") == [(1.3, 6)]


def test_an_element_that_only_some_rows_have_stays_with_its_row(tmp_path):
    tests = [(depth, depth, 30) for depth in range(1, 8)] + [(8, 0, 0, "貫入不能")]
    assert read_xml(tmp_path, tests=tests).logs.tests["n_value"].tolist() == [1, 2, 3, 4, 5, 6, 7, 300]
