"""The analysis of one boring under a record: shake its column, then find FL and all that follows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from liqmap.base.errors import UsageError
from liqmap.base.findings import Finding
from liqmap.geotech.ground.columns import Columns, GroundModel, build_columns
from liqmap.geotech.indices.calculation import Calculation, Surroundings, with_indices
from liqmap.geotech.indices.pl_range import range_indices
from liqmap.geotech.indices.results import Indices
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods import METHODS, port
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Index
from liqmap.geotech.response import equivalent_linear, time_domain
from liqmap.geotech.response.findings import response_findings
from liqmap.geotech.response.mesh import build_mesh
from liqmap.geotech.response.motion import Motion
from liqmap.geotech.response.motion_indices import peak_indices, pore_pressure_indices
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.geotech.response.triggering import field_share, triggering_under


@dataclass(frozen=True)
class Response:
    """The result for one boring. `motion` is None for a boring with no test."""

    calculation: Calculation
    motion: Motion | None
    findings: Sequence[Finding]


def check_analysis(conditions: Conditions, settings: ResponseSettings) -> None:
    if settings.analysis == "total":
        equivalent_linear.require_pystrata()
    elif not METHODS[conditions.method].gives_rl:
        raise UsageError("effective_needs_rl", method=conditions.method)


def respond(
    log: Logs,
    ground: GroundModel,
    conditions: Conditions,
    record: Record,
    settings: ResponseSettings,
    surroundings: Surroundings,
) -> Response:
    """For one boring.

    FL always takes its load from a run without pore pressure, since ground that has liquefied carries little
    stress and would pass for safe. An effective-stress analysis then runs the column again with it.
    """
    columns = build_columns(log, ground)
    record, is_tested = record.scaled_to(conditions.pga_gal), columns.tested[0]
    mesh, rule = build_mesh(columns, settings), time_domain.PorePressureRule.of(columns.catalog)
    if not is_tested:
        total = Motion.unknown(mesh)
    elif settings.analysis == "total":
        total = equivalent_linear.equivalent_linear(mesh, record, settings.soil_model)
    else:
        total = time_domain.shake(mesh, record, settings.soil_model, rule)

    by_zones = Index.ZONES in METHODS[conditions.method].indices
    calculation = (
        _zones(columns, conditions, total) if by_zones else _fl(columns, conditions, total, surroundings)
    )
    result, indices, motion = calculation.triggering, calculation.indices, total
    if settings.analysis == "effective":
        if is_tested:
            strength = np.where(result.assessed, field_share(columns.catalog) * result.steps["rl"], np.inf)
            of_elements = np.append(strength, np.inf)[mesh.point]
            motion = time_domain.shake(mesh, record, settings.soil_model, rule, of_elements)
        indices.add(pore_pressure_indices(calculation, motion))
    indices.add(peak_indices(calculation, motion, record.pga_gal))
    indices.rests_on += [f"response_{settings.analysis}", "soil_curves"]
    if not is_tested:
        return Response(calculation, None, [])
    return Response(calculation, motion, list(response_findings(columns, total, settings)))


def _fl(columns: Columns, conditions: Conditions, total: Motion, surroundings: Surroundings) -> Calculation:
    calculation = with_indices(
        columns, conditions, triggering_under(total, columns, conditions), surroundings
    )
    calculation.indices.add(range_indices(calculation, lambda own: triggering_under(total, own, conditions)))
    # Stress does not grow in step with a record's peak, so PL's thresholds cannot be scaled from one run.
    del calculation.indices.borings["pga_pl5_gal"], calculation.indices.borings["pga_pl15_gal"]
    return calculation


def _zones(columns: Columns, conditions: Conditions, total: Motion) -> Calculation:
    """The port method gives no FL, so what would follow from FL is unknown."""
    stress_ratio = total.stress_ratio_at(columns.slices.depth_m)
    result, zones = port.judge(columns, stress_ratio, np.array([total.surface_pga_gal]))
    unknown = {name: np.full(1, np.nan) for name in ("pl", "pl_prime", "reliability", "h1_m")}
    return Calculation(conditions, columns, result, Indices(borings=unknown, points={"zone": zones}))
