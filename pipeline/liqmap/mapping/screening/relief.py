"""What a terrain model shows: steep ground, height above the plain, and the banks that borings stand on."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from liqmap.base.arrays import Bools, Floats
from liqmap.base.grid import Field, Grid

STEEP_DEGREES = 10  # provisional: several times the slope of a fan or a valley floor
_SPACING_M = 25
_MOST_CELLS = 16_000_000
_MARGIN_M = 1000
_PLAIN_WITHIN_M = 2000
_PLAIN_SPACING_M = 200
_HALF_WIDTHS_M = (25, 40, 60)  # a bank has lower ground on both sides, no farther away than this
_COARSEST_FOR_BANKS_M = 120
_DIRECTIONS = 8


def relief_grid(grid: Grid) -> Grid:
    """The same whatever the map's cells are, since a slope depends on the length that it is taken over."""
    west, south, east, north = bounds = grid.padded(_MARGIN_M).bounds
    steps = math.ceil(math.sqrt((east - west) * (north - south) / _MOST_CELLS) / _SPACING_M)
    return Grid.covering(bounds, grid.epsg, steps * _SPACING_M)


def on_rings(points: Floats, radius_m: float) -> Floats:
    """Points around each of these: by side, direction and point. The two sides lie opposite each other."""
    angles = np.arange(2 * _DIRECTIONS) * np.pi / _DIRECTIONS
    steps = radius_m * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(steps.reshape(2, _DIRECTIONS, 1, 2) + points)


@dataclass(frozen=True)
class Relief:
    elevation_m: Field

    @property
    def shows_banks(self) -> bool:
        return self.elevation_m.pixel_m <= _COARSEST_FOR_BANKS_M

    def at(self, points: Floats) -> Floats:
        """NaN beyond the model."""
        is_inside = self.elevation_m.grid.distance_outside_m(points) == 0
        return np.where(is_inside, self.elevation_m.at(points), np.nan)

    def is_steep(self, points: Floats) -> Bools:
        """Only where all the ground around is steep too, so a valley floor, a quay or a levee never is."""
        grid = self.elevation_m.grid
        return np.asarray(self._steep[grid.cells(points)] & (grid.distance_outside_m(points) == 0))

    def above_plain_m(self, points: Floats) -> Floats:
        """The height above the lowest ground within some 2 km; 0 beyond the model."""
        step, plain_m = self._plain_m
        rows, columns = self.elevation_m.grid.cells(points)
        lowest_m = scipy.ndimage.map_coordinates(
            plain_m, [rows / step, columns / step], order=1, mode="nearest"
        )
        return np.asarray(np.fmax(self.at(points) - lowest_m, 0))

    def foot_m(self, points: Floats) -> Floats:
        """The lowest level that the ground falls to on two opposite sides of each point."""
        rings = np.stack([on_rings(points, radius_m) for radius_m in _HALF_WIDTHS_M])
        levels_m = self.at(rings.reshape(-1, 2)).reshape(rings.shape[:-1])
        # A side with no value is mostly the river.
        return np.asarray(np.fmin.reduce(np.fmax.reduce(levels_m, axis=1), axis=(0, 1)))

    @cached_property
    def _steep(self) -> Bools:
        slope = np.hypot(*np.gradient(self.elevation_m.values, self.elevation_m.grid.cell_size_m))
        is_steep = slope > math.tan(math.radians(STEEP_DEGREES))
        # Coarse pixels smear a mountain's slope over the plain at its foot, by up to a pixel.
        margin = max(1, round(self.elevation_m.pixel_m / self.elevation_m.grid.cell_size_m))
        return np.asarray(scipy.ndimage.minimum_filter(is_steep, 2 * margin + 1, mode="constant"))

    @cached_property
    def _plain_m(self) -> tuple[int, Floats]:
        """On every `step`th cell. The median filter passes over a river's bed or a pit."""
        step = max(1, round(_PLAIN_SPACING_M / self.elevation_m.grid.cell_size_m))
        coarse = self.elevation_m.values[::step, ::step].astype(float)
        nearest = scipy.ndimage.distance_transform_edt(
            np.isnan(coarse), return_distances=False, return_indices=True
        )
        size = 2 * round(_PLAIN_WITHIN_M / _PLAIN_SPACING_M) + 1
        lowest_m = scipy.ndimage.minimum_filter(scipy.ndimage.median_filter(coarse[tuple(nearest)], 3), size)
        return step, scipy.ndimage.uniform_filter(lowest_m, size // 2 | 1)
