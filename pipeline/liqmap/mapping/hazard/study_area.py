"""The area to be mapped: its grid, and the screening of its landform."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from liqmap.base.catalog import Catalog
from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.base.grid import Grid
from liqmap.mapping.hazard.overlays import DistrictOutline, LonLat
from liqmap.mapping.hazard.plane_zone import first_version_epsg, legal_epsg
from liqmap.mapping.layers import AreaLayers
from liqmap.mapping.screening.publishers import landform_publishers
from liqmap.mapping.screening.relief import Relief, relief_grid
from liqmap.mapping.screening.screen import Screening, Terrain, landform_findings
from liqmap.mapping.screening.settings import GridSettings, ScreeningSettings
from liqmap.mapping.screening.tendency import Tendency, map_tendency
from liqmap.mapping.screening.units import no_landform_finding
from liqmap.mapping.settings import MapSettings

if TYPE_CHECKING:
    import geopandas as gpd

_MOST_SAMPLED_CELLS = 100_000
_NOTABLE_GAP = 0.5  # of the land: without a boundary, much of that may be sea
_MOST_OUTLINE_POINTS = 40_000
_COARSEST_OUTLINE_M = 2000


@dataclass(frozen=True)
class StudyArea:
    terrain: Terrain
    screening: Screening
    tendency: Tendency
    landform_publishers: list[str]
    outlines: list[DistrictOutline]
    findings: list[Finding]

    @property
    def grid(self) -> Grid:
        return self.screening.grid


def screen_area(
    layers: AreaLayers,
    grid_settings: GridSettings,
    settings: ScreeningSettings,
    catalog: Catalog,
    pinned_epsg: int | None = None,
) -> StudyArea:
    epsg, findings = _zone(layers, catalog, pinned_epsg)
    laid = _LaidOut.of(layers, epsg, grid_settings.cell_size_m, settings, catalog)
    cells = laid.terrain.cells(laid.grid)
    screening = laid.terrain.screen(laid.grid, laid.boundary, cells)
    findings += [*layers.findings, *laid.findings, *laid.gap_findings(screening)]
    return StudyArea(
        terrain=laid.terrain,
        screening=screening,
        tendency=map_tendency(laid.landform, laid.terrain, cells, screening, catalog),
        landform_publishers=landform_publishers(laid.landform, catalog),
        outlines=[] if laid.boundary is None else _outlines(laid.boundary, laid.grid),
        findings=findings,
    )


def gaps_in(layers: AreaLayers, settings: MapSettings, catalog: Catalog) -> list[Finding]:
    """What a run will say of land that the landform or the terrain model misses, for less work."""
    epsg = _zone(layers, catalog, None)[0]
    laid = _LaidOut.of(layers, epsg, settings.grid.cell_size_m, settings.screening, catalog)
    return list(laid.gap_findings(laid.terrain.screen(laid.grid, laid.boundary)))


@dataclass(frozen=True)
class _LaidOut:
    """The layers in the CRS of the grid, which covers the boundary or, without one, the landform."""

    grid: Grid
    landform: "gpd.GeoDataFrame"
    boundary: "gpd.GeoDataFrame | None"
    terrain: Terrain
    findings: list[Finding]

    @classmethod
    def of(
        cls, layers: AreaLayers, epsg: int, cell_size_m: float, settings: ScreeningSettings, catalog: Catalog
    ) -> "_LaidOut":
        landform = layers.landform.to_crs(epsg)
        boundary = None if layers.boundary is None else layers.boundary.to_crs(epsg)
        grid = Grid.covering((landform if boundary is None else boundary).total_bounds, epsg, cell_size_m)
        sites = np.array([], dtype=object)
        if layers.liquefied_sites is not None:
            sites = layers.liquefied_sites.to_crs(epsg).to_numpy()
        findings, relief = list(landform_findings(landform)), None
        if layers.elevation_on:
            relief = Relief(layers.elevation_on(relief_grid(grid), findings.append))
        terrain = Terrain.of(landform, sites, catalog, **settings.model_dump(), relief=relief)
        return cls(grid, landform, boundary, terrain, findings)

    def gap_findings(self, screening: Screening) -> Iterator[Finding]:
        cell_km2, land, relief = self.grid.cell_area_km2, screening.land, self.terrain.relief
        if finding := no_landform_finding(screening.without_landform.sum() * cell_km2, land.sum() * cell_km2):
            yield replace(finding, source=", ".join(self.landform["source"].unique()))
        if relief and land.any():
            rows, columns = (axis[:: 1 + land.sum() // _MOST_SAMPLED_CELLS] for axis in np.nonzero(land))
            if (share := np.isnan(relief.at(self.grid.centres(rows, columns))).mean()) > _NOTABLE_GAP:
                yield Finding(PROJECT_FILE, None, "warning", "elevation_gaps", {"share": f"{share:.0%}"})


def _zone(layers: AreaLayers, catalog: Catalog, pinned_epsg: int | None) -> tuple[int, list[Finding]]:
    """The grid's EPSG code."""
    extent = layers.landform if layers.boundary is None else layers.boundary
    if layers.stated_epsg is not None:
        return layers.stated_epsg, []
    legal = legal_epsg(extent.geometry.to_numpy(), catalog)
    # Another zone would move every cell, and unpin the model.
    if pinned_epsg not in (None, legal) and pinned_epsg == (kept := first_version_epsg(extent.total_bounds)):
        return kept, [Finding(PROJECT_FILE, None, "warning", "zone_kept", {"kept": kept, "legal": legal})]
    return legal, []


def _outlines(boundary: "gpd.GeoDataFrame", grid: Grid) -> list[DistrictOutline]:
    shapes = {
        district: shapely.union_all(parts.geometry.to_numpy())
        for district, parts in boundary.groupby(["district", "district_code"])
    }
    tolerance_m = grid.cell_size_m / 5
    while True:
        simple = shapely.simplify(list(shapes.values()), tolerance_m)
        if (
            shapely.get_num_coordinates(simple).sum() <= _MOST_OUTLINE_POINTS
            or tolerance_m >= _COARSEST_OUTLINE_M
        ):
            break
        tolerance_m *= 2

    def in_degrees(shape: shapely.Geometry) -> list[LonLat]:
        return list(grid.unproject(shapely.get_coordinates(shape)).round(5).tolist())

    return [
        DistrictOutline(
            name=name,
            code=code,
            rings=list(map(in_degrees, shapely.get_rings(shapely.get_parts(shape)))),
            label_at=in_degrees(shapely.point_on_surface(shape))[0],
        )
        for (name, code), shape in zip(shapes, simple, strict=True)
    ]
