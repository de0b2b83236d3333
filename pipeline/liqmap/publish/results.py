"""Writes a build's own rasters and tables. Every other output is made from these files."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from liqmap.base.findings import Finding
from liqmap.base.grid import Grid
from liqmap.base.messages import Language
from liqmap.base.packing import pack
from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.geotech.logs import Logs
from liqmap.mapping.exposure.assets import Assets
from liqmap.mapping.exposure.tally import Exposure
from liqmap.mapping.hazard.scenario_map import ScenarioResult
from liqmap.mapping.hazard.study_area import StudyArea
from liqmap.mapping.places.town import Places
from liqmap.mapping.surface.classes import worst_class
from liqmap.publish.counted import counted
from liqmap.publish.documents.tables import (
    rows_of,
    write_areas,
    write_classified,
    write_comparison,
    write_csv,
    write_findings,
)
from liqmap.publish.gis.rasters import write_raster
from liqmap.publish.release.describing import ScenarioSummary
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import ASSETS, PLACES, WORST, StoredRelease
from liqmap.publish.titles import placeholder_note


def write_ground(draft: StoredRelease, area: StudyArea, logs: Logs, language: Language) -> None:
    """What is the same in every scenario."""
    screening, grid = area.screening, area.grid
    for name, classes in (("screening", screening.classes), ("tendency", area.tendency.levels)):
        write_raster(draft.folder / f"{name}.tif", classes, grid, language)
    internal: dict[str, NDArray[Any]] = {
        "landform": screening.unit * (screening.district > 0),
        "former_landform": area.tendency.former_unit,
        "landform_tendency": area.tendency.by_landform,
        "liquefied": screening.liquefied.astype(np.uint8),
        "overruled": screening.overruled_cells.astype(np.uint8),
    }
    for name, cells in internal.items():
        write_raster(draft.folder / f"{name}.tif", cells, grid, None)
    draft.write_table("layers", logs.layers[["boring", "top_m", "bottom_m", "name", "soil"]])


def write_rasters(draft: StoredRelease, result: ScenarioResult, grid: Grid, language: Language) -> None:
    note = placeholder_note(result.scenario.is_placeholder, language)
    for layer, values in {"hazard": result.hazard, **result.rasters}.items():
        write_raster(draft.folder / result.scenario.name / f"{layer}.tif", values, grid, language, note)


def write_tables(draft: StoredRelease, result: ScenarioResult) -> None:
    name = result.scenario.name
    draft.write_table(f"{name}/borings", result.borings)
    draft.write_table(f"{name}/tests", result.points)
    draft.write_json(f"{name}/validation.json", result.validation)


def write_exposure(
    draft: StoredRelease, result: ScenarioResult, exposure: Exposure, language: Language
) -> None:
    scenario, note = result.scenario.name, placeholder_note(result.scenario.is_placeholder, language)
    for name, table in {"exposure": exposure.table, "shelters": exposure.shelters}.items():
        if len(table):
            draft.write_table(f"{scenario}/{name}", table)
            write_classified(draft.folder / scenario / f"{name}.csv", table, language, note)


def write_ranks(draft: StoredRelease, scenario: str, table: pd.DataFrame, language: Language) -> None:
    draft.write_table(f"{scenario}/ranks", table)
    words = {
        key: entry.meaning if key in RANKS else entry.label
        for key, entry in counted("rank", language).items()
    }
    labelled = table.assign(label=table["rank"].map(words))
    write_csv(draft.folder / scenario / "ranks.csv", list(labelled), rows_of(labelled))


def write_summaries(
    draft: StoredRelease,
    manifest: Manifest,
    scenarios: Mapping[str, ScenarioSummary],
    findings: Sequence[Finding],
) -> None:
    """The tables and the raster that span the scenarios."""
    write_findings(draft.folder / "findings.csv", findings, manifest.language)
    write_areas(draft.folder / "areas.csv", manifest.scenarios, manifest.language)
    if names := manifest.compared_scenarios:
        worst = worst_class(np.stack([draft.raster(f"{name}/hazard") for name in names]), axis=0)
        write_raster(draft.folder / f"{WORST}.tif", worst, manifest.grid, manifest.language)
    if len(scenarios) > 1:
        borings = {name: scenario.borings for name, scenario in scenarios.items()}
        write_comparison(draft.folder / "comparison.csv", borings)


def write_places(draft: StoredRelease, places: Places, assets: Assets) -> None:
    (draft.folder / ASSETS).write_bytes(pack(assets.tables))
    (draft.folder / PLACES).write_bytes(pack(places.tables))
