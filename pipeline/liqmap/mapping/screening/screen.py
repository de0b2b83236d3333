"""Lays the landform, the boundary and past liquefaction on the grid."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Codes, Floats, Ints, Shapes
from liqmap.base.catalog import Catalog
from liqmap.base.findings import Finding
from liqmap.base.grid import Grid
from liqmap.mapping.screening.context import height_context, landform_context
from liqmap.mapping.screening.cover import Cells, Cover, Points, Role, burn
from liqmap.mapping.screening.relief import Relief
from liqmap.mapping.screening.units import STEEP, UNKNOWN, ScreeningClass, Unit, assign_units, steep_unit

if TYPE_CHECKING:
    import geopandas as gpd

_CELLS_A_SIDE = 1000  # read from a terrain model at once
_SAMPLES_A_SIDE = 4
_LEAST_WATER = 0.75  # of a cell. Less is a canal, a pond or a bank, beside which people live


@dataclass(frozen=True)
class Screening:
    """The first-stage map. A cell takes what lies under its centre, unless that is a little water."""

    grid: Grid
    units: list[Unit]
    unit: NDArray[np.uint16]  # a place in `units`
    districts: list[str]
    district: NDArray[np.uint16]  # a place in `districts`, counted from 1; 0 is outside the boundary
    liquefied: Bools
    context: Codes
    district_codes: list[str] = field(default_factory=lambda: [""])  # beside `districts`; "" for none
    overruled: Bools | None = None  # hills and terraces where borings found loose ground

    @cached_property
    def overruled_cells(self) -> Bools:
        return np.zeros(self.grid.shape, dtype=bool) if self.overruled is None else self.overruled

    @cached_property
    def land(self) -> Bools:
        """Cells inside the boundary that are not water. Ground with no landform polygon is land."""
        is_water = np.array([unit.susceptibility == "water" for unit in self.units])
        return np.asarray((self.district > 0) & (self.liquefied | ~is_water[self.unit]))

    @cached_property
    def without_landform(self) -> Bools:
        """Land that no polygon covers, and that neither its slope nor its history says anything of."""
        return np.asarray(self.land & (self.unit == 0) & ~self.liquefied)

    @cached_property
    def classes(self) -> Codes:
        classes = np.array([unit.screening_class for unit in self.units], dtype=np.uint8)[self.unit]
        classes[self.overruled_cells] = ScreeningClass.POSSIBLE
        classes[self.liquefied] = ScreeningClass.HIGH
        classes[self.district == 0] = ScreeningClass.NONE
        return classes


@dataclass(frozen=True)
class Terrain:
    """The polygons themselves, in the grid's CRS: a boring takes the landform at its very position."""

    units: list[Unit]
    cover: Cover
    unit: Ints  # of each polygon. Where polygons overlap, the higher stands
    liquefied_sites: Shapes
    relief: Relief | None = None

    @classmethod
    def of(
        cls,
        landform: "gpd.GeoDataFrame",
        sites: Shapes,
        catalog: Catalog,
        *,
        site_radius_m: float,
        old_fill_before: int,
        relief: Relief | None = None,
    ) -> "Terrain":
        units, places = assign_units(landform, catalog, old_fill_before)
        is_overlay = np.array([unit.artificial or unit.key == UNKNOWN for unit in units])[places]
        is_coarse = landform.reindex(columns=["coarse"], fill_value=False)["coarse"].to_numpy(bool)
        role = np.select([is_coarse, is_overlay], [Role.COARSE, Role.OVERLAY], Role.FINE)
        areas = np.where(shapely.area(sites) > 0, sites, shapely.buffer(sites, site_radius_m))
        units += [steep_unit()] if relief else []
        return cls(units, Cover(landform.geometry.to_numpy(), role), places, areas, relief)

    def cells(self, grid: Grid) -> Cells:
        """A cell with water at its centre, but land in much of it, is read on its most susceptible land."""
        is_water = np.array([unit.susceptibility == "water" for unit in self.units])
        # Only the cells on a shore are sampled, and not the open sea.
        shores = shapely.get_parts(shapely.boundary(self.cover.polygons[is_water[self.unit]]))
        centres = grid.centres(*np.nonzero(burn(grid, shores, np.ones(len(shores)), all_touched=True)))
        centres = centres[is_water[self._units_at(centres)]]
        steps = (np.indices((_SAMPLES_A_SIDE,) * 2).reshape(2, -1).T + 0.5) / _SAMPLES_A_SIDE - 0.5
        samples = centres[:, None] + steps * grid.cell_size_m
        unit = self._units_at(samples.reshape(-1, 2)).reshape(samples.shape[:2])
        is_land = is_water[unit].mean(axis=1) < _LEAST_WATER
        ranks = np.array([own.rank for own in self.units])[unit] * len(self.units) + unit
        points = samples[np.arange(len(samples)), ranks.argmax(axis=1)]
        return Cells(grid, np.ravel_multi_index(grid.cells(centres[is_land]), grid.shape), points[is_land])

    def screen(
        self, grid: Grid, boundary: "gpd.GeoDataFrame | None", cells: Cells | None = None
    ) -> Screening:
        unit = self.cover.highest(cells or self.cells(grid), self.unit)
        districts, codes, district = [""], [""], np.ones(grid.shape, dtype=np.uint16)
        if boundary is not None:
            named = boundary.reindex(columns=["district", "district_code"], fill_value="")
            places, pairs = pd.MultiIndex.from_frame(named).factorize(sort=True)
            districts, codes = map(list, zip(*pairs, strict=True))
            shapes = boundary.geometry.to_numpy()
            order = np.argsort(-shapely.area(shapes), kind="stable")  # a town lies over its city's outline
            district = burn(grid, shapes[order], places[order] + 1)
        # A site smaller than a cell must not fall between two centres.
        liquefied = burn(grid, self.liquefied_sites, np.ones(len(self.liquefied_sites)), all_touched=True) > 0
        heights = np.zeros(grid.shape, dtype=np.uint8)
        if self.relief:
            for tile in grid.tiles(_CELLS_A_SIDE):
                part = grid.window(tile)
                centres = part.centres(*np.indices(part.shape).reshape(2, -1))
                unit[tile] = self._with_steep(unit[tile].ravel(), centres).reshape(part.shape)
                heights[tile] = height_context(self.relief.above_plain_m(centres)).reshape(part.shape)
        context = landform_context(self.units, unit, grid.cell_size_m, heights)
        return Screening(grid, self.units, unit, districts, district, liquefied, context, codes)

    def units_at(self, points: Floats) -> tuple[Ints, Bools]:
        """Each point's place in `units`, and whether it lies on a site that has liquefied."""
        liquefied = Points(points).highest(
            self.liquefied_sites, np.ones(len(self.liquefied_sites), dtype=int)
        )
        return self._with_steep(self._units_at(points), points), liquefied > 0

    def _units_at(self, points: Floats) -> Ints:
        return self.cover.highest(Points(points), self.unit).astype(np.int64)

    def _with_steep(self, unit: NDArray[Any], points: Floats) -> Ints:
        if self.relief is None:
            return unit
        steep = [own.key for own in self.units].index(STEEP)
        return np.where((unit == 0) & self.relief.is_steep(points), steep, unit)


def landform_findings(landform: "gpd.GeoDataFrame") -> Iterator[Finding]:
    unknown = landform[landform["landform"] == UNKNOWN]
    for (source, label), area_m2 in unknown.area.groupby([unknown["source"], unknown["label"]]).sum().items():
        yield Finding(
            source, None, "warning", "unknown_landform", {"label": label, "area_km2": f"{area_m2 / 1e6:.3g}"}
        )
