"""How far a boring's PL may be off because its fines, plasticity or N were assumed."""

from collections.abc import Callable

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.ground.central import STRONG, WEAK
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.slices import Origin
from liqmap.geotech.indices.calculation import Calculation
from liqmap.geotech.indices.potential import point_weights, severity
from liqmap.geotech.indices.results import Indices
from liqmap.geotech.methods.triggering import Triggering

# Between the errors of two layers of one boring. It was chosen so that the range holds nine in ten.
LAYER_CORRELATION = 0.3


def range_indices(calculation: Calculation, evaluate: Callable[[Columns], Triggering]) -> Indices:
    """Each layer is taken to its weak and its strong end, and the layers' changes add as errors do."""
    columns, pl = calculation.columns, calculation.indices.borings["pl"]
    if columns.central is None:
        return Indices()

    def parts(result: Triggering) -> Floats:
        integration, weight = calculation.conditions.integration, calculation.pl_weight
        return point_weights(columns, result.assessed, integration, weight) * severity(result.fl)

    def combined(changes: Floats) -> Floats:
        by_layer = np.maximum(np.bincount(columns.slices.layer, changes, len(columns.strata.boring)), 0)
        total, squares = (
            np.bincount(columns.strata.boring, by_layer**power, len(columns)) for power in (1, 2)
        )
        return np.asarray(np.sqrt(LAYER_CORRELATION * total**2 + (1 - LAYER_CORRELATION) * squares))

    centre = parts(calculation.triggering)
    weak, strong = (parts(evaluate(columns.at_end(end))) for end in (WEAK, STRONG))
    of_borings = {
        "pl_p05": np.maximum(pl - combined(centre - strong), 0),
        "pl_p95": pl + combined(weak - centre),
        "most_pl_from_assumed_n": columns.total(weak * (columns.slices.origin == Origin.ASSUMED)),
    }
    return Indices(of_borings, rests_on=["central_assumptions"])
