"""The landform around each cell. Lowland at the foot of a hill or fan is firmer than lowland far from one."""

from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import NDArray

from liqmap.base.arrays import Codes, Floats
from liqmap.mapping.screening.units import Unit

_SHARES = ("low", "fan", "high")
CONTEXT_NAMES = (*_SHARES, "height")
_HEIGHT_UNIT_M, _HIGHEST_M = 2, 100
_SMOOTHING_M = 200
_STEPS = 255
_LEAST_KNOWN = 0.02  # with less known ground around, the shares fade to 0


def landform_context(
    units: Sequence[Unit], unit: NDArray[np.uint16], cell_size_m: float, heights: Codes | None = None
) -> Codes:
    """For each cell, the shares of the known ground around it that are of each kind, then its height."""

    def around(chosen: list[bool]) -> NDArray[np.float32]:
        cells = np.array(chosen, dtype=np.float32)[unit]
        return np.asarray(
            scipy.ndimage.gaussian_filter(cells, _SMOOTHING_M / cell_size_m, truncate=3)
            if any(chosen)
            else cells
        )

    known = around([u.susceptibility not in ("unknown", "water") for u in units]) + _LEAST_KNOWN
    shares = (around([name in (u.susceptibility, u.key) for u in units]) / known for name in _SHARES)
    heights = np.zeros(unit.shape, dtype=np.uint8) if heights is None else heights
    return np.stack([*(np.rint(share * _STEPS).astype(np.uint8) for share in shares), heights], axis=-1)


def height_context(above_plain_m: Floats) -> Codes:
    """On a scale of logarithms: the first metres above the plain matter most."""
    share = np.log1p(above_plain_m / _HEIGHT_UNIT_M) / np.log1p(_HIGHEST_M / _HEIGHT_UNIT_M)
    return np.asarray(np.rint(np.minimum(share, 1) * _STEPS), dtype=np.uint8)


def as_shares(context: Codes) -> Floats:
    return context / _STEPS
