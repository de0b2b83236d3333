"""FL and its indices at every boring, in batches that are cached by their content."""

import zlib
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from liqmap.base.arrays import Ints
from liqmap.base.packing import Tables, arrays_from, arrays_table, findings_from, findings_table
from liqmap.geotech.assessment import BoringBatch, CalculationSettings
from liqmap.mapping.hazard.boring_results import BoringResults, calculate_batch, join_batches
from liqmap.runner.executor.executor import Executor
from liqmap.runner.stages.cached import cached_results
from liqmap.runner.store.cache import Cache

_BORINGS_A_BATCH = 4000
_TABLES = ("borings", "ground", "points")
_ARRAYS = ("of_hole", "of_ground", "below", "continued")
RESPONSES_A_BATCH = 4  # each takes about a second


def assess_borings(
    settings: CalculationSettings,
    borings: BoringBatch,
    indices: Sequence[str],
    cache: Cache,
    executor: Executor,
) -> BoringResults:
    batches = _batches(borings, RESPONSES_A_BATCH if settings.record else _BORINGS_A_BATCH)
    shared, digests = cache.key("settings", settings, list(indices)), borings.digests()
    keys = [cache.key("results", shared, digests[rows]) for rows in batches]

    def task_at(place: int) -> Callable[[], Tables]:
        return partial(_calculated, settings, borings.take(batches[place]), indices)

    tables = dict(cached_results("calculating", keys, task_at, cache, executor))
    return join_batches([(rows, _from_tables(tables[place])) for place, rows in enumerate(batches)])


def _calculated(settings: CalculationSettings, batch: BoringBatch, indices: Sequence[str]) -> Tables:
    results = calculate_batch(settings, batch, indices)
    return {
        **{name: getattr(results, name) for name in _TABLES},
        **{name: arrays_table(getattr(results, name)) for name in _ARRAYS},
        "evidence": pd.DataFrame(results.evidence.items(), columns=["item", "level"]),
        "findings": findings_table(results.findings),
    }


def _from_tables(tables: Tables) -> BoringResults:
    return BoringResults(
        **{name: tables[name] for name in _TABLES},
        **{name: arrays_from(tables[name]) for name in _ARRAYS},
        evidence=dict(zip(tables["evidence"]["item"], tables["evidence"]["level"], strict=True)),
        findings=findings_from(tables["findings"]),
    )


def _batches(borings: BoringBatch, size: int) -> list[Ints]:
    """The rows of each batch. A boring's batch depends on its id alone, so a new log disturbs one batch."""
    count = 1 << (max(len(borings) - 1, 0) // size).bit_length()
    batch = np.array(
        [zlib.crc32(name.encode()) % count for name in borings.logs.borings["id"]], dtype=np.int64
    )
    order = np.argsort(batch, kind="stable")
    return np.split(order, np.unique(batch[order], return_index=True)[1][1:])
