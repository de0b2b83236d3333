import gc
from pathlib import PureWindowsPath

import pytest

from liqmap.base.errors import UsageError
from liqmap.inputs.files import limits
from liqmap.inputs.files.documents import short_labels
from log_files import TABLE, boring_xml, codes, read_files, take_in, workbook, write_files, zipped

LOG = boring_xml()


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("a.xml", "", "empty_file"),
        ("a.xml", LOG[:900], "broken_xml"),
        ("a.xml", LOG[:60], "broken_xml"),
        ("a.xml", bytes(range(256)), "broken_xml"),
        ("a.csv", bytes(range(256)), "binary_file"),
        ("a.csv", "a,b\n1,2\n", "no_header"),
        ("a.csv", TABLE.splitlines()[0], "no_rows"),
        ("a.csv", TABLE.replace("シルト", '"シルト'), "broken_csv"),
        ("a.xls", b"\xd0\xcf\x11\xe0" + bytes(100), "old_excel"),
        ("a.xlsx", workbook({"a": [[1]]})[:500], "broken_workbook"),
        ("a.zip", zipped({"a.xml": LOG})[:200], "bad_zip"),
        ("a.zip", zipped({}), "empty_file"),
        ("a.lzh", b"-lh5-", "unknown_format"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_bad_file_costs_only_itself(tmp_path, name, content, code):
    intake = read_files(tmp_path, {name: content, "good.xml": LOG})
    assert len(intake.logs) == 1
    assert [(f.source, f.level, f.code) for f in intake.findings] == [(f"logs/{name}", "error", code)]


@pytest.mark.parametrize(
    ("limit", "value", "name", "content", "code"),
    [
        ("ZIP_NESTING", 1, "a.zip", zipped({"b.zip": zipped({"a.xml": LOG})}), "zip_too_deep"),
        ("ZIP_MEMBERS", 1, "a.zip", zipped({"a.xml": LOG, "b.xml": LOG}), "zip_too_many_files"),
        ("UNZIPPED_BYTES", 100, "a.zip", zipped({"a.xml": LOG}), "zip_too_large"),
        ("UNZIPPED_WORKBOOK_BYTES", 100, "a.xlsx", workbook({"a": [[1]]}), "zip_too_large"),
        ("TABLE_ROWS", 3, "a.csv", TABLE, "too_many_rows"),
        ("ROWS_A_LOG", 2, "a.xml", LOG, "log_too_long"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, limit, value, name, content, code):
    monkeypatch.setattr(limits, limit, value)
    assert codes(read_files(tmp_path, {name: content})) == [code]


def test_a_file_past_the_size_limit_is_refused_on_disk_and_in_a_zip(tmp_path):
    large = bytes(limits.XML_BYTES + 1)
    intake = read_files(tmp_path, {"a.xml": large, "b.zip": zipped({"a.xml": large})})
    assert codes(intake) == ["file_too_large"] * 2


def test_nothing_in_a_zip_is_written_to_disk(tmp_path):
    folder = write_files(tmp_path / "deep" / "logs", {"a.zip": zipped({"../../outside.xml": LOG})})
    before = set(tmp_path.rglob("*"))
    assert len(take_in(folder).logs) == 1
    assert set(tmp_path.rglob("*")) == before


def test_cp932_names_in_a_zip_are_read(tmp_path):
    # 表 ends in the byte of a backslash.
    archive = zipped({"XXXX/a.xml": LOG}).replace(b"XXXX", "表土".encode("cp932"))
    assert read_files(tmp_path, {"a.zip": archive}).logs.borings["source"].tolist() == [
        "logs/a.zip/表土/a.xml"
    ]


def test_litter_is_noted_and_is_no_error(tmp_path):
    files = {"._a.xml": b"\0\5", "~$a.xlsx": b"x", "Thumbs.db": b"x", "readme.txt": "メモ", "a.pdf": b"%PDF"}
    assert [(f.level, f.code) for f in read_files(tmp_path, files).findings] == [("info", "not_a_log")] * 5


def test_a_file_given_by_name_must_be_readable(tmp_path):
    assert codes(take_in(write_files(tmp_path, {"a.pdf": b"%PDF"}) / "a.pdf")) == ["unknown_format"]


def test_a_file_reached_twice_is_read_once(tmp_path):
    write_files(tmp_path, {"a.xml": LOG})
    intake = take_in(tmp_path, tmp_path / "a.xml")
    assert (len(intake.logs), codes(intake)) == (1, [])


def test_a_missing_path_stops_the_command(tmp_path):
    with pytest.raises(UsageError, match="nowhere"):
        take_in(tmp_path / "nowhere")


def test_reading_leaves_the_garbage_collector_on(tmp_path):
    read_files(tmp_path, {"a.xml": LOG})
    assert gc.isenabled()


def test_folders_of_one_name_are_told_apart_by_their_drive_or_share():
    folders = [
        r"C:\logs",
        r"D:\logs",
        r"\\nas\roads\logs",
        r"\\nas\rivers\logs",
        r"\\old\roads\logs",
        r"C:\wells",
    ]
    labels = short_labels(list(map(PureWindowsPath, folders)))
    assert labels == ["C/logs", "D/logs", "nas/roads/logs", "rivers/logs", "old/roads/logs", "wells"]
