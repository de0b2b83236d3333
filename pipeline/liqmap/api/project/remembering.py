"""Keeps what was read from some files until one of them changes: in memory, never in the project."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from liqmap.base.errors import LiqmapError
from liqmap.base.packing import Tables, unpack
from liqmap.inputs.layers.parts import files_of_layer
from liqmap.runner.store.cache import CACHE_FOLDER, Cache

Result = TypeVar("Result")

_MOST_KEPT, _MOST_BYTES = 16, 300_000_000
_entries: dict[Path, dict[str, bytes]] = {}
_kept: dict[Hashable, tuple[object, Any]] = {}
_reading = threading.RLock()  # GDAL's complaints are caught process-wide, so one thing is read at a time


class CacheInMemory(Cache):
    """The project's cache, to which this process adds for itself alone: a run may be writing the real one."""

    def __init__(self, project: Path) -> None:
        super().__init__(project / CACHE_FOLDER, read_only=True)
        if sum(len(data) for entries in _entries.values() for data in entries.values()) > _MOST_BYTES:
            _entries.clear()
        self._own = _entries.setdefault(project, {})

    def __contains__(self, key: str) -> bool:
        return key in self._own or super().__contains__(key)

    def keys_starting(self, prefix: str) -> Iterator[str]:
        return iter(
            sorted({*super().keys_starting(prefix), *(key for key in self._own if key.startswith(prefix))})
        )

    def get(self, key: str) -> Tables | None:
        return unpack(self._own[key]) if key in self._own else super().get(key)

    def put(self, key: str, data: bytes) -> None:
        self._own[key] = data

    def give_up(self, key: str) -> None:
        self._own.pop(key, None)


def remembered(name: Hashable, settings: object, paths: Iterable[Path], read: Callable[[], Result]) -> Result:
    """What `read` gave last time under this name, unless the settings or the files have changed."""
    state = settings, list(map(_state_of, paths))
    with _reading:
        kept = _kept.pop(name, None)
        _kept[name] = kept if kept and kept[0] == state else (state, read())
        if len(_kept) > _MOST_KEPT:
            del _kept[next(iter(_kept))]
        result: Result = _kept[name][1]
        return result


def _state_of(path: Path) -> int:
    try:
        parts = files_of_layer(path)
        return hash(frozenset((part, (found := part.stat()).st_mtime_ns, found.st_size) for part in parts))
    except (OSError, LiqmapError):
        return hash(object())
