"""The map's grid of square cells, its tiles, and Japan's plane rectangular zones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from affine import Affine
from numpy.typing import NDArray

from liqmap.base.arrays import Floats, Ints
from liqmap.base.errors import UsageError

if TYPE_CHECKING:
    from pyproj import Transformer

SQUARE_M = 250
JGD2011 = 6668
ZONES = range(1, 20)
MAX_CELLS = 60_000_000

Bounds = tuple[float, float, float, float]
Tile = tuple[slice, slice]


def zone_epsg(zone: int) -> int:
    """The EPSG code of a JGD2011 plane rectangular zone, 1 to 19."""
    return JGD2011 + zone


@cache
def transformer(from_epsg: int, to_epsg: int) -> "Transformer":
    """Takes and gives easting or longitude first, whatever order the CRS declares."""
    from pyproj import Transformer  # a night with no change needs none

    return Transformer.from_crs(from_epsg, to_epsg, always_xy=True)


def _transformed(from_epsg: int, to_epsg: int, first: Floats, second: Floats) -> Floats:
    # pyproj takes an array of one for a scalar, with a warning.
    axes = (first.tolist(), second.tolist()) if len(first) == 1 else (first, second)
    return np.column_stack(transformer(from_epsg, to_epsg).transform(*axes))


@dataclass(frozen=True)
class Grid:
    """Rows run from north to south. Edges lie on multiples of the cell size, so cells never shift."""

    epsg: int
    west: float
    north: float
    cell_size_m: float
    rows: int
    columns: int

    @classmethod
    def covering(cls, bounds: Bounds, epsg: int, cell_size_m: float) -> "Grid":
        west, south = (math.floor(edge / cell_size_m + 1e-6) for edge in bounds[:2])
        east, north = (math.ceil(edge / cell_size_m - 1e-6) for edge in bounds[2:])
        rows, columns = max(north - south, 1), max(east - west, 1)
        if rows * columns > MAX_CELLS:
            raise UsageError(
                "grid_too_large",
                width_km=round(columns * cell_size_m / 1000),
                height_km=round(rows * cell_size_m / 1000),
                cell_size_m=cell_size_m,
                limit=MAX_CELLS,
            )
        return cls(epsg, west * cell_size_m, north * cell_size_m, cell_size_m, rows, columns)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_size_m, 0, self.west, 0, -self.cell_size_m, self.north)

    @property
    def bounds(self) -> Bounds:
        size = self.cell_size_m
        return self.west, self.north - self.rows * size, self.west + self.columns * size, self.north

    @property
    def bounds_in_degrees(self) -> Bounds:
        return transformer(self.epsg, JGD2011).transform_bounds(*self.bounds)

    @property
    def cell_area_km2(self) -> float:
        return self.cell_size_m**2 / 1e6

    def project(self, lon: Floats, lat: Floats) -> Floats:
        """Rows of (easting, northing) in the grid's CRS."""
        return _transformed(JGD2011, self.epsg, lon, lat)

    def centres(self, rows: Ints, columns: Ints) -> Floats:
        """Rows of (easting, northing) at the middle of these cells."""
        size = self.cell_size_m
        return np.column_stack([self.west + (columns + 0.5) * size, self.north - (rows + 0.5) * size])

    def distance_outside_m(self, points: Floats) -> Floats:
        """How far each point lies beyond the grid's edge; 0 inside it."""
        edges = np.array(self.bounds)
        beyond = np.maximum(0, np.maximum(edges[:2] - points, points - edges[2:]))
        return np.asarray(np.hypot(beyond[:, 0], beyond[:, 1]))

    def cells(self, points: Floats) -> tuple[Ints, Ints]:
        """The row and column under each point; for a point outside, those of the nearest cell."""
        rows = np.clip((self.north - points[:, 1]) // self.cell_size_m, 0, self.rows - 1)
        columns = np.clip((points[:, 0] - self.west) // self.cell_size_m, 0, self.columns - 1)
        return rows.astype(np.int64), columns.astype(np.int64)

    def unproject(self, points: Floats) -> Floats:
        """Rows of (longitude, latitude)."""
        return _transformed(self.epsg, JGD2011, points[:, 0], points[:, 1])

    def square_around(self, row: int, column: int) -> "Tile":
        """This cell's square in a fixed lattice. A spot around a boring would show its position."""
        eastings = self.west + (np.arange(self.columns) + 0.5) * self.cell_size_m
        northings = self.north - (np.arange(self.rows) + 0.5) * self.cell_size_m
        rows, columns = (
            np.flatnonzero(along // SQUARE_M == along[own] // SQUARE_M)
            for along, own in ((northings, row), (eastings, column))
        )
        return slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)

    def window(self, tile: Tile) -> "Grid":
        """The grid of some rows and columns, which may reach beyond this one."""
        rows, columns = tile
        west, north = self.west + columns.start * self.cell_size_m, self.north - rows.start * self.cell_size_m
        return Grid(
            self.epsg, west, north, self.cell_size_m, rows.stop - rows.start, columns.stop - columns.start
        )

    def padded(self, margin_m: float) -> "Grid":
        """This grid with a margin of whole cells around it."""
        cells = math.ceil(margin_m / self.cell_size_m)
        return self.window((slice(-cells, self.rows + cells), slice(-cells, self.columns + cells)))

    def tiles(self, size: int) -> Iterator[Tile]:
        for row in range(0, self.rows, size):
            for column in range(0, self.columns, size):
                yield slice(row, min(row + size, self.rows)), slice(column, min(column + size, self.columns))


@dataclass(frozen=True)
class Field:
    """A value for each cell of a grid; NaN where there is none."""

    grid: Grid
    values: NDArray[np.float32]
    pixel_m: float = 0  # of the raster that it was read from, where that matters

    def at(self, points: Floats) -> Floats:
        return np.asarray(self.values[self.grid.cells(points)], dtype=float)

    def within(self, inner: Grid) -> NDArray[np.float32]:
        """The values on a grid of which this field's is a padded copy."""
        margin = (self.grid.rows - inner.rows) // 2
        return self.values[margin : margin + inner.rows, margin : margin + inner.columns]
