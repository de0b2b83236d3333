"""What a response analysis assumed, and where its result is in doubt."""

from collections.abc import Iterator
from itertools import groupby

from liqmap.base.findings import Finding, listed
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.response.lab_curves import lab_curves
from liqmap.geotech.response.mesh import Mesh
from liqmap.geotech.response.motion import Motion
from liqmap.geotech.response.settings import ResponseSettings

_MOST_MISMATCH = 0.05  # between the stiffness and that which its strain calls for
_MOST_STRAIN = 0.01  # beyond it the equivalent-linear method no longer describes soil
_MOST_MISFIT = 0.1  # in G/G0, between a soil model and a laboratory curve


def response_findings(columns: Columns, total: Motion, settings: ResponseSettings) -> Iterator[Finding]:
    """For columns that hold one boring. `total` is its motion without pore pressure."""
    mesh, logs = total.mesh, columns.logs
    if not columns.site.reaches_base[0]:
        depth_m, vs_m_s = f"{mesh.edges_m[-1]:.4g}", f"{mesh.base_vs_m_s:.0f}"
        yield logs.finding(0, "warning", "base_assumed", depth_m=depth_m, vs_m_s=vs_m_s)
    if not mesh.vs_measured.all():
        yield logs.finding(0, "info", "vs_from_n")
    yield from _curve_findings(columns, mesh, settings)
    if total.mismatch > _MOST_MISMATCH:
        yield logs.finding(0, "warning", "not_converged", mismatch_pct=f"{100 * total.mismatch:.0f}")
    if settings.analysis == "total" and (beyond := total.max_strain > _MOST_STRAIN).any():
        depths, strain_pct = listed(mesh.depth_m[beyond].round(1)), f"{100 * total.max_strain.max():.2g}"
        yield logs.finding(0, "warning", "strain_beyond_range", depths=depths, strain_pct=strain_pct)


def _curve_findings(columns: Columns, mesh: Mesh, settings: ResponseSettings) -> Iterator[Finding]:
    logs = columns.logs
    for curve, run in groupby(range(len(mesh.curves)), lambda element: mesh.curves[element]):
        if curve is None:
            continue
        elements = list(run)
        span = f"{mesh.edges_m[elements[0]]:.4g}–{mesh.edges_m[elements[-1] + 1]:.4g}"
        strain_pct = f"{100 * curve.reference_strain:.2g}"
        yield logs.finding(0, "info", "lab_curves_used", span=span, strain_pct=strain_pct)
        if settings.analysis == "effective" and curve.misfit > _MOST_MISFIT:
            yield logs.finding(0, "warning", "lab_curve_misfit", span=span, misfit=f"{curve.misfit:.2f}")
    if lab_curves(columns.catalog, settings.soil_model) and not any(mesh.curves):
        yield logs.finding(0, "warning", "lab_curves_unused")
