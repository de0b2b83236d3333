"""Levels from the water table raster, held against what a boring would get without it."""

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.base.findings import Finding
from liqmap.geotech.logs import Logs

_NOTABLY_DEEPER_M = 1.0
# A level below both of these would rule liquefaction out on the raster's word alone.
_FAR_DEEPER_M, _DEEP_M = 3.0, 5.0


def checked_levels(
    logs: Logs, raster_m: Floats, usual_m: Floats, at_stake: Bools
) -> tuple[Floats, list[Finding]]:
    """`raster_m`, with NaN where it is not believed. `at_stake` are the lowland borings that lack a level."""
    deeper_m = np.where(at_stake, raster_m - usual_m, 0)
    is_doubted = (deeper_m > _FAR_DEEPER_M) & (raster_m > _DEEP_M)
    findings = [
        logs.finding(
            row,
            "warning",
            "water_raster_doubted" if is_doubted[row] else "water_raster_deep",
            depth_m=f"{raster_m[row]:.3g}",
            usual_m=f"{usual_m[row]:.3g}",
        )
        for row in np.flatnonzero(deeper_m > _NOTABLY_DEEPER_M).tolist()
    ]
    return np.where(is_doubted, np.nan, raster_m), findings
