import pytest

from liqmap.inputs.files.documents import find_files
from liqmap.inputs.logs.assembly import assemble
from liqmap.inputs.logs.batches import read_batch
from liqmap.inputs.logs.reader import ReadOptions
from log_files import TABLE, boring_xml, codes, read_files, read_table, take_in, values, write_files


def other_log(name, n_value):
    return boring_xml(name, tests=[(1.15, n_value, 30)])


@pytest.mark.parametrize(
    ("copy", "found"),
    [
        (boring_xml().encode("cp932"), ["duplicate"]),
        (boring_xml(version="2.10"), ["duplicate"]),
        (boring_xml(""), ["duplicate"]),
        (boring_xml(lat=(36, 6, 10)), ["duplicate", "duplicate_position_differs"]),
        (boring_xml(lat=("", "", "")), ["duplicate"]),
    ],
    ids=["recoded", "older version", "unnamed", "moved", "unplaced"],
)
def test_a_log_that_comes_twice_is_one_boring(tmp_path, copy, found):
    intake = read_files(tmp_path, {"a.xml": boring_xml(), "b.xml": copy})
    assert values(intake.logs.borings, "source", "lat") == [("logs/a.xml", 36.1)]
    assert codes(intake) == found
    assert {(f.source, f.boring) for f in intake.findings} == {("logs/b.xml", intake.logs.borings["id"][0])}


@pytest.mark.parametrize("name", ["", "No.1"])
def test_different_logs_at_one_place_are_all_kept_under_their_own_ids(tmp_path, name):
    intake = read_files(tmp_path, {f"{n}.xml": other_log(name, n) for n in range(1, 13)})
    assert intake.logs.borings["id"].nunique() == 12
    assert codes(intake) == []


def test_twins_in_one_table_are_two_borings(tmp_path):
    intake = read_table(tmp_path, TABLE + TABLE.splitlines()[-1].replace("B-2", "B-3"))
    assert intake.logs.borings["id"].tolist() == ["B-1", "B-2", "B-3"]


def test_a_boring_keeps_its_id_when_a_namesake_arrives(tmp_path):
    before = read_files(tmp_path, {"b.xml": other_log("No.1", 5)})
    after = read_files(
        tmp_path, {"a.xml": other_log("No.1", 9), "b.xml": other_log("No.1", 5)}, known_ids=before.ids
    )
    assert after.ids["logs/b.xml", "No.1"] == before.logs.borings["id"][0] != after.ids["logs/a.xml", "No.1"]


def test_an_id_outlasts_a_renamed_file_and_a_corrected_test(tmp_path):
    before = read_files(tmp_path, {"a.xml": other_log("No.1", 5)})
    after = read_files(tmp_path, {"b.xml": other_log("No.1", 6)})
    assert before.logs.borings["id"][0] == after.logs.borings["id"][0]


def test_the_result_does_not_depend_on_batches_or_their_order(tmp_path):
    files = {
        "a.xml": boring_xml(),
        "b.xml": boring_xml(),
        "c.xml": other_log("B-1", 7),
        "d.csv": TABLE.replace("B-1", "B-3"),
        "e.xml": "",
    }
    whole = take_in(write_files(tmp_path, files))
    batches = [read_batch([file], ReadOptions()) for file in reversed(find_files([tmp_path], as_typed=False))]
    apart = assemble(batches, [], {})
    assert apart.ids == whole.ids
    assert apart.logs.digests().tolist() == whole.logs.digests().tolist()
    assert codes(apart) == codes(whole) == ["duplicate", "empty_file"]
