"""Puts points, lines and the counts of areas on the grid, losing none. Shapes are in the grid's CRS."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from liqmap.base.arrays import Bools, Codes, Floats, Ints, Shapes
from liqmap.mapping.places.town import HOME_SQUARE_M
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.screening.units import Unit

_UNSETTLED_LANDFORMS = ("mountain", "cliff", "steep", "river_bed")
# Two layers' borders never agree exactly, so up to this share of an area across a border is ignored.
_SLIVER = 0.1
# Assumed: 100 a hectare. An area with more than that on its known homes has homes that the data lacks.
_MOST_PEOPLE_A_M2 = 0.01
# How fit a cell is to live on, from least to most.
_WATER, _WILD, _OPEN, _SETTLED = range(4)


@dataclass(frozen=True)
class Placer:
    screening: Screening
    boundary: Shapes  # empty where the project has none
    boundary_district: Ints  # of each of those polygons

    def points(self, points: Floats) -> pd.DataFrame:
        """`cell` and `district`. The district is that of the very point, not of its cell's centre."""
        grid, district = self.screening.grid, np.zeros(len(points), dtype=np.int64)
        if len(self.boundary):
            largest_first = np.argsort(-shapely.area(self.boundary), kind="stable")  # as on the grid
            tree = shapely.STRtree(shapely.points(points))
            polygon, point = tree.query(self.boundary[largest_first], "intersects")
            district[point] = self.boundary_district[largest_first][polygon]
            district[grid.distance_outside_m(points) > 0] = 0  # a stray polygon is not on the grid
        else:
            district[grid.distance_outside_m(points) == 0] = 1
        return pd.DataFrame({"cell": self._cells(points), "district": district})

    def lines(self, lines: Shapes) -> pd.DataFrame:
        """`row` of the line, `cell`, `district` and `km` of each piece, which is at most half a cell long."""
        grid, (parts, row) = self.screening.grid, shapely.get_parts(lines, return_index=True)
        ends, part = shapely.get_coordinates(
            shapely.segmentize(parts, grid.cell_size_m / 2), return_index=True
        )
        is_piece = part[1:] == part[:-1]
        start, end = ends[:-1][is_piece], ends[1:][is_piece]
        cell, is_inside = self._cells((start + end) / 2), grid.distance_outside_m((start + end) / 2) == 0
        district = self.screening.district.ravel()[cell].astype(np.int64) * is_inside
        km = np.hypot(*(end - start).T) / 1000
        return pd.DataFrame(
            {"row": row[part[1:][is_piece]], "cell": cell * is_inside, "district": district, "km": km}
        )

    def spread(self, shapes: Shapes, homes: Bools, people: Floats | None = None) -> pd.DataFrame:
        """`row` of the shape, `cell`, `district` and `share`. Each shape's shares add up to 1.

        An area's count goes evenly to its cells with `homes`; if it has none, to its land that is not
        mountain or river bed; and failing that, to whatever it covers. Those of its `people` whom its
        homes cannot hold go to that land too.
        """
        grid, fitness = self.screening.grid, self._fitness(homes)
        is_wide = (shapely.area(shapes) > grid.cell_size_m**2) & shapely.intersects(
            shapes, shapely.box(*grid.bounds)
        )
        people = np.zeros(len(shapes)) if people is None else people
        found = {
            row: self._within(shapes[row], fitness, people[row]) for row in np.flatnonzero(is_wide).tolist()
        }
        found = {row: parts for row, parts in found.items() if len(parts[0])}
        rest = np.setdiff1d(np.arange(len(shapes)), list(found))
        middles = shapely.get_coordinates(shapely.point_on_surface(shapes[rest]))
        whole = self.points(middles).assign(row=rest, share=1.0)
        if not found:
            return whole
        cell, district, share = map(np.concatenate, zip(*found.values(), strict=True))
        row = np.repeat(list(found), [len(parts[0]) for parts in found.values()])
        return pd.concat(
            [whole, pd.DataFrame({"cell": cell, "district": district, "row": row, "share": share})]
        )

    def cells_in(self, squares: Floats) -> Bools:
        """The cells that lie in the squares whose middles `Places.homes` gives."""
        grid = self.screening.grid
        steps = int(np.ceil(HOME_SQUARE_M / grid.cell_size_m))
        offsets = ((np.indices((steps, steps)).reshape(2, -1).T + 0.5) / steps - 0.5) * HOME_SQUARE_M
        homes = np.zeros(grid.shape, dtype=bool)
        for offset in offsets:
            points = squares + offset
            homes[grid.cells(points[grid.distance_outside_m(points) == 0])] = True
        return homes

    def _cells(self, points: Floats) -> Ints:
        rows, columns = self.screening.grid.cells(points)
        return rows * self.screening.grid.columns + columns

    def _fitness(self, homes: Bools) -> Codes:
        by_unit = np.array([_fitness_of(unit) for unit in self.screening.units], dtype=np.uint8)
        cells = by_unit[self.screening.unit]
        return np.where(homes & (cells != _WATER), np.uint8(_SETTLED), cells)

    def _within(self, area: shapely.Geometry, fitness: Codes, people: float) -> tuple[Ints, Ints, Floats]:
        """The cells, districts and shares of one area; none if it covers no cell's centre."""
        grid, cell = self.screening.grid, self._covered(area)
        district = self.screening.district.ravel()[cell].astype(np.int64)
        if not len(cell):
            return cell, district, np.empty(0)
        frame, cell_m2 = shapely.box(*grid.bounds), grid.cell_size_m**2
        cells_beyond = 0.0 if frame.contains(area.envelope) else area.difference(frame).area / cell_m2
        counts = np.bincount(district).astype(float)
        counts[0] += cells_beyond
        if counts.max() >= (1 - _SLIVER) * counts.sum():
            if not (main := int(counts.argmax())):  # it is all outside the map
                return cell[:1], np.zeros(1, dtype=np.int64), np.ones(1)
            cell, district, cells_beyond = cell[district == main], district[district == main], 0.0
        shares = _shares(fitness.ravel()[cell], cells_beyond, people, cell_m2)
        return np.append(cell, 0)[shares > 0], np.append(district, 0)[shares > 0], shares[shares > 0]

    def _covered(self, area: shapely.Geometry) -> Ints:
        """The cells whose centres lie in the area."""
        grid, (west, south, east, north) = self.screening.grid, area.bounds
        (top, bottom), (left, right) = grid.cells(np.array([[west, north], [east, south]]))
        rows, columns = np.mgrid[top : bottom + 1, left : right + 1].reshape(2, -1)
        shapely.prepare(area)
        is_covered = shapely.intersects_xy(area, *grid.centres(rows, columns).T)
        return np.asarray((rows * grid.columns + columns)[is_covered])


def _fitness_of(unit: Unit) -> int:
    if unit.susceptibility == "water":
        return _WATER
    return _WILD if unit.key.startswith(_UNSETTLED_LANDFORMS) else _OPEN


def _shares(fitness: Codes, cells_beyond: float, people: float, cell_m2: float) -> Floats:
    """The share of each cell of an area and, last, that of its part beyond the grid, which is open land."""
    land = np.append(fitness >= min(fitness.max(), _OPEN), cells_beyond)
    if not (is_home := fitness == _SETTLED).any():
        return np.asarray(land / land.sum())
    # No home is known beyond the grid, so that part is taken to be as settled as the rest.
    homes = np.append(is_home, cells_beyond * is_home.mean())
    room = homes.sum() * cell_m2 * _MOST_PEOPLE_A_M2
    housed = room / max(room, people)
    return np.asarray(housed * homes / homes.sum() + (1 - housed) * (land / land.sum()))
