"""Assessing logs as a project's map does: with its neighbours' water levels, its fines and its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from liqmap.api.assessment import Assessment
from liqmap.api.options import Options
from liqmap.api.reading import PathLike, Paths, catalog_of, check_zone, files_at
from liqmap.base.errors import UsageError
from liqmap.inputs.files.documents import InputFile, file_of, with_unique_sources
from liqmap.inputs.project.loading import Project, check_scenario, load_project
from liqmap.mapping.doubts import scenario_doubts
from liqmap.mapping.scenario import Scenario
from liqmap.runner.executor.executor import Executor
from liqmap.runner.inventory import Inventory, hashed, take_inventory
from liqmap.runner.stages.groundwork import Groundwork, lay_groundwork
from liqmap.runner.store import pins
from liqmap.runner.store.cache import CACHE_FOLDER, Cache
from liqmap.runner.store.shelf import Shelf


def with_sources(
    folder: PathLike, corrections: PathLike | None, zone: int | None, tables: PathLike | None
) -> Project:
    """The project, with each of these that is given in place of its own."""
    check_zone(zone)
    catalog_of(tables)  # refuses a folder that is not there
    if corrections is not None and not Path(corrections).exists():
        raise UsageError("no_such_path", path=corrections)
    project = load_project(Path(folder))
    paths = {"corrections": corrections, "tables": tables}
    changes: dict[str, object] = {key: str(Path(path).absolute()) for key, path in paths.items() if path}
    sources = project.file.sources.model_copy(update=changes | ({"plane_zone": zone} if zone else {}))
    return Project(project.folder, project.file.model_copy(update={"sources": sources}))


def assess_in_project(
    paths: Paths, project: Project, scenario: str | None, variants: Sequence[Mapping[str, Any]]
) -> list[Assessment]:
    """A log that is not the project's is assessed as if it had been added. The variants share [ground]."""
    checked = [
        Options.of(given, _scenario_for(project, scenario, given.get("method")), project.file.ground)
        for given in variants
    ]
    for options in checked:
        check_scenario(options.scenario, project)
    project = Project(project.folder, project.file.model_copy(update={"ground": checked[0].ground}))
    inventory, sources = _with_files(todays_inventory(project), files_at(paths))
    ground = todays_groundwork(project, inventory, Executor())

    # A log that repeats another is known by the other's id and source.
    given = [finding for finding in ground.findings if file_of(finding.source, sources)]
    borings = ground.borings.logs.borings
    is_given = np.array([file_of(source, sources) is not None for source in borings["source"]], dtype=bool)
    rows = np.flatnonzero(is_given | borings["id"].isin([f.boring for f in given if f.code == "duplicate"]))
    ids = set(borings["id"].iloc[rows])
    findings = [
        *inventory.missing,
        *given,
        *(finding for finding in ground.findings if finding.boring in ids),
    ]

    assessments = []
    for options in checked:
        shaking = ground.shaking(options.scenario)
        settings, batch = ground.calculation(options.scenario, shaking)
        batch = options.site.applied_to(batch.take(rows))
        doubts = scenario_doubts(options.scenario, options.ground, shaking)
        assessments.append(Assessment(settings, batch, findings + doubts, ground.file_digests))
    return assessments


def todays_inventory(project: Project) -> Inventory:
    current = Shelf(project.folder).current()
    return take_inventory(project, current.readable_manifest if current else None)


def todays_groundwork(
    project: Project, inventory: Inventory, executor: Executor, cache: Cache | None = None
) -> Groundwork:
    """The project's logs and layers under its pinned model. It writes nothing, and so disturbs no run."""
    model, ids = pins.load_model(project.folder), pins.load_ids(project.folder) or {}
    cache = cache or Cache(project.folder / CACHE_FOLDER, read_only=True)
    return lay_groundwork(project, inventory, model, ids, cache, executor)


def _scenario_for(project: Project, name: str | None, method: object) -> Scenario:
    """The scenario that is named, or else the first with this method, or else the first."""
    with_method = (scenario.name for scenario in project.file.scenario if scenario.method == method)
    return project.scenario(name or next(with_method, None))


def _with_files(inventory: Inventory, given: Sequence[InputFile]) -> tuple[Inventory, set[str]]:
    """Adds the files that are not the project's own, and gives the source that each given file has."""
    own = {file.path.resolve(): file for file in inventory.log_files}
    files = with_unique_sources([*own.values(), *(file for file in given if file.path.resolve() not in own)])
    added = hashed([file for file in files if file not in inventory.log_files])
    wanted = {file.path.resolve() for file in given}
    sources = {file.source for path, file in own.items() if path in wanted} | {file.source for file in added}
    return replace(inventory, log_files={**inventory.log_files, **added}), sources
