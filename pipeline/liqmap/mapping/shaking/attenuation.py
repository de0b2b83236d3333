"""From a fault to the surface: Si and Midorikawa (1999), then Fujimoto and Midorikawa (2006 and 2005).

X is the distance to the fault's plane and D the source's depth, in km. Values are medians of the larger
horizontal component.
"""

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.mapping.shaking.fault import Fault

MOST_MAGNITUDE = 8.3  # the shaking grows no further
SIGMA_LOG_PGV = 0.23  # within 20 km of a crustal fault; 0.20 beyond 30 km
LEAST_AVS30_M_S, MOST_AVS30_M_S = 100.0, 1500.0
_PGV_TERMS = {"crustal": 0.0, "interplate": -0.02, "intraplate": 0.12}
_PGA_TERMS = {"crustal": 0.0, "interplate": 0.01, "intraplate": 0.22}


def base_pgv_cm_s(fault: Fault, x_km: Floats) -> Floats:
    """On ground of Vs = 600 m/s.

    log PGV = 0.58 Mw + 0.0038 D + d − 1.29 − log(X + 0.0028 · 10^(0.5 Mw)) − 0.002 X
    """
    mw, d_km = min(fault.moment_magnitude, MOST_MAGNITUDE), fault.source_depth_km
    source = 0.58 * mw + 0.0038 * d_km + _PGV_TERMS[fault.kind] - 1.29
    return np.asarray(10 ** (source - 0.002 * x_km) / (x_km + 0.0028 * 10 ** (0.5 * mw)))


def direct_pga_gal(fault: Fault, x_km: Floats) -> Floats:
    """On average soil, so it is not amplified again.

    log PGA = 0.50 Mw + 0.0043 D + d + 0.61 − log(X + 0.0055 · 10^(0.5 Mw)) − 0.003 X
    """
    mw, d_km = min(fault.moment_magnitude, MOST_MAGNITUDE), fault.source_depth_km
    source = 0.50 * mw + 0.0043 * d_km + _PGA_TERMS[fault.kind] + 0.61
    return np.asarray(10 ** (source - 0.003 * x_km) / (x_km + 0.0055 * 10 ** (0.5 * mw)))


def amplification(avs30_m_s: Floats) -> Floats:
    """ARV: log ARV = 2.367 − 0.852 log AVS30, which is 1 at 600 m/s."""
    return np.asarray(10**2.367 * avs30_m_s**-0.852)


def intensity_of(pgv_cm_s: Floats) -> Floats:
    """The instrumental intensity, from PGV at the surface."""
    log_pgv = np.log10(pgv_cm_s)
    strong = 2.002 + 2.603 * log_pgv - 0.213 * log_pgv**2
    return np.where(strong >= 4, strong, 2.165 + 2.262 * log_pgv)


def pgv_of(intensity: Floats) -> Floats:
    """The inverse of `intensity_of`, in cm/s."""
    strong = (2.603 - np.sqrt(2.603**2 - 4 * 0.213 * (intensity - 2.002))) / (2 * 0.213)
    return np.asarray(10 ** np.where(intensity >= 4, strong, (intensity - 2.165) / 2.262))
