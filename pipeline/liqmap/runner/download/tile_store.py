"""The answers received so far, in one SQLite file, so that a download goes on where it stopped."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from liqmap.base.errors import LiqmapError


class TileStore:
    """Tiles by their path on the server. None is the server's answer that there is no such tile."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute("CREATE TABLE IF NOT EXISTS tiles (path TEXT PRIMARY KEY, data BLOB)")

    def __contains__(self, path: str) -> bool:
        return bool(self._database.execute("SELECT 1 FROM tiles WHERE path = ?", [path]).fetchone())

    def get(self, path: str) -> bytes | None:
        row = self._database.execute("SELECT data FROM tiles WHERE path = ?", [path]).fetchone()
        return zlib.decompress(row[0]) if row and row[0] else None

    def put(self, path: str, data: bytes | None) -> None:
        self._database.execute("REPLACE INTO tiles VALUES (?, ?)", [path, data and zlib.compress(data, 1)])

    def forget_absent(self, folder: str) -> None:
        self._database.execute("DELETE FROM tiles WHERE data IS NULL AND path GLOB ?", [f"{folder}/*"])


@contextmanager
def opened_store(path: Path) -> Iterator[TileStore]:
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA synchronous = OFF")  # whatever is lost can be asked for again
            yield TileStore(database)
    except (sqlite3.DatabaseError, zlib.error) as fault:
        raise LiqmapError("tile_store_unusable", path=path, cause=fault) from None
