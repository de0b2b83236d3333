"""Local worker processes. They are spawned, as on Windows, and joined by pipes: no port is opened."""

import atexit
import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from liqmap.base.errors import LiqmapError

_MOST_BY_DEFAULT = 8  # each holds some 250 MB
_COLLECT_EVERY = 100_000  # allocations: parsing makes millions, and next to no cycles
_TIDY_EVERY_S = 2


def default_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_BY_DEFAULT)


def leave_if_unguarded(workers: int) -> None:
    """A worker starts by importing the user's script. It must not obey a call there that starts workers."""
    if workers > 1 and getattr(multiprocessing.current_process(), "_inheriting", False):
        sys.exit(1)


def give_back_memory() -> None:
    """glibc keeps the memory of freed polygons and tables, which would stay for the rest of the run."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class Pool:
    """Its processes start when they are first needed."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._processes: ProcessPoolExecutor | None = None
        self._starting = threading.Lock()

    @property
    def processes(self) -> ProcessPoolExecutor:
        with self._starting:
            if self._processes is None:
                self._processes = ProcessPoolExecutor(
                    self._size, multiprocessing.get_context("spawn"), _serve
                )
            return self._processes

    def replace(self, broken: ProcessPoolExecutor) -> None:
        """After a process died. If a new one cannot even start, the fault is not in the work."""
        with self._starting:
            if self._processes is broken:
                self._processes = None
        broken.shutdown()
        try:
            self.processes.submit(os.getpid).result()
        except BrokenProcessPool:
            raise LiqmapError("workers_cannot_start") from None

    def close(self, wait: bool) -> None:
        if self._processes:
            self._processes.shutdown(wait=wait, cancel_futures=True)


def _serve() -> None:
    """A worker leaves Ctrl+C to its parent, and does not outlive it."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        while parent.is_alive():
            give_back_memory()
            parent.join(_TIDY_EVERY_S)
        os._exit(1)

    gc.set_threshold(_COLLECT_EVERY)
    atexit.register(os._exit, 0)  # unloading its libraries one by one would take a second
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
