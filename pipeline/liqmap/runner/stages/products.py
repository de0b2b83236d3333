"""Shares the making of a release's pages, maps and vector layers among the workers."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from liqmap.publish import products
from liqmap.publish.release.stored import StoredRelease
from liqmap.runner.stages.scenarios import StoredScenario
from liqmap.runner.stages.workshop import Workshop

Task = Callable[[], None]


def make_products(work: Workshop, scenarios: Sequence[StoredScenario]) -> None:
    """The list is worked from both ends, so the long tasks stand there and the short ones in the middle."""
    draft, before = StoredRelease(work.draft.folder), work.gate.before
    sheets = [task for scenario in scenarios for task in scenario.sheet_tasks]
    on_release = partial(_task, draft.folder, before.folder if before else None)
    of_scenarios = [on_release(make, name) for make in products.OF_EACH_SCENARIO for name in draft.scenarios]
    of_release = [on_release(make) for make in (*products.OF_THE_RELEASE, *products.ON_PAPER)]
    work.executor.run_all("publishing", [*of_release[:1], *sheets, *of_release[1:], *of_scenarios])
    for make_last in products.FROM_THE_OTHERS:
        make_last(draft)


def _task(folder: Path, before: Path | None, make: Callable[..., None], *scenario: str) -> Task:
    """A release travels to a worker as its folder alone, and keeps nothing in memory after its task."""
    return lambda: make(StoredRelease(folder), StoredRelease(before) if before else None, *scenario)
