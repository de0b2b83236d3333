"""Writing and deleting so that a crash leaves the old file or the new one."""

import json
import os
import shutil
import time
from pathlib import Path

_TRIES = 6


def write_atomically(path: Path, data: bytes, durable: bool = True) -> None:
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(data)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        move(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def write_json(path: Path, content: object) -> None:
    write_atomically(path, json.dumps(content, ensure_ascii=False, indent=1).encode(errors="replace"))


def move(source: Path, target: Path) -> None:
    """On Windows a virus scanner or an indexer may hold a new file for a moment."""
    for attempt in range(_TRIES):
        try:
            source.replace(target)
            return
        except PermissionError:
            if attempt == _TRIES - 1:
                raise
            time.sleep(0.02 * 2**attempt)


def discard(path: Path) -> None:
    """A link, but not its target; or a folder. What another program holds open stays for the next run."""
    try:
        path.unlink(missing_ok=True)  # also removes a Windows junction
    except OSError:
        shutil.rmtree(path, ignore_errors=True)
