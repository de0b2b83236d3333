"""The highway bridge code of 1980 and 1990, after Iwasaki and Tatsuoka. PL was defined on this FL.

FL = R/L, and s is σ′ in kgf/cm². These editions have one design motion, of the size later called Level 1.
"""

from functools import partial

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods import jra
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions
from liqmap.geotech.methods.triggering import (
    KPA_PER_KGF_CM2,
    Method,
    Reason,
    Triggering,
    reasons,
    stress_ratio,
)

_FINEST_SAND_MM = 0.075


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None, edition: int) -> Triggering:
    grading = columns.grading

    # L = rd · ks · σ/σ′;  ks = cZ · cG · cI · 0.15. The table of coefficients holds cG · 0.15.
    ground_type, ground_rests_on = jra.ground_types(columns, conditions)
    if pga_gal is None:
        level1 = conditions.model_copy(update={"motion": "level1"})
        by_site = jra.design_coefficient(ground_type, level1, edition, columns.catalog)
        ks, rests_on = conditions.importance_factor * by_site, ["jra_early_coefficient", *ground_rests_on]
    else:
        ks, rests_on = pga_gal / GRAVITY_GAL, []
    rd, load = stress_ratio(columns, ks)

    # R = R1 + R2, and from 1990 + R3
    # Soil that is mostly sand cannot have the D50 of silt, whatever its name suggests.
    mostly_sand = grading.d50_assumed & (grading.fines_pct < 50)
    d50_mm = np.where(mostly_sand, np.maximum(grading.d50_mm, _FINEST_SAND_MM), grading.d50_mm)
    s = columns.effective_stress_kpa / KPA_PER_KGF_CM2
    terms = {"r1": blow_count_term(columns.slices.n_value, s), "r2": grain_size_term(d50_mm)}
    if edition >= 1990:
        terms["r3"] = fines_term(grading.fines_pct)
    return Triggering(
        reason=reasons(columns, excluded_soils(columns)),
        resistance=np.maximum(sum(terms.values()), 0),
        load=load,
        steps={"rd": rd, **terms},
        pga_gal=ks * GRAVITY_GAL,
        boring_steps={"ground_type": ground_type, "kh": ks},
        rests_on=tuple(rests_on),
        flags={"d50_assumed": grading.d50_assumed},
    )


def excluded_soils(columns: Columns) -> dict[Reason, Bools]:
    """Saturated alluvium and fill, down to 20 m, is assessed if both hold.

    1. The water table is within 10 m of the surface.
    2. 0.02 ≤ D50 ≤ 2 mm. Where D50 was not measured, the later editions' rule on FC and Ip stands in.
    """
    d50_mm, assumed = columns.grading.d50_mm, columns.grading.d50_assumed
    return {
        Reason.DEEP_WATER_TABLE: jra.under_deep_water_table(columns),
        Reason.FINE_OR_PLASTIC: np.where(assumed, jra.fine_and_plastic(columns), d50_mm < 0.02),
        Reason.TOO_COARSE: (d50_mm > 2) & ~assumed,
    }


def blow_count_term(n_value: Floats, s: Floats) -> Floats:
    """R1 = 0.0882 √(N/(s + 0.7))."""
    return np.asarray(0.0882 * np.sqrt(n_value / (s + 0.7)))


def grain_size_term(d50_mm: Floats) -> Floats:
    """R2. Where D50 is unknown it takes its least value.

    D50 ≤ 0.05 mm           0.19
    0.05 < D50 ≤ 0.6 mm     0.225 log(0.35/D50)
    0.6 mm < D50            −0.05
    """
    return np.select([d50_mm <= 0.05, d50_mm <= 0.6], [0.19, 0.225 * np.log10(0.35 / d50_mm)], -0.05)


def fines_term(fines_pct: Floats) -> Floats:
    """R3 = 0.004 FC − 0.16 above FC = 40, and otherwise 0."""
    return np.where(fines_pct > 40, 0.004 * fines_pct - 0.16, 0)


def formulas(edition: int) -> tuple[str, ...]:
    return (
        "L = rd · ks · σ/σ′;  rd = 1 − 0.015 z;  ks = cZ · cG · cI · 0.15",
        "R1 = 0.0882 √(N/(s + 0.7));  s = σ′/98.07",
        "R2 = 0.19 (D50 ≤ 0.05), 0.225 log(0.35/D50) (D50 ≤ 0.6), −0.05",
        "R3 = 0 (FC ≤ 40), 0.004 FC − 0.16;  R = R1 + R2 + R3" if edition >= 1990 else "R = R1 + R2",
    )


METHODS = tuple(
    Method(
        name=f"jra{year}",
        family="jra_early",
        evaluate=partial(evaluate, edition=year),
        keys=("pga_gal", "regional_zone", "regional_factor", "ground_type", "importance_factor"),
        formulas=formulas(year),
        reduction="jra1990",
    )
    for year in (1980, 1990)
)
