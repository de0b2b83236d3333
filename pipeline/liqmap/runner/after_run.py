"""The operator's own command, for mail or chat. No shell sees it, and the news travels in its environment."""

import logging
import os
import subprocess
from pathlib import Path

from liqmap.project.loading import Project
from liqmap.runner.outcome import Notice
from liqmap.store.status import STATUS_FILE

_TIMEOUT_S = 300
_log = logging.getLogger("liqmap")


def run_afterwards(project: Project, outcome: str, message: str, release: Path | None) -> list[Notice]:
    """Its failure is a warning: the map is no worse for it."""
    command = project.file.publish.after_run
    if not command:
        return []
    news = {
        "OUTCOME": outcome,
        "MESSAGE": message.replace("\0", ""),
        "RELEASE": str(release or ""),
        "STATUS": str(project.folder / STATUS_FILE),
    }
    environment = os.environ | {f"LIQMAP_{name}": value for name, value in news.items()}
    try:
        done = subprocess.run(
            command, cwd=project.folder, env=environment, timeout=_TIMEOUT_S, check=False,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        )  # fmt: skip
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    else:
        _log.info("after_run said: %s", done.stdout[-4000:].decode(errors="replace").strip())
        if not done.returncode:
            return []
        cause = f"exit {done.returncode}"
    notice = Notice("warnings.after_run", {"command": command[0], "cause": cause})
    _log.warning(notice.message())
    return [notice]
