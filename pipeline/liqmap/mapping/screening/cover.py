"""What polygons hold at some places, where they overlap and where a fine layer lies over a coarse one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Protocol

import numpy as np
import shapely
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Floats, Ints, Shapes
from liqmap.base.grid import Grid

Ranks = NDArray[np.uint16]

_SHAPES_AT_ONCE = 5000  # as Python lists their points take ten times the memory


class Role(IntEnum):
    FINE = 0  # natural landform, which hides a coarse layer
    OVERLAY = 1  # made ground, or a label that is not understood: it says nothing of what lies under it
    COARSE = 2


class Places(Protocol):
    def highest(self, shapes: Shapes, ranks: Ints) -> Ranks:
        """At each place, the highest rank among the shapes over it; 0 under none."""


@dataclass(frozen=True)
class Points:
    points: Floats

    def highest(self, shapes: Shapes, ranks: Ints) -> Ranks:
        found = np.zeros(len(self.points), dtype=np.uint16)
        tree = shapely.STRtree(shapely.points(self.points.reshape(-1, 2)))
        shape, point = tree.query(shapes, predicate="intersects")
        np.maximum.at(found, point, ranks[shape].astype(np.uint16))
        return found


@dataclass(frozen=True)
class Cells:
    """Each cell is read at its centre, but for the `moved` ones, which are read at `points`."""

    grid: Grid
    moved: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))  # places in the flat grid
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))

    def highest(self, shapes: Shapes, ranks: Ints) -> Ranks:
        order = np.argsort(ranks, kind="stable")
        found = burn(self.grid, shapes[order], ranks[order])
        found.flat[self.moved] = Points(self.points).highest(shapes, ranks)
        return found


@dataclass(frozen=True)
class Cover:
    polygons: Shapes
    role: Ints

    def highest(self, places: Places, ranks: Ints) -> Ranks:
        """Polygons of rank 0 are passed over. A coarse layer counts only where no fine one lies."""

        def among(chosen: Bools, ranks: Ints) -> Ranks:
            chosen = chosen & (ranks > 0)
            return places.highest(self.polygons[chosen], ranks[chosen])

        is_coarse = self.role == Role.COARSE
        found = among(~is_coarse, ranks)
        if (is_coarse & (ranks > 0)).any():
            is_bare = among(self.role == Role.FINE, np.ones_like(ranks)) == 0
            found = np.maximum(found, is_bare * among(is_coarse, ranks))
        return found


def burn(
    grid: Grid, shapes: Shapes, values: NDArray[Any], all_touched: bool = False, dtype: Any = np.uint16
) -> NDArray[Any]:
    """Later shapes lie over earlier ones, and 0 under all."""
    from rasterio.features import rasterize  # not needed when the screening is cached

    burnt = np.zeros(grid.shape, dtype=dtype)
    for start in range(0, len(shapes), _SHAPES_AT_ONCE):
        part = slice(start, start + _SHAPES_AT_ONCE)
        listed = zip(_as_mappings(shapes[part]), values[part], strict=True)
        rasterize(listed, out=burnt, transform=grid.transform, all_touched=all_touched)
    return burnt


def _as_mappings(shapes: Shapes) -> Iterator[Any]:
    """Several times as fast as shapely's own __geo_interface__, for lines, and polygons with no hole."""
    kinds = shapely.get_type_id(shapes)
    is_line = kinds == shapely.GeometryType.LINESTRING
    is_plain = (kinds == shapely.GeometryType.POLYGON) & (shapely.get_num_interior_rings(shapes) == 0)
    points, ends = shapely.get_coordinates(shapes), np.cumsum(shapely.get_num_coordinates(shapes)).tolist()
    for shape, line, plain, start, end in zip(shapes, is_line, is_plain, [0, *ends], ends, strict=False):
        if line:
            yield {"type": "LineString", "coordinates": points[start:end].tolist()}
        else:
            yield {"type": "Polygon", "coordinates": [points[start:end].tolist()]} if plain else shape
