"""How far down a log is believed when it speaks for the ground around it.

A boring's own result takes three firm tests for the base, and carries its last N to the end of the layer.
A map that did so would show the ground under a gravel crust as safe.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.depth_search import first_and_last
from liqmap.geotech.ground.soils import Soil
from liqmap.geotech.indices.potential import PL_LIMITS
from liqmap.mapping.indices.short_holes import DEEP_ENOUGH_M, Profiles, least_remainder

_LEAST_DEPTH_FOR_A_BASE_M = 5.0
_FARTHEST_CARRIED_M = 3.0
_WITNESS_REACH_M = 500


def how_logs_end(columns: Columns) -> dict[str, Floats | Bools]:
    """`believed_m` is the depth that each log shows by itself; `ends_in_rock` is beyond later doubt."""
    strata, tests, depth_m = columns.strata, columns.logs.tests, columns.logs.borings["depth_m"].to_numpy()
    last = first_and_last(strata.boring, len(columns))[1]
    in_rock = (strata.soil[last] == Soil.ROCK) & ~strata.fill[last]
    is_crust = ~in_rock & (strata.fill[last] | (depth_m < _LEAST_DEPTH_FOR_A_BASE_M))
    believed_m = np.where(is_crust, np.minimum(depth_m, columns.known_depth_m), columns.known_depth_m)

    tested = np.flatnonzero(columns.tested)
    tested_m = tests["depth_m"].to_numpy()[
        first_and_last(tests["boring"].to_numpy(), len(columns))[1][tested]
    ]
    layer = strata.at(tested, tested_m)
    is_carried = np.isin(strata.soil[layer], (Soil.SAND, Soil.GRAVEL, Soil.UNKNOWN))
    is_carried &= strata.bottom_m[layer] > tested_m + _FARTHEST_CARRIED_M
    believed_m[tested] = np.minimum(
        believed_m[tested], np.where(is_carried, tested_m + _FARTHEST_CARRIED_M, np.inf)
    )
    return {"believed_m": believed_m, "ends_in_rock": in_rock}


def believed_depth_m(ground: pd.DataFrame, by_rung: list[Profiles]) -> Floats:
    """A firm layer is no base either, where deep borings near it found the ground below it liquefiable."""
    believed_m, drilled_m = ground["believed_m"].to_numpy(), ground["depth_m"].to_numpy()
    in_doubt = (drilled_m < DEEP_ENOUGH_M) & ~ground["ends_in_rock"].to_numpy(dtype=bool)
    doubted_m = np.where(in_doubt, np.minimum(drilled_m, believed_m), believed_m)
    found = [least_remainder(replace(rung, known_m=doubted_m), _WITNESS_REACH_M) for rung in by_rung]
    is_belied = by_rung[0].sites.at_own_rung(np.column_stack(found)) > PL_LIMITS[1]
    return np.asarray(np.where(is_belied, doubted_m, believed_m))
