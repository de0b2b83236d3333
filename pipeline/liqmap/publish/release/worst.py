"""The worst class that any of the town's earthquakes gives each cell."""

from collections.abc import Iterable
from functools import reduce

import numpy as np

from liqmap.base.arrays import Codes
from liqmap.mapping.exposure.tally import CLASS_ORDER

WORST = "worst"


def worst_classes(hazards: Iterable[Codes]) -> Codes:
    """A cell that one scenario leaves unknown is unknown, unless another shows that it is high."""
    place = np.zeros(256, dtype=np.uint8)
    place[list(CLASS_ORDER)] = range(len(CLASS_ORDER))
    return np.array(CLASS_ORDER, dtype=np.uint8)[reduce(np.minimum, (place[hazard] for hazard in hazards))]
