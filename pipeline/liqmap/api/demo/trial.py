"""Maps the town in memory and scores the map against the truth, for the tests and the benchmarks."""

from dataclasses import replace

import geopandas as gpd
import numpy as np

from liqmap.api.demo import geography
from liqmap.api.demo.geology import true_pl
from liqmap.api.demo.survey import boring_sites, drill
from liqmap.base.arrays import Floats
from liqmap.base.grid import Grid
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.methods.conditions import Conditions
from liqmap.inputs.logs.log import to_tables
from liqmap.mapping.screening.context import as_shares
from liqmap.mapping.screening.screen import Terrain
from liqmap.mapping.screening.units import ScreeningClass
from liqmap.mapping.surface.classes import classify
from liqmap.mapping.surface.drilling import suggest_sites
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import fit_model
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations, Sites
from liqmap.mapping.surface.tiles import PL_LAYERS, interpolate_tile, tile_jobs

CONDITIONS = Conditions(method="jra2017", pga_gal=350)
_CLASS_LIMITS = (5, 15)


class Trial:
    """One survey of the town. `cells` are the land that is not screened out, and `truth` is their PL."""

    def __init__(self, seed: int, cell_size_m: float = 100) -> None:
        polygons, names = geography.landform()
        columns = {"landform": names, "label": names, "material": "unknown", "year": np.nan}
        self._ground = GroundModel()
        self._terrain = Terrain.of(
            gpd.GeoDataFrame(columns, geometry=polygons),
            np.array([], dtype=object),
            self._ground.catalog,
            site_radius_m=0,
            old_fill_before=0,
        )
        boundary = gpd.GeoDataFrame(geometry=geography.districts()).assign(district="")
        self._grid = Grid.covering(boundary.total_bounds, geography.EPSG, cell_size_m)
        self._screening = self._terrain.screen(self._grid, boundary)
        lowland = self._screening.land & (self._screening.classes != ScreeningClass.LOW)
        self.cells = self._sites(self._grid.centres(*np.nonzero(lowland)))
        self.truth = true_pl(self.cells.points, CONDITIONS)
        self._random = np.random.default_rng(seed)
        points = boring_sites(self._random)
        self.observed = self._observations(points, self._drilled_pl(points))
        self._interpolator = Interpolator(PL, fit_model(self.observed, PL), SurfaceSettings())

    def estimate(self, estimator: str = "kriging") -> Floats:
        """At every cell, however far from a boring, so that maps from different borings can be compared."""
        return self._interpolator.predict(self.observed, self.cells, estimator).best

    def estimate_after(self, sites: Floats) -> Floats:
        """Once these sites have been drilled too. The model stays pinned, as in a project."""
        points = np.vstack([self.observed.sites.points, sites])
        both = self._observations(points, np.append(self.observed.values, self._drilled_pl(sites)))
        return self._interpolator.predict(both, self.cells).best

    def errors(self, estimate: Floats) -> tuple[float, float]:
        """The RMSE, and the share of cells in the wrong one of three classes."""
        wrong = np.searchsorted(_CLASS_LIMITS, estimate) != np.searchsorted(_CLASS_LIMITS, self.truth)
        return float(np.sqrt(np.mean((estimate - self.truth) ** 2))), float(wrong.mean())

    def suggested_sites(self, count: int) -> Floats:
        interpolator = replace(self._interpolator, settings=SurfaceSettings(drill_sites=count))
        layers = {name: np.full(self._grid.shape, np.nan, dtype=np.float32) for name in PL_LAYERS}
        for tile, job in tile_jobs(interpolator, self.observed, self._screening, None):
            for name, cells in interpolate_tile(job).items():
                layers[name][tile] = cells.reshape(job.grid.shape)
        sites = suggest_sites(interpolator, self._grid, layers, classify(layers["pl"], self._screening), None)
        return np.asarray(sites[["easting", "northing"]])

    def random_sites(self, count: int) -> Floats:
        return self._random.choice(self.cells.points, count, replace=False)

    def _drilled_pl(self, points: Floats) -> Floats:
        columns = build_columns(to_tables(drill(points, self._random), self._ground.catalog), self._ground)
        return calculate(columns, CONDITIONS, Surroundings()).indices.borings["pl"]

    def _observations(self, points: Floats, pl: Floats) -> Observations:
        sites = self._sites(points)
        return Observations(sites, pl[:, None], np.zeros(len(pl)), ~sites.on_low_landform)

    def _sites(self, points: Floats) -> Sites:
        context = as_shares(self._screening.context[self._grid.cells(points)])
        unit = self._terrain.units_at(points)[0]
        return Sites(self._terrain.units, points, unit, context, np.zeros(len(points)))
