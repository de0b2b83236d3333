"""Reads the layers that a project file names. Each reader's libraries load only if its layer is there."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, Report
from liqmap.base.grid import Bounds, Field, Grid
from liqmap.inputs.project.loading import Project
from liqmap.mapping.layers import AreaLayers, GridLayers
from liqmap.mapping.surface.waterfront import Walls

if TYPE_CHECKING:
    import geopandas as gpd

_MARGIN_DEGREES = 0.1  # of landform kept around a boundary, for the borings just outside it


def read_area_layers(project: Project) -> AreaLayers:
    from liqmap.inputs.layers.areas import read_boundary, read_liquefied_sites
    from liqmap.inputs.layers.landform import LandformSource, read_landform
    from liqmap.inputs.layers.strays import without_strays

    sources, within, boundary, sites = project.file.sources, None, None, None
    findings: list[Finding] = []
    report, cell_size_m = findings.append, project.file.grid.cell_size_m
    if sources.boundary:
        path = project.path(sources.boundary)
        boundary = read_boundary(path, sources.district_column, report, project.language)
        boundary = without_strays(boundary, cell_size_m, path, report)
        within = tuple(boundary.total_bounds + np.array([-1, -1, 1, 1]) * _MARGIN_DEGREES)
    layers = [
        LandformSource(project.path(layer.path), **layer.model_dump(exclude={"path"}))
        for layer in sources.landform
    ]
    frames = [read_landform(layer, project.catalog, within, report) for layer in layers]
    landform = pd.concat(frames, ignore_index=True)
    if boundary is None:
        landform = without_strays(landform, cell_size_m, layers[0].path, report)
    extent = (landform if boundary is None else boundary).total_bounds
    if within is not None:
        landform = landform[landform.intersects(shapely.box(*within))]
        if landform.empty:
            raise InputError("boundary_misses_landform", path=project.path(str(sources.boundary)))
    for frame, layer in zip(frames, layers, strict=True):
        findings += _if_outside(frame.geometry, extent, layer.path)
    if sources.liquefied_sites:
        sites = read_liquefied_sites(path := project.path(sources.liquefied_sites), report)
        findings += _if_outside(sites, extent, path)
    elevation_on = partial(_elevation_m, project.path(sources.elevation)) if sources.elevation else None
    epsg = None if project.file.grid.crs is None else _stated_epsg(project.file.grid.crs, extent)
    return AreaLayers(landform, boundary, sites, findings, elevation_on, epsg)


def _elevation_m(path: Path, grid: Grid, report: Report) -> Field:
    from liqmap.inputs.layers.elevation import read_elevation_m

    return read_elevation_m(path, grid, report)


def read_grid_layers(project: Project, grid: Grid) -> GridLayers:
    sources, water_table_m, walls, weights = project.file.sources, None, None, None
    findings: list[Finding] = []
    report = findings.append
    if sources.water_table:
        from liqmap.inputs.layers.fields import read_water_table_m

        padded = grid.padded(project.file.surface.margin_m)
        water_table_m = Field(padded, read_water_table_m(project.path(sources.water_table), padded, report))
    if sources.waterfront:
        from liqmap.inputs.layers.waterfront import read_waterfront

        lines = read_waterfront(path := project.path(sources.waterfront), report).to_crs(grid.epsg)
        findings += _if_outside(lines.geometry, grid.bounds, path)
        columns = ("geometry", "wall_height_m", "water_depth_m", "gravity_wall")
        walls = Walls(*(lines[name].to_numpy() for name in columns))
    if sources.drill_weights:
        from liqmap.inputs.layers.drill_weights import read_drill_weights

        weights = read_drill_weights(
            project.path(sources.drill_weights), grid, sources.drill_weights_column, report
        )
    return GridLayers(water_table_m, walls, weights, findings)


def _stated_epsg(stated: str, bounds: Bounds) -> int:
    lon, lat = (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2
    from liqmap.inputs.layers.datums import crs_named  # loads geopandas

    crs = crs_named(stated)
    epsg = crs.to_epsg()
    if epsg is None or not crs.is_projected or crs.axis_info[0].unit_name != "metre":
        raise UsageError("grid_crs", crs=stated)
    # Distances must be true: Web Mercator, or a far zone, stretches them.
    ends = Grid(epsg, 0, 0, 1, 1, 1).project(np.array([lon, lon]), np.array([lat, lat + 0.01]))
    if not abs(np.hypot(*(ends[1] - ends[0])) / 1110 - 1) < 0.02:
        raise UsageError("grid_crs", crs=stated)
    return epsg


def _if_outside(shapes: "gpd.GeoSeries", bounds: Bounds, path: Path) -> list[Finding]:
    """A layer of another town, or in the wrong zone, would otherwise do nothing without a word."""
    is_used = shapes.intersects(shapely.box(*bounds)).any()
    return [] if is_used else [Finding(path.name, None, "warning", "layer_misses_area")]
