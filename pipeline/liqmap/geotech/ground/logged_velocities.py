"""Each layer's shear-wave velocity from PS logging, whose spans need not follow the layers."""

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.strata import Strata
from liqmap.geotech.logs import part_rows


def layer_velocities(logged: pd.DataFrame, strata: Strata, from_n_m_s: Floats) -> tuple[Floats, Bools]:
    """The velocity that gives a layer its travel time, and whether any of it was measured."""
    span, counts = part_rows(logged, strata.boring)
    layer = np.repeat(np.arange(len(counts)), counts)
    top_m, bottom_m, vs_m_s = (logged[name].to_numpy()[span] for name in ("top_m", "bottom_m", "vs_m_s"))
    shared_m = np.minimum(bottom_m, strata.bottom_m[layer]) - np.maximum(top_m, strata.top_m[layer])
    shared_m = np.maximum(shared_m, 0)
    logged_m, logged_s = (np.bincount(layer, values, len(counts)) for values in (shared_m, shared_m / vs_m_s))
    rest_m = np.maximum(strata.bottom_m - strata.top_m - logged_m, 0)
    measured, travel_s = logged_m > 0, logged_s + rest_m / from_n_m_s
    mean_m_s = np.divide(logged_m + rest_m, travel_s, out=from_n_m_s.copy(), where=measured)
    return np.where(measured, mean_m_s.round(6), from_n_m_s), measured
