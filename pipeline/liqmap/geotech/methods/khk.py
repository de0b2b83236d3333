"""High Pressure Gas Safety Institute of Japan (KHK), seismic design guideline, Levels 1 and 2.

FL = R/L. The resistance is that of the 1996 highway bridge code. The motions `type1` and `type2` both
select Level 2.
"""

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods import jra
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions
from liqmap.geotech.methods.triggering import Method, Reason, Triggering, reasons, stress_ratio


class Factor(Row):
    factor: str
    key: str
    level1: jra.Multiplier
    level2: jra.Multiplier | None = None


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None) -> Triggering:
    level2 = conditions.motion != "level1"

    # The highway code's soils, without those that hold more than 20% clay.
    excluded = jra.excluded_soils(columns)
    excluded[Reason.FINE_OR_PLASTIC] |= columns.grading.clay_pct > 20

    # L = rd · KH · σ/σ′. KH is looked up even under a stated acceleration, so that a wrong key is refused.
    own_coefficient = design_coefficient(conditions, level2, columns.catalog)
    kh = np.full(len(columns), own_coefficient) if pga_gal is None else pga_gal / GRAVITY_GAL
    rd, load = stress_ratio(columns, kh)

    # R = cw · RL. Level 2 takes the highway code's cw of Type II motion.
    steps = jra.resistance_steps(columns, edition=1996, reference_kpa=98)
    cw = jra.motion_factor(steps["rl"], "type2" if level2 else "level1", columns.catalog)
    return Triggering(
        reason=reasons(columns, excluded),
        resistance=cw * steps["rl"],
        load=load,
        steps={"rd": rd, **steps, "cw": cw},
        pga_gal=kh * GRAVITY_GAL,
        boring_steps={"kh": kh},
        rests_on=("khk_cw",),
    )


def design_coefficient(conditions: Conditions, level2: bool, catalog: Catalog) -> float:
    """KH = 0.15 μk β1 β2 β3: by the level, the importance, the region and the ground type.

    A key that the user leaves out takes its most demanding value.
    """

    def factor(name: str, setting: str, key: str) -> float:
        rows = {
            row.key.upper(): row for row in catalog.rows("seismic-factors-khk", Factor) if row.factor == name
        }
        if key.upper() not in rows:
            raise UsageError("not_a_choice", key=setting, value=key, choices=", ".join(rows))
        value = rows[key.upper()].level2 if level2 else rows[key.upper()].level1
        if value is None:
            raise UsageError("khk_level2", importance=key)
        return value

    mu = conditions.level2_factor if level2 else 1.0
    beta1 = factor("importance", "importance", conditions.importance)
    beta2 = factor("zone", "regional_zone", (conditions.regional_zone or "SA").replace("特", "S"))
    beta3 = factor("ground", "ground_type", str(conditions.ground_type or 4))
    return 0.15 * mu * beta1 * beta2 * beta3


METHOD = Method(
    name="khk",
    family="khk",
    evaluate=evaluate,
    keys=("motion", "pga_gal", "importance", "regional_zone", "ground_type", "level2_factor"),
    formulas=(
        "L = rd · KH · σ/σ′;  rd = 1 − 0.015 z;  KH = 0.15 μk β1 β2 β3",
        "N1 = 1.7 N/(σ′/98 + 0.7)",
        *jra.strength_formulas(1996),
        "R = cw RL;  cw = 1, Level 2: 1 (RL ≤ 0.1), 3.3 RL + 0.67 (RL ≤ 0.4), 2",
    ),
    reduction="jra1996",
    motion_names={"type1": "level2", "type2": "level2"},
    gives_rl=True,
)
