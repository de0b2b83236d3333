"""Results by content hash, as Parquet. An entry is a few tables in a file named by key and checksum."""

import hashlib
import logging
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet as parquet
from numpy.typing import NDArray

from liqmap.digests import program_digest, value_digest
from liqmap.store.files import discard, write_atomically

Tables = Mapping[str, pd.DataFrame]
_log = logging.getLogger("liqmap")


class Cache:
    def __init__(self, folder: Path, ignore_old: bool = False) -> None:
        if folder.is_file():
            discard(folder)
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self.damaged = 0
        self._files = (
            {} if ignore_old else {path.name.partition(".")[0]: path for path in folder.glob("*.parquet")}
        )
        self._used: set[Path] = set()

    @staticmethod
    def key(kind: str, *depends_on: object) -> str:
        return f"{kind}-{value_digest(program_digest(), *depends_on)}"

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
            discard(self._files.pop(key))
            return None
        self._used.add(path)
        return decode(data)

    def put(self, key: str, data: bytes) -> None:
        """`data` comes from `encode`. No flush to disk is needed, since a torn file fails its checksum."""
        path = self._files[key] = self.folder / _file_name(key, data)
        write_atomically(path, data, durable=False)
        self._used.add(path)

    def release(self, key: str) -> None:
        """This run looked at the entry, but has no use for it."""
        self._used.discard(self._files[key])

    def prune(self) -> None:
        """Deletes all that this run did not use."""
        for path in self.folder.iterdir():
            if path not in self._used:
                discard(path)


def encode(tables: Tables) -> bytes:
    """Tables of any lengths share one file as one row, in which each cell is a whole column."""
    cells = {}
    for table, frame in tables.items():
        for name, column in frame.items():
            values = pyarrow.array(column.to_numpy())
            cells[f"{table}/{name}"] = pyarrow.LargeListArray.from_arrays([0, len(values)], values)
    sink = pyarrow.BufferOutputStream()
    parquet.write_table(
        pyarrow.table(cells), sink, compression="zstd", write_statistics=False, use_dictionary=False
    )
    return bytes(sink.getvalue())


def decode(data: bytes) -> Tables:
    stored = parquet.ParquetFile(pyarrow.BufferReader(data)).read(use_threads=False)
    columns: dict[str, dict[str, pd.Series]] = {}
    for path, cell in zip(stored.column_names, stored.columns, strict=True):
        table, _, name = path.partition("/")
        plain = _as_numpy(cell.chunk(0).values)
        columns.setdefault(table, {})[name] = pd.Series(plain, dtype=plain.dtype, copy=False)
    return {table: pd.DataFrame(named, copy=False) for table, named in columns.items()}


def _as_numpy(values: pyarrow.Array) -> NDArray[Any]:
    if values.type == pyarrow.null():
        return np.full(len(values), None)
    if values.type == pyarrow.string():  # one Python object for each distinct text, not for each row
        coded = values.dictionary_encode(null_encoding="encode")
        return np.array(coded.dictionary.to_pylist(), dtype=object).take(np.asarray(coded.indices))
    return np.asarray(values.to_numpy(zero_copy_only=False, writable=True))


def _file_name(key: str, data: bytes) -> str:
    return f"{key}.{hashlib.sha256(data).hexdigest()[:16]}.parquet"
