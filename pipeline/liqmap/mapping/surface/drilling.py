"""Where one more boring would most reduce the doubt about the class.

A site's gain is the sum, over the ground around it, of

    weight × chance that the class is wrong × the share of the variance that a boring at the site would remove

Sites are taken one at a time, each lowering the variance around it before the next is chosen.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import scipy

from liqmap.base.arrays import Codes, Floats
from liqmap.base.grid import Grid
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.surface.classes import Hazard
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.tiles import Raster

_MOST_CANDIDATES = 250_000
_FINEST_SPACING_M = 100
_UNKNOWN_DOUBT = 2 / 3  # each of three classes is as likely
_LEAST_APART = 0.5  # of max_distance_m
_NO_LANDFORM_WEIGHT = 0.05


def landform_weights(screening: Screening) -> Raster:
    """For a project with no weights of its own. Ground with no known landform may be mountain or sea."""
    unknown = np.array([unit.susceptibility == "unknown" for unit in screening.units])[screening.unit]
    return np.where(unknown & ~screening.liquefied, _NO_LANDFORM_WEIGHT, 1).astype(np.float32)


def suggest_sites(
    interpolator: Interpolator, grid: Grid, layers: Mapping[str, Raster], hazard: Codes, weight: Raster | None
) -> pd.DataFrame:
    """Rows of `rank`, `easting`, `northing`, `doubt` and `gain` (as a share of the first site's)."""
    step = int(
        max(1, _FINEST_SPACING_M // grid.cell_size_m, np.ceil(np.sqrt(hazard.size / _MOST_CANDIDATES)))
    )
    spacing_m, kernel = step * grid.cell_size_m, interpolator.model.kernel
    classes = hazard[::step, ::step]
    above_5, above_15, spread = (
        layers[name][::step, ::step].astype(float) for name in ("exceed_5", "exceed_15", "spread")
    )
    open_ground = (classes <= Hazard.VERY_HIGH) | (classes == Hazard.NOT_ASSESSED)
    likeliest = np.maximum.reduce([1 - above_5, above_5 - above_15, above_15])
    doubt = open_ground * np.nan_to_num(1 - likeliest, nan=_UNKNOWN_DOUBT)
    stake = doubt * (1 if weight is None else _block_sums(weight, step))
    scale = np.median([rung.scale for rung in interpolator.model.rungs]) * interpolator.widening
    variance = np.clip(np.nan_to_num((spread / scale) ** 2 - kernel.nugget, nan=kernel.sill), 0, kernel.sill)

    reach_m = interpolator.settings.max_distance_m
    rows, columns = np.indices(classes.shape)
    shape = tuple(
        scipy.fft.next_fast_len(size + int(reach_m / spacing_m) + 1, real=True) for size in classes.shape
    )
    north, east = (np.minimum(np.arange(size), size - np.arange(size)) * spacing_m for size in shape)
    transfer = scipy.fft.rfft2(_correlation(interpolator, np.hypot(north[:, None], east)) ** 2)
    sites = []
    for rank in range(1, interpolator.settings.drill_sites + 1):
        removable = variance / (variance + kernel.nugget)
        around = scipy.fft.irfft2(scipy.fft.rfft2(stake * removable, shape) * transfer, shape)
        gain = open_ground * removable * around[: classes.shape[0], : classes.shape[1]]
        best = np.unravel_index(np.argmax(gain.round(9)), gain.shape)
        if gain[best] < 1e-6:
            break
        sites.append(
            (
                rank,
                *grid.centres(np.array([best[0] * step]), np.array([best[1] * step]))[0],
                doubt[best],
                gain[best],
            )
        )
        distance_m = np.hypot(rows - best[0], columns - best[1]) * spacing_m
        near = distance_m < reach_m
        variance[near] *= 1 - removable[best] * _correlation(interpolator, distance_m[near]) ** 2
        open_ground &= distance_m >= _LEAST_APART * reach_m
    table = pd.DataFrame(sites, columns=["rank", "easting", "northing", "doubt", "gain"], dtype=float)
    return table.assign(rank=table["rank"].astype(int), gain=table["gain"] / table["gain"].max())


def _correlation(interpolator: Interpolator, distance_m: Floats) -> Floats:
    """The model's own, brought to 0 where a boring no longer counts as near."""
    kernel, reach_m = interpolator.model.kernel, interpolator.settings.max_distance_m
    parts = (
        (kernel.near_sill, kernel.near_range_m),
        (kernel.far_sill, kernel.far_range_m),
        (kernel.landform_sill, kernel.landform_range_m),
    )
    covariance = sum(sill * np.exp(-distance_m / range_m) for sill, range_m in parts)
    return np.asarray(covariance / kernel.sill * np.maximum(1 - (distance_m / reach_m) ** 2, 0))


def _block_sums(weight: Raster, step: int) -> Floats:
    by_rows = np.add.reduceat(np.nan_to_num(weight), np.arange(0, weight.shape[0], step), axis=0, dtype=float)
    sums = np.add.reduceat(by_rows, np.arange(0, weight.shape[1], step), axis=1)
    return np.asarray(sums / (sums.max() or 1))
