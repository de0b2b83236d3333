"""A timer of the user's own systemd."""

import os
import re
from datetime import time
from pathlib import Path

from liqmap.base.errors import LiqmapError
from liqmap.runner.scheduling.job import Job, call

PROGRAM = "systemctl"
_SERVICE = """[Unit]
Description=Update the liquefaction hazard map

[Service]
Type=oneshot
ExecStart={command}
TimeoutStartSec=6h
Nice=10
"""
_TIMER = """[Unit]
Description=Update the liquefaction hazard map every night

[Timer]
OnCalendar=*-*-* {at:%H:%M}:00
Persistent=true

[Install]
WantedBy=timers.target
"""


def install(job: Job, at: time) -> None:
    service, timer = _units(job)
    timer.parent.mkdir(parents=True, exist_ok=True)
    service.write_bytes(os.fsencode(_SERVICE.format(command=" ".join(map(_quoted, job.command)))))
    timer.write_bytes(_TIMER.format(at=at).encode())
    try:
        call(PROGRAM, "--user", "daemon-reload")
        call(PROGRAM, "--user", "enable", "--now", timer.name)
    except LiqmapError:
        _delete_units(job)
        raise


def remove(job: Job) -> None:
    if (timer := _units(job)[1]).exists():
        call(PROGRAM, "--user", "disable", "--now", timer.name)
        _delete_units(job)
        call(PROGRAM, "--user", "daemon-reload")


def time_of(job: Job) -> time | None:
    timer = _units(job)[1]
    found = timer.exists() and re.search(rb"OnCalendar=.* (\d\d:\d\d)", timer.read_bytes())
    return time.fromisoformat(found[1].decode()) if found else None


def _units(job: Job) -> tuple[Path, Path]:
    folder = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "systemd", "user")
    return folder / f"{job.name}.service", folder / f"{job.name}.timer"


def _delete_units(job: Job) -> None:
    for unit in _units(job):
        unit.unlink(missing_ok=True)


def _quoted(argument: str) -> str:
    escaped = argument.translate({ord("\\"): "\\\\", ord('"'): '\\"', ord("%"): "%%", ord("$"): "$$"})
    return f'"{escaped}"'
