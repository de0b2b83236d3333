"""FL and its indices at every boring, in batches that are cached by their content."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from liqmap.arrays import Floats
from liqmap.findings import Finding
from liqmap.indices.calculation import Calculation, Surroundings, calculate
from liqmap.indices.housing_rank import RANKS
from liqmap.indices.potential import MOST_THRESHOLD_GAL, pl_below
from liqmap.publish.results import as_calculated
from liqmap.runner.cases import Recipe, Subjects, calculations
from liqmap.runner.workers import Workers
from liqmap.store.cache import Cache, Tables, decode, encode
from liqmap.store.codecs import findings_from, findings_table

_BORINGS_A_BATCH = 4000
_RESPONSES_A_BATCH = 4  # each takes about a second
_DRAWN = ("depth_m", "n_value", "fl", "stands_from_m", "stands_to_m", "slice_top_m", "slice_bottom_m")


@dataclass(frozen=True)
class Calculated:
    borings: pd.DataFrame
    by_rung: dict[str, Floats]  # each index that is mapped: a row a boring, a column a rung
    pl_below: Floats  # a boring, a rung, a metre of depth
    evidence: dict[str, str]
    findings: list[Finding]


def cached_results(
    stage: str,
    keys: Sequence[str],
    task: Callable[[int], Callable[[], bytes]],
    cache: Cache,
    workers: Workers,
    brief_up_to: int = 0,
) -> Iterator[tuple[int, Tables]]:
    """The result for each key, with its place: first those in the cache, then those that `task` computes."""
    missing = []
    for place, key in enumerate(keys):
        if (tables := cache.get(key)) is None:
            missing.append(place)
        else:
            yield place, tables
    computed = workers.run(
        stage, map(task, missing), len(missing), "threads" if len(missing) <= brief_up_to else "anywhere"
    )
    for place, data in zip(missing, computed, strict=True):
        cache.put(keys[place], data)
        yield place, decode(data)


def calculate_borings(
    recipe: Recipe, subjects: Subjects, indices: Sequence[str], cache: Cache, workers: Workers
) -> tuple[Calculated, pd.DataFrame]:
    """The results, and the values by depth that the web map draws.

    A boring's batch depends on its id alone, so a new log disturbs one batch.
    """
    count, each = len(subjects.logs), _RESPONSES_A_BATCH if recipe.record else _BORINGS_A_BATCH
    buckets = 1 << (max(count - 1, 0) // each).bit_length()
    bucket = np.array(
        [zlib.crc32(name.encode()) % buckets for name in subjects.logs.borings["id"]], dtype=np.int64
    )
    order = np.argsort(bucket, kind="stable")
    batches = np.split(order, np.unique(bucket[order], return_index=True)[1][1:])
    digests, shared = (
        subjects.digests(),
        cache.key("recipe", recipe, recipe.ground.catalog.digests, list(indices)),
    )
    keys = [cache.key("results", shared, digests[rows]) for rows in batches]

    def task(place: int) -> Callable[[], bytes]:
        return partial(_calculate_batch, recipe, subjects.take(batches[place]), indices)

    results = dict(cached_results("calculating", keys, task, cache, workers))

    def joined(name: str) -> pd.DataFrame:
        """In the order of the logs."""
        parts = (
            results[place][name].assign(boring=rows[results[place][name]["boring"]])
            for place, rows in enumerate(batches)
        )
        return pd.concat(parts).sort_values("boring", kind="stable", ignore_index=True)

    rungs, rung_count = joined("rungs"), len(recipe.ladder) or 1
    below = rungs.filter(like="below_")
    evidence = pd.concat(tables["evidence"] for tables in results.values())
    calculated = Calculated(
        borings=joined("borings").drop(columns="boring"),
        by_rung={name: rungs[name].to_numpy().reshape(count, rung_count) for name in ("pl_prime", *indices)},
        pl_below=below.to_numpy().reshape(count, rung_count, below.shape[1]),
        evidence=dict(sorted(zip(evidence["item"], evidence["level"], strict=True))),
        findings=[finding for tables in results.values() for finding in findings_from(tables["findings"])],
    )
    return calculated, joined("tests")


def _calculate_batch(recipe: Recipe, subjects: Subjects, indices: Sequence[str]) -> bytes:
    parts: dict[str, list[pd.DataFrame]] = {
        "borings": [],
        "tests": [],
        "rungs": [],
        "evidence": [],
        "findings": [],
    }
    first = 0
    for calculation, findings in calculations(recipe, subjects):
        results, rows = as_calculated(calculation), first + np.arange(len(calculation.columns))
        tests = results.parts["tests"]
        parts["borings"].append(results.borings.assign(boring=rows))
        parts["tests"].append(
            tests[list(_DRAWN)]
            .astype(np.float32)
            .assign(origin=tests["origin"], boring=tests["boring"] + first)
        )
        parts["rungs"] += [
            _mapped_values(rung, indices).assign(boring=rows)
            for rung in _rungs(recipe, subjects, calculation)
        ]
        parts["evidence"].append(pd.DataFrame(calculation.evidence.items(), columns=["item", "level"]))
        parts["findings"].append(findings_table(findings))
        first += len(rows)
    return encode({name: pd.concat(frames) for name, frames in parts.items()})


def _rungs(recipe: Recipe, subjects: Subjects, own: Calculation) -> Iterable[Calculation]:
    def at(pga_gal: float) -> Calculation:
        surroundings = Surroundings(
            np.full(len(own.columns), pga_gal), subjects.low_landform, subjects.waterfront
        )
        return calculate(own.columns, recipe.conditions, surroundings)

    return map(at, recipe.ladder) if recipe.ladder else [own]


def _mapped_values(calculation: Calculation, indices: Sequence[str]) -> pd.DataFrame:
    values = {name: calculation.indices.borings.get(name, np.empty(0)) for name in ("pl_prime", *indices)}
    for name in indices:
        if name == "rank":
            values[name] = np.array(
                [np.nan if rank is None else RANKS.index(rank) for rank in values[name]], dtype=float
            )
        elif name.startswith("pga_"):
            values[name] = np.nan_to_num(values[name], nan=MOST_THRESHOLD_GAL)
    below = pl_below(calculation.columns, calculation.triggering.fl, calculation.pl_weight).astype(float)
    return pd.DataFrame(values | {f"below_{depth_m}": column for depth_m, column in enumerate(below.T)})
