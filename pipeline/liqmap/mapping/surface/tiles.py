"""Interpolation in tiles. A tile takes every boring that can act on it, so tiles join without a seam."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Codes, Floats, Ints
from liqmap.base.grid import SQUARE_M, Grid, Tile
from liqmap.geotech.indices.potential import PL_LIMITS
from liqmap.mapping.screening.context import as_shares
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.screening.units import ScreeningClass
from liqmap.mapping.surface.estimators import IDW_NEIGHBOURS, Interpolator, Prediction, with_assumptions
from liqmap.mapping.surface.neighbours import nearest
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations, Sites

TILE_CELLS = 64
_BLOCK_CELLS = 8
PL_LAYERS = ("pl", "pl_p05", "pl_p95", "exceed_5", "exceed_15", "distance_m", "spread")

Raster = NDArray[np.float32]


@dataclass(frozen=True)
class TileJob:
    """All that a tile's result depends on, and so also its key in the cache."""

    interpolator: Interpolator
    observed: Observations
    grid: Grid  # of the tile alone
    land: Bools
    wanted: Bools  # land that is not screened out
    without_landform: Bools
    overruled: Bools
    unit: NDArray[np.uint16]
    context: Codes
    rung: Raster | None


def tile_jobs(
    interpolator: Interpolator,
    observed: Observations,
    screening: Screening,
    rung: Raster | None,
    size: int = TILE_CELLS,
) -> Iterator[tuple[Tile, TileJob]]:
    """A job for each tile with land in it. `rung` is each cell's shaking, NaN where it is unknown."""
    if not observed.supports.any():
        return
    points, land = observed.sites.points, screening.land
    wanted = land & (screening.classes != ScreeningClass.LOW)
    everyone = scipy.spatial.KDTree(points)
    supporting = [
        scipy.spatial.KDTree(points[own])
        for own in (observed.supports, observed.supports_any_class)
        if own.any()
    ]
    for tile in screening.grid.tiles(size):
        if not land[tile].any():
            continue
        grid = screening.grid.window(tile)
        middles, diagonal_m = _blocks(grid, land[tile])
        # The tile needs each cell's neighbours, and its nearest supporting boring however far that is.
        beyond_m = diagonal_m + 2 * SQUARE_M * screening.without_landform[tile].any()
        radii_m = np.max([tree.query(middles)[0] + beyond_m for tree in supporting], axis=0)
        radii_m = np.maximum(
            radii_m, _neighbour_radii_m(interpolator.settings, everyone, middles, diagonal_m)
        )
        # An overruled cell is estimated up to a square's diagonal away, and has that place's neighbours.
        radii_m += 3 * SQUARE_M * screening.overruled_cells[tile].any()
        near = np.unique(np.concatenate(everyone.query_ball_point(middles, radii_m))).astype(np.int64)
        job = TileJob(
            interpolator=interpolator,
            observed=observed.take(near),
            grid=grid,
            land=land[tile],
            wanted=wanted[tile],
            without_landform=screening.without_landform[tile],
            overruled=screening.overruled_cells[tile],
            unit=screening.unit[tile],
            context=screening.context[tile],
            rung=None if rung is None else rung[tile],
        )
        yield tile, job


def _blocks(grid: Grid, land: Bools) -> tuple[Floats, float]:
    """The middles of a tile's blocks with land, and a block's diagonal.

    Asking block by block finds fewer borings than a circle around the tile, so a new log changes fewer tiles.
    """
    starts = [np.arange(0, size, _BLOCK_CELLS) for size in land.shape]
    has_land = np.maximum.reduceat(np.maximum.reduceat(land, starts[0], axis=0), starts[1], axis=1)
    rows, columns = (axis * _BLOCK_CELLS + _BLOCK_CELLS // 2 for axis in np.nonzero(has_land))
    return grid.centres(rows, columns), np.sqrt(2) * _BLOCK_CELLS * grid.cell_size_m + 1


def _neighbour_radii_m(
    settings: SurfaceSettings, tree: "scipy.spatial.KDTree", middles: Floats, diagonal_m: float
) -> Floats:
    """A cell is within half the diagonal of its block's middle, and so is its k-th neighbour's distance."""
    if settings.estimator != "kriging":
        return np.asarray(tree.query(middles, [min(IDW_NEIGHBOURS, tree.n)])[0][:, 0] + diagonal_m)
    to_last_m = tree.query(middles, [settings.neighbours])[0][:, 0]
    return np.asarray(np.minimum(to_last_m + diagonal_m, settings.reach_m + diagonal_m / 2))


def interpolate_tile(job: TileJob) -> dict[str, Raster]:
    """Each layer's cells, row by row; NaN where there is no estimate."""
    observed, settings, quantity = job.observed, job.interpolator.settings, job.interpolator.quantity
    land = np.nonzero(job.land)
    points = job.grid.centres(*land)
    distance_m, in_reach = _reach(job, points, job.without_landform[land], observed.supports)
    to_deep_m, deep_in_reach = distance_m, in_reach
    if (is_deep := observed.supports_any_class).sum() < observed.supports.sum():
        to_deep_m, deep_in_reach = _reach(job, points, job.without_landform[land], is_deep)
    if (overruled := job.overruled[land]).any():  # a boring on a hill supports its own square, loose or not
        is_deep = np.ones(len(observed), dtype=bool) if observed.shallow is None else ~observed.shallow
        has_deep = np.append(is_deep, False)[_loosest_in_square(job, points[overruled])]
        in_reach, deep_in_reach = in_reach | overruled, deep_in_reach.copy()
        deep_in_reach[overruled] |= has_deep
    rung = np.zeros(len(points)) if job.rung is None else job.rung[land].astype(float)
    assessed = job.wanted[land] & in_reach & ~np.isnan(rung)
    cells = land[0][assessed], land[1][assessed]
    unit, context = job.unit[cells].astype(np.int64), as_shares(job.context[cells])
    targets = Sites(observed.sites.units, points[assessed], unit, context, rung[assessed])
    prediction = _predict(job, targets, to_deep_m[assessed], job.overruled[cells])

    def layer(values: Floats | Bools, at: tuple[NDArray[np.intp], ...] = cells) -> Raster:
        raster = np.full(job.grid.shape, np.nan, dtype=np.float32)
        raster[at] = values
        return raster.ravel()

    layers = {quantity.name: layer(prediction.to_classify(settings.classify_quantile))}
    if quantity != PL:
        return layers
    of_the_estimate = prediction.spread
    prediction = with_assumptions(prediction, observed)
    layers |= {
        "pl_p05": layer(prediction.quantile(0.05)),
        "pl_p95": layer(prediction.quantile(0.95)),
        "exceed_5": layer(prediction.exceedance(5)),
        "exceed_15": layer(prediction.exceedance(15)),
        "spread": layer(of_the_estimate),
    }
    # Shallow holes can show that ground is bad, but never that it is good below their end.
    is_bad = layers["pl"].reshape(job.grid.shape)[land] > PL_LIMITS[1]
    distance_m = np.where(is_bad, distance_m, to_deep_m)
    is_unfounded = layer(~np.where(is_bad, in_reach, deep_in_reach), land) == 1
    for values in layers.values():
        values[is_unfounded] = np.nan
    shown_m = np.where(np.isfinite(distance_m), np.round(distance_m), np.nan)
    return layers | {"distance_m": layer(shown_m, land)}


def _predict(job: TileJob, targets: Sites, to_deep_m: Floats, overruled: Bools) -> Prediction:
    """An overruled square is estimated at its loosest boring, and is no safer: it has no peak there."""
    interpolator, known = job.interpolator, job.observed
    worse = np.minimum if interpolator.quantity.more_is_safer else np.maximum
    rows, points = np.flatnonzero(overruled), targets.points.copy()
    loosest = _loosest_in_square(job, points[rows])
    rows, loosest = rows[loosest < len(known)], loosest[loosest < len(known)]
    points[rows] = known.sites.points[loosest]
    prediction = interpolator.predict(known, replace(targets, points=points))
    best, centre = prediction.best.copy(), prediction.centre.copy()
    found = targets.take(rows).at_own_rung(known.values[loosest])
    best[rows], centre[rows] = worse(best[rows], found), worse(centre[rows], np.sqrt(found))

    # Among shallow holes the deeper ground is unseen, so the range is that of ground with no boring near.
    widest = interpolator.spread(targets, interpolator.model.kernel.sill)
    is_unseen = to_deep_m > interpolator.settings.max_distance_m
    return replace(
        prediction, best=best, centre=centre, spread=np.maximum(prediction.spread, is_unseen * widest)
    )


def _loosest_in_square(job: TileJob, points: Floats) -> Ints:
    """For each cell's centre, a row of the borings; their count where its square has none."""
    if not len(points):  # as in most tiles, which then need no tree
        return np.empty(0, dtype=np.int64)
    known, half_m = job.observed, (SQUARE_M + job.grid.cell_size_m) / 2
    looseness = known.values[:, -1] * (-1 if job.interpolator.quantity.more_is_safer else 1)
    within = scipy.spatial.KDTree(known.sites.points).query_ball_point(
        _square_middles(points), half_m, p=np.inf
    )
    return np.array(
        [max(own, key=looseness.__getitem__, default=len(known)) for own in within], dtype=np.int64
    )


def _square_middles(points: Floats) -> Floats:
    return np.asarray((points // SQUARE_M + 0.5) * SQUARE_M)


def _reach(job: TileJob, points: Floats, has_no_landform: Bools, borings: Bools) -> tuple[Floats, Bools]:
    """Each point's distance from the nearest of these borings, and whether that is near enough.

    Ground with no landform may be a mountain or the sea, so it needs a boring close by. It goes by whole
    squares of a fixed lattice, since a disc around a boring would publish its position.
    """
    settings, known = job.interpolator.settings, job.observed.sites.points[borings]
    distance_m = nearest(known, points, 1)[0][:, 0]
    in_reach = distance_m <= settings.max_distance_m
    if settings.no_landform_distance_m < settings.max_distance_m:
        middles = _square_middles(points[has_no_landform])
        in_reach[has_no_landform] &= nearest(known, middles, 1)[0][:, 0] <= settings.no_landform_distance_m
    return distance_m, in_reach
