"""The errors that stop a command. A fault that costs only one log is a finding instead."""

import errno
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from liqmap.base.messages import Language, say


@runtime_checkable
class Explainable(Protocol):
    """A detail of an error that is itself a message, such as a finding."""

    def explain(self, language: Language) -> str: ...


class LiqmapError(Exception):
    """A fault that the user can mend. `code` names it, and the message says how."""

    exit_status = 1

    def __init__(self, code: str, /, **details: object) -> None:
        super().__init__(code)
        self.code = code
        self.details = details

    def message(self, language: Language = "en") -> str:
        """The cause and the fix, in Japanese or English."""
        details = {
            name: value.explain(language) if isinstance(value, Explainable) else value
            for name, value in self.details.items()
        }
        return say(f"errors.{self.code}", language, **details)

    explain = message

    def __str__(self) -> str:
        return self.message()

    def __reduce__(self) -> tuple[Any, ...]:
        # Errors raised in a worker process are pickled on their way back.
        return partial(type(self), self.code, **self.details), ()


class UsageError(LiqmapError):
    """A wrong argument or project file, found before any work starts."""

    exit_status = 2


class InputError(LiqmapError):
    """An input that the whole map depends on, such as the landform layer, cannot be used."""


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Names `path` in a system error that names none, as when a disk fills in the middle of a write."""
    try:
        yield
    except OSError as fault:
        fault.filename = fault.filename or str(path)
        raise


def as_liqmap_error(fault: BaseException) -> LiqmapError:
    """Whatever was raised, as something that can be told to the user."""
    if isinstance(fault, LiqmapError):
        return fault
    if isinstance(fault, KeyboardInterrupt):
        return LiqmapError("interrupted")
    if isinstance(fault, MemoryError):
        return LiqmapError("out_of_memory")
    if not isinstance(fault, OSError):
        return LiqmapError("unexpected", cause=f"{type(fault).__name__}: {fault}")
    path = fault.filename or Path.cwd()
    if _is_too_long_for_windows(fault):
        return LiqmapError("path_too_long", path=path)
    if fault.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return LiqmapError("disk_full", path=path)
    if fault.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return LiqmapError("no_permission", path=path)
    return LiqmapError("system_fault", path=path, cause=fault.strerror or fault)


def _is_too_long_for_windows(fault: OSError) -> bool:
    """Windows reports this as a missing path. A folder's path may have 247 characters, and a file's 259."""
    longest = max(len(str(name)) for name in (fault.filename, fault.filename2))
    return sys.platform == "win32" and isinstance(fault, FileNotFoundError) and longest > 247


@dataclass(frozen=True)
class Faults:
    """Several wrong settings, as the detail of one error."""

    errors: Sequence[UsageError]

    def explain(self, language: Language) -> str:
        return "".join(f"\n  - {error.message(language)}" for error in self.errors)
