"""The hazard classes, and the area in each."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Codes, Ints
from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.geotech.indices.potential import PL_LIMITS
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.screening.units import ScreeningClass


class Hazard(IntEnum):
    VERY_LOW = 1
    LOW = 2
    HIGH = 3
    VERY_HIGH = 4
    SCREENED_OUT = 5
    NOT_ASSESSED = 6
    NONE = 255  # water, or outside the boundary


LAND_CLASSES = tuple(int(hazard) for hazard in Hazard if hazard != Hazard.NONE)
# What is unknown stands before what is known to be low.
WORST_FIRST = (4, 3, 6, 2, 1, 5, 255)


def worst_class(classes: Codes, axis: int | None = None) -> Codes:
    """Ground that is partly unknown is unknown, unless some of it is known to be high."""
    place = np.zeros(256, dtype=np.uint8)
    place[list(WORST_FIRST)] = range(len(WORST_FIRST))
    return np.asarray(np.array(WORST_FIRST, dtype=np.uint8)[place[classes].min(axis=axis)])


def pl_classes(pl: NDArray[np.floating[Any]]) -> Codes:
    classes = np.ones(pl.shape, dtype=np.uint8)
    for limit in PL_LIMITS:
        classes += pl > limit
    classes[np.isnan(pl)] = Hazard.NOT_ASSESSED
    return classes


def classify(pl: NDArray[np.float32], screening: Screening) -> Codes:
    """From PL as it is stored, so that hazard.tif and pl.tif agree in every cell."""
    classes = pl_classes(pl)
    classes[screening.classes == ScreeningClass.LOW] = Hazard.SCREENED_OUT
    classes[~screening.land] = Hazard.NONE
    return classes


def cells_by_district(classes: Codes, screening: Screening, codes: Iterable[int] = LAND_CLASSES) -> Ints:
    """A row a district, a column for each code."""
    size = len(screening.districts) + 1
    return np.column_stack(
        [np.bincount(screening.district[classes == code], minlength=size)[1:] for code in codes]
    )


# A lot map's classes: its ranks from A, with codes of their own, and then the reasons for having none.
FIRST_RANK = 11
LOT_CLASSES = {FIRST_RANK + place: rank for place, rank in enumerate(RANKS)} | {
    int(code): str(int(code)) for code in (Hazard.SCREENED_OUT, Hazard.NOT_ASSESSED)
}


def lot_classes(ranks: NDArray[Any], hazard: Codes) -> Codes:
    unranked = np.where(hazard <= Hazard.VERY_HIGH, np.uint8(Hazard.NOT_ASSESSED), hazard)
    return np.where(np.isnan(ranks), unranked, np.nan_to_num(ranks).astype(np.uint8) + FIRST_RANK)
