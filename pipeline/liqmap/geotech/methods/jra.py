"""Japan Road Association, Specifications for Highway Bridges, Part V: 1996, 2002, 2012 and 2017.

FL = R/L. The functions follow the code's order: the soils to assess, the load L, and the resistance R.
z is the depth in m, σ and σ′ are the total and effective stress in kPa, and FC is the fines content in %.
"""

from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions, Motion
from liqmap.geotech.methods.triggering import (
    Index,
    Method,
    Reason,
    ReductionTable,
    Triggering,
    reasons,
    stress_ratio,
)

# A table's factor of the load. One of 0 would map all ground as safe, and one above 5 is in gal or per cent.
Multiplier = Annotated[float, Field(gt=0, le=5)]


class Coefficients(Row):
    edition: int
    motion: Motion
    ground_type_1: Multiplier
    ground_type_2: Multiplier
    ground_type_3: Multiplier


class RegionalFactors(Row):
    edition: int
    zone: str
    level1: Multiplier = 1.0
    type1: Multiplier
    type2: Multiplier


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None, edition: int) -> Triggering:
    catalog, rests_on = columns.catalog, []
    reason = reasons(columns, excluded_soils(columns))

    # L = rd · khg · σ/σ′
    ground_type, ground_rests_on = ground_types(columns, conditions)
    if pga_gal is None:
        khg = design_coefficient(ground_type, conditions, edition, catalog)
    else:
        khg, ground_rests_on = pga_gal / GRAVITY_GAL, []
    rd, load = stress_ratio(columns, khg)

    # R = cw · RL
    steps = resistance_steps(columns, edition, reference_kpa=98.1 if edition == 1996 else 100)
    if conditions.cw is None:
        cw = motion_factor(steps["rl"], conditions.motion, catalog)
        rests_on = ["cw_level1"] if conditions.motion == "level1" else []
    else:
        cw = np.full(len(load), conditions.cw)
    return Triggering(
        reason=reason,
        resistance=cw * steps["rl"],
        load=load,
        steps={"rd": rd, **steps, "cw": cw},
        pga_gal=khg * GRAVITY_GAL,
        boring_steps={"ground_type": ground_type, "khg": khg},
        rests_on=(*rests_on, *ground_rests_on),
    )


# The soils to assess


def excluded_soils(columns: Columns) -> dict[Reason, Bools]:
    """Saturated alluvium and fill, down to 20 m, is assessed if all three hold.

    1. The water table is within 10 m of the surface.
    2. FC ≤ 35, or else Ip ≤ 15.
    3. D50 ≤ 10 mm and D10 ≤ 1 mm.
    """
    grading = columns.grading
    return {
        Reason.DEEP_WATER_TABLE: under_deep_water_table(columns),
        Reason.FINE_OR_PLASTIC: fine_and_plastic(columns),
        Reason.TOO_COARSE: ((grading.d50_mm > 10) & ~grading.d50_assumed) | (grading.d10_mm > 1),
    }


def under_deep_water_table(columns: Columns) -> Bools:
    return np.asarray(columns.water.depth_m[columns.slices.boring] > 10)


def fine_and_plastic(columns: Columns) -> Bools:
    return columns.grading.fines_above(35) & columns.grading.plastic(above_index=15)


# The load


def ground_types(columns: Columns, conditions: Conditions) -> tuple[Ints, list[str]]:
    """Each boring's ground type, as stated or else from TG, and the items of evidence.csv behind it."""
    if conditions.ground_type is None:
        at_zero = ["vs_at_n_zero"] if (columns.site.mean_n_value < 1).any() else []
        return columns.site.ground_type, ["ground_type", *at_zero]
    if conditions.ground_type > 3:
        raise UsageError("not_a_choice", key="ground_type", value=conditions.ground_type, choices="1, 2, 3")
    return np.full(len(columns), conditions.ground_type), []


def design_coefficient(ground_type: Ints, conditions: Conditions, edition: int, catalog: Catalog) -> Floats:
    """khg = regional factor × khg0, with khg0 by the motion and the ground type."""
    rows = [row for row in catalog.rows("seismic-coefficients-jra", Coefficients) if row.edition == edition]
    row = next((row for row in rows if row.motion == conditions.motion), None)
    if row is None:
        raise UsageError("motion_not_in_method", method=conditions.method, motion=conditions.motion)
    khg0 = np.array([row.ground_type_1, row.ground_type_2, row.ground_type_3])
    return np.asarray(regional_factor(conditions, edition, catalog) * khg0[ground_type - 1])


def regional_factor(conditions: Conditions, edition: int, catalog: Catalog) -> float:
    """That of the stated zone, or the stated factor, or 1."""
    if conditions.regional_zone is None:
        return conditions.regional_factor or 1.0
    rows = catalog.rows("regional-factors-jra", RegionalFactors)
    zones = {row.zone: row for row in rows if row.edition == edition}
    if conditions.regional_zone.upper() not in zones:
        raise UsageError(
            "not_a_choice", key="regional_zone", value=conditions.regional_zone, choices=", ".join(zones)
        )
    return float(getattr(zones[conditions.regional_zone.upper()], conditions.motion))


# The resistance


def resistance_steps(columns: Columns, edition: int, reference_kpa: float) -> dict[str, Floats]:
    """N → N1 → Na → RL, the cyclic triaxial strength.

    sand, up to 2012         Na = c1 N1 + c2
    sand, 2017               Na = cFC (N1 + 2.47) − 2.47
    gravel (D50 ≥ 2 mm)      Na = (1 − 0.36 log(D50/2)) N1
    """
    fines_pct, d50_mm = columns.grading.fines_pct, columns.grading.d50_mm
    n1 = normalised_n(columns.slices.n_value, columns.effective_stress_kpa, reference_kpa)
    if edition >= 2017:
        cfc = fines_factor_2017(fines_pct)
        na, factors = cfc * (n1 + 2.47) - 2.47, {"cfc": cfc}
    else:
        c1, c2 = fines_factors(fines_pct)
        na, factors = c1 * n1 + c2, {"c1": c1, "c2": c2}
    gravel = np.flatnonzero(d50_mm >= 2)
    na[gravel] = (1 - 0.36 * np.log10(d50_mm[gravel] / 2)) * n1[gravel]
    for factor in factors.values():
        factor[gravel] = np.nan  # not used there, so not shown
    return {"n1": n1, **factors, "na": na, "rl": cyclic_strength(np.maximum(na, 0), edition)}


def normalised_n(n_value: Floats, effective_stress_kpa: Floats, reference_kpa: float = 100) -> Floats:
    """N1 = 170 N/(σ′ + 70). Older texts write 1.7 N/(σ′ + 0.7) in kgf/cm², so their reference is 98 kPa."""
    return 1.7 * n_value / (effective_stress_kpa / reference_kpa + 0.7)


def fines_factors(fines_pct: Floats) -> tuple[Floats, Floats]:
    """c1 and c2, up to 2012.

    FC < 10          c1 = 1               c2 = 0
    10 ≤ FC < 60     c1 = (FC + 40)/50    c2 = (FC − 10)/18
    60 ≤ FC          c1 = FC/20 − 1       c2 = (FC − 10)/18
    """
    c1 = np.where(fines_pct < 10, 1, np.where(fines_pct < 60, (fines_pct + 40) / 50, fines_pct / 20 - 1))
    c2 = np.where(fines_pct < 10, 0, (fines_pct - 10) / 18)
    return c1, c2


def fines_factor_2017(fines_pct: Floats) -> Floats:
    """cFC.

    FC < 10          1
    10 ≤ FC < 40     (FC + 20)/30
    40 ≤ FC          (FC − 16)/12
    """
    return np.where(fines_pct < 10, 1, np.where(fines_pct < 40, (fines_pct + 20) / 30, (fines_pct - 16) / 12))


def cyclic_strength(na: Floats, edition: int) -> Floats:
    """RL.

    Na < 14, up to 2012     0.0882 √(Na/1.7)
    Na < 14, 2017           0.0882 √((0.85 Na + 2.1)/1.7)
    14 ≤ Na                 0.0882 √(Na/1.7) + 1.6×10⁻⁶ (Na − 14)^4.5     the last term is outside the root
    """
    under_root = np.where(na < 14, 0.85 * na + 2.1, na) if edition >= 2017 else na
    return np.asarray(0.0882 * np.sqrt(under_root / 1.7) + 1.6e-6 * np.maximum(na - 14, 0) ** 4.5)


def motion_factor(rl: Floats, motion: Motion, catalog: Catalog) -> Floats:
    """cw. An inland earthquake (Type II) has few strong cycles, so the soil resists it better.

    Level 1, Type I              1
    Type II, RL ≤ 0.1            1
    Type II, 0.1 < RL ≤ 0.4      3.3 RL + 0.67
    Type II, 0.4 < RL            2
    """
    if motion == "type2":
        return np.where(rl <= 0.1, 1, np.where(rl <= 0.4, 3.3 * rl + 0.67, 2))
    return np.full(len(rl), catalog.constant("cw_level1") if motion == "level1" else 1.0)


# What liqmap knows of each edition


def formulas(edition: int) -> tuple[str, ...]:
    return (
        "L = rd · khg · σ/σ′;  rd = 1 − 0.015 z",
        "N1 = 1.7 N/(σ′/98.1 + 0.7)" if edition == 1996 else "N1 = 170 N/(σ′ + 70)",
        *strength_formulas(edition),
        "R = cw RL;  cw = 1, Type II: 1 (RL ≤ 0.1), 3.3 RL + 0.67 (RL ≤ 0.4), 2",
    )


def strength_formulas(edition: int) -> tuple[str, ...]:
    """From N1 to RL."""
    if edition >= 2017:
        sand = "Na = cFC (N1 + 2.47) − 2.47;  cFC = 1 (FC < 10), (FC + 20)/30 (FC < 40), (FC − 16)/12"
        loose = "0.0882 √((0.85 Na + 2.1)/1.7)"
    else:
        sand = "Na = c1 N1 + c2;  c1 = 1 (FC < 10), (FC + 40)/50 (FC < 60), FC/20 − 1;"
        sand += "  c2 = max(0, (FC − 10)/18)"
        loose = "0.0882 √(Na/1.7)"
    return (
        sand,
        "Na = (1 − 0.36 log(D50/2)) N1  (D50 ≥ 2 mm)",
        f"RL = {loose} (Na < 14), 0.0882 √(Na/1.7) + 1.6×10⁻⁶ (Na − 14)^4.5",
    )


_KEYS = ("motion", "pga_gal", "regional_zone", "regional_factor", "ground_type", "cw")
_REDUCTIONS: dict[int, ReductionTable] = {1996: "jra1996", 2002: "jra2002", 2012: "jra2012", 2017: "jra2012"}
METHODS = tuple(
    Method(
        name=f"jra{year}",
        family="jra",
        evaluate=partial(evaluate, edition=year),
        keys=_KEYS,
        formulas=formulas(year),
        indices=Index.PL | Index.DE_OF_BOTH_MOTIONS,
        reduction=reduction,
        gives_rl=True,
    )
    for year, reduction in _REDUCTIONS.items()
)
