"""One line of the user's crontab, marked with the job's name. Every other line stays as it is."""

import os
import re
import shlex
from datetime import time

from liqmap.runner.scheduling.job import Job, call

PROGRAM = "crontab"


def install(job: Job, at: time) -> None:
    # Each run keeps its own log, so cron has something to mail only when one fails or is held.
    command = f'said=$({shlex.join(job.command)} 2>&1) || echo "$said"'.replace("%", r"\%")
    _replace(job, os.fsencode(f"{at.minute} {at.hour} * * * {command}") + _mark(job))


def remove(job: Job) -> None:
    _replace(job)


def time_of(job: Job) -> time | None:
    found = re.search(rb"(?m)^([0-5]?\d) +([01]?\d|2[0-3]) .*" + re.escape(_mark(job)), _table())
    return time(int(found[2]), int(found[1])) if found else None


def _mark(job: Job) -> bytes:
    return f" # {job.name}".encode()


def _table() -> bytes:
    """The user's crontab. Failing to read it is an error, since the table written next would erase it."""
    return call(PROGRAM, "-l", may_say="no crontab")


def _replace(job: Job, *entry: bytes) -> None:
    lines = _table().splitlines()
    wanted = [*(line for line in lines if not line.endswith(_mark(job))), *entry]
    if wanted != lines:
        call(PROGRAM, "-", given=b"".join(line + b"\n" for line in wanted))
