"""The check of sense by way of exchange XML. test_as_people_type.py comes to it by way of tables."""

import pytest

import liqmap
from log_files import TABLE, boring_xml, codes, read_table, read_xml, record, values, write_files, xml_cases

SAND = ((9, "細砂"),)
LOOSE = tuple((depth + 0.15, 6, 30) for depth in range(1, 9))


def read(tmp_path, **options):
    return read_xml(tmp_path, **{"layers": SAND, "tests": LOOSE} | options)


def sample(top_m, **results):
    return record("土質試験結果", 上端深度=top_m, 下端深度=top_m + 0.3, **results)


def with_test(blows, length_cm):
    return (*LOOSE[:3], (4.15, blows, length_cm), *LOOSE[4:])


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"layers": [(900, "細砂")], "tests": [(115, 6, 30), (215, 6, 30)]}, "depths_not_metres"),
        ({"layers": [(900, "細砂")], "tests": [(115, 6, 30)]}, "depths_not_metres"),
        ({"layers": [(200, "粘土"), (900, "細砂")]}, "layers_not_metres"),
        ({"tests": [(depth, 6, 0.3) for depth, _, _ in LOOSE]}, "penetration_not_cm"),
        ({"tests": [(depth, 30, 6) for depth, _, _ in LOOSE]}, "penetration_not_cm"),
        ({"more": sample(2.15, D50=180) + sample(5.15, D50=240)}, "grain_size_not_mm"),
    ],
)
def test_a_log_in_the_wrong_unit_is_set_aside(tmp_path, options, code):
    intake = read(tmp_path, **options)
    assert (len(intake.logs), [(f.level, f.code) for f in intake.findings]) == (0, [("error", code)])


DOUBTFUL = [
    ({"tests": with_test(6, 3)}, "test_stopped_early"),
    ({"tests": with_test(6, 0)}, "test_stopped_early"),
    ({"tests": with_test(999, 30)}, "blows_impossible"),
    ({"layers": [(9, "砂岩")]}, "rock_too_soft"),
    ({"layers": [(9, "泥岩")], "elevation": "4"}, "rock_too_soft"),
    ({"layers": [(9, "コンクリート")]}, "rock_too_soft"),
    (
        {
            "layers": [(1, "盛土(細砂)"), (9, "細砂")],
            "more": record("地質時代", 上端深度=0, 下端深度=9, 地質時代名="更新世"),
        },
        "old_fill",
    ),
    ({"layers": [(9, "凝灰岩"), (10, "粘土")]}, "rock_too_soft"),
    ({"more": record("地質時代", 上端深度=0, 下端深度=9, 地質時代名="更新世")}, "age_doubted"),
    ({"more": sample(15, 粒度_礫=0, 粒度_砂=60, 塑性指数=30)}, "sample_below_log"),
    ({"more": sample(4.15, D50=25)}, "grain_size_doubted"),
    ({"more": sample(4.15, D10=1.5)}, "grain_size_doubted"),
    ({"more": sample(4.15, 湿潤密度=2.7)}, "weight_doubted"),
    ({"water": [("15", "12")]}, "water_below_hole"),
    ({"water": [("8", "12")], "elevation": "1.2"}, "water_below_sea"),
    ({"water": [("", "11")], "elevation": "1.2"}, "water_below_sea"),
]


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    cases = {"clean": {}} | {case: options for case, (options, _) in enumerate(DOUBTFUL)}
    cases = {case: {"layers": SAND, "tests": LOOSE} | options for case, options in cases.items()}
    return xml_cases(
        tmp_path_factory.mktemp("doubts"), cases, read=liqmap.assess, method="jra2017", pga_gal=350
    )


@pytest.mark.parametrize("case", range(len(DOUBTFUL)))
def test_a_doubtful_value_gives_way_to_the_cautious_reading(assessed, case):
    assert DOUBTFUL[case][1] in assessed.codes(case, ["warning"])
    assert assessed.borings(case)["pl"].item() > 0.98 * assessed.borings("clean")["pl"].item() > 15


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"tests": with_test(50, 30)}, "lone_high_n"),
        (
            {"layers": [(9, "シルト質砂")], "more": sample(4.15, 粒度_礫=0, 粒度_砂=30, D50=0.3)},
            "grading_at_odds",
        ),
        (
            {
                "layers": [(3, "粘土"), (4, "砂"), (9, "粘土")],
                "tests": [(2.15, 2, 30), (3.15, 21, 30), (4.15, 1, 30)],
            },
            "lone_high_n",
        ),
        ({"water": [("3.6", "12")], "elevation": "0.8"}, "water_deep"),
        ({"layers": [(9, "洪積砂礫")], "tests": [(4.15, 12, 30), (5.15, 40, 30)]}, "old_from_the_surface"),
        ({"layers": [(15, "砂")], "tests": [(1.15, 30, 30)]}, "tests_far_apart"),
        ({"layers": [(15, "砂")], "water": [("12", "12")], "elevation": "60"}, "water_deep"),
        ({"layers": [(9, "洪積砂")], "tests": [(4.15, 14, 30)]}, "old_sand_loose"),
    ],
)
def test_what_may_be_true_stands_with_a_warning(tmp_path, options, code):
    intake = read(tmp_path, **options)
    assert (len(intake.logs), codes(intake)) == (1, [code])


@pytest.mark.parametrize(
    "options",
    [
        {"elevation": "-3.5", "water": [("1.5", "12")]},  # a polder
        {"elevation": "-12", "water": [("0", "12")]},  # the sea bed
        {"elevation": "60", "water": [("", "11")]},
        {"layers": [(4, "砂"), (9, "風化岩")], "tests": [(2.15, 6, 30), (5.15, 9, 30), (7.15, 20, 5)]},
        {"layers": [(9, "洪積砂")], "tests": [(4.15, 35, 30)]},
        {"layers": [(9, "洪積砂礫")], "tests": [(2.15, 12, 30), (5.15, 40, 30)]},
        {"layers": [(9, "凝灰岩")], "elevation": "80"},
        {"layers": [(9, "砂岩")], "tests": [(2.15, 14, 30), (3.15, 50, 10)]},
        {"layers": [(9, "シルト質砂")], "more": sample(4.15, 粒度_礫=0, 粒度_砂=40, 塑性指数=18)},
        {"layers": [(9, "砂礫")], "more": sample(4.15, D50=14, D10=1.5)},
    ],
)
def test_unusual_ground_that_can_be_is_left_alone(tmp_path, options):
    assert codes(read(tmp_path, **options)) == []


def test_a_sample_that_belies_its_layer_serves_its_own_test_and_no_other(tmp_path):
    log = boring_xml(layers=SAND, tests=LOOSE, more=sample(4.15, 粒度_礫=0, 粒度_砂=8, 塑性指数=30))
    result = liqmap.assess(write_files(tmp_path, {"a.xml": log}), "jra2017", pga_gal=350)
    assert result.tests.query("reason == 'fine_or_plastic'")["depth_m"].tolist() == [4.3]
    assert "fines_doubted" in codes(result)


@pytest.mark.parametrize("blows", [(8, 11, 14, 60, 60, 60), (18, 22, 30, 35, 40, 45)])
def test_a_firm_base_does_not_pass_sand_as_sandstone(tmp_path, blows):
    tests = [(depth + 2.15, count, 30) for depth, count in enumerate(blows)]
    intake = read(tmp_path, layers=[(9, "砂岩")], tests=tests)
    assert (intake.logs.layers["soil"].item(), codes(intake)) == ("unknown", ["rock_too_soft"])
    assert not {"soil_unknown", "material_assumed"} & set(codes(liqmap.read(tmp_path)))


def test_a_symbol_stands_in_for_a_name_that_was_left_out(tmp_path):
    layers = [{"下端深度": 9, "土質岩種区分1": "", "土質岩種記号1": "SM"}]
    logs = read(tmp_path, version="2.10", layers=layers).logs
    assert values(logs.layers, "name", "group") == [("SM", "sand_much_fines")]


def test_a_doubt_names_the_row_of_its_table(tmp_path):
    (finding,) = read_table(tmp_path, TABLE.replace("12.5", "92")).findings
    assert finding.message().startswith("Row 3: At 3.3 m, a fines or clay content of 92% does not fit “細砂”")
    assert finding.message("ja").startswith("3行目")


def test_a_column_of_n_that_is_ten_times_too_high_is_caught(tmp_path):
    columns = {
        "A": ("砂", [30, 40, 70, 80, 120, 18]),
        "B": ("砂", [20, 40, 70, 300]),
        "C": ("砂", [10, 20, 30, 50]),  # round numbers, as in an exercise
        "D": ("砂礫", [10, 30, 40, 120]),
        "E": ("砂", [20, 30, 40, 33, 35, 41]),
    }
    rows = [
        f"{name},136.2,36.1,1,8,{soil},,{depth_m},{n_value}"
        for name, (soil, n_values) in columns.items()
        for depth_m, n_value in enumerate(n_values, start=1)
    ]
    intake = read_table(tmp_path, "\n".join([TABLE.splitlines()[0], *rows]))
    found = [(f.boring, f.level) for f in intake.findings if f.code == "n_all_tens"]
    assert found == [("A", "error"), ("B", "warning")]
    assert intake.logs.borings["id"].tolist() == ["B", "C", "D", "E"]


def test_a_table_cut_after_its_first_row_is_noticed(tmp_path):
    intake = read_table(tmp_path, "\n".join(TABLE.splitlines()[:2]) + "\n")
    assert [(f.level, f.code) for f in intake.findings] == [("warning", "log_of_one_row")]


def test_more_clay_than_fines_is_not_used(tmp_path):
    header, row = TABLE.splitlines()[0], "B,136.2,36.1,1,8,砂,12,3.3,9"
    intake = read_table(tmp_path, f"{header},clay_pct\n{row},30")
    assert (values(intake.logs.samples, "fines_pct", "clay_pct"), codes(intake)) == (
        [(12, None)],
        ["clay_above_fines"],
    )
