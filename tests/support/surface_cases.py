"""Made-up borings and ground for the tests of the surface."""

import numpy as np

from liqmap.base.grid import Grid
from liqmap.mapping.screening.context import landform_context
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.screening.units import Unit
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import fit_model
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations, Sites
from liqmap.mapping.surface.tiles import PL_LAYERS, interpolate_tile, tile_jobs

KINDS = {"none": "unknown", "water": "water", "hill": "low", "flood_plain": "possible", "old_channel": "high"}
UNITS = [Unit(key, key, key, susceptibility) for key, susceptibility in KINDS.items()]
NONE, WATER, HILL, PLAIN, CHANNEL = range(5)


def sites(points, unit=PLAIN, rung=0.0):
    points = np.array(points, dtype=float).reshape(-1, 2)
    count = len(points)
    return Sites(UNITS, points, np.full(count, unit), np.zeros((count, 4)), np.full(count, rung, dtype=float))


def borings(points, values, unit=PLAIN, rung=0.0):
    where = sites(points, unit, rung)
    values = np.array(values, dtype=float).reshape(len(where), -1)
    return Observations(where, values, np.zeros(len(where)), ~where.on_low_landform)


def scattered(count, size_m=4000, seed=0):
    """PL swells and falls between 0 and about 25, with noise."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, size_m, (count, 2))
    pl = 10 + 13 * np.sin(points[:, 0] / 700) * np.cos(points[:, 1] / 900) + random.normal(0, 2, count)
    return borings(points, np.maximum(pl, 0))


def fitted(observed, quantity=PL, **settings):
    return Interpolator(quantity, fit_model(observed, quantity), SurfaceSettings(**settings))


def ground(size_m=4000, cell_size_m=100, unit=PLAIN):
    """A square with its south-west corner at the origin. `unit` may be an array of its cells."""
    grid = Grid.covering((0, 0, size_m, size_m), 6677, cell_size_m)
    unit, inside = np.full(grid.shape, unit, dtype=np.uint16), np.ones(grid.shape, dtype=np.uint16)
    return Screening(grid, UNITS, unit, [""], inside, inside == 0, landform_context(UNITS, unit, cell_size_m))


def mapped(interpolator, observed, screening, rung=None, **tiling):
    layers = {name: np.full(screening.grid.shape, np.nan, dtype=np.float32) for name in PL_LAYERS}
    for tile, job in tile_jobs(interpolator, observed, screening, rung, **tiling):
        for name, cells in interpolate_tile(job).items():
            layers[name][tile] = cells.reshape(job.grid.shape)
    return layers
