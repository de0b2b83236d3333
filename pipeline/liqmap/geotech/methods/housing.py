"""Housing lots: FL by the AIJ 2001 formulas at 200 gal and M 7.5. The ranks are in `indices.housing_rank`.

`warranty` follows House Warranty's simple diagnosis (2015): every saturated soil is assessed, with three
default soils and Nsw at most 150. `national` follows the MLIT guideline of 2013, with AIJ's own soils.
"""

from dataclasses import replace

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.screw_weight import converted_n
from liqmap.geotech.ground.soils import Soil
from liqmap.geotech.methods import aij
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Index, Method, Reason, Triggering, reasons

_MOST_NSW = 150.0


def evaluate(columns: Columns, conditions: Conditions, pga_gal: Floats | None) -> Triggering:
    by_rules = _warranty if conditions.housing_rules == "warranty" else _national
    return by_rules(columns, conditions, pga_gal)


def _warranty(columns: Columns, conditions: Conditions, pga_gal: Floats | None) -> Triggering:
    n_value = _capped_n(columns)
    return aij.triggering(
        columns,
        reasons(columns, {Reason.OLD_DEPOSIT: np.zeros(len(n_value), dtype=bool)}),
        n_value,
        pga_gal,
        conditions.magnitude,
        reference_kpa=98,
        first_steps={"n_used": n_value},
        flags={},
    )


def _national(columns: Columns, conditions: Conditions, pga_gal: Floats | None) -> Triggering:
    result = aij.evaluate(columns, conditions, pga_gal, edition=2001)
    # Old natural alluvium may resist more; fill may not.
    age_factor = np.where(columns.strata.fill[columns.slices.layer], 1.0, conditions.age_factor)
    return replace(
        result,
        resistance=result.resistance * age_factor,
        steps={**result.steps, "age_factor": age_factor},
        rests_on=("housing_national",),
    )


def _capped_n(columns: Columns) -> Floats:
    """N with a sounding's half-turns Nsw at most 150. Gravel inflates them, so the cap stands in for Csb."""
    n_value, wsw_kn, nsw = columns.slices.n_value.copy(), columns.of_tests("wsw_kn"), columns.of_tests("nsw")
    for point in np.flatnonzero(nsw > _MOST_NSW):
        n_value[point] = converted_n(wsw_kn[point], _MOST_NSW, Soil(columns.soil[point]).name.lower())
    return n_value


METHOD = Method(
    name="housing",
    family="housing",
    fines_centre="median",
    evaluate=evaluate,
    keys=("pga_gal", "magnitude", "housing_rules", "age_factor", "gravel_factor"),
    formulas=aij.formulas(2001),
    indices=Index.PL | Index.DCY | Index.RANK,
    reduction="aij2001",
    record_load=aij.RECORD_LOAD,
    soil_table=lambda conditions: "soils-housing" if conditions.housing_rules == "warranty" else "soils",
)
