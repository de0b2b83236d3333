"""Writing and deleting so that a crash leaves the old file or the new one."""

import json
import os
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pydantic import BaseModel

from liqmap.base.errors import writing

WAITS_S: Sequence[float] = (0.02, 0.05, 0.1, 0.3, 0.6, 1)


@contextmanager
def replacing(path: Path, data: bytes, durable: bool = True) -> Iterator[None]:
    """Writes the data beside `path` at once, and puts it in place if the block ends well."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        with writing(path), partial.open("wb") as stream:
            stream.write(data)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        yield
        try:
            move(partial, path)
        except PermissionError:
            if not path.is_file():
                raise
            _overwrite(path, data)
    finally:
        partial.unlink(missing_ok=True)


def _overwrite(path: Path, data: bytes) -> None:
    """Windows does not replace a file that is open, but most programs let it be written."""
    if path.read_bytes() != data:
        with path.open("r+b") as stream:
            stream.write(data)
            stream.truncate()


def write_atomically(path: Path, data: bytes, durable: bool = True) -> None:
    with replacing(path, data, durable):
        pass


def as_json(content: BaseModel) -> bytes:
    return json.dumps(content.model_dump(mode="json"), ensure_ascii=False, indent=1).encode(errors="replace")


def patiently(action: Callable[[], object]) -> None:
    """On Windows a virus scanner or an indexer may hold a new file for a second or two."""
    for wait_s in WAITS_S:
        try:
            action()
            return
        except PermissionError:
            time.sleep(wait_s)
    action()


def move(source: Path, target: Path) -> None:
    patiently(lambda: source.replace(target))


def discard(path: Path) -> None:
    """Deletes a file, a folder, or a link but not its target. What is held open stays for the next run."""
    try:
        path.unlink(missing_ok=True)  # also removes a Windows junction
    except OSError:
        shutil.rmtree(path, ignore_errors=True)
