"""Waterfront walls in space: the wall that governs each boring, and the ground that may flow."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import shapely

from liqmap.base.arrays import Bools, Codes, Floats, Shapes
from liqmap.base.grid import Grid
from liqmap.geotech.indices.lateral_flow import REACH_M, Waterfront, least_flowing_thickness_m
from liqmap.mapping.screening.cover import burn
from liqmap.mapping.surface.classes import Hazard
from liqmap.mapping.surface.tiles import Raster


class Flow(IntEnum):
    UNLIKELY = 1
    AT_RISK = 2
    NOT_ASSESSED = 6
    NONE = 255  # not behind a wall that is high enough


@dataclass(frozen=True)
class Walls:
    lines: Shapes  # in the grid's CRS
    wall_height_m: Floats
    water_depth_m: Floats
    gravity_wall: Bools

    @property
    def least_thickness_m(self) -> Floats:
        at_wall = Waterfront(
            np.zeros(len(self.lines)), self.wall_height_m, self.water_depth_m, self.gravity_wall
        )
        return least_flowing_thickness_m(at_wall)

    def governing(self, points: Floats) -> Waterfront:
        """The nearest wall within reach, passing over those too low to matter if a higher one is in reach."""
        places = shapely.points(points.reshape(-1, 2))
        point, wall = shapely.STRtree(self.lines).query(places, predicate="dwithin", distance=REACH_M)
        distance_m = shapely.distance(places[point], self.lines[wall])
        order = np.lexsort((wall, distance_m, np.isinf(self.least_thickness_m)[wall], point))
        best = order[np.unique(point[order], return_index=True)[1]]
        values = np.full((4, len(points)), np.nan)
        chosen = wall[best]
        values[:, point[best]] = (
            distance_m[best],
            self.wall_height_m[chosen],
            self.water_depth_m[chosen],
            self.gravity_wall[chosen],
        )
        return Waterfront(values[0], values[1], values[2], values[3] == 1)


def flow_classes(walls: Walls, grid: Grid, hazard: Codes, thickness_m: Raster) -> Codes:
    """Behind each wall, where the mapped liquefied thickness meets the JRA or the KHK condition."""
    least_m = walls.least_thickness_m
    order = [wall for wall in np.argsort(-least_m) if np.isfinite(least_m[wall])]
    needed_m = burn(grid, shapely.buffer(walls.lines[order], REACH_M), least_m[order], dtype=np.float32)
    classes = np.full(grid.shape, Flow.UNLIKELY, dtype=np.uint8)
    classes[thickness_m >= needed_m] = Flow.AT_RISK
    classes[hazard == Hazard.NOT_ASSESSED] = Flow.NOT_ASSESSED
    classes[(needed_m == 0) | (hazard == Hazard.NONE)] = Flow.NONE
    return classes
