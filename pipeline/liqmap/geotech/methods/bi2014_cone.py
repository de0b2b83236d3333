"""Boulanger and Idriss (2014), CPT-based resistance. The load is that of `bi2014`.

Stresses and resistances are in kPa, and q is qc1Ncs.
"""

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import positive_stress_kpa

MOST_SAND_LIKE_IC = 2.6
_ATMOSPHERE_KPA = 101.3
_AREA_RATIO = 0.8  # of a usual cone
_MOST_Q = 254  # the relations are given no further
_ITERATIONS = 30  # a fixed count, so that one point's result does not depend on the others

FORMULAS = (
    "qt = qc + 0.2 u2;  Q = (qt − σ)/pa · (pa/σ′)^n ≥ 1;  F = 100 fs/(qt − σ) ≥ 0.1;  pa = 101.3",
    "Ic = √((3.47 − log Q)² + (1.22 + log F)²);  n = 1, 0.5, 0.75;  FC = 80 (Ic + CFC) − 137",
    "qc1N = CN qt/pa;  CN = (pa/σ′)^(1.338 − 0.249 q^0.264) ≤ 1.7;  q = qc1Ncs = qc1N + Δq",
    "Δq = (11.9 + qc1N/14.6) exp(1.63 − 9.7/(FC + 2) − (15.7/(FC + 2))²)",
    "CRR = exp(q/113 + (q/1000)² − (q/140)³ + (q/137)⁴ − 2.8)",
    "MSF = 1 + (min(1.09 + (q/180)³, 2.2) − 1)(8.64 exp(−M/4) − 1.325)",
    "Kσ = 1 − min(1/(37.3 − 8.27 q^0.264), 0.3) ln(σ′/pa) ≤ 1.1;  R = CRR · MSF · Kσ",
)


def steps_from_cone(columns: Columns, points: Bools, conditions: Conditions) -> dict[str, Floats]:
    """qt → Ic → qc1Ncs → CRR, MSF and Kσ, at these points."""
    qc_mpa, fs_kpa, u2_kpa = (columns.of_tests(name)[points] for name in ("qc_mpa", "fs_kpa", "u2_kpa"))
    total_kpa, effective_kpa = columns.total_stress_kpa[points], positive_stress_kpa(columns)[points]
    qt_kpa = tip_kpa(qc_mpa, u2_kpa)
    ic = behaviour_index(qt_kpa, fs_kpa, total_kpa, effective_kpa)
    steps = normalised_steps(qt_kpa, ic, effective_kpa, conditions.cone_fines_fit)
    return {"ic": ic, **steps, **resistance_steps(steps["qc1ncs"], effective_kpa, conditions.magnitude)}


def tip_kpa(qc_mpa: Floats, u2_kpa: Floats) -> Floats:
    """qt = qc + (1 − a) u2. A reading that has drifted below 0 counts as 0."""
    return np.asarray(np.maximum(1000 * qc_mpa + (1 - _AREA_RATIO) * np.nan_to_num(u2_kpa), 0))


def behaviour_index(qt_kpa: Floats, fs_kpa: Floats, total_kpa: Floats, effective_kpa: Floats) -> Floats:
    """Ic. Without a sleeve friction the soil counts as clean.

    The stress exponent is Robertson and Wride's: 1 if the soil is clay-like with it, 0.5 if it is sand-like
    with that, and 0.75 otherwise.
    """
    net_kpa = np.maximum(qt_kpa - total_kpa, 1e-6)
    friction_pct = np.where(qt_kpa > total_kpa, np.fmax(100 * fs_kpa / net_kpa, 0.1), 0.1)

    def index(exponent: float) -> Floats:
        q = np.maximum(net_kpa / _ATMOSPHERE_KPA * (_ATMOSPHERE_KPA / effective_kpa) ** exponent, 1)
        return np.asarray(np.hypot(3.47 - np.log10(q), 1.22 + np.log10(friction_pct)))

    as_clay, as_sand = index(1), index(0.5)
    return np.select(
        [as_clay > MOST_SAND_LIKE_IC, as_sand > MOST_SAND_LIKE_IC], [as_clay, index(0.75)], as_sand
    )


def normalised_steps(
    qt_kpa: Floats, ic: Floats, effective_kpa: Floats, fines_fit: float
) -> dict[str, Floats]:
    """FC, CN, qc1N and qc1Ncs. The exponent of CN depends on qc1Ncs, so they are found by iteration."""
    fines_pct = np.clip(80 * (ic + fines_fit) - 137, 0, 100)
    by_fines = np.exp(1.63 - 9.7 / (fines_pct + 2) - (15.7 / (fines_pct + 2)) ** 2)
    q = qt_kpa / _ATMOSPHERE_KPA
    for _ in range(_ITERATIONS):
        exponent = 1.338 - 0.249 * np.clip(q, 21, _MOST_Q) ** 0.264
        cn = np.minimum((_ATMOSPHERE_KPA / effective_kpa) ** exponent, 1.7)
        qc1n = cn * qt_kpa / _ATMOSPHERE_KPA
        q = qc1n + (11.9 + qc1n / 14.6) * by_fines
    return {"fines_from_ic_pct": fines_pct, "cn": cn, "qc1n": qc1n, "qc1ncs": q}


def resistance_steps(q: Floats, effective_kpa: Floats, magnitude: float) -> dict[str, Floats]:
    q = np.minimum(q, _MOST_Q)
    c_sigma = np.minimum(1 / (37.3 - 8.27 * q**0.264), 0.3)
    return {
        "crr": np.exp(q / 113 + (q / 1000) ** 2 - (q / 140) ** 3 + (q / 137) ** 4 - 2.8),
        "msf": 1 + (np.minimum(1.09 + (q / 180) ** 3, 2.2) - 1) * (8.64 * np.exp(-magnitude / 4) - 1.325),
        "k_sigma": np.minimum(1 - c_sigma * np.log(effective_kpa / _ATMOSPHERE_KPA), 1.1),
    }
