"""The command line. Each command is a module, and loads what it needs only when it runs."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from liqmap.base.environment import set_aside_other_gis
from liqmap.base.errors import as_liqmap_error
from liqmap.base.messages import say
from liqmap.cli import terminal

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> None:
    # The work is divided among processes, and the matrices are tiny.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Arrow's own keeps what it has freed
    gc.set_threshold(100_000)  # loading libraries and parsing make millions of objects, and next to no cycles
    atexit.register(gc.freeze)  # spares a last pass over all of them
    set_aside_other_gis()
    terminal.start()
    if sys.platform == "win32":
        sys.argv[1:] = [word for argument in sys.argv[1:] for word in _as_meant(argument)]
    try:
        from liqmap.cli.app import app  # slow enough to be interrupted

        app(arguments, prog_name="liqmap")
    except (Exception, KeyboardInterrupt) as fault:
        if os.environ.get("LIQMAP_DEBUG"):
            raise
        error = as_liqmap_error(fault)
        terminal.warn(f"{say('terminal.error', terminal.language())} {error.message(terminal.language())}")
        sys.exit(_INTERRUPTED if error.code == "interrupted" else error.exit_status)


def _as_meant(argument: str) -> list[str]:
    r"""Windows reads "C:\見本 町\" --full, as Tab completes it, as one argument with a quote in it."""
    folder, quote, rest = argument.partition('"')
    is_folder = folder and quote and '"' not in rest and Path(folder).is_dir()
    return [folder, *rest.split()] if is_folder else [argument]
