"""Boulanger and Idriss (2014): an independent check on the Japanese codes, and the one method for CPT.

FL = CRR · MSF · Kσ / CSR. This module has the load, and the resistance from N, in which n is (N1)60cs.
The resistance from a cone is in `bi2014_cone`.
"""

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods import bi2014_cone, jra
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions
from liqmap.geotech.methods.triggering import Method, Reason, Triggering, positive_stress_kpa, reasons

_ATMOSPHERE_KPA = 100.0
_MOST_N = 46  # the relations are given no further; CRR is about 50 there
_ITERATIONS = 40  # a fixed count, so that one point's result does not depend on the others
_STEPS = ("n60", "fines_from_ic_pct", "cn", "delta_n", "n1_60cs", "qc1n", "qc1ncs", "crr", "msf", "k_sigma")
CONE_ITEMS = ("bi2014_cone", "cone_layers", "volumetric-strain-cpt")  # of evidence.csv


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None) -> Triggering:
    if pga_gal is None:
        raise UsageError("pga_needed", method=conditions.method)
    stress_kpa = positive_stress_kpa(columns)
    rd = stress_reduction(columns.slices.depth_m, conditions.magnitude)
    csr = 0.65 * pga_gal[columns.slices.boring] / GRAVITY_GAL * columns.total_stress_kpa / stress_kpa * rd

    # A gap in a sounding has an assumed N in place of cone readings, and is assessed like a boring's test.
    cone = ~np.isnan(columns.of_tests("qc_mpa"))
    steps = {name: np.full(len(cone), np.nan) for name in ("ic", *_STEPS)}
    for points, steps_from in ((~cone, _steps_from_n), (cone, bi2014_cone.steps_from_cone)):
        for name, values in steps_from(columns, points, conditions).items():
            steps[name][points] = values

    # The procedure is for sand-like soil. With N, the highway code's limit on fines tells which that is.
    ic = steps.pop("ic")
    clay_like = np.where(cone, ic > bi2014_cone.MOST_SAND_LIKE_IC, jra.fine_and_plastic(columns))
    return Triggering(
        reason=reasons(columns, {Reason.FINE_OR_PLASTIC: clay_like}),
        resistance=steps["crr"] * steps["msf"] * steps["k_sigma"],
        load=csr,
        steps={"rd": rd, **steps},
        pga_gal=pga_gal,
        rests_on=CONE_ITEMS if cone.any() else (),
        soil_values={"ic": ic},
        peak_share=0.65,
    )


def _steps_from_n(columns: Columns, points: Bools, conditions: Conditions) -> dict[str, Floats]:
    stress_kpa = positive_stress_kpa(columns)[points]
    n60 = columns.slices.n_value[points] * conditions.energy_ratio_pct / 60
    delta_n = fines_increment(columns.grading.fines_pct[points])
    cn = overburden_factor(n60, delta_n, stress_kpa)
    n = cn * n60 + delta_n
    return {
        "n60": n60,
        "cn": cn,
        "delta_n": delta_n,
        "n1_60cs": n,
        "crr": cyclic_resistance(n),
        "msf": magnitude_factor(n, conditions.magnitude),
        "k_sigma": confinement_factor(n, stress_kpa),
    }


def stress_reduction(depth_m: Floats, magnitude: float) -> Floats:
    """rd."""
    alpha = -1.012 - 1.126 * np.sin(depth_m / 11.73 + 5.133)
    beta = 0.106 + 0.118 * np.sin(depth_m / 11.28 + 5.142)
    return np.asarray(np.exp(alpha + beta * magnitude))


def fines_increment(fines_pct: Floats) -> Floats:
    """ΔN."""
    return np.asarray(np.exp(1.63 + 9.7 / (fines_pct + 0.01) - (15.7 / (fines_pct + 0.01)) ** 2))


def overburden_factor(n60: Floats, delta_n: Floats, stress_kpa: Floats) -> Floats:
    """CN, whose exponent depends on the corrected count itself."""
    cn = np.ones(len(n60))
    for _ in range(_ITERATIONS):
        exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(cn * n60 + delta_n, _MOST_N))
        cn = np.minimum((_ATMOSPHERE_KPA / stress_kpa) ** exponent, 1.7)
    return cn


def cyclic_resistance(n: Floats) -> Floats:
    """CRR, for M 7.5 and one atmosphere."""
    n = np.minimum(n, _MOST_N)
    return np.asarray(np.exp(n / 14.1 + (n / 126) ** 2 - (n / 23.6) ** 3 + (n / 25.4) ** 4 - 2.8))


def magnitude_factor(n: Floats, magnitude: float) -> Floats:
    """MSF."""
    most = np.minimum(1.09 + (n / 31.5) ** 2, 2.2)
    return np.asarray(1 + (most - 1) * (8.64 * np.exp(-magnitude / 4) - 1.325))


def confinement_factor(n: Floats, stress_kpa: Floats) -> Floats:
    """Kσ."""
    c_sigma = np.minimum(1 / (18.9 - 2.55 * np.sqrt(np.minimum(n, _MOST_N))), 0.3)
    return np.asarray(np.minimum(1 - c_sigma * np.log(stress_kpa / _ATMOSPHERE_KPA), 1.1))


METHOD = Method(
    name="bi2014",
    family="bi2014",
    fines_centre="median",
    evaluate=evaluate,
    keys=("pga_gal", "magnitude", "energy_ratio_pct", "cone_fines_fit"),
    formulas=(
        "L = CSR = 0.65 (amax/g) · σ/σ′ · rd;  ln rd = −1.012 − 1.126 sin(z/11.73 + 5.133)"
        " + (0.106 + 0.118 sin(z/11.28 + 5.142)) M",
        "N60 = N · ER/60;  CN = (100/σ′)^(0.784 − 0.0768 √n) ≤ 1.7;  n = (N1)60cs = CN N60 + ΔN",
        "ΔN = exp(1.63 + 9.7/(FC + 0.01) − (15.7/(FC + 0.01))²)",
        "CRR = exp(n/14.1 + (n/126)² − (n/23.6)³ + (n/25.4)⁴ − 2.8)",
        "MSF = 1 + (min(1.09 + (n/31.5)², 2.2) − 1)(8.64 exp(−M/4) − 1.325)",
        "Kσ = 1 − min(1/(18.9 − 2.55 √n), 0.3) ln(σ′/100) ≤ 1.1;  R = CRR · MSF · Kσ",
    ),
    kinds=("spt", "sws", "cpt"),
    cone_formulas=bi2014_cone.FORMULAS,
    record_load="L = τmax/σ′ · 0.65",
)
