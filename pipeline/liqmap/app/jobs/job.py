"""A run or a download in a process of its own, which goes on when the page or the app is closed.

Its progress is kept in a file of the project, so that an app that is started later finds it again.
"""

import subprocess
import sys
import threading
import time
from datetime import datetime
from pathlib import Path
from typing import Literal

import psutil
from pydantic import BaseModel

from liqmap.api.project.state import LOG_FOLDER
from liqmap.base.environment import original_variables
from liqmap.base.errors import LiqmapError, writing
from liqmap.base.files import as_json, write_atomically
from liqmap.base.messages import Language

Kind = Literal["run", "refit", "full", "download"]

_JOB_FILE, _STOP_FILE = "app-job.json", "app-job.stop"
_WORKER = "liqmap.app.jobs.worker"


class Job(BaseModel):
    kind: Kind
    pid: int
    started: datetime
    stages: dict[str, tuple[int, int]] = {}  # done and total, the latest last
    outcome: Literal["running", "killed", "failed", "published", "unchanged", "held", "downloaded"] = (
        "running"
    )
    remarks: dict[Language, list[str]] = {}


def last_job(folder: Path) -> Job | None:
    job = _stored(folder)
    if job and job.outcome == "running" and not is_alive(job.pid, job.started):
        job = _stored(folder) or job  # it may have ended well in this instant
        return job.model_copy(update={"outcome": "killed"}) if job.outcome == "running" else job
    return job


def start_job(folder: Path, kind: Kind) -> None:
    if (last := last_job(folder)) and last.outcome == "running":
        if last.kind == kind:  # a double click
            return
        raise LiqmapError("already_running", folder=folder)
    with writing(folder / LOG_FOLDER):
        (folder / LOG_FOLDER).mkdir(exist_ok=True)
        (folder / LOG_FOLDER / _STOP_FILE).unlink(missing_ok=True)
    # A console or a session of its own: closing the app's window ends all that share it.
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", _WORKER, str(folder)],
        stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        env={"OPENBLAS_NUM_THREADS": "1", **original_variables()}, start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )  # fmt: skip
    # The worker waits for its job on standard input, so that it cannot report before this first entry.
    job, orders = Job(kind=kind, pid=process.pid, started=datetime.now().astimezone()), b""
    try:
        store_job(folder, job)
        orders = as_json(job)
    finally:
        assert process.stdin is not None
        with process.stdin as pipe:
            pipe.write(orders)
        threading.Thread(target=process.wait, daemon=True).start()


def stop_job(folder: Path) -> None:
    """Asks the job to stop at its next step, as it would for Ctrl+C."""
    if (job := last_job(folder)) and job.outcome == "running":
        (folder / LOG_FOLDER / _STOP_FILE).touch()


def is_stopping(folder: Path) -> bool:
    return (folder / LOG_FOLDER / _STOP_FILE).exists()


def is_alive(pid: int, started_by: datetime) -> bool:
    """Asks the system. Trying the project's lock instead could make a nightly run find it taken."""
    try:
        process = psutil.Process(pid)
        is_the_same = process.create_time() <= started_by.timestamp() + 2  # process ids are reused
        return bool(is_the_same and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _stored(folder: Path) -> Job | None:
    for _ in range(3):
        try:
            return Job.model_validate_json((folder / LOG_FOLDER / _JOB_FILE).read_bytes())
        except PermissionError:  # Windows, while the file is being replaced
            time.sleep(0.05)
        except (OSError, ValueError):
            break
    return None


def store_job(folder: Path, job: Job) -> None:
    write_atomically(folder / LOG_FOLDER / _JOB_FILE, as_json(job), durable=False)
