"""Which sheets an atlas has: those of a fixed lattice on which people live."""

from typing import NamedTuple

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.base.grid import Grid
from liqmap.mapping.places.gazetteer import TOWN
from liqmap.mapping.screening.tendency import WEAKEST
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.release.stored import StoredRelease

METRES_A_MM = 15
FIRST_SHEET = 2  # a sheet has the number of its page, and the index is page 1
STEP_M = np.array([4500.0, 3800.0])  # a little less than a sheet shows, so that neighbours overlap


class Square(NamedTuple):
    column: int
    row: int  # from the north


def squares_of(points: Floats, grid: Grid) -> list[Square]:
    steps = ((points - [grid.west, grid.north]) * [1, -1] // STEP_M).astype(int)
    return [Square(*step) for step in steps.tolist()]


def middle_of(square: Square, grid: Grid) -> tuple[float, float]:
    east, south = (np.array(square) + 0.5) * STEP_M
    return grid.west + east, grid.north - south


def atlas_squares(release: StoredRelease) -> list[Square]:
    """Row by row; none if there would be too many. Where no town is named, all that have lowland."""
    grid, hazard = release.grid, release.raster(f"{next(iter(release.scenarios))}/hazard")
    homes = release.places.homes if release.places else np.empty((0, 2))
    homes = homes[(grid.distance_outside_m(homes) == 0) & (hazard[grid.cells(homes)] != Hazard.NONE)]
    if not (
        release.places
        and any(entry.kind == TOWN for entry in release.places.gazetteer.entries)
        and len(homes)
    ):
        step = max(int(200 / grid.cell_size_m), 1)
        is_lowland = (hazard <= Hazard.VERY_HIGH) | (release.raster("tendency") < WEAKEST)
        rows, columns = np.nonzero(is_lowland[::step, ::step])
        homes = np.vstack([homes, grid.centres(rows * step, columns * step)])
    squares = sorted(set(squares_of(homes, grid)), key=lambda square: (square.row, square.column))
    return squares if len(squares) <= release.manifest.settings.publish.most_atlas_sheets else []
