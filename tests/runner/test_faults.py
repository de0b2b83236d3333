"""After each fault the current release is the old one or the new one, whole, and the next run succeeds."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import liqmap
from liqmap.runner.stages.sheets import SheetPlan
from liqmap.runner.store.locked_shelf import locked
from liqmap.runner.store.shelf import Shelf
from processes import eventually, killed_during, needs_fork, run_process
from small_town import Town


@pytest.fixture
def pending(mapped):
    """A published project, with a new log waiting."""
    mapped.add("new", 2000, 1000)
    return mapped


def borings_on_the_whole_map(town):
    assert town.is_whole()
    return town.json("manifest.json")["counts"]["borings"]


def assert_recovers(town):
    assert borings_on_the_whole_map(town) in (24, 25)
    town.run()
    assert borings_on_the_whole_map(town) == 25
    assert sorted(path.name for path in (town.folder / "output").iterdir()) == [
        "current",
        "history.json",
        "releases",
    ]


@needs_fork
@pytest.mark.parametrize("step", [2, 3, 4], ids=["reading", "calculating", "interpolating"])
def test_a_run_is_killed_as_it_fills_the_cache(pending, step):
    assert killed_during(pending.run, step, counts_cache=True)
    assert_recovers(pending)


@needs_fork
def test_a_disk_that_fills_during_a_write_is_named(pending):
    """A limit on the size of files fails a write as a full disk does: with no path in the error."""
    script = (
        "import resource, sys, liqmap.cli;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]),) * 2);"
        "liqmap.cli.main(sys.argv[2:])"
    )
    for most_bytes, arguments in (
        (3000, ("run", pending.folder, "--workers", 1)),
        (60_000, ("run", pending.folder, "--workers", 1)),
        (3000, ("sheet", pending.folder, "B1", "--out", pending.folder / "sheets")),
    ):
        ran = run_process("-B", "-c", script, most_bytes, *arguments)
        assert ran.code == 1 and str(pending.folder) in ran.err and "Traceback" not in ran.err, ran.err
    assert borings_on_the_whole_map(pending) == 24
    assert_recovers(pending)


@pytest.mark.parametrize(
    ("number", "name", "told"),
    [
        (errno.ENOSPC, ".parquet.partial", "disk"),
        (errno.ENOSPC, "hazard.tif", "disk"),
        (errno.ENOSPC, "index.html", "disk"),
        (errno.ENOSPC, ".model.json.partial", "disk"),
        (errno.EROFS, "screening.tif", "screening.tif"),
    ],
)
def test_the_disk_is_full_or_read_only(pending, cli, monkeypatch, number, name, told):
    opened = Path.open

    def refusing(path, mode="r", *arguments, **options):
        if "w" in mode and path.name.endswith(name):
            raise OSError(number, os.strerror(number), str(path))
        return opened(path, mode, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refusing)
        ran = cli("run", pending.folder, "--workers", 1)
    assert ran.code == 1 and told in ran.err and "Traceback" not in ran.err
    assert borings_on_the_whole_map(pending) == 24
    assert_recovers(pending)


def test_a_second_run_stands_back(pending):
    with locked(pending.folder):
        ran = subprocess.run(
            [sys.executable, "-m", "liqmap", "run", pending.folder],
            capture_output=True,
            text=True,
            check=False,
        )
    assert ran.returncode == 1 and "Traceback" not in ran.stderr and borings_on_the_whole_map(pending) == 24
    assert_recovers(pending)


def test_a_log_is_still_being_copied(pending):
    path = pending.folder / "logs" / "new.xlsx"
    pd.read_csv(pending.log("new")).to_excel(path, index=False)
    pending.log("new").unlink()
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert pending.run().counts["set_aside"] == 1
    path.write_bytes(whole)
    assert_recovers(pending)


def test_an_output_is_held_open(pending, monkeypatch):
    """Windows refuses to rename a folder in which a file is open."""
    old = Shelf(pending.folder).current().folder
    pending.configure(tables="[publish]\nkeep_releases = 1")
    renamed = Path.rename

    def refusing(path, target):
        if path == old:
            raise PermissionError(errno.EACCES, "in use", str(path))
        return renamed(path, target)

    with (pending.current / "default" / "hazard.tif").open("rb"), monkeypatch.context() as patch:
        patch.setattr(Path, "rename", refusing)
        assert pending.run().status == "published"
    assert not Shelf(pending.folder).damaged_files(old.name)
    pending.run(full=True)
    assert not old.exists()
    assert_recovers(pending)


def test_a_disk_without_links_gets_a_copy(pending, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.EPERM, "no links here")

    monkeypatch.setattr("liqmap.runner.store.current_link._link", refuse)
    monkeypatch.setattr(os, "link", refuse)
    assert_recovers(pending)
    pending.run(full=True)
    assert not pending.current.is_symlink()
    shutil.rmtree(pending.current)  # as if killed between the two renames
    assert pending.run().status == "unchanged" and borings_on_the_whole_map(pending) == 25


def test_a_project_still_works_after_being_copied(pending, tmp_path):
    assert_recovers(Town(shutil.copytree(pending.folder, tmp_path / "copy")))


def test_workers_that_keep_dying_fail_the_run_cleanly(pending, monkeypatch, tmp_path):
    parent, died = os.getpid(), tmp_path / "died"

    def kills_a_worker():
        """The run's own process shares the tasks. It waits in one, so that a worker must take the other."""
        if os.getpid() != parent:
            died.touch()
            os._exit(9)
        eventually(died.exists)

    with monkeypatch.context() as patch:
        plan = SheetPlan(None, None, [kills_a_worker] * 2)
        patch.setattr("liqmap.runner.stages.scenarios.plan_sheets", lambda *_: plan)
        with pytest.raises(liqmap.LiqmapError) as failure:
            pending.run(workers=2)
    assert failure.value.code == "worker_died" and borings_on_the_whole_map(pending) == 24
    assert_recovers(pending)
