"""What an operator reads: status.json, and one log file a run."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from liqmap.base.files import as_json, discard, write_atomically
from liqmap.base.version import FORMAT_VERSION
from liqmap.publish.release.manifest import Counts

STATUS_FILE, LOG_FOLDER = "status.json", "run-logs"
SPARE_STATUS_FILE = "status-latest.json"  # while another program keeps status.json from being written
_LOGS_KEPT = 400


class Status(BaseModel):
    format_version: int
    outcome: Literal["running", "published", "unchanged", "held", "failed"]
    time: str
    last_success: str | None = None
    current: str | None = None
    release: str | None = None  # the one that was built, or else the current one
    counts: Counts | None = None  # of that release
    message: str | None = None
    error: str | None = None  # its code
    log: str | None = None


class _QuietFileHandler(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802 (logging's own name)
        """On a full disk the run reports that itself."""


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def status_path(project: Path) -> Path:
    """The file that is up to date."""
    return spare if (spare := project / SPARE_STATUS_FILE).exists() else project / STATUS_FILE


def read_status(project: Path) -> Status | None:
    try:
        return Status.model_validate_json(status_path(project).read_bytes())
    except (OSError, ValueError):
        return None


def last_current(project: Path) -> str | None:
    """The release that the status names as current, if it can be read."""
    return status.current if (status := read_status(project)) else None


@contextmanager
def run_log(project: Path) -> Iterator[Path]:
    folder = project / LOG_FOLDER
    folder.mkdir(exist_ok=True)
    for old in sorted(folder.glob("run-*.log"))[: 1 - _LOGS_KEPT]:
        with suppress(OSError):
            old.unlink()
    path = folder / f"run-{datetime.now():%Y%m%d-%H%M%S-%f}-{os.getpid()}.log"
    handler, logger = _QuietFileHandler(path, encoding="utf-8", errors="replace"), logging.getLogger("liqmap")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield path
    finally:
        logger.removeHandler(handler)
        with suppress(OSError):
            handler.close()


def update_status(project: Path, **fields: Any) -> None:
    """Fields that are not given keep their last values, so that `last_success` outlives a bad night."""
    earlier = last.model_dump() if (last := read_status(project)) else {}
    status = Status.model_validate(earlier | {"format_version": FORMAT_VERSION, "time": now()} | fields)
    try:
        write_atomically(project / STATUS_FILE, as_json(status))
        discard(project / SPARE_STATUS_FILE)
    except OSError as fault:
        logging.getLogger("liqmap").warning("%s could not be written: %s", STATUS_FILE, fault)
        try:
            write_atomically(project / SPARE_STATUS_FILE, as_json(status))
        except OSError:
            _write_in_place(status_path(project), status)


def _write_in_place(path: Path, status: Status) -> None:
    """A full disk has no room for a new file, but mostly lets an old one be written over.

    Failing that, no status is better than yesterday's.
    """
    for content in (status, status.model_copy(update={"message": None, "counts": None})):
        with suppress(OSError):
            with path.open("r+b") as stream:
                stream.write(as_json(content))
                stream.truncate()
            return
    with suppress(OSError):
        path.unlink()
