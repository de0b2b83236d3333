"""A task of Windows' Task Scheduler. It runs as the user, while logged on, and so needs no password."""

import re
import subprocess
import tempfile
from datetime import date, datetime, time, timedelta
from pathlib import Path
from xml.sax.saxutils import escape

from liqmap.runner.scheduling.job import Job, call

PROGRAM = "schtasks"
_TASK = """<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo><Description>liqmap: {project}</Description></RegistrationInfo>
  <Triggers>
    <CalendarTrigger>
      <StartBoundary>{start:%Y-%m-%dT%H:%M}:00</StartBoundary>
      <ScheduleByDay><DaysInterval>1</DaysInterval></ScheduleByDay>
    </CalendarTrigger>
  </Triggers>
  <Principals>
    <Principal id="Author"><LogonType>InteractiveToken</LogonType></Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT6H</ExecutionTimeLimit>
  </Settings>
  <Actions Context="Author">
    <Exec><Command>"{program}"</Command><Arguments>{arguments}</Arguments></Exec>
  </Actions>
</Task>
"""


def definition(job: Job, at: time) -> bytes:
    """The task's XML. It is in UTF-16, the only encoding in which Task Scheduler keeps a Japanese path."""
    start = datetime.combine(date.today(), at)
    program, *arguments = job.command
    return _TASK.format(
        project=escape(str(job.project)),
        start=start if start > datetime.now() else start + timedelta(days=1),
        program=escape(program),
        arguments=escape(subprocess.list2cmdline(arguments)),
    ).encode("utf-16")


def install(job: Job, at: time) -> None:
    with tempfile.TemporaryDirectory(prefix="liqmap-", ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "task.xml")
        path.write_bytes(definition(job, at))
        call(PROGRAM, "/Create", "/TN", job.name, "/XML", str(path), "/F")


def remove(job: Job) -> None:
    if _stored(job):
        call(PROGRAM, "/Delete", "/TN", job.name, "/F")


def time_of(job: Job) -> time | None:
    found = re.search(rb"<StartBoundary>[\d-]+T(\d\d:\d\d)", _stored(job))
    return time.fromisoformat(found[1].decode()) if found else None


def _stored(job: Job) -> bytes:
    """The task's XML, or nothing. Any complaint is taken for "no such task", since it is translated."""
    return call(PROGRAM, "/Query", "/TN", job.name, "/XML", may_say="").replace(b"\0", b"")
