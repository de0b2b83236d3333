"""Asks a tile server, gently. Only its "404 Not Found" means that there is no tile; all else is a failure.

urllib is used because it follows the system's proxy and certificates, which a town hall's network needs.
"""

import gzip
import threading
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import Request, build_opener

from liqmap.base.errors import LiqmapError
from liqmap.base.version import __version__
from liqmap.runner.download.tile_store import TileStore

REQUESTS_AT_ONCE = 4
RETRY_WAITS_S: Sequence[float] = (1, 2, 4)
_LONGEST_WAIT_S = 120
_TIMEOUT_S = 30
_FAILURES_IN_A_ROW = 8  # after these the server is left in peace
_HEADERS = {"User-Agent": f"liqmap/{__version__}", "Accept-Encoding": "gzip"}
_FAULTS = (OSError, HTTPException, ValueError, EOFError, zlib.error)

# Raises ValueError or OSError unless the bytes are a whole tile: a filter may answer with a page of its own.
Check = Callable[[bytes], object]


@dataclass(frozen=True)
class _Failure:
    cause: str


class Fetcher:
    def __init__(self, server: str, store: TileStore) -> None:
        self.store = store
        self.was_answered = False
        self._server = server.rstrip("/")
        self._opener = build_opener()

    def fetch(self, paths: Sequence[str], check: Check, progress: Callable[[int, int], None]) -> None:
        """Puts the answer for every path in the store, or else raises with the rest kept."""
        wanted = [path for path in paths if path not in self.store]
        done, in_a_row, stop = len(paths) - len(wanted), 0, threading.Event()
        failed: tuple[str, _Failure] | None = None
        progress(done, len(paths))
        threads = ThreadPoolExecutor(REQUESTS_AT_ONCE)
        try:
            asked = {threads.submit(self._ask, path, check, stop): path for path in wanted}
            for future in as_completed(asked):
                path, answer = asked.pop(future), future.result()
                if isinstance(answer, _Failure):
                    failed, in_a_row = failed or (path, answer), in_a_row + 1
                    if in_a_row == _FAILURES_IN_A_ROW:
                        break
                else:
                    self.store.put(path, answer)
                    done, in_a_row, self.was_answered = done + 1, 0, True
                    progress(done, len(paths))
        finally:
            stop.set()
            threads.shutdown(cancel_futures=True)
        if failed:
            url, cause = f"{self._server}/{failed[0]}", failed[1].cause
            raise LiqmapError("tiles_failed", left=len(paths) - done, total=len(paths), url=url, cause=cause)

    def _ask(self, path: str, check: Check, stop: threading.Event) -> bytes | _Failure | None:
        for wait_s in (*RETRY_WAITS_S, None):
            asked_wait_s = 0
            try:
                data = self._get(path)
                check(data)
                return data
            except HTTPError as refusal:
                refusal.close()
                if refusal.code == HTTPStatus.NOT_FOUND:
                    return None
                failure, later = _Failure(f"HTTP {refusal.code}"), refusal.headers.get("Retry-After", "")
                asked_wait_s = int(later) if later.isdecimal() else 0
            except _FAULTS as fault:
                failure = _Failure(str(getattr(fault, "reason", fault)))
            if wait_s is None or asked_wait_s > _LONGEST_WAIT_S or stop.wait(max(wait_s, asked_wait_s)):
                break
        return failure

    def _get(self, path: str) -> bytes:
        request = Request(f"{self._server}/{path}", headers=_HEADERS)
        with self._opener.open(request, timeout=_TIMEOUT_S) as response:
            data: bytes = response.read()
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
