"""Content hashes: of files, and of the values that a result depends on."""

import dataclasses
import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from liqmap.version import __version__


def file_digest(path: Path) -> str:
    with path.open("rb", buffering=0) as stream:
        digest = hashlib.sha256()
        while block := stream.read(1 << 16):
            digest.update(block)
    return digest.hexdigest()


@cache
def program_digest() -> str:
    """The version and the code itself, so that an install from a repository never meets a stale cache."""
    package = Path(__file__).parent
    paths = (
        path for path in package.rglob("*") if path.suffix in (".py", ".toml", ".html", ".js", ".css", ".qml")
    )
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
