"""The housing-lot map: the rank's surface, in which smoothing hides no boring of rank C."""

import numpy as np
import pandas as pd

from liqmap.base.arrays import Floats
from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.screening.units import ScreeningClass
from liqmap.mapping.surface.tiles import Raster

# A whole square of a fixed lattice is raised, since a spot around the boring would publish its position.
SQUARE_M = 250


def lot_ranks(surface: Raster, ranks: pd.Series, points: Floats, screening: Screening) -> Raster:
    """Places in `RANKS`. `ranks` and `points` are those of the borings."""
    grid, cells = screening.grid, np.floor(surface + 0.5)
    worst = points[(ranks == RANKS[-1]).to_numpy(dtype=bool) & (grid.distance_outside_m(points) == 0)]
    rows, columns = grid.cells(worst)
    across = grid.centres(np.zeros(grid.columns, dtype=np.int64), np.arange(grid.columns))[:, 0] // SQUARE_M
    down = grid.centres(np.arange(grid.rows), np.zeros(grid.rows, dtype=np.int64))[:, 1] // SQUARE_M
    can_liquefy = screening.land & (screening.classes != ScreeningClass.LOW)
    for row, column in zip(rows, columns, strict=True):
        square = np.ix_(down == down[row], across == across[column])
        cells[square] = np.where(can_liquefy[square], len(RANKS) - 1, cells[square])
    cells[rows, columns] = np.where(screening.land[rows, columns], len(RANKS) - 1, cells[rows, columns])
    return np.asarray(cells, dtype=np.float32)
