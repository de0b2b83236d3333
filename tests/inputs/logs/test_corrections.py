import pytest

import liqmap
from liqmap.base.catalog import Catalog
from liqmap.base.errors import InputError
from liqmap.inputs.logs.corrections_editing import corrections_in, replace_rows
from log_files import TABLE, boring_xml, codes, read_files, values, workbook, write_files

HEADER = "boring,exclude,water_table_m,lon,lat,reason\n"
LOGS = {"table.csv": TABLE, "job/BED0001.XML": boring_xml("No.7", lon=("", "", ""))}


def corrected(tmp_path, content, files=LOGS):
    return read_files(
        tmp_path, files, corrections=write_files(tmp_path, {"fixes.csv": content}) / "fixes.csv"
    )


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "B-1,yes,,,,moved\nB-2,,0.8,,,\nNo.7,no,,136.3,36.2,",
        "補正一覧\n孔名,除外,地下水位(m),経度,緯度,理由\nＢ－１,○,,,,moved\nB-2,,GL-0.8m,,,\njob\\BED0001.XML,,,136°18′,36°12′,".encode(
            "cp932"
        ),
        workbook(
            {
                "除外": [["孔名", "除外", "理由"], ["B-1", True, "moved"]],
                "補正": [["孔名", "水位", "経度", "緯度"], ["B-2", 0.8], ["BED0001.XML", None, 136.3, 36.2]],
            }
        ),
    ],
    ids=["English", "Japanese", "two sheets"],
)
def test_corrections_apply_and_show(tmp_path, content):
    intake = corrected(tmp_path, content)
    assert values(intake.logs.borings, "name", "lon", "lat", "corrected") == [
        ("B-2", 136.21, 36.11, "water_table"),
        ("No.7", 136.3, 36.2, "position"),
    ]
    assert codes(intake) == ["excluded", "position_corrected", "water_corrected"]
    assert "moved" in next(f.message() for f in intake.findings if f.code == "excluded")


def test_a_corrected_level_outranks_a_shallower_reading(tmp_path):
    write_files(tmp_path, {"table.csv": TABLE, "fixes.csv": HEADER + "B-1,,4,,,"})
    reading = liqmap.read(tmp_path / "table.csv", corrections=tmp_path / "fixes.csv")
    assert reading.borings["water_table_m"].tolist() == [4, 2]


def test_excluding_a_copy_excludes_the_boring(tmp_path):
    assert not len(
        corrected(tmp_path, HEADER + "b.xml,yes", {"a.xml": boring_xml(), "b.xml": boring_xml()}).logs
    )


def test_a_correction_that_fits_no_single_boring_is_reported(tmp_path):
    intake = corrected(tmp_path, HEADER + "B-9,yes\ntable.csv,yes", {"table.csv": TABLE})
    assert (len(intake.logs), codes(intake)) == (2, ["correction_ambiguous", "correction_unmatched"])


def test_of_two_levels_for_one_boring_the_shallower_stands(tmp_path):
    intake = corrected(tmp_path, HEADER + "B-1,,0.7\nb 1,,3", {"table.csv": TABLE})
    assert (0.7, "corrected") in values(intake.logs.water, "depth_m", "kind")
    assert codes(intake) == ["corrections_disagree", "water_corrected"]


@pytest.mark.parametrize(("level", "code"), [(6, "water_corrected_deep"), (15, "water_deeper_than_log")])
def test_a_deep_correction_stands_with_a_warning(tmp_path, level, code):
    intake = corrected(tmp_path, HEADER + f"B-1,,{level}", {"table.csv": TABLE})
    assert (level, "corrected") in values(intake.logs.water, "depth_m", "kind")
    assert code in codes(intake)


@pytest.mark.parametrize("name", ["地点A", "#3", "Max-1"])
def test_a_name_is_not_taken_for_a_heading_a_note_or_a_total(tmp_path, name):
    intake = corrected(tmp_path, f"孔名,除外\n{name},除外", {"table.csv": TABLE.replace("B-1", name)})
    assert (intake.logs.borings["id"].tolist(), codes(intake)) == (["B-2"], ["excluded"])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "no header"),
        ("boring,exclude,watertabel\nB-1,,2", "watertabel"),
        (HEADER + "B-1,perhaps", "perhaps"),
        (HEADER + ",yes", "Row 2"),
        (HEADER + "B-1,,-2", "-2"),
        (HEADER + "B-1,,99.99", "Row 2.*99.99"),
        (HEADER + "B-1,,180", "Row 2.*180"),
        ("孔名,地下水位(T.P.)\nB-1,4", "elevations"),
        (HEADER + "B-1,,,136.3,", "Row 2"),
        (HEADER + "B-1,,,36.2,136.3", "swapped"),
        ("boring,water_table_m\nB-1,1,5", "more cells"),
    ],
)
def test_a_fault_in_the_file_stops_the_run(tmp_path, content, said):
    with pytest.raises(InputError, match=rf"fixes\.csv.*{said}"):
        corrected(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (HEADER + "B-1,,150,,,", "150"),
        (HEADER + "B-1,,,36.1,136.2,", "Row 2"),
        ("boring,embankment_m\nB-1,250", "250"),
    ],
)
def test_a_correction_that_cannot_be_true_stops_the_run(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        corrected(tmp_path, content)


@pytest.mark.parametrize("name", ["fixes.csv", "fixes.xlsx"])
def test_editing_one_row_keeps_the_others_and_writes_no_formula(tmp_path, name):
    rows = [["孔名", "地下水位", "理由"], ["B-1", 1.2, "報告書"], ["B-2", 0.8, "現地"]]
    content = (
        workbook({"補正": rows}) if name.endswith("xlsx") else "\n".join(",".join(map(str, r)) for r in rows)
    )
    path = write_files(tmp_path, {name: content}) / name
    replace_rows(path, [2], {"boring": "B-1", "exclude": "yes", "reason": "=1+1"}, Catalog())
    fixes = [(fix.target, fix.exclude, fix.reason) for fix in corrections_in(path, Catalog())]
    assert fixes == [("B-1", True, "'=1+1"), ("B-2", False, "現地")]


def test_a_row_that_a_ditto_mark_repeats_is_not_edited(tmp_path):
    content = "孔名,地下水位\nB-1,1.2\nB-2,〃\n"
    path = write_files(tmp_path, {"fixes.csv": content}) / "fixes.csv"
    with pytest.raises(InputError) as raised:
        replace_rows(path, [2], {"boring": "B-1", "water_table_m": "9"}, Catalog())
    assert (raised.value.code, path.read_text("utf-8")) == ("corrections_not_editable", content)
