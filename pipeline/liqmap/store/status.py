"""What an operator reads: status.json, and one log file a run."""

import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from liqmap.store.files import write_json
from liqmap.version import FORMAT_VERSION

STATUS_FILE = "status.json"
_LOGS_KEPT = 400
_SUCCESSES = ("published", "unchanged")


class _QuietFileHandler(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802 (logging's own name)
        """On a full disk the run reports that itself."""


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


@contextmanager
def run_log(project: Path) -> Iterator[Path]:
    folder = project / "run-logs"
    folder.mkdir(exist_ok=True)
    for old in sorted(folder.glob("run-*.log"))[:-_LOGS_KEPT]:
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


def write_status(project: Path, outcome: str, **fields: Any) -> None:
    """Fields that are not given keep their last values, so that `last_success` outlives a bad night."""
    try:
        earlier = dict(json.loads((project / STATUS_FILE).read_bytes()))
    except (OSError, ValueError, TypeError):
        earlier = {}
    status = {"last_success": None, "current": None, "counts": None} | earlier
    status |= {"format_version": FORMAT_VERSION, "outcome": outcome, "time": now(), **fields}
    with suppress(OSError):
        write_json(project / STATUS_FILE, status | ({"last_success": now()} if outcome in _SUCCESSES else {}))
