import pytest

import liqmap
from log_files import (
    boring_xml,
    codes,
    grain_size_sheet,
    lab_list,
    read_files,
    read_xml,
    record,
    values,
    write_files,
    zipped,
)

AT_3_M = {"上端深度": 3.15, "下端深度": 3.45}
DELIVERY = {
    "BORING/BORING.XML": "<BORING/>",
    "BORING/DATA/BED0001.XML": boring_xml(),
    "BORING/DATA/BED0002.XML": boring_xml("B-2", tests=[(3.15, 20, 30)]),
    "BORING/LOG/BRG0001.PDF": b"%PDF",
    "BORING/TEST/STB0001.XML": lab_list(AT_3_M | {"礫分": 2, "砂分": 80, "塑性指数": -1}, folder="BRG0001"),
    "BORING/TEST/BRG0001/TS001004.XML": grain_size_sheet("BRG0001", 3.15, 3.45, 粒径50=0.25, 粒径10=-1),
}


@pytest.mark.parametrize(
    "files",
    [
        DELIVERY,
        {name.lower(): content for name, content in DELIVERY.items()},
        {"job.ZIP": zipped(DELIVERY)},
        {"job.zip": zipped({name.replace("/", "\\"): content for name, content in DELIVERY.items()})},
        {"year.zip": zipped({"jobs/job.zip": zipped(DELIVERY)})},
    ],
    ids=["folder", "lower case", "zip", "backslashes", "nested"],
)
def test_lab_results_join_their_log_and_every_file_is_accounted_for(tmp_path, files):
    intake = read_files(tmp_path, files)
    assert values(intake.logs.samples, "boring", "fines_pct", "plasticity_index", "d50_mm", "d10_mm") == [
        (0, 18, None, None, None),
        (0, None, None, 0.25, None),
    ]
    assert codes(intake) == ["lab_joined", "lab_joined", "not_a_log", "not_a_log"]
    assert {f.level for f in intake.findings} == {"info"}
    assert len({*intake.logs.borings["source"], *(f.source for f in intake.findings)}) == len(DELIVERY)


def test_a_sample_serves_its_test_and_then_the_rest_of_its_layer(tmp_path):
    tests = liqmap.assess(write_files(tmp_path, DELIVERY), "jra2017", pga_gal=300).tests
    own = tests[tests["boring"].str.startswith("B-1")]
    assert values(own, "depth_m", "fines_pct", "d50_mm")[-2:] == [(3.3, 18, 0.25), (5.3, 18, 0.25)]
    assert own["fines_pct"].iloc[0] > 50  # the silt above keeps its own default


def test_one_list_serves_many_holes(tmp_path):
    samples = [
        AT_3_M | {"フォルダ名": f"BRG000{hole}", "礫分": 0, "砂分": 100 - 10 * hole} for hole in (2, 1, 7)
    ]
    logs = {name: content for name, content in DELIVERY.items() if "DATA" in name}
    intake = read_files(tmp_path, logs | {"BORING/TEST/STLIST.XML": lab_list(*samples)})
    assert values(intake.logs.samples, "boring", "fines_pct") == [(0, 10), (1, 20)]
    assert codes(intake) == ["lab_joined", "lab_without_log"]


def test_lab_results_never_cross_deliveries(tmp_path):
    files = {"a/DATA/BED0001.XML": boring_xml(), "b/TEST/STB0001.XML": DELIVERY["BORING/TEST/STB0001.XML"]}
    intake = read_files(tmp_path, files)
    assert intake.logs.samples.empty
    assert codes(intake) == ["lab_without_log"]


@pytest.mark.parametrize(
    ("written", "read", "found"),
    [
        ({"礫分": 5, "砂分": 55, "シルト分": 30, "粘土分": 10, "塑性指数": 12}, (40, 10, 12), []),
        ({"礫分": 5, "砂分": 55, "シルト分": 40, "粘土分": 40}, (40, None, None), []),
        ({"礫分": 5, "砂分": 55, "シルト分": "", "粘土分": "", "塑性指数": "NP"}, (40, None, 0), []),
        ({"礫分": -1, "砂分": 60, "シルト分": 30, "粘土分": 10}, (40, 10, None), []),
        ({"礫分": 0, "砂分": 0, "シルト分": 0, "粘土分": 0, "塑性指数": 12}, (None, None, 12), []),
        ({"礫分": 60, "砂分": 80, "塑性指数": 12}, (None, None, 12), ["impossible_lab_value"]),
    ],
)
def test_fines_are_what_gravel_and_sand_leave(tmp_path, written, read, found):
    intake = read_files(
        tmp_path, {"DATA/BED0001.XML": boring_xml(), "TEST/STB0001.XML": lab_list(AT_3_M | written)}
    )
    assert values(intake.logs.samples, "fines_pct", "clay_pct", "plasticity_index") == [read]
    assert codes(intake) == [*found, "lab_joined"]


def test_the_oldest_version_carries_its_lab_results(tmp_path):
    inline = record(
        "土質試験結果", **AT_3_M, 湿潤密度=1.9, 粒度_礫=10, 粒度_砂=65, 粒度_シルト=20, 粒度_粘土=5
    )
    samples = read_xml(tmp_path, version="1.10", more=inline).logs.samples
    assert values(samples, "top_m", "fines_pct", "clay_pct", "wet_density_g_cm3") == [(3.15, 25, 5, 1.9)]


def test_a_copy_brings_its_lab_results(tmp_path):
    intake = read_files(tmp_path, {"a.xml": boring_xml(), "job.zip": zipped(DELIVERY)})
    assert values(intake.logs.borings, "source")[0] == ("logs/a.xml",)
    assert values(intake.logs.samples, "boring", "fines_pct")[0] == (0, 18)
    assert codes(intake).count("duplicate") == 1


@pytest.mark.parametrize(("name", "level"), [("INDEX_D.XML", "info"), ("DATA/BED0001.XML", "warning")])
def test_other_xml_is_no_error_even_when_damaged(tmp_path, name, level):
    intake = read_files(tmp_path, {name: "<!DOCTYPE html>\n<html><body><br>"})
    assert [(f.level, f.code) for f in intake.findings] == [(level, "not_a_log")]
