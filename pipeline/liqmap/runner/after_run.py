"""The operator's own command, for mail or chat. No shell sees it, and the news travels in its environment."""

import logging
import shutil
import subprocess
import sys
from pathlib import Path

from liqmap.base.decoding import decode
from liqmap.base.environment import run_program
from liqmap.inputs.project.loading import Project
from liqmap.runner.outcome import Notice
from liqmap.runner.store.status import status_path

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
        "STATUS": str(status_path(project.folder)),
    }
    variables = {f"LIQMAP_{name}": value for name, value in news.items()}
    try:
        done = run_program(
            [_program(project, command[0]), *command[1:]], variables, _TIMEOUT_S, project.folder
        )
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    else:
        _log.info("after_run said: %s", (decode(done.stdout) + decode(done.stderr))[-4000:].strip())
        if not done.returncode:
            return []
        cause = f"exit {done.returncode}"
    notice = Notice("warnings.after_run", {"command": command[0], "cause": cause})
    _log.warning(notice.message())
    return [notice]


def _program(project: Project, name: str) -> str:
    """Windows looks for a program where liqmap was started, not in the folder where it is to run."""
    if sys.platform != "win32" and "/" not in name and shutil.which(name):
        return name
    endings = ("", ".exe", ".bat", ".cmd") if sys.platform == "win32" else ("",)
    own = (project.path(name + ending) for ending in endings)
    return next((str(path) for path in own if path.is_file()), name)
