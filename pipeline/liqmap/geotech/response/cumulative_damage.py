"""The railway standard's ultimate state, by cumulative damage. Provisional: no copy of the rule was seen.

D = Σ over half-waves of 1/(2 Nc);  RD is the peak of the history scaled to D = 1;  R = (1 + 2 K0)/3 · RD
"""

import numpy as np
import scipy

from liqmap.base.arrays import Floats
from liqmap.geotech.response.pore_pressure import REFERENCE_CYCLES


def half_wave_peaks(history: Floats) -> Floats:
    starts = np.append(0, np.flatnonzero(np.diff(history > 0)) + 1)
    return np.asarray(np.maximum.reduceat(np.abs(history), starts))


def damage_strength(history: Floats, strength_20: float, dr_pct: float, exponent: float) -> float:
    """RD, from R(Nc) = R20 (Nc/20)^(−exponent). Dense sand is stronger than that below 20 cycles."""
    peaks = half_wave_peaks(history)
    peaks = peaks / peaks.max()
    dense_exponent = max(exponent, 1.35 * np.exp(-3.64 + 0.037 * min(dr_pct, 100)))

    def damage_less_one(scale: float) -> float:
        ratios = scale * peaks
        return float(
            np.sum(ratios ** (1 / np.where(ratios > 1, dense_exponent, exponent))) / (2 * REFERENCE_CYCLES)
            - 1
        )

    return strength_20 * float(scipy.optimize.brentq(damage_less_one, 1e-3, 1e4))
