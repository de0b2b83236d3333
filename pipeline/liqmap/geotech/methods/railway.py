"""Railway Technical Research Institute, design standard for foundations (1997): the serviceability check.

FL = R/L, and s is σ′ in kgf/cm². The soils to assess are those of the highway code of 1990.
Provisional: the only source is a textbook's table that is partly illegible, so some constants were inferred
from where the formulas' branches must meet.
"""

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods import jra_early
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions
from liqmap.geotech.methods.triggering import (
    KPA_PER_KGF_CM2,
    Method,
    Triggering,
    positive_stress_kpa,
    reasons,
    stress_ratio,
)


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None) -> Triggering:
    # L = rd · Kh · σ/σ′;  Kh = 0.15 × regional factor × ground factor
    own_coefficient = 0.15 * (conditions.regional_factor or 1.0) * conditions.ground_factor
    kh = np.full(len(columns), own_coefficient) if pga_gal is None else pga_gal / GRAVITY_GAL
    rd, load = stress_ratio(columns, kh)

    # R = a term of density + f
    n_value, s = columns.slices.n_value, positive_stress_kpa(columns) / KPA_PER_KGF_CM2
    n1 = 2.5 * n_value / (s + 1.5)
    dr_pct = 36 * (n_value / (s + 1.5)) ** 0.37
    sign = columns.catalog.constant("railway_confinement_sign")
    f = grain_size_term(columns.grading.d50_mm, columns.grading.fines_pct, s, sign)
    return Triggering(
        reason=reasons(columns, jra_early.excluded_soils(columns)),
        resistance=np.maximum(density_term(n_value, s, n1, dr_pct) + f, 0),
        load=load,
        steps={"rd": rd, "n1": n1, "dr_pct": dr_pct, "f": f},
        pga_gal=kh * GRAVITY_GAL,
        boring_steps={"kh": kh},
    )


def density_term(n_value: Floats, s: Floats, n1: Floats, dr_pct: Floats) -> Floats:
    """R without f.

    Dr < 60%     0.0882 √(N/(s + 0.7))
    60% ≤ Dr     0.0676 (√N1 + (0.0368 N1)^4.52)
    """
    loose = 0.0882 * np.sqrt(n_value / (s + 0.7))
    dense = 0.0676 * (np.sqrt(n1) + (0.0368 * n1) ** 4.52)
    return np.where(dr_pct < 60, loose, dense)


def grain_size_term(d50_mm: Floats, fines_pct: Floats, s: Floats, sign: float) -> Floats:
    """f, with t = 0.065 (log(FC + 1) − log s). The source's `sign` before log s is illegible.

    D50 < 0.075 mm and FC > 50     0.0027 FC + 0.065
    0.075 ≤ D50 ≤ 0.5 mm           0.21 log(0.20/D50) + t
    0.5 mm < D50                   −0.084 + t

    The source is silent on D50 < 0.075 mm with FC ≤ 50, which is taken as D50 = 0.075 mm.
    """
    t = 0.065 * (np.log10(fines_pct + 1) + sign * np.log10(s))
    sand = np.where(d50_mm <= 0.5, 0.21 * np.log10(0.20 / np.maximum(d50_mm, 0.075)), -0.084) + t
    return np.where((d50_mm < 0.075) & (fines_pct > 50), 0.0027 * fines_pct + 0.065, sand)


METHOD = Method(
    name="railway",
    family="railway",
    evaluate=evaluate,
    keys=("pga_gal", "regional_factor", "ground_factor"),
    formulas=(
        "L = rd · Kh · σ/σ′;  rd = 1 − 0.015 z",
        "s = σ′/98.07;  N1 = 2.5 N/(s + 1.5);  Dr = 36 (N/(s + 1.5))^0.37",
        "R = 0.0882 √(N/(s + 0.7)) + f (Dr < 60), 0.0676 (√N1 + (0.0368 N1)^4.52) + f",
        "f = 0.0027 FC + 0.065 (D50 < 0.075, FC > 50), 0.21 log(0.2/D50) + t (D50 ≤ 0.5), −0.084 + t",
        "t = 0.065 (log(FC + 1) − log s)",
    ),
    counts_cycles=True,
)
