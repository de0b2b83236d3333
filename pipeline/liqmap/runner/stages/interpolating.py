"""The tiles of a surface. Only those within reach of a change are computed again."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from liqmap.base.digests import value_digest
from liqmap.base.packing import Tables
from liqmap.mapping.surface.tiles import Raster, TileJob, interpolate_tile
from liqmap.runner.executor.executor import Executor
from liqmap.runner.stages.cached import cached_results
from liqmap.runner.store.cache import Cache

_MOST_BRIEF = 150  # tiles
_log = logging.getLogger("liqmap")


def compute_tiles(
    jobs: Sequence[TileJob], cache: Cache, executor: Executor
) -> Iterator[tuple[int, dict[str, Raster]]]:
    if not jobs:
        return
    shared = value_digest(jobs[0].interpolator, jobs[0].observed.sites.units)
    keys = [cache.key("tile", shared, _own_inputs(job)) for job in jobs]
    missing = sum(key not in cache for key in keys)

    def task_at(place: int) -> Callable[[], Tables]:
        return partial(_tile_tables, jobs[place])

    for place, tables in cached_results(
        "interpolating", keys, task_at, cache, executor, "threads" if missing <= _MOST_BRIEF else "anywhere"
    ):
        yield place, {name: cells.to_numpy() for name, cells in tables["cells"].items()}
    _log.info("Interpolated %d of %d tiles of %s", missing, len(jobs), jobs[0].interpolator.quantity.name)


def _own_inputs(job: TileJob) -> dict[str, object]:
    """All of the job but what every tile shares."""
    observed = replace(job.observed, sites=replace(job.observed.sites, units=[]))
    return vars(job) | {"interpolator": None, "observed": observed}


def _tile_tables(job: TileJob) -> Tables:
    return {"cells": pd.DataFrame(interpolate_tile(job))}
