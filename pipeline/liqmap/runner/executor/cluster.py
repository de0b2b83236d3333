"""An existing dask.distributed cluster."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from liqmap.base.digests import program_digest
from liqmap.base.errors import LiqmapError, UsageError
from liqmap.base.version import __version__

Graph = dict[str, tuple[Callable[[], Any]]]

_TIMEOUT_S = 10
_WORKER_WAIT_S = 30


class Cluster:
    def __init__(self, address: str) -> None:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr

        self.address = address
        with ExitStack() as opened:
            # Its tracebacks of a lost connection would bury the message that names the scheduler.
            opened.enter_context(silence_logging_cmgr("CRITICAL"))
            try:
                # Not the default client, which would take over the calling program's own Dask work.
                self._client: Any = Client(address, timeout=_TIMEOUT_S, set_as_default=False)
            except (OSError, ValueError):
                raise UsageError("scheduler_unreachable", address=address) from None
            opened.callback(self._client.close, timeout=_TIMEOUT_S)
            self._check_workers()
            self._opened = opened.pop_all()

    @property
    def threads(self) -> int:
        with self._connected():
            return max(sum(self._client.nthreads().values()), 1)

    def compute(self, graph: Graph) -> list[Any]:
        """The scheduler gives the tasks of a worker that dies to another."""
        from distributed import wait

        with self._connected():
            futures = self._client.get(graph, list(graph), sync=False)
            while not all(future.done() for future in futures):
                try:
                    wait(futures, timeout=_TIMEOUT_S)
                except TimeoutError:
                    self._await_worker()  # or, with every worker gone, the run would wait for ever
            if not (failed := [future for future in futures if future.status == "error"]):
                return list(self._client.gather(futures))
            fault = failed[0].exception()
        raise self._explained(fault)

    def close(self) -> None:
        with suppress(OSError):
            self._opened.close()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """What fails in here is the connection: a task's own fault is raised outside."""
        try:
            with self._client.as_current():
                yield
        except LiqmapError:
            raise
        except Exception as fault:
            if isinstance(fault, OSError | CancelledError) or self._client.status != "running":
                raise LiqmapError("scheduler_lost", address=self.address) from fault
            raise

    def _explained(self, fault: BaseException) -> BaseException:
        from distributed import KilledWorker

        return (
            LiqmapError("cluster_worker_died", address=self.address)
            if isinstance(fault, KilledWorker)
            else fault
        )

    def _check_workers(self) -> None:
        with self._connected():
            self._await_worker()
            builds = self._client.run(_build, on_error="return").values()
        for theirs in builds:
            if theirs != _build():
                raise LiqmapError("cluster_version", address=self.address, ours=_build(), theirs=theirs)

    def _await_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_WAIT_S)
        except TimeoutError:
            raise LiqmapError("no_cluster_workers", address=self.address) from None


def _build() -> str:
    return f"{__version__} ({program_digest()[:8]})"
