"""The one way to read logs: in batches, and without parsing again a file whose content is in the cache.

The cache holds packs. A pack is what one batch of files once gave, with the identity of each file in it.
"""

import logging
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools
from liqmap.base.digests import UNREADABLE, file_digest
from liqmap.base.errors import LiqmapError
from liqmap.base.packing import Tables, findings_from, findings_table, pack, unpack
from liqmap.geotech.logs import Logs
from liqmap.inputs.files.documents import InputFile, file_of
from liqmap.inputs.logs.assembly import Intake, KnownIds, assemble
from liqmap.inputs.logs.batches import Batch, read_batch
from liqmap.inputs.logs.corrections import read_corrections
from liqmap.inputs.logs.reader import ReadOptions
from liqmap.runner.executor.executor import Executor, Place
from liqmap.runner.inventory import LogFiles
from liqmap.runner.store.cache import Cache

_LEAST_A_BATCH, _MOST_A_BATCH = 100, 1000  # files
_BYTES_A_FILE = 50_000  # a larger file counts as several
_SMALL_PACK, _MOST_SMALL_PACKS = 50, 30  # borings; packs
_UNSETTLED = ""  # the identity of a file that was locked, or was still being copied
_log = logging.getLogger("liqmap")


@dataclass(frozen=True)
class LogsRead:
    intake: Intake
    settled: bool  # every file was read as it was hashed


def read_logs(
    files: LogFiles,
    options: ReadOptions,
    corrections: Path | None,
    ids: KnownIds,
    cache: Cache,
    executor: Executor,
    where: Place = "anywhere",
) -> LogsRead:
    fixes = read_corrections(corrections, options.catalog) if corrections else []
    prefix = cache.key("logs", options)
    unread = {file.source: _identity(file, digest) for file, digest in files.items()}
    batches, settled = [read_batch([], options), *_take_from_cache(cache, prefix, unread)], True
    groups = _in_batches([file for file in files if file.source in unread], executor.workers)
    tasks = (partial(_read_pack, {file: files[file] for file in group}, options) for group in groups)
    for group, data in zip(groups, executor.map("reading", tasks, len(groups), where), strict=True):
        cache.put(
            f"{prefix}-{cache.key('pack', [(file.source, unread[file.source]) for file in group])}", data
        )
        tables = unpack(data)
        batches.append(_batch(tables))
        identities = zip(group, tables["files"]["identity"], strict=True)
        settled &= all(identity != _UNSETTLED or files[file] == UNREADABLE for file, identity in identities)
    _log.info("Parsed %d of %d files", len(unread), len(files))
    return LogsRead(assemble(batches, fixes, ids), settled)


def _identity(file: InputFile, digest: str) -> str:
    return f"{digest}:{file.named}"


def _take_from_cache(cache: Cache, prefix: str, unread: dict[str, str]) -> Iterator[Batch]:
    """Takes what it finds out of `unread`. Packs that are mostly stale, or many and small, are given up."""
    small_packs = 0
    for key in list(cache.keys_starting(prefix)):
        if (tables := cache.get(key)) is None:
            continue
        packed = zip(tables["files"]["source"], tables["files"]["identity"], strict=True)
        fresh = {source for source, identity in packed if unread.get(source) == identity}
        is_small = len(tables["borings"]) < _SMALL_PACK
        small_packs += is_small
        if 2 * len(fresh) <= len(tables["files"]) or (is_small and small_packs > _MOST_SMALL_PACKS):
            cache.give_up(key)
            continue
        for source in fresh:
            del unread[source]
        yield _batch(tables, stale=set(tables["files"]["source"]) - fresh)


def _in_batches(files: Sequence[InputFile], workers: int) -> list[Sequence[InputFile]]:
    """Of about equal work."""
    sizes = np.array([_size(file) for file in files], dtype=np.int64)
    each = np.clip(sizes.sum() // (4 * workers) + 1, _LEAST_A_BATCH, _MOST_A_BATCH)
    starts = np.unique((np.cumsum(sizes) - sizes) // each, return_index=True)[1].tolist()
    return [files[start:end] for start, end in zip(starts, [*starts[1:], len(files)], strict=False)]


def _size(file: InputFile) -> int:
    try:
        return max(1, file.path.stat().st_size // _BYTES_A_FILE)
    except OSError:
        return 1


def _read_pack(files: LogFiles, options: ReadOptions) -> bytes:
    batch = read_batch(list(files), options)
    locked = {finding.source for finding in batch.findings if finding.code == "unreadable_file"}
    identities = []
    for file, hashed in files.items():
        found = batch.digests.get(file.source) or file_digest(file.path)
        was_readable, is_readable = hashed != UNREADABLE, found != UNREADABLE
        if was_readable and not is_readable:
            raise LiqmapError("worker_cannot_read", path=file.path)
        is_settled = is_readable and found == hashed and file.source not in locked
        identities.append(_identity(file, hashed) if is_settled else _UNSETTLED)
    return pack(
        batch.logs.tables
        | {
            "files": pd.DataFrame(
                {"source": [file.source for file in files], "identity": identities}, dtype=object
            ),
            "documents": pd.DataFrame(batch.digests.items(), columns=["source", "digest"], dtype=object),
            "lab": batch.lab,
            "findings": findings_table(batch.findings),
        }
    )


def _batch(tables: Tables, stale: Collection[str] = ()) -> Batch:
    """A pack, less what came from the `stale` files."""
    files = set(tables["files"]["source"])

    def kept(name: str) -> Bools:
        return np.array(
            [not stale or file_of(source, files) not in stale for source in tables[name]["source"]],
            dtype=bool,
        )

    logs, documents = Logs.from_tables(tables), tables["documents"][kept("documents")]
    return Batch(
        logs.take(kept("borings")) if stale else logs,
        tables["lab"][kept("lab")],
        findings_from(tables["findings"][kept("findings")]),
        dict(zip(documents["source"], documents["digest"], strict=True)),
    )
