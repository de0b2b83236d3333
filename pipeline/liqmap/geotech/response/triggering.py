"""FL under a record: the load is L = τmax/σ′, and the resistance is the method's or a laboratory's."""

from dataclasses import replace

import numpy as np

from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Triggering
from liqmap.geotech.response.cumulative_damage import damage_strength
from liqmap.geotech.response.motion import Motion

_ANY_PGA_GAL = 100.0  # the method's own load is discarded, and its resistance does not depend on this


def field_share(catalog: Catalog) -> float:
    """(1 + 2 K0)/3: the strength of level ground as a share of that in the triaxial cell."""
    return (1 + 2 * catalog.constant("earth_pressure_at_rest")) / 3


def triggering_under(motion: Motion, columns: Columns, conditions: Conditions) -> Triggering:
    """For columns that hold one boring."""
    method, depth_m = METHODS[conditions.method], columns.slices.depth_m
    by_code = method.evaluate(columns, conditions, np.array([_ANY_PGA_GAL]))
    steps = {name: values for name, values in by_code.steps.items() if name != "rd"}
    rests_on, stress_ratio = by_code.rests_on, motion.stress_ratio_at(depth_m)

    # A triaxial strength is set against the peak stress, so it takes the same share as the load.
    triaxial = columns.grading.cyclic_strength_ratio
    is_measured = ~np.isnan(triaxial)
    resistance = np.where(is_measured, triaxial * by_code.peak_share, by_code.resistance)
    if "rl" in steps:
        steps["rl"] = np.where(is_measured, triaxial, steps["rl"])
        steps["cw"] = np.where(is_measured, np.nan, steps["cw"])

    if method.counts_cycles:
        exponent = columns.catalog.constant("strength_curve_exponent")
        histories = motion.stress_kpa.T[motion.mesh.elements_at(depth_m)]
        points = zip(histories, resistance, steps["dr_pct"], strict=True)
        steps["r20"] = resistance
        steps["r_damage"] = np.array([damage_strength(*point, exponent) for point in points])
        resistance = field_share(columns.catalog) * steps["r_damage"]
        rests_on = (*rests_on, "railway_ultimate")

    steps["cyclic_strength_ratio"] = triaxial
    steps["max_shear_stress_kpa"] = stress_ratio * columns.effective_stress_kpa
    return replace(
        by_code,
        resistance=resistance,
        load=by_code.peak_share * stress_ratio,
        steps=steps,
        pga_gal=np.array([motion.surface_pga_gal]),
        boring_steps={},
        rests_on=rests_on,
    )
