"""`liqmap schedule`, with stand-ins for the system's own programs as the only ones on the PATH."""

import os
import subprocess
import sys
from datetime import time
from xml.etree import ElementTree

import pytest

from liqmap.api.scheduling import scheduled
from liqmap.runner.scheduling.job import Job
from liqmap.runner.scheduling.task_scheduler import definition

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither cron nor systemd")
CRONTAB = """
if [ "$1" = - ]; then /bin/cat >"$HOME/table"
elif [ -f "$HOME/table" ]; then /bin/cat "$HOME/table"
else echo "no crontab for officer" >&2; exit 1; fi
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    for name in ("PATH", "HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path))

    def stand_in(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}")
        (tmp_path / name).chmod(0o755)

    return stand_in


@pytest.fixture
def folder(tmp_path):
    project = tmp_path / "見本 町's 100% $HOME & co"
    project.mkdir()
    (project / "landform.gpkg").touch()
    (project / "liqmap.toml").write_text(
        '[sources]\nlandform = "landform.gpkg"\n[[scenario]]\nmethod = "aij2019"'
    )
    return project


@posix_only
def test_cron_gets_one_line_that_runs_the_project_and_keeps_the_others(install, folder, cli, tmp_path):
    install("crontab", CRONTAB)
    assert "no nightly entry" in cli("schedule", folder, "--remove").out and not (tmp_path / "table").exists()
    others = "MAILTO=防災課\n5 4 * * * backup\n".encode("cp932")
    (tmp_path / "table").write_bytes(others)
    assert "02:00" in cli("schedule", folder).out
    cli("schedule", folder / "liqmap.toml", "--at", "２３：３０")
    line = os.fsdecode((tmp_path / "table").read_bytes().removeprefix(others))
    assert line.startswith("30 23 * * * ") and line.count("\n") == 1 and scheduled(folder).at == time(23, 30)

    (folder / "landform.gpkg").unlink()
    assert line.count("%") == line.count(r"\%") == 1  # cron ends the command at a bare one
    command = line.split(" ", 5)[5].replace(r"\%", "%")
    mail = subprocess.run(["/bin/sh", "-c", command], capture_output=True, text=True, check=True).stdout
    assert str(folder / "landform.gpkg") in mail and (folder / "status.json").exists()
    assert cli("schedule", folder, "--remove").code == 0
    assert (tmp_path / "table").read_bytes() == others and scheduled(folder) is None


@posix_only
def test_a_crontab_that_cannot_be_read_is_not_replaced(install, folder, cli, tmp_path):
    install("crontab", '[ "$1" = - ] && : >"$HOME/table"; echo "not allowed" >&2; exit 1')
    ran = cli("schedule", folder)
    assert ran.code == 1 and "not allowed" in ran.err and not (tmp_path / "table").exists()


@posix_only
def test_without_cron_systemd_gets_a_timer(install, folder, cli, tmp_path):
    assert "no scheduler" in cli("schedule", folder).err
    install("systemctl", 'echo "no bus" >&2; exit 1')
    assert "no bus" in cli("schedule", folder).err and scheduled(folder) is None
    install("systemctl", 'echo "$@" >>"$HOME/calls"')
    cli("schedule", folder, "--at", "3時")
    service, timer = sorted((tmp_path / "systemd" / "user").iterdir())
    assert "OnCalendar=*-*-* 03:00:00" in timer.read_text()
    assert f'"run" "{tmp_path}/見本 町\'s 100%% $$HOME & co"\n' in service.read_text("utf-8")
    assert f"--user enable --now {timer.name}" in (tmp_path / "calls").read_text()
    cli("schedule", folder, "--remove")
    assert f"--user disable --now {timer.name}" in (tmp_path / "calls").read_text()
    assert not service.exists() and not timer.exists()


def test_projects_of_one_name_in_two_places_have_an_entry_each(tmp_path):
    assert Job(tmp_path / "a" / "town").name != Job(tmp_path / "b" / "town").name


def test_a_wrong_time_or_project_is_refused(install, folder, cli):
    assert "not a time of day" in cli("schedule", folder, "--at", "25:00").err
    (folder / "landform.gpkg").unlink()
    assert cli("schedule", folder).code == 2


def test_a_windows_task_is_utf16_and_keeps_the_path_whole(folder):
    task = definition(Job(folder), time(2, 30))
    assert task.startswith("<?xml".encode("utf-16"))
    found = ElementTree.fromstring(task)
    assert found.findtext(".//{*}Arguments") == f'-P -m liqmap run "{folder}"'
    assert found.findtext(".//{*}StartBoundary").endswith("T02:30:00")
