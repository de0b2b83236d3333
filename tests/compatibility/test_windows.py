"""What goes wrong on Windows: open files, disks with no links, code pages, and other programs' settings.

On Windows files are really held open. Its refusals are also imitated, since Linux and Wine lack some of them.
"""

import errno
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import pytest

import liqmap
from liqmap.inputs.project.editing import set_keys
from processes import run_process
from small_town import Town, box, write_features

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


@pytest.fixture
def town(tmp_path, without_paper):
    """A small map, since these tests run it often."""
    tables = "[publish]\nmost_atlas_sheets = 0\n[review]\nmost_changed_share = 1"
    town = Town.build(tmp_path / "town", borings=12, tables=tables)
    write_features(town.folder / "landform.geojson", [({"code": 10701}, box(1000, 0, 6000, 3000))])
    return town


@pytest.fixture
def held_open(monkeypatch):
    """As Python and QGIS hold a file, which others may still write; or as Excel, which they may not."""
    monkeypatch.setattr("liqmap.base.files.WAITS_S", ())

    @contextmanager
    def holding(path, writable=False):
        path, replace, opened = path.resolve(), os.replace, Path.open

        def refuse_if(condition, name):
            if condition:
                raise PermissionError(errno.EACCES, "in use", str(name))

        def moving(source, target):
            refuse_if(Path(source) in path.parents or Path(target) == path, source)
            replace(source, target)

        def opening(self, mode="r", *arguments, **options):
            refuse_if(mode == "r+b" and not writable and self.samefile(path), self)
            return opened(self, mode, *arguments, **options)

        with monkeypatch.context() as patch, ExitStack() as handles:
            if sys.platform == "win32":
                import _winapi

                shared = 3 if writable else 1
                handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, shared, 0, 3, 0, 0)
                handles.callback(_winapi.CloseHandle, handle)
            patch.setattr(os, "replace", moving)
            patch.setattr(Path, "open", opening)
            yield

    return holding


@pytest.fixture
def on_a_nas(town, monkeypatch):
    def create_junction(link, release):
        link.mkdir()  # as CPython does, before it learns that the disk has no junctions
        raise OSError(errno.EINVAL, "Incorrect function")

    monkeypatch.setattr("liqmap.runner.store.current_link._link", create_junction)
    town.run()
    return town


def warnings_of(outcome):
    return [notice.key.removeprefix("warnings.") for notice in outcome.warnings]


def test_a_copy_with_an_open_file_stays_whole_and_catches_up(on_a_nas, held_open, cli):
    town, first = on_a_nas, on_a_nas.current_id
    with held_open(town.current / "findings.csv"):
        published = []
        for name in ("second", "third"):
            town.add(name, 2000, 1000 + 500 * len(published))
            outcome = town.run()
            published.append(outcome.release_id)
            assert (outcome.status, warnings_of(outcome)) == ("published", ["current_in_use"])
            assert liqmap.open_release(town.folder).id == town.status["current"] == outcome.release_id
        assert town.current_id == first and town.is_whole()
        ran = cli("run", town.folder)
        assert "No change" in ran.out and str(outcome.folder / "index.html") in ran.out
        ran = cli("rollback", town.folder)
        assert ran.code == 1 and "Close any program" in ran.err
    outcome = town.run()
    assert (outcome.status, outcome.warnings, town.current_id) == ("unchanged", [], published[1])
    assert {path.name for path in town.current.parent.iterdir()} == {"current", "history.json", "releases"}
    assert cli("rollback", town.folder).code == 0 and town.current_id == published[0] and town.is_whole()


def test_a_rollback_to_what_the_open_copy_still_shows_needs_no_file_closed(on_a_nas, held_open, cli):
    town, first = on_a_nas, on_a_nas.current_id
    with held_open(town.current / "findings.csv"):
        town.add("wrong", 2000, 1000)
        town.run()
        assert cli("rollback", town.folder).code == 0
    assert warnings_of(town.run()) == ["rolled_back"] and town.current_id == first


def test_open_sheets_and_records_do_not_fail_the_night(town, held_open):
    sheet = next(town.run().folder.glob("default/sheets/B0-*.html"))
    town.add("new", 5000, 2500)
    with (
        held_open(sheet),
        held_open(town.folder / "model.json"),
        held_open(town.folder / "status.json"),
        held_open(town.folder / "output" / "history.json", writable=True),
    ):
        outcome = town.run()
    assert (outcome.status, warnings_of(outcome)) == ("published", ["status_in_use"]) and town.is_whole()
    spare = json.loads((town.folder / "status-latest.json").read_bytes())
    assert spare["current"] == town.current_id != town.status["current"]
    with held_open(town.folder / "status.json", writable=True):
        assert not town.run().warnings
    assert town.status["outcome"] == "unchanged" and not (town.folder / "status-latest.json").exists()


def test_after_run_is_found_in_the_project_and_its_cp932_is_read(town, tmp_path, monkeypatch):
    name, script = (
        ("通知.bat", "@echo 送信済み\r\n")
        if sys.platform == "win32"
        else ("通知", "#!/bin/sh\necho 送信済み")
    )
    (town.folder / name).write_bytes(script.encode("cp932"))
    (town.folder / name).chmod(0o755)
    set_keys(town.folder, {"publish.after_run": ["通知"]})
    monkeypatch.chdir(tmp_path)
    assert not town.run().warnings
    assert "after_run said: 送信済み" in (town.folder / "run-logs" / town.status["log"]).read_text("utf-8")
    longest = max(len(str(path.relative_to(town.folder))) for path in town.folder.rglob("*"))
    assert longest <= 259 - 150 - 20  # a project's path may have 150 characters, and ids are short here


def test_another_programs_proj_is_ignored_but_after_run_still_gets_it(town, tmp_path):
    with closing(sqlite3.connect(tmp_path / "proj.db")) as database:
        database.execute("CREATE TABLE metadata (key, value)")
    tell = "import os, sys; sys.exit('PROJ_LIB' not in os.environ)"
    set_keys(town.folder, {"publish.after_run": [sys.executable, "-c", tell]})
    ran = run_process("-m", "liqmap", "run", town.folder, "--workers", 1, PROJ_LIB=str(tmp_path))
    assert ran.code == 0 and "after_run" not in ran.err, ran.err


def test_what_a_code_page_lacks_is_spelt_out():
    script = "from liqmap.cli import terminal; terminal.start(); terminal.show('5 ≤ PL – km² \\U00020bb7')"
    assert run_process("-c", script, PYTHONIOENCODING="cp932").out == "5 <= PL - km2 \\U00020bb7\n"


@on_windows
def test_a_path_that_is_too_long_is_named_as_such():
    from liqmap.base.errors import as_liqmap_error

    fault = FileNotFoundError(errno.ENOENT, "No such file or directory", "C:\\" + "長" * 260)
    assert "shorter path" in as_liqmap_error(fault).message()


@on_windows
def test_a_quoted_folder_may_end_in_a_backslash(published):
    command = f'"{sys.executable}" -m liqmap releases "{published.folder}\\" --json'
    assert len(json.loads(subprocess.check_output(command))["releases"]) == 2
