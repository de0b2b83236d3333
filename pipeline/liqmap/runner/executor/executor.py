"""Runs tasks as a Dask graph, wherever this run may use."""

import logging
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from itertools import count, islice
from typing import Any, Literal, Self, TypeVar

from liqmap.base.errors import LiqmapError
from liqmap.runner.executor.cluster import Cluster, Graph
from liqmap.runner.executor.pool import Pool

Result = TypeVar("Result")
# Takes a stage's name, and how much of it is done out of how much.
Progress = Callable[[str, int, int], None]
# "local": in this computer's processes even with a cluster, for tasks that use the project's folder.
# "threads": in threads unless there is a cluster, since processes would take longer to load their libraries.
Place = Literal["anywhere", "local", "threads"]

_TASKS_A_WORKER = 48  # in one graph: results wait in memory until their graph is done
_BACKGROUND_THREADS = 3
_log = logging.getLogger("liqmap")


class Executor:
    def __init__(
        self, workers: int = 1, scheduler: str | None = None, progress: Progress | None = None
    ) -> None:
        self.workers = workers
        self.progress: Progress = progress or (lambda *_: None)
        self._scheduler = scheduler
        self._pool = Pool(workers)
        self._cluster: Cluster | None = None
        self._background = ThreadPoolExecutor(_BACKGROUND_THREADS)
        self._unchecked: list[Future[Any]] = []

    def __enter__(self) -> Self:
        if self._scheduler:
            self._cluster = Cluster(self._scheduler)
        return self

    def __exit__(self, fault: type[BaseException] | None, *_: object) -> None:
        self._background.shutdown(cancel_futures=True)
        if self._cluster:
            self._cluster.close()
        self._pool.close(wait=fault is not None)

    def map(
        self, stage: str, tasks: Iterable[Callable[[], Result]], total: int, where: Place = "anywhere"
    ) -> Iterator[Result]:
        """Each task's result, in order."""
        tasks, done = iter(tasks), 0
        cluster = None if where == "local" else self._cluster
        while wave := list(islice(tasks, _TASKS_A_WORKER * (cluster.threads if cluster else self.workers))):
            # Dask starts with the keys that sort last, and callers put their longest tasks first.
            name = f"{stage}-{uuid.uuid4().hex}"
            graph: Graph = {f"{name}-{len(wave) - place:05d}": (task,) for place, task in enumerate(wave)}
            self.progress(stage, done, total)
            if cluster:
                yield from cluster.compute(graph)
            else:
                tell = partial(self._tell, stage, count(done + 1), total)
                yield from self._compute_here(graph, tell, where, is_alone=total == 1)
            done += len(wave)
        if done:
            self.progress(stage, total, total)

    def run_all(self, stage: str, tasks: Sequence[Callable[[], None]]) -> None:
        """Run tasks that write files. This process takes them from the front, the workers from the back."""
        waiting, tell = deque(tasks), partial(self._tell, stage, count(1), len(tasks))

        def work(take: Callable[[], Callable[[], None]], where: Place) -> None:
            try:
                for task in _until_empty(take):
                    self._compute_here({stage: (task,)}, tell, where, is_alone=True)
            finally:
                waiting.clear()  # after a fault, nobody begins another task

        self.progress(stage, 0, len(tasks))
        with ThreadPoolExecutor(self.workers) as threads:
            others = [threads.submit(work, waiting.pop, "local") for _ in range(self.workers - 1)]
            work(waiting.popleft, "threads")
            for other in others:
                other.result()

    def in_background(self, task: Callable[[], Result]) -> Future[Result]:
        """Start the task in a thread. With one worker it is done at once."""
        if self.workers == 1:
            finished: Future[Result] = Future()
            finished.set_result(task())
            return finished
        self._unchecked.append(running := self._background.submit(task))
        return running

    def wait(self) -> None:
        """Wait for all that runs in the background, and raise its fault."""
        while self._unchecked:
            self._unchecked.pop(0).result()

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Reports work that is not divided into tasks."""
        self.progress(name, 0, 1)
        yield
        self.progress(name, 1, 1)

    def preload(self, *modules: str) -> None:
        """Has one local process load modules now, which it would otherwise load while others wait."""
        if self.workers > 1:
            self._pool.processes.submit(_load, modules)

    def _tell(self, stage: str, done: Iterator[int], total: int) -> None:
        self.progress(stage, next(done), total)

    def _compute_here(
        self, graph: Graph, tell: Callable[[], None], where: Place, is_alone: bool
    ) -> list[Any]:
        """`tell` is called after each task. A task that `is_alone` in its stage is not worth a process."""
        import dask.local
        import dask.multiprocessing
        import dask.threaded

        finished: dict[str, Any] = {}

        def note(key: str, result: Any, *_: object) -> None:
            finished[key] = result
            tell()

        callbacks = [(None, None, None, note, None)]
        if self.workers == 1 or (is_alone and where != "local"):
            return list(dask.local.get_sync(graph, list(graph), callbacks=callbacks))
        if where == "threads":
            return list(dask.threaded.get(graph, list(graph), num_workers=self.workers, callbacks=callbacks))
        for _ in range(2):
            left = {key: task for key, task in graph.items() if key not in finished}
            pool = self._pool.processes
            try:
                dask.multiprocessing.get(
                    left, list(left), pool=pool, chunksize=1, optimize_graph=False, callbacks=callbacks
                )
            except BrokenProcessPool:
                _log.warning("A worker process died during %s", next(iter(left)).partition("-")[0])
                self._pool.replace(pool)
            else:
                return [finished[key] for key in graph]
        raise LiqmapError("worker_died")


def _until_empty(take: Callable[[], Result]) -> Iterator[Result]:
    with suppress(IndexError):
        while True:
            yield take()


def _load(modules: Sequence[str]) -> None:
    for name in ("dask.multiprocessing", *modules):
        import_module(name)
