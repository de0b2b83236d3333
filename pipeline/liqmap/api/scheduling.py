"""`liqmap schedule`: turns a project's nightly run on and off."""

import re
import shutil
import sys
import unicodedata
from dataclasses import dataclass
from datetime import time
from pathlib import Path

from liqmap.base.errors import LiqmapError, UsageError
from liqmap.base.findings import PROJECT_FILE
from liqmap.inputs.project.loading import load_project
from liqmap.runner.scheduling import cron, systemd, task_scheduler
from liqmap.runner.scheduling.job import Job, Scheduler

DEFAULT_TIME = "02:00"


@dataclass(frozen=True)
class NightlyEntry:
    scheduler: str  # schtasks, crontab or systemctl
    name: str
    at: time


def schedule(project: Path, at: str = DEFAULT_TIME) -> NightlyEntry:
    """Installs the entry, or moves it to another time. A project file with faults is refused."""
    start, job = _time(at), _job(project)
    load_project(project)
    if re.search(r"[\r\n]|\\%", "".join(job.command)):
        raise UsageError("unschedulable_path", path=job.project)
    if not (schedulers := _schedulers()):
        raise LiqmapError("no_scheduler")
    scheduler = next((other for other in schedulers if other.time_of(job) is not None), schedulers[0])
    scheduler.install(job, start)
    return NightlyEntry(scheduler.PROGRAM, job.name, start)


def scheduled(project: Path) -> NightlyEntry | None:
    job = _job(project)
    for scheduler in _schedulers():
        if (at := scheduler.time_of(job)) is not None:
            return NightlyEntry(scheduler.PROGRAM, job.name, at)
    return None


def unschedule(project: Path) -> NightlyEntry | None:
    """Gives the entry that was removed. The project's folder need not exist any more."""
    entry = scheduled(project)
    for scheduler in _schedulers():
        scheduler.remove(_job(project))
    return entry


def _job(project: Path) -> Job:
    path = project.resolve()
    return Job(path.parent if path.name == PROJECT_FILE else path)


def _schedulers() -> list[Scheduler]:
    """cron comes before systemd, whose user timers stop at logging out."""
    known: list[Scheduler] = [task_scheduler] if sys.platform == "win32" else [cron, systemd]
    return [scheduler for scheduler in known if shutil.which(scheduler.PROGRAM)]


def _time(text: str) -> time:
    plain = unicodedata.normalize("NFKC", text).strip()
    if found := re.fullmatch(r"([01]?\d|2[0-3])(?:[:時]([0-5]\d)分?|時)?", plain):
        return time(int(found[1]), int(found[2] or 0))
    raise UsageError("bad_time", text=text)
