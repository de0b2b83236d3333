"""`liqmap.read`: what is in some logs, and what is wrong with them."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from liqmap.api.running import check_workers
from liqmap.base.catalog import Catalog
from liqmap.base.errors import UsageError
from liqmap.base.findings import Finding, in_order
from liqmap.base.grid import ZONES
from liqmap.base.messages import Language
from liqmap.geotech.ground.columns import GroundModel, build_columns, ground_findings
from liqmap.geotech.result_tables import Results, as_read
from liqmap.inputs.files.documents import InputFile, find_files
from liqmap.inputs.logs.assembly import Intake
from liqmap.inputs.logs.reader import ReadOptions
from liqmap.runner.executor.executor import Executor, Place, Progress
from liqmap.runner.executor.pool import default_count
from liqmap.runner.inventory import hashed
from liqmap.runner.stages.reading import read_logs
from liqmap.runner.store.cache import Cache

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]

_FILES_WORTH_A_PROCESS = 2000  # fewer are parsed in the time that processes take to start


class Reading:
    """Borings and their parts as tables. In a part, the column `boring` is the boring's id."""

    def __init__(self, results: Results, findings: Iterable[Finding]) -> None:
        self._results = results
        self.findings: Sequence[Finding] = in_order(findings)

    @property
    def borings(self) -> pd.DataFrame:
        return self._results.borings.copy()

    @property
    def layers(self) -> pd.DataFrame:
        return self._part("layers")

    @property
    def tests(self) -> pd.DataFrame:
        return self._part("tests")

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """What the command prints with `--json`."""
        return {
            "borings": self._results.records(),
            "findings": [finding.to_dict(language) for finding in self.findings],
        }

    def _part(self, name: str) -> pd.DataFrame:
        part = self._results.parts[name]
        return part.assign(boring=self._results.borings["id"].to_numpy()[part["boring"]])


def read(
    paths: Paths,
    *,
    corrections: PathLike | None = None,
    zone: int | None = None,
    tables: PathLike | None = None,
    workers: int = 1,
) -> Reading:
    """Reads files, folders and zips. A log that cannot be used becomes a finding, not an error.

    `zone` is the plane rectangular zone of tables that state none, and `tables` a folder of reference tables
    that replace the built-in ones.
    """
    check_workers(workers)
    return read_watched(paths, corrections, zone, tables, workers, None)


def read_watched(
    paths: Paths,
    corrections: PathLike | None,
    zone: int | None,
    tables: PathLike | None,
    workers: int | None,
    progress: Progress | None,
) -> Reading:
    catalog = catalog_of(tables)
    with Executor(workers or default_count(), progress=progress) as executor:
        intake = take_in(paths, corrections, zone, catalog, executor)
    columns = build_columns(intake.logs, GroundModel(catalog=catalog))
    return Reading(as_read(columns), [*intake.findings, *ground_findings(columns)])


def catalog_of(tables: PathLike | None) -> Catalog:
    if tables is not None and not Path(tables).is_dir():
        raise UsageError("not_a_folder" if Path(tables).exists() else "no_such_path", path=tables)
    return Catalog() if tables is None else Catalog.with_replacements(Path(tables))


def files_at(paths: Paths) -> list[InputFile]:
    roots = [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]
    return find_files(roots, as_typed=True)


def check_zone(zone: int | None) -> None:
    if zone is not None and zone not in ZONES:
        raise UsageError("not_a_choice", key="zone", value=zone, choices="1–19")


def take_in(
    paths: Paths, corrections: PathLike | None, zone: int | None, catalog: Catalog, executor: Executor
) -> Intake:
    """Reads logs that belong to no project, and so have no cache and no ids from an earlier run."""
    check_zone(zone)
    files, options = hashed(files_at(paths)), ReadOptions(catalog, zone)
    fixes = Path(corrections) if corrections else None
    where: Place = "anywhere" if len(files) > _FILES_WORTH_A_PROCESS else "threads"
    return read_logs(files, options, fixes, {}, Cache(), executor, where).intake
