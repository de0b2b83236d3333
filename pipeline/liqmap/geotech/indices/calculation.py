"""One calculation: a method applied to a batch of soil columns, and every index that follows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.base.catalog import Evidence
from liqmap.base.findings import Finding
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.grading import Basis
from liqmap.geotech.ground.slices import Origin
from liqmap.geotech.indices import housing_rank
from liqmap.geotech.indices.crust import crust_indices
from liqmap.geotech.indices.deformation import dcy_indices, settlement_indices
from liqmap.geotech.indices.lateral_flow import Waterfront, flow_indices
from liqmap.geotech.indices.potential import DepthWeight, potential_indices
from liqmap.geotech.indices.reduction import reduction_indices
from liqmap.geotech.indices.results import Indices
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Index, Triggering

_NOTES = ("fines_assumed", "d50_assumed")  # the other findings are warnings


@dataclass(frozen=True)
class Surroundings:
    """What is known of each boring's site besides its log. Each is None when nothing is known."""

    pga_gal: Floats | None = None  # replaces that of the conditions
    on_hill_or_terrace: Bools | None = None
    waterfront: Waterfront | None = None


@dataclass(frozen=True)
class Calculation:
    conditions: Conditions
    columns: Columns
    triggering: Triggering
    indices: Indices

    @property
    def evidence(self) -> Mapping[str, Evidence]:
        items = (self.conditions.method, *self.triggering.rests_on, *self.indices.rests_on)
        return {item: self.columns.catalog.evidence(item) for item in items}

    @property
    def pl_weight(self) -> DepthWeight:
        return pl_weight(self.conditions)

    def findings(self) -> Iterator[Finding]:
        """What was assumed at the points that this method assesses."""
        columns, slices, judged = self.columns, self.columns.slices, self.triggering.judged
        is_cone = (columns.logs.borings["kind"] == "cpt").to_numpy()[slices.boring]
        has_measured_n = (slices.origin == Origin.TEST) & ~is_cone
        flags = {
            "n_assumed": slices.origin == Origin.ASSUMED,
            "fines_assumed": (columns.grading.fines_basis == Basis.ASSUMED) & has_measured_n,
            **self.triggering.flags,
        }
        for code, flagged in flags.items():
            yield from columns.findings_at(flagged & judged, "info" if code in _NOTES else "warning", code)


def calculate(columns: Columns, conditions: Conditions, surroundings: Surroundings) -> Calculation:
    """FL by the method's own formulas, and all that follows from it."""
    method, pga_gal = METHODS[conditions.method], stated_pga_gal(columns, conditions, surroundings)
    result, under_other_motion = method.evaluate(columns, conditions, pga_gal), None
    if Index.DE_OF_BOTH_MOTIONS in method.indices and pga_gal is None and conditions.motion != "level1":
        other_motion = "type2" if conditions.motion == "type1" else "type1"
        under_other_motion = method.evaluate(
            columns, conditions.model_copy(update={"motion": other_motion}), None
        )
    return with_indices(columns, conditions, result, surroundings, under_other_motion)


def stated_pga_gal(columns: Columns, conditions: Conditions, surroundings: Surroundings) -> Floats | None:
    """At each boring. None where the load is the code's own coefficient."""
    if surroundings.pga_gal is None and conditions.pga_gal is not None:
        return np.full(len(columns), conditions.pga_gal)
    return surroundings.pga_gal


def with_indices(
    columns: Columns,
    conditions: Conditions,
    result: Triggering,
    surroundings: Surroundings,
    under_other_motion: Triggering | None = None,
) -> Calculation:
    """All that follows from FL, however FL was found. `under_other_motion` serves the smaller DE."""
    method, weight = METHODS[conditions.method], pl_weight(conditions)
    ranks_lots = Index.RANK in method.indices
    indices = potential_indices(columns, conditions, result, weight)
    indices.add(crust_indices(columns, result, ends_crust(columns, conditions, result)))
    indices.add(settlement_indices(columns, result, indices.borings["h2_m"]))
    if method.reduction:
        indices.add(reduction_indices(columns, conditions, result, under_other_motion))
    if Index.DCY in method.indices:
        indices.add(dcy_indices(columns, result))
    if ranks_lots:
        hills = surroundings.on_hill_or_terrace
        indices.add(housing_rank.rank_indices(columns, conditions, indices.borings, hills))
    if surroundings.waterfront is not None:
        pl = indices.borings["pl"]
        indices.add(
            flow_indices(columns, result.fl, pl, surroundings.waterfront, conditions.passive_coefficient)
        )
    return Calculation(conditions, columns, result, indices)


def ends_crust(columns: Columns, conditions: Conditions, result: Triggering) -> Bools:
    """The points at which H1 ends: those that liquefy, except under the housing rules, which have more."""
    ranks_lots = Index.RANK in METHODS[conditions.method].indices
    return housing_rank.ends_crust(columns, conditions, result.fl) if ranks_lots else result.fl <= 1


def pl_weight(conditions: Conditions) -> DepthWeight:
    """10 − 0.5 z down to 20 m, except under the housing rules, which have their own."""
    ranks_lots = Index.RANK in METHODS[conditions.method].indices
    return housing_rank.PL_WEIGHTS[conditions.housing_rules] if ranks_lots else DepthWeight()
