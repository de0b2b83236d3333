"""Batches of work as a Dask graph: run in this process, in local processes, or on a cluster."""

import atexit
import gc
import importlib
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from typing import Any, Literal, Self, TypeVar

from liqmap.errors import LiqmapError
from liqmap.runner.cluster import Cluster

Result = TypeVar("Result")
# Takes a stage's name, and how much of it is done out of how much.
Progress = Callable[[str, int, int], None]
# "processes": never a cluster, for tasks that write to the project's folder.
# "threads": unless there is a cluster, for work too brief to load its libraries in other processes.
Place = Literal["anywhere", "processes", "threads"]

_MOST_BY_DEFAULT = 8  # each holds some 250 MB
_TASKS_A_WORKER = 48  # in one graph: results wait in memory until their graph is done
_COLLECT_EVERY = 100_000  # allocations: parsing makes millions, and next to no cycles
_log = logging.getLogger("liqmap")


def default_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_BY_DEFAULT)


class Workers:
    def __init__(
        self, count: int = 1, scheduler: str | None = None, progress: Progress | None = None
    ) -> None:
        self.count, self.scheduler = count, scheduler
        self.progress: Progress = progress or (lambda *_: None)
        self._pool: ProcessPoolExecutor | None = None
        self._cluster: Cluster | None = None

    def __enter__(self) -> Self:
        if self.scheduler:
            self._cluster = Cluster(self.scheduler)
        return self

    def __exit__(self, *fault: object) -> None:
        if self._cluster:
            self._cluster.close()
        if self._pool:
            self._pool.shutdown(wait=fault[0] is not None, cancel_futures=True)

    def warm_up(self, module: str) -> None:
        """Starts one local process, to load a module while this one does something else."""
        if self.count > 1:
            self._local_pool().submit(_load, module)

    def aside(self, task: Callable[[], Result]) -> Callable[[], Result]:
        """Starts a task in a local process, if there is one. What is given back waits for its result."""
        if self.count == 1:
            result = task()
            return lambda: result
        try:
            started = self._local_pool().submit(task)
        except BrokenProcessPool:
            return task

        def wait() -> Result:
            try:
                return started.result()
            except (BrokenProcessPool, CancelledError):
                return task()

        return wait

    def run(
        self, stage: str, tasks: Iterable[Callable[[], Result]], total: int, where: Place = "anywhere"
    ) -> Iterator[Result]:
        """Each task's result, in order."""
        tasks, done = iter(tasks), 0
        cluster = None if where == "processes" else self._cluster
        width = cluster.threads if cluster else self.count
        while wave := list(islice(tasks, _TASKS_A_WORKER * width)):
            # Dask starts with the keys that sort last, and callers put their longest tasks first.
            name = f"{stage}-{os.urandom(8).hex()}"
            graph = {f"{name}-{len(wave) - place:05d}": (task,) for place, task in enumerate(wave)}
            self.progress(stage, done, total)
            yield from cluster.compute(graph) if cluster else self._here(graph, stage, done, total, where)
            done += len(wave)
        if done:
            self.progress(stage, total, total)

    def _here(self, graph: dict[str, Any], stage: str, done: int, total: int, where: Place) -> list[Any]:
        import dask.local
        import dask.multiprocessing
        import dask.threaded

        finished: dict[str, Any] = {}

        def note(key: str, result: Any, *_: object) -> None:
            finished[key] = result
            self.progress(stage, done + len(finished), total)

        callbacks = [(None, None, None, note, None)]
        if where == "threads" and self.count > 1:
            return list(dask.threaded.get(graph, list(graph), num_workers=self.count, callbacks=callbacks))
        if self.count == 1 or (total == 1 and where != "processes"):
            return list(dask.local.get_sync(graph, list(graph), callbacks=callbacks))
        for _ in range(2):
            left = {key: task for key, task in graph.items() if key not in finished}
            try:
                dask.multiprocessing.get(
                    left,
                    list(left),
                    pool=self._local_pool(),
                    chunksize=1,
                    optimize_graph=False,
                    callbacks=callbacks,
                )
            except BrokenProcessPool:
                _log.warning("A worker process died during %s", stage)
                self._local_pool().shutdown(cancel_futures=True)
                self._pool = None
            else:
                return [finished[key] for key in graph]
        raise LiqmapError("worker_died")

    def _local_pool(self) -> ProcessPoolExecutor:
        # Spawned, as on Windows, and joined by pipes: nothing listens on any port.
        self._pool = self._pool or ProcessPoolExecutor(
            self.count, multiprocessing.get_context("spawn"), _serve_parent
        )
        return self._pool


def _load(module: str) -> None:
    for name in ("dask.multiprocessing", module):
        importlib.import_module(name)


def _serve_parent() -> None:
    """A worker leaves Ctrl+C to its parent, and does not outlive it."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    gc.set_threshold(_COLLECT_EVERY)
    atexit.register(os._exit, 0)  # unloading its libraries one by one would take a second
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
