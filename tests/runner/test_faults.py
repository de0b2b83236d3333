"""After each fault the current release is the old one or the new one, whole, and the next run succeeds."""

import errno
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import liqmap
from liqmap.runner.workers import Workers
from liqmap.store.releases import Shelf, damaged_files
from small_town import Town

DIES_AT = """
import importlib, os, sys, liqmap, liqmap.runner.pipeline as pipeline
pipeline.make_products = lambda *_: None
module, _, path = sys.argv[2].partition(":")
*owners, name = path.split(".")
owner = importlib.import_module(module)
for part in owners:
    owner = getattr(owner, part)
original = getattr(owner, name)
setattr(owner, name, lambda *a, **k: (original(*a, **k), os._exit(9)))
liqmap.run(sys.argv[1])
"""
STEPS = [
    "liqmap.runner.pipeline:read_logs",
    "liqmap.runner.scenarios:calculate_borings",
    "liqmap.runner.surfaces:interpolate",
    "liqmap.runner.pipeline:make_products",
    "liqmap.store.releases:Shelf.seal",
    "liqmap.store.pins:save_ids",
    "liqmap.store.current_link:_link",
    "liqmap.store.releases:point_at",
]


@pytest.fixture
def pending(town):
    """A published project, with a new log waiting."""
    town.run()
    town.add("new", 2000, 1000)
    return town


def borings_on_the_whole_map(town):
    release = Shelf(town.folder).current()
    assert not damaged_files(release)
    return release.manifest["counts"]["borings"]


def assert_recovers(town):
    assert borings_on_the_whole_map(town) in (24, 25)
    town.run()
    assert borings_on_the_whole_map(town) == 25
    assert sorted(path.name for path in (town.folder / "output").iterdir()) == [
        "current",
        "history.json",
        "releases",
    ]


@pytest.mark.parametrize("step", STEPS)
def test_a_run_is_killed(pending, step):
    assert subprocess.run([sys.executable, "-c", DIES_AT, pending.folder, step], check=False).returncode == 9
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
    with Shelf(pending.folder).locked():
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
    assert not damaged_files(Shelf(pending.folder).release(old.name))
    pending.run(full=True)
    assert not old.exists()
    assert_recovers(pending)


def test_a_disk_without_links_gets_a_copy(pending, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.EPERM, "no links here")

    monkeypatch.setattr("liqmap.store.current_link._link", refuse)
    monkeypatch.setattr(os, "link", refuse)
    assert_recovers(pending)
    pending.run(full=True)
    assert not pending.current.is_symlink()
    shutil.rmtree(pending.current)  # as if killed between the two renames
    assert pending.run().status == "unchanged" and borings_on_the_whole_map(pending) == 25


def test_a_project_still_works_after_being_copied(pending, tmp_path):
    assert_recovers(Town(shutil.copytree(pending.folder, tmp_path / "copy")))


def test_the_work_of_a_killed_worker_is_done_again(tmp_path):
    dies_once = f"import os; os.path.exists(p := {str(tmp_path / 'died')!r}) or (open(p, 'w'), os._exit(9))"
    with Workers(2) as workers:
        results = workers.run(
            "test", [partial(pow, 2, 3), partial(exec, dies_once, {}), partial(pow, 3, 2)], 3
        )
        assert list(results) == [8, None, 9]
    assert (tmp_path / "died").exists()


def test_workers_that_keep_dying_fail_the_run_cleanly(pending, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(
            "liqmap.runner.pipeline.plan_sheets", lambda *_: (None, None, [partial(os._exit, 9)] * 2)
        )
        with pytest.raises(liqmap.LiqmapError) as failure:
            pending.run(workers=2)
    assert failure.value.code == "worker_died" and borings_on_the_whole_map(pending) == 24
    assert_recovers(pending)
