"""Lays the landform, the boundary and past liquefaction on the grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.features import rasterize

from liqmap.arrays import Bools, Codes, Floats, Ints
from liqmap.catalog import Catalog
from liqmap.findings import Finding
from liqmap.grid import Grid
from liqmap.ingest.landform import UNKNOWN
from liqmap.screening.units import ScreeningClass, Unit, assign_units


@dataclass(frozen=True)
class Screening:
    """The first-stage map. Each cell takes what lies under its centre."""

    grid: Grid
    units: list[Unit]
    unit: NDArray[np.uint16]  # a place in `units`
    districts: list[str]
    district: NDArray[np.uint16]  # a place in `districts`, counted from 1; 0 is outside the boundary
    liquefied: Bools

    @property
    def land(self) -> Bools:
        """Cells inside the boundary that are not water. Ground with no landform polygon is land."""
        is_water = np.array([unit.susceptibility == "water" for unit in self.units])
        return np.asarray((self.district > 0) & (self.liquefied | ~is_water[self.unit]))

    @property
    def classes(self) -> Codes:
        classes = np.array([unit.screening_class for unit in self.units], dtype=np.uint8)[self.unit]
        classes[self.liquefied] = ScreeningClass.HIGH
        classes[self.district == 0] = ScreeningClass.NONE
        return classes


class Terrain:
    """The polygons themselves, in the grid's CRS: a boring takes the landform at its very position."""

    def __init__(
        self,
        grid: Grid,
        landform: gpd.GeoDataFrame,
        liquefied_sites: gpd.GeoSeries | None,
        catalog: Catalog,
        *,
        site_radius_m: float,
        old_fill_before: int,
    ) -> None:
        self.grid = grid
        self.units, places = assign_units(landform, catalog, old_fill_before)
        self._landform = landform.assign(unit=places).to_crs(grid.epsg).sort_values("unit", kind="stable")
        sites = np.array([]) if liquefied_sites is None else liquefied_sites.to_crs(grid.epsg).to_numpy()
        self._sites = [site if site.area else site.buffer(site_radius_m) for site in sites]

    def screen(self, boundary: gpd.GeoDataFrame | None) -> Screening:
        unit = self._burn(zip(self._landform.geometry, self._landform["unit"], strict=True))
        districts, district = [""], np.ones(self.grid.shape, dtype=np.uint16)
        if boundary is not None:
            places, names = boundary["district"].factorize(sort=True)
            districts = list(names)
            district = self._burn(zip(boundary.to_crs(self.grid.epsg).geometry, places + 1, strict=True))
        # A site smaller than a cell must not fall between two centres.
        liquefied = self._burn(((site, 1) for site in self._sites), all_touched=True) > 0
        return Screening(self.grid, self.units, unit, districts, district, liquefied)

    def units_at(self, points: Floats) -> tuple[Ints, Bools]:
        """Each point's place in `units`, and whether it lies on a site that has liquefied."""
        tree = shapely.STRtree(shapely.points(points.reshape(-1, 2)))
        polygon, point = tree.query(self._landform.geometry.to_numpy(), predicate="intersects")
        places = np.zeros(len(points), dtype=np.int64)
        np.maximum.at(places, point, self._landform["unit"].to_numpy()[polygon])
        liquefied = np.zeros(len(points), dtype=bool)
        liquefied[tree.query(np.array(self._sites, dtype=object), predicate="intersects")[1]] = True
        return places, liquefied

    def findings(self) -> Iterator[Finding]:
        unknown = self._landform[self._landform["landform"] == UNKNOWN]
        for (source, label), area_m2 in (
            unknown.area.groupby([unknown["source"], unknown["label"]]).sum().items()
        ):
            details = {"label": label, "area_km2": f"{area_m2 / 1e6:.3g}"}
            yield Finding(source, None, "warning", "unknown_landform", details)

    def _burn(self, shapes: Iterator[tuple[Any, int]], all_touched: bool = False) -> NDArray[np.uint16]:
        burnt = np.zeros(self.grid.shape, dtype=np.uint16)
        if listed := list(shapes):
            rasterize(listed, out=burnt, transform=self.grid.transform, all_touched=all_touched)
        return burnt
