"""Results by content hash, as Parquet. An entry is a few tables in a file named by key and checksum."""

import hashlib
import logging
from collections.abc import Iterator
from pathlib import Path

from liqmap.base.digests import program_digest, value_digest
from liqmap.base.files import discard, write_atomically
from liqmap.base.packing import Tables, unpack

CACHE_FOLDER = "cache"
_BEFORE_THE_HOLD = "published.txt"  # the entries that were there when a release was first held
_DIGITS = 16  # of a key. Windows allows a path only 260 characters
_log = logging.getLogger("liqmap")


class Cache:
    """Without a folder it keeps nothing. One that is `read_only` can be used while a run is under way."""

    def __init__(self, folder: Path | None = None, ignore_old: bool = False, read_only: bool = False) -> None:
        self.damaged = 0
        self._writes_to = None if read_only else folder
        if self._writes_to:
            if self._writes_to.is_file():
                discard(self._writes_to)
            self._writes_to.mkdir(exist_ok=True)
        paths = folder.glob("*.parquet") if folder and not ignore_old else []
        self._files = {path.name.partition(".")[0]: path for path in paths}
        self._found = [path.name for path in folder.glob("*.parquet")] if folder else []
        self._used: set[Path] = set()

    @staticmethod
    def key(kind: str, *depends_on: object) -> str:
        return f"{kind}-{value_digest(program_digest(), *depends_on)[:_DIGITS]}"

    def __contains__(self, key: str) -> bool:
        return key in self._files

    def keys_starting(self, prefix: str) -> Iterator[str]:
        return (key for key in sorted(self._files) if key.startswith(prefix))

    def get(self, key: str) -> Tables | None:
        path = self._files.get(key)
        if path is None:
            return None
        try:
            data = path.read_bytes()
        except OSError:
            data = b""
        if path.name != _file_name(key, data):
            _log.warning("Damaged cache file %s: computing it again", path.name)
            self.damaged += 1
            del self._files[key]
            return None
        self._used.add(path)
        return unpack(data)

    def put(self, key: str, data: bytes) -> None:
        """`data` comes from `pack`. No flush to disk is needed, since a torn file fails its checksum."""
        if self._writes_to:
            path = self._files[key] = self._writes_to / _file_name(key, data)
            write_atomically(path, data, durable=False)
            self._used.add(path)

    def give_up(self, key: str) -> None:
        """Lets `prune` delete an entry that this run has read but does not need."""
        self._used.discard(self._files[key])

    def prune(self, held: bool = False) -> None:
        """Deletes all that this run did not use.

        The inputs of a release that is `held` may be put back, so what the last published one used stays too.
        """
        if not self._writes_to:
            return
        kept, listing = set(self._used), self._writes_to / _BEFORE_THE_HOLD
        if held:
            if not listing.is_file():
                write_atomically(listing, "\n".join(self._found).encode(), durable=False)
            kept |= {listing, *map(self._writes_to.joinpath, listing.read_text(errors="replace").split())}
        for path in self._writes_to.iterdir():
            if path not in kept:
                discard(path)


def _file_name(key: str, data: bytes) -> str:
    return f"{key}.{hashlib.sha256(data).hexdigest()[:12]}.parquet"
