"""liqmap in a process of its own, which a test can watch and kill."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass

import pytest

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs os.fork")
KILLED = 9


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def eventually(look):
    for _ in range(1200):
        if found := look():
            return found
        time.sleep(0.1)
    pytest.fail("waited two minutes")


def start_process(*arguments, **environment):
    """Python with these arguments, in English."""
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {"LIQMAP_LANG": "en", "PYTHONIOENCODING": "utf-8"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )


def finish(process):
    try:
        out, err = process.communicate(timeout=300)
    finally:
        process.kill()
    return Ran(process.returncode, out, err)


def run_process(*arguments, **environment):
    return finish(start_process(*arguments, **environment))


def killed_during(action, step, counts_cache=False):
    """Does `action` in a copy of this process, which dies as it is about to rename or link a file for the
    `step`th time. False if it finished first."""
    if pid := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        assert status in (0, KILLED)
        return status == KILLED
    steps = []

    def count(event, arguments):
        if event in ("os.rename", "os.symlink") and (counts_cache or "/cache/" not in str(arguments[1])):
            steps.append(event)
            if len(steps) == step:
                os._exit(KILLED)

    try:
        sys.addaudithook(count)
        action()
        os._exit(0)
    finally:
        os._exit(1)
