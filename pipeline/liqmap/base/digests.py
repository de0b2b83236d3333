"""Content hashes: of files, and of the values that a result depends on."""

import dataclasses
import hashlib
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from liqmap.base import catalog
from liqmap.base.version import __version__

_CODE_SUFFIXES = (".py", ".toml", ".html", ".js", ".css", ".qml", ".svg", ".csv")
UNREADABLE = ""  # in place of the digest of a file that cannot be read
_FILES_A_THREAD = 200
_CHUNK_BYTES = 1 << 16


def file_digest(path: Path, start: int = 0) -> str:
    """The file's SHA-256, or `UNREADABLE`."""
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return UNREADABLE
        digest = hashlib.sha256()
        with path.open("rb", buffering=0) as stream:
            stream.seek(start)
            # Not `hashlib.file_digest`: clearing its large buffer takes as long as hashing a log.
            while chunk := stream.read(_CHUNK_BYTES):
                digest.update(chunk)
        return digest.hexdigest()
    except OSError:
        return UNREADABLE


def file_digests(paths: Sequence[Path]) -> list[str]:
    """In threads, since most of the time is spent waiting for the disk or the network."""
    runs = (paths[start : start + _FILES_A_THREAD] for start in range(0, len(paths), _FILES_A_THREAD))
    with ThreadPoolExecutor(4) as threads:
        return [
            digest for run in threads.map(lambda run: list(map(file_digest, run)), runs) for digest in run
        ]


@cache
def program_digest() -> str:
    """The version, the code and the built-in tables, so that no change to any of them meets a stale cache."""
    code = (path for path in Path(__file__).parents[1].rglob("*") if path.suffix in _CODE_SUFFIXES)
    paths = [*code, *catalog.FOLDER.glob("*.csv")]
    return value_digest(__version__, sorted(file_digest(path) for path in paths))


def value_digest(*values: object) -> str:
    """Equal for equal content, from one run and one computer to the next."""
    digest = hashlib.sha256()

    def add(value: Any) -> None:
        if isinstance(value, BaseModel):
            digest.update(value.model_dump_json().encode())
        elif isinstance(value, np.ndarray):
            digest.update(f"{value.dtype}{value.shape}".encode())
            digest.update(repr(value.tolist()).encode() if value.dtype == object else value.tobytes())
        elif dataclasses.is_dataclass(value):
            add([getattr(value, field.name) for field in dataclasses.fields(value)])
        elif isinstance(value, Mapping):
            add(sorted(value.items()))
        elif isinstance(value, list | tuple):
            digest.update(f"[{len(value)}".encode())
            for item in value:
                add(item)
        elif value is None or isinstance(value, str | int | float):
            digest.update(f"{value!r},".encode(errors="backslashreplace"))
        else:
            raise TypeError(f"{type(value)} has no digest")

    add(values)
    return digest.hexdigest()[:32]
