"""What is scheduled, and what every scheduler can do with it."""

import hashlib
import locale
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from datetime import time
from pathlib import Path
from typing import Protocol

from liqmap.base.environment import run_program
from liqmap.base.errors import LiqmapError

_TIMEOUT_S = 60
_IN_ENGLISH = {"LC_MESSAGES": "C", "LANGUAGE": "C"}


@dataclass(frozen=True)
class Job:
    project: Path  # in full, so that on Windows a mapped drive has become its UNC path

    @property
    def name(self) -> str:
        return f"liqmap-{hashlib.sha256(os.fsencode(os.path.normcase(self.project))).hexdigest()[:8]}"

    @property
    def command(self) -> list[str]:
        """Runs the project with this Python, windowless on Windows. With -P no stray module is imported."""
        windowless = Path(sys.executable).with_name("pythonw.exe")
        python = str(windowless) if windowless.is_file() else sys.executable
        return [python, "-P", "-m", "liqmap", "run", str(self.project)]


class Scheduler(Protocol):
    PROGRAM: str

    def install(self, job: Job, at: time) -> None:
        """Replaces any earlier entry of this job."""

    def remove(self, job: Job) -> None: ...

    def time_of(self, job: Job) -> time | None:
        """None if the job has no entry."""


def call(program: str, *arguments: str, given: bytes = b"", may_say: str | None = None) -> bytes:
    """The program's output; none if it fails with a complaint that holds `may_say`."""
    try:
        done = run_program(
            [shutil.which(program) or program, *arguments], _IN_ENGLISH, _TIMEOUT_S, given=given
        )
    except (OSError, subprocess.TimeoutExpired) as fault:
        raise LiqmapError("scheduler_refused", program=program, cause=fault) from None
    if not done.returncode:
        return done.stdout
    complaint = (done.stderr or done.stdout).decode(locale.getencoding(), "replace").strip()
    if may_say is not None and may_say in complaint:
        return b""
    raise LiqmapError("scheduler_refused", program=program, cause=complaint or f"exit {done.returncode}")
