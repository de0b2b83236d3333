"""`liqmap.run`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from liqmap.base.errors import UsageError
from liqmap.runner.executor.pool import default_count, leave_if_unguarded
from liqmap.runner.outcome import Outcome as Outcome

if TYPE_CHECKING:
    from liqmap.runner.executor.executor import Progress


def run(
    folder: str | os.PathLike[str] = ".",
    *,
    workers: int = 1,
    scheduler: str | None = None,
    full: bool = False,
    refit: bool = False,
    force: bool = False,
) -> Outcome:
    """As `liqmap run`. With several workers, a script must call this under `if __name__ == "__main__":`."""
    check_workers(workers)
    return run_watched(Path(folder), None, workers, scheduler, full, refit, force)


def run_watched(
    folder: Path,
    progress: "Progress | None",
    workers: int | None = None,
    scheduler: str | None = None,
    full: bool = False,
    refit: bool = False,
    force: bool = False,
) -> Outcome:
    """Unless `workers` are given, it uses as many as the computer can bear."""
    from liqmap.runner.nightly import RunOptions, run_project

    options = RunOptions(workers or default_count(), scheduler, full, refit, force, progress)
    return run_project(folder, options)


def check_workers(workers: int) -> None:
    if workers < 1:
        raise UsageError("out_of_range", key="workers", value=workers, limit="≥ 1")
    leave_if_unguarded(workers)
