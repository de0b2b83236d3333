"""Architectural Institute of Japan, Recommendations for Design of Building Foundations: 1988, 2001, 2019.

FL = (τl/σ′)/(τd/σ′): the resistance ratio over the equivalent cyclic stress ratio.
"""

from functools import partial

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.ground.soils import Soil
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions
from liqmap.geotech.methods.triggering import (
    Index,
    Method,
    Reason,
    Triggering,
    positive_stress_kpa,
    reasons,
    stress_ratio,
)

MODERATE_PGA_GAL = 200.0


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None, edition: int) -> Triggering:
    gravelly = np.where(columns.grading.d50_assumed, columns.soil == Soil.GRAVEL, columns.grading.d50_mm >= 2)
    # The book gives Csb only as a chart, so it is the user's to state.
    csb = np.where(gravelly, conditions.gravel_factor or 1.0, 1.0)
    return triggering(
        columns,
        reasons(columns, excluded_soils(columns, edition)),
        columns.slices.n_value * csb,
        pga_gal,
        conditions.magnitude,
        reference_kpa=100 if edition >= 2019 else 98,
        first_steps={"csb": csb},
        flags={"gravel_factor_missing": gravelly & (conditions.gravel_factor is None)},
    )


def excluded_soils(columns: Columns, edition: int) -> dict[Reason, Bools]:
    """Saturated alluvium and fill, down to 20 m, is assessed if either holds.

    1. FC ≤ 35.
    2. It is fill (in 1988, any soil) with clay ≤ 10% or Ip ≤ 15.

    2019 adds fill below 20 m, and Pleistocene soil of low N. No limit of N is known, so all such soil counts.
    """
    grading, fill = columns.grading, columns.strata.fill[columns.slices.layer]
    barely_plastic = (grading.clay_pct <= 10) | ~grading.plastic(above_index=15)
    if edition == 1988:  # so many silts meet one of the two conditions that the name alone excludes none
        barely_plastic |= (columns.soil == Soil.SILT) & np.isnan(grading.plasticity_index)
    excepted = (fill | (edition == 1988)) & barely_plastic
    excluded = {Reason.FINE_OR_PLASTIC: grading.fines_above(35) & ~excepted}
    if edition >= 2019:
        excluded[Reason.BELOW_20_M] = (columns.slices.depth_m > ASSESSED_DEPTH_M) & ~fill
        excluded[Reason.OLD_DEPOSIT] = np.zeros(len(fill), dtype=bool)
    return excluded


def triggering(
    columns: Columns,
    reason: Ints,
    n_value: Floats,
    pga_gal: Floats | None,
    magnitude: float,
    *,
    reference_kpa: float,
    first_steps: dict[str, Floats],
    flags: dict[str, Bools],
) -> Triggering:
    """The formulas, which the housing diagnosis shares. `n_value` is already corrected for gravel."""
    # τd/σ′ = rn · (αmax/g) · σ/σ′ · rd
    pga_gal = np.full(len(columns), MODERATE_PGA_GAL) if pga_gal is None else pga_gal
    rn = 0.1 * (magnitude - 1)
    rd, load = stress_ratio(columns, rn * pga_gal / GRAVITY_GAL)

    # N → N1 → Na → τl/σ′
    cn = np.sqrt(reference_kpa / positive_stress_kpa(columns))
    n1 = cn * n_value
    delta_nf = fines_increment(columns.grading.fines_pct)
    na = n1 + delta_nf
    return Triggering(
        reason=reason,
        resistance=resistance_ratio(na),
        load=load,
        steps={"rd": rd, **first_steps, "cn": cn, "n1": n1, "delta_nf": delta_nf, "na": na},
        pga_gal=pga_gal,
        boring_steps={"rn": np.full(len(columns), rn)},
        flags=flags,
        peak_share=rn,
    )


def fines_increment(fines_pct: Floats) -> Floats:
    """ΔNf. The chart ends at FC = 50, and its last value is held.

    FC ≤ 5           0
    5 < FC ≤ 10      1.2 FC − 6
    10 < FC ≤ 20     0.2 FC + 4
    20 < FC ≤ 50     0.1 FC + 6
    """
    return np.interp(fines_pct, xp=[5, 10, 20, 50], fp=[0, 6, 8, 11])


def resistance_ratio(na: Floats) -> Floats:
    """τl/σ′: the customary fit to the book's curve for 5% strain."""
    return np.asarray(0.45 * 0.57 * (0.16 * np.sqrt(na) + (0.2 * np.sqrt(na)) ** 14))


def formulas(edition: int) -> tuple[str, ...]:
    return (
        "L = τd/σ′ = rn · (αmax/g) · σ/σ′ · rd;  rn = 0.1 (M − 1);  rd = 1 − 0.015 z",
        f"N1 = CN · Csb · N;  CN = √({100 if edition >= 2019 else 98}/σ′);  Na = N1 + ΔNf",
        "ΔNf = 0 (FC ≤ 5), 1.2 FC − 6 (FC ≤ 10), 0.2 FC + 4 (FC ≤ 20), 0.1 FC + 6 (FC ≤ 50), 11",
        "R = τl/σ′ = 0.45 · 0.57 · (0.16 √Na + (0.2 √Na)^14)",
    )


_KEYS = ("pga_gal", "magnitude", "gravel_factor")
RECORD_LOAD = "L = τmax/σ′ · rn"
METHODS = tuple(
    Method(
        name=f"aij{year}",
        family="aij",
        fines_centre="median",
        evaluate=partial(evaluate, edition=year),
        keys=_KEYS,
        formulas=formulas(year),
        indices=Index.PL | Index.DCY,
        reduction="aij1988" if year == 1988 else "aij2001",
        record_load=RECORD_LOAD,
    )
    for year in (1988, 2001, 2019)
)
