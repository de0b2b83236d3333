"""Time and peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import psutil

LIQMAP = (sys.executable, "-m", "liqmap")


class Measured(NamedTuple):
    seconds: float
    peak_mb: float  # of the process and its workers; on Linux, pages that they share count once
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_mb:,.0f} MB"


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once() for _ in range(repeats))


def command(*words: object, watched: bool = True, **environment: str) -> Measured:
    """Watching its memory takes a tenth of a core or more, which a run on all cores then lacks."""
    with tempfile.TemporaryFile("w+") as output:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [str(word) for word in words],
            stdout=output,
            stderr=subprocess.STDOUT,
            env=os.environ | environment,
        )
        while watched:
            with suppress(psutil.Error):
                peak = max(peak, sum(_memory(each) for each in (process, *process.children(recursive=True))))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.2)
                break
        status = process.wait()
        seconds = time.perf_counter() - started
        output.seek(0)
        if status:
            raise SystemExit(output.read())
        return Measured(seconds, peak / 1e6, output.read())


def _memory(process: psutil.Process) -> int:
    memory = process.memory_full_info()
    return getattr(memory, "pss", memory.rss)
