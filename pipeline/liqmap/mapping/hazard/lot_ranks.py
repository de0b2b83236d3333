"""The housing-lot map: the rank's surface, in which smoothing hides no boring of rank C."""

import numpy as np

from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.screening.units import ScreeningClass
from liqmap.mapping.surface.sites import Observations
from liqmap.mapping.surface.tiles import Raster

# A whole square of a fixed lattice is raised, since a spot around the boring would publish its position.
SQUARE_M = 250


def lot_ranks(surface: Raster, observed: Observations, screening: Screening) -> Raster:
    """Each cell's rank, 0 (A) to 4 (C)."""
    points, is_c = observed.sites.points, observed.sites.at_own_rung(observed.values) > len(RANKS) - 1.5
    grid, cells = screening.grid, np.floor(surface + 0.5)
    worst = points[is_c & (grid.distance_outside_m(points) == 0)]
    rows, columns = grid.cells(worst)
    across = grid.centres(np.zeros(grid.columns, dtype=np.int64), np.arange(grid.columns))[:, 0] // SQUARE_M
    down = grid.centres(np.arange(grid.rows), np.zeros(grid.rows, dtype=np.int64))[:, 1] // SQUARE_M
    can_liquefy = screening.land & (screening.classes != ScreeningClass.LOW)
    for row, column in zip(rows, columns, strict=True):
        square = np.ix_(down == down[row], across == across[column])
        cells[square] = np.where(can_liquefy[square], len(RANKS) - 1, cells[square])
    cells[rows, columns] = np.where(screening.land[rows, columns], len(RANKS) - 1, cells[rows, columns])
    return np.asarray(cells, dtype=np.float32)
