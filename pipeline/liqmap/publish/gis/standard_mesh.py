"""The map on Japan's standard 250 m mesh (JIS X 0410)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from liqmap.base.arrays import Codes, Floats
from liqmap.base.grid import Grid
from liqmap.base.mesh_codes import codes_of_250_m
from liqmap.mapping.surface.classes import Hazard, pl_classes, worst_class
from liqmap.publish.legends import rounded_within_steps
from liqmap.publish.release.features import Features

_A_DEGREE = np.array([320, 480])  # meshes of longitude and of latitude
_SAMPLES = 5  # each way in a mesh
_AT_ONCE = 40_000


def mesh_features(grid: Grid, hazard: Codes, layers: Mapping[str, NDArray[Any]]) -> Iterator[Features]:
    """A mesh holds the means of its assessed cells. With more unknown ground than assessed, it is class 6."""
    west, south, east, north = (
        (np.array(grid.bounds_in_degrees).reshape(2, 2) * _A_DEGREE).astype(int).ravel()
    )
    across, count = east - west + 1, (east - west + 1) * (north - south + 1)
    for start in range(0, count, _AT_ONCE):
        north_steps, east_steps = np.divmod(np.arange(start, min(start + _AT_ONCE, count)), across)
        corner = np.column_stack([west + east_steps, south + north_steps])
        points = _sample_points(grid, corner)
        cells = tuple(axis.reshape(len(corner), -1) for axis in grid.cells(points))
        inside = grid.distance_outside_m(points).reshape(len(corner), -1) == 0
        classes = np.where(inside, hazard[cells], Hazard.NONE)
        assessed = classes <= Hazard.VERY_HIGH
        known, unknown = assessed.sum(axis=1), (classes == Hazard.NOT_ASSESSED).sum(axis=1)
        divisor = np.where((known > 0) & (known >= unknown), known, np.nan)
        means = {
            name: rounded_within_steps(
                name, np.where(assessed, values[cells], 0).sum(axis=1, dtype=float) / divisor, 3
            )
            for name, values in layers.items()
        }
        without_pl = np.where(unknown > 0, Hazard.NOT_ASSESSED, Hazard.SCREENED_OUT)
        table = pd.DataFrame(
            {
                "mesh_code": codes_of_250_m(corner),
                "class": np.where(np.isnan(divisor), without_pl, pl_classes(means["pl"])),
                "worst_class": pd.Series(worst_class(classes, axis=1), dtype="Int64").mask(
                    known + unknown == 0
                ),
                "assessed_share": known / _SAMPLES**2,
                **means,
            }
        )
        land = (classes != Hazard.NONE).any(axis=1)
        edges = (np.hstack([corner, corner + 1])[land] / np.tile(_A_DEGREE, 2)).round(7)
        if land.any():
            yield Features(shapely.box(*edges.T), table[land])


def _sample_points(grid: Grid, corner: NDArray[np.int64]) -> Floats:
    origin, eastward, northward = (
        grid.project(*((corner + step) / _A_DEGREE).T)[:, None] for step in ((0, 0), (1, 0), (0, 1))
    )
    along, up = (axis.reshape(-1, 1) for axis in (np.indices((_SAMPLES, _SAMPLES)) + 0.5) / _SAMPLES)
    return np.asarray(origin + along * (eastward - origin) + up * (northward - origin)).reshape(-1, 2)
