"""A release's rasters and tables as vector features, in pieces."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from rasterio.features import shapes as traced

from liqmap.base.arrays import Ints, Shapes
from liqmap.base.grid import Grid

_WINDOW_CELLS = 1024  # polygons are cut at these edges, which bounds the memory and their holes
_LONGEST_EDGE_M = 1000  # straight on the grid is curved in degrees
_DIGITS = 7


class Features(NamedTuple):
    shapes: Shapes  # in longitude and latitude
    properties: pd.DataFrame


def trace(values: NDArray[Any], grid: Grid, none: int) -> Iterator[tuple[Shapes, Ints]]:
    """Polygons of equal value in the grid's CRS, and their values, a window at a time."""
    for tile in grid.tiles(_WINDOW_CELLS):
        window = np.ascontiguousarray(values[tile])
        found = list(traced(window, mask=window != none, transform=grid.window(tile).transform))
        if not found:
            continue
        rings = [ring for polygon, _ in found for ring in polygon["coordinates"]]
        points = np.array([point for ring in rings for point in ring])
        offsets = np.cumsum([0, *map(len, rings)]), np.cumsum([0, *(len(p["coordinates"]) for p, _ in found)])
        yield (
            shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets),
            np.array([int(v) for _, v in found]),
        )


def in_degrees(shapes: Shapes, grid: Grid) -> Shapes:
    moved = shapely.transform(
        shapely.segmentize(shapes, _LONGEST_EDGE_M), lambda points: grid.unproject(points).round(_DIGITS)
    )
    return np.asarray(shapely.orient_polygons(moved))


def located(table: pd.DataFrame) -> Features:
    """A point for each row that has `lon` and `lat`."""
    return Features(
        shapely.points(table[["lon", "lat"]].to_numpy(dtype=float).round(8).reshape(-1, 2)),
        table.drop(columns=["lon", "lat"]),
    )
