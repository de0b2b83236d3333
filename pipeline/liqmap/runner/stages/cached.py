"""Tasks that run only where the cache lacks their result."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from liqmap.base.packing import Tables, pack, unpack
from liqmap.runner.executor.executor import Executor, Place
from liqmap.runner.store.cache import Cache


def cached_results(
    stage: str,
    keys: Sequence[str],
    task_at: Callable[[int], Callable[[], Tables]],
    cache: Cache,
    executor: Executor,
    where: Place = "anywhere",
) -> Iterator[tuple[int, Tables]]:
    """The result for each key, with its place among the keys: first those in the cache, then the others."""
    missing = []
    for place, key in enumerate(keys):
        if (tables := cache.get(key)) is None:
            missing.append(place)
        else:
            yield place, tables
    tasks = (partial(_packed, task_at(place)) for place in missing)
    for place, data in zip(missing, executor.map(stage, tasks, len(missing), where), strict=True):
        cache.put(keys[place], data)
        yield place, unpack(data)


def cached_result(
    stage: str, key: str, task: Callable[[], Tables], cache: Cache, executor: Executor, where: Place
) -> Tables:
    ((_, tables),) = cached_results(stage, [key], lambda _: task, cache, executor, where)
    return tables


def _packed(task: Callable[[], Tables]) -> bytes:
    return pack(task())
