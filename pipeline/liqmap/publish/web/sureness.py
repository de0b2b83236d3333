"""How sure a class or a rank is, in three words, and what the public may see of the numbers behind it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Codes
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.shades import square_means

_LEAST_CHANCES = (0.75, 0.5)  # of "high" and of "medium"
_BLURRED_OVER_M = 800


def chance_of_class(hazard: Codes, exceed_5: NDArray[Any], exceed_15: NDArray[Any]) -> NDArray[Any]:
    """The chance that the real PL is in the mapped class. The two classes up to PL 5 count as one."""
    classes = [hazard <= Hazard.LOW, hazard == Hazard.HIGH, hazard == Hazard.VERY_HIGH]
    return np.asarray(np.select(classes, [1 - exceed_5, exceed_5 - exceed_15, exceed_15], np.nan))


def chance_of_side(is_c: Bools, chance_c: NDArray[Any]) -> NDArray[Any]:
    """The chance that a lot is of rank C where the map says so, and that it is not elsewhere."""
    return np.where(is_c, chance_c, 1 - chance_c)


def sureness(chance: NDArray[Any]) -> Codes:
    """1 high, 2 medium, 3 low; 0 where there is no class to be sure of."""
    level = 1 + sum(chance < least for least in _LEAST_CHANCES)
    return np.where(np.isnan(chance), 0, level).astype(np.uint8)


def blurred(values: NDArray[Any], classes: Codes, cell_size_m: float) -> NDArray[Any]:
    """Each cell takes the mean of its class in a large square. Unblurred, the numbers peak at the borings."""
    return square_means(values, classes, 2 ** max(round(np.log2(_BLURRED_OVER_M / cell_size_m)), 0))
