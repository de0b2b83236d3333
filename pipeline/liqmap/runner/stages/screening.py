"""The study area, screened in a worker and cached until one of its layers changes."""

import json
from dataclasses import asdict
from functools import partial
from typing import Any

import pandas as pd
import shapely

from liqmap.base.grid import Field, Grid
from liqmap.base.packing import Tables, arrays_from, arrays_table, findings_from, findings_table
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
from liqmap.runner.stages.cached import cached_result
from liqmap.runner.store.cache import Cache

_LAYER_KEYS = ("sources.landform", "sources.boundary", "sources.liquefied_sites", "sources.elevation")
_OF_CELLS = ("unit", "district", "liquefied", "context")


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
    task = partial(_screen, project, pinned_epsg)
    return _from_tables(cached_result("screening", key, task, cache, executor, "local"))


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
        "relief": arrays_table({"elevation_m": relief.elevation_m.values} if relief else {}),
        "sites": pd.DataFrame({"wkb": shapely.to_wkb(terrain.liquefied_sites)}),
        "cells": arrays_table({name: getattr(screening, name) for name in _OF_CELLS}),
        "tendency": arrays_table(vars(area.tendency)),
        "findings": findings_table(area.findings),
    }


def _from_tables(tables: Tables) -> StudyArea:
    about = json.loads(tables["about"]["json"][0])
    grid, units = Grid(**about["grid"]), [Unit(**unit) for unit in about["units"]]
    polygons, sites = (
        shapely.from_wkb(tables[name]["wkb"].to_numpy(dtype=object)) for name in ("polygons", "sites")
    )
    cover, relief = Cover(polygons, tables["polygons"]["role"].to_numpy()), None
    if heights := arrays_from(tables["relief"]):
        relief = Relief(Field(relief_grid(grid), heights["elevation_m"], about["pixel_m"]))
    parts: dict[str, Any] = dict(arrays_from(tables["cells"]))
    parts |= {name: about[name] for name in ("districts", "district_codes")}
    return StudyArea(
        Terrain(units, cover, tables["polygons"]["unit"].to_numpy(), sites, relief),
        Screening(grid, units, **parts),
        Tendency(**arrays_from(tables["tendency"])),
        about["publishers"],
        [DistrictOutline(**outline) for outline in about["outlines"]],
        findings_from(tables["findings"]),
    )
