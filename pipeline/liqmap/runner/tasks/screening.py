"""The study area, screened in a worker and cached until one of its layers changes."""

import json
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely

from liqmap.base.grid import Field, Grid
from liqmap.base.packing import Tables, findings_from, findings_table
from liqmap.inputs.project.layers import read_area_layers
from liqmap.inputs.project.loading import Project
from liqmap.mapping.hazard.overlays import DistrictOutline
from liqmap.mapping.hazard.study_area import StudyArea, screen_area
from liqmap.mapping.screening.cover import Cover
from liqmap.mapping.screening.relief import Relief, relief_grid
from liqmap.mapping.screening.screen import Screening, Terrain
from liqmap.mapping.screening.tendency import Tendency
from liqmap.mapping.screening.units import Unit
from liqmap.runner.executor.executor import Executor
from liqmap.runner.executor.pool import give_back_memory
from liqmap.runner.inventory import Inventory
from liqmap.runner.store.cache import Cache
from liqmap.runner.tasks.cached import cached_results

_LAYER_KEYS = ("sources.landform", "sources.boundary", "sources.liquefied_sites", "sources.elevation")
_OF_CELLS = {"unit": np.uint16, "district": np.uint16, "liquefied": np.bool_, "context": np.uint8}


def study_area(
    project: Project, inventory: Inventory, pinned_epsg: int | None, cache: Cache, executor: Executor
) -> StudyArea:
    """The pinned zone is looked at only if it differs, so that the first night's entry serves the second."""
    area = _cached(project, inventory, None, cache, executor)
    if project.file.grid.crs is None and pinned_epsg not in (None, area.grid.epsg):
        return _cached(project, inventory, pinned_epsg, cache, executor)
    return area


def _cached(
    project: Project, inventory: Inventory, pinned_epsg: int | None, cache: Cache, executor: Executor
) -> StudyArea:
    file = project.file
    layers = {key: digests for key, digests in inventory.layers.items() if key.startswith(_LAYER_KEYS)}
    settings = (file.sources.landform, file.sources.district_column, file.grid, file.screening)
    key = cache.key("area", pinned_epsg, layers, settings, project.language, inventory.tables)
    ((_, tables),) = cached_results(
        "screening", [key], lambda _: partial(_screen, project, pinned_epsg), cache, executor, "local"
    )
    return _from_tables(tables)


def _screen(project: Project, pinned_epsg: int | None) -> Tables:
    file = project.file
    tables = _to_tables(
        screen_area(read_area_layers(project), file.grid, file.screening, project.catalog, pinned_epsg)
    )
    give_back_memory()
    return tables


def _to_tables(area: StudyArea) -> Tables:
    terrain, screening = area.terrain, area.screening
    cover, relief = terrain.cover, terrain.relief
    about = {
        "grid": asdict(area.grid),
        "units": [asdict(unit) for unit in terrain.units],
        "districts": screening.districts,
        "district_codes": screening.district_codes,
        "pixel_m": relief.elevation_m.pixel_m if relief else 0,
        "publishers": area.landform_publishers,
        "outlines": [outline.model_dump() for outline in area.outlines],
    }
    return {
        "about": pd.DataFrame({"json": [json.dumps(about)]}),
        "polygons": pd.DataFrame(
            {"wkb": shapely.to_wkb(cover.polygons), "unit": terrain.unit, "role": cover.role}
        ),
        "relief": pd.DataFrame({"elevation_m": [relief.elevation_m.values.tobytes() if relief else b""]}),
        "sites": pd.DataFrame({"wkb": shapely.to_wkb(terrain.liquefied_sites)}),
        "cells": pd.DataFrame({name: [getattr(screening, name).tobytes()] for name in _OF_CELLS}),
        "tendency": pd.DataFrame({name: [cells.tobytes()] for name, cells in vars(area.tendency).items()}),
        "findings": findings_table(area.findings),
    }


def _from_tables(tables: Tables) -> StudyArea:
    about = json.loads(tables["about"]["json"][0])
    grid, units = Grid(**about["grid"]), [Unit(**unit) for unit in about["units"]]
    polygons, sites = (
        shapely.from_wkb(tables[name]["wkb"].to_numpy(dtype=object)) for name in ("polygons", "sites")
    )

    def cells(name: str, *depth: int) -> Any:
        return np.frombuffer(tables["cells"][name][0], dtype=_OF_CELLS[name]).reshape(*grid.shape, *depth)

    cover, relief = Cover(polygons, tables["polygons"]["role"].to_numpy()), None
    if heights := tables["relief"]["elevation_m"][0]:
        own = relief_grid(grid)
        relief = Relief(
            Field(own, np.frombuffer(heights, dtype=np.float32).reshape(own.shape), about["pixel_m"])
        )
    return StudyArea(
        Terrain(units, cover, tables["polygons"]["unit"].to_numpy(), sites, relief),
        Screening(
            grid,
            units,
            cells("unit"),
            about["districts"],
            cells("district"),
            cells("liquefied"),
            cells("context", -1),
            about["district_codes"],
        ),
        Tendency(
            np.frombuffer(tables["tendency"]["levels"][0], dtype=np.uint8).reshape(grid.shape),
            np.frombuffer(tables["tendency"]["by_landform"][0], dtype=np.uint8).reshape(grid.shape),
            np.frombuffer(tables["tendency"]["former_unit"][0], dtype=np.uint16).reshape(grid.shape),
        ),
        about["publishers"],
        [DistrictOutline(**outline) for outline in about["outlines"]],
        findings_from(tables["findings"]),
    )
