"""An existing dask.distributed cluster."""

from concurrent.futures import CancelledError
from typing import Any

from liqmap.digests import program_digest
from liqmap.errors import LiqmapError, UsageError
from liqmap.version import __version__

_TIMEOUT_S = 10


class Cluster:
    def __init__(self, address: str) -> None:
        from distributed import Client

        self.address = address
        try:
            self._client: Any = Client(address, timeout=_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError):
            raise UsageError("scheduler_unreachable", address=address) from None
        try:
            self._await_worker()
            for theirs in self._client.run(_build, on_error="return").values():
                if theirs != _build():
                    raise LiqmapError("cluster_version", address=address, ours=_build(), theirs=theirs)
        except BaseException:
            self.close()
            raise

    @property
    def threads(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    def compute(self, graph: dict[str, Any]) -> list[Any]:
        from distributed import KilledWorker, wait

        try:
            futures = self._client.get(graph, list(graph), sync=False)
            while True:
                try:
                    wait(futures, timeout=_TIMEOUT_S)
                    return list(self._client.gather(futures))
                except TimeoutError:
                    self._await_worker()  # or, with every worker gone, the run would wait for ever
        except KilledWorker:
            raise LiqmapError("worker_died") from None
        except CancelledError:
            raise LiqmapError("scheduler_unreachable", address=self.address) from None

    def close(self) -> None:
        self._client.close()

    def _await_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=3 * _TIMEOUT_S)
        except TimeoutError:
            raise LiqmapError("no_cluster_workers", address=self.address) from None


def _build() -> str:
    return f"{__version__} ({program_digest()[:8]})"
