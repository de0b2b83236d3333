"""Shaking that varies in space.

Interpolating PL as computed at the borings would carry their shaking to the cells. So each boring is computed
at every rung of a ladder of accelerations, and a cell reads the interpolated ladder at its own.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Floats

_LOWEST_GAL = 25.0  # weaker shaking is taken as this
_RUNGS_A_DOUBLING = 5


def ladder_gal(least_gal: float, most_gal: float) -> tuple[float, ...]:
    first, last = (_RUNGS_A_DOUBLING * np.log2(max(gal / _LOWEST_GAL, 1)) for gal in (least_gal, most_gal))
    rungs = np.arange(np.floor(first), np.ceil(last) + 1)
    return tuple((_LOWEST_GAL * 2 ** (rungs / _RUNGS_A_DOUBLING)).tolist())


def rung_of(pga_gal: NDArray[np.floating[Any]], ladder: tuple[float, ...]) -> Floats:
    """A fractional place on the ladder; NaN where the acceleration is."""
    rung = np.interp(np.log(np.maximum(pga_gal, _LOWEST_GAL)), np.log(ladder), np.arange(len(ladder)))
    return np.where(np.isnan(pga_gal), np.nan, rung)
