"""How far liquefied ground moves: AIJ's Dcy, and settlement."""

from math import inf

import numpy as np

from liqmap.base.arrays import Floats, Texts
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.slices import Origin
from liqmap.geotech.indices.charts import curves_at, read_chart
from liqmap.geotech.indices.results import Indices
from liqmap.geotech.methods.jra import normalised_n
from liqmap.geotech.methods.triggering import Triggering

_SEWERAGE_SETTLEMENT_PCT = 5.0  # of the liquefied thickness
_LEAST_STRESS_RATIO = 0.05


class StrainPoint(Row):
    strain_pct: float
    stress_ratio: float
    na: float


class VolumetricPoint(Row):
    n1: float
    fl: float
    strain_pct: float


class ConeStrainPiece(Row):
    fl: float
    above_qc1ncs: float
    factor: float
    exponent: float


class DcyClass(Row):
    dcy_up_to_cm: float = inf
    name: str


def dcy_indices(columns: Columns, result: Triggering) -> Indices:
    """Dcy = Σ γcy H. A strain in % times a thickness in m gives cm."""
    strain_pct = cyclic_strain_pct(result.steps["na"], result.load, result.fl, columns.catalog)
    part_cm = strain_pct * dcy_thickness_m(columns)
    dcy_cm = columns.total(np.nan_to_num(part_cm))
    return Indices(
        borings={"dcy_cm": dcy_cm, "dcy_class": dcy_class(dcy_cm, columns.catalog)},
        points={"cyclic_strain_pct": strain_pct, "dcy_part_cm": part_cm},
        rests_on=["cyclic-strain-aij", "dcy-classes"],
    )


def cyclic_strain_pct(na: Floats, stress_ratio: Floats, fl: Floats, catalog: Catalog) -> Floats:
    """γcy from AIJ's chart: log γcy is linear in Na between curves, and γcy stays within 0.5 to 8%."""
    points = [
        (row.strain_pct, row.stress_ratio, row.na) for row in catalog.rows("cyclic-strain-aij", StrainPoint)
    ]
    strains, curve_na = curves_at("cyclic-strain-aij", points, stress_ratio)
    # How much of the way from each curve to the next, of larger strain and lower Na, the point has gone.
    passed = np.clip((curve_na[:-1] - na) / np.maximum(curve_na[:-1] - curve_na[1:], 1e-9), 0, 1)
    strain = strains[0] * np.exp(np.diff(np.log(strains)) @ passed)
    return np.where(
        np.isnan(fl), np.nan, np.where((fl < 1) & (stress_ratio >= _LEAST_STRESS_RATIO), strain, 0)
    )


def dcy_thickness_m(columns: Columns) -> Floats:
    """As in AIJ's worked example, a test reaches halfway to the next, across a boundary within one soil."""
    slices = columns.slices
    top_m, bottom_m = slices.top_m.copy(), slices.bottom_m.copy()
    test = (slices.origin == Origin.TEST) & columns.saturated & (slices.depth_m <= slices.bottom_m)
    alike = (slices.boring[:-1] == slices.boring[1:]) & (columns.soil[:-1] == columns.soil[1:])
    upper = np.flatnonzero(alike & test[:-1] & test[1:] & (bottom_m[:-1] == top_m[1:]))
    bottom_m[upper] = top_m[upper + 1] = (slices.depth_m[upper] + slices.depth_m[upper + 1]) / 2
    return bottom_m - top_m


def dcy_class(dcy_cm: Floats, catalog: Catalog) -> Texts:
    classes = sorted(catalog.rows("dcy-classes", DcyClass), key=lambda row: row.dcy_up_to_cm)
    names = np.array([*(row.name for row in classes), None], dtype=object)
    return names[np.searchsorted([row.dcy_up_to_cm for row in classes], dcy_cm, side="left")]


def settlement_indices(columns: Columns, result: Triggering, h2_m: Floats) -> Indices:
    """Σ εv H, and the sewerage guideline's 5% of the liquefied thickness H2."""
    strain_pct = volumetric_strain_pct(columns, result.fl)
    if (qc1ncs := result.steps.get("qc1ncs")) is not None:
        cone = ~np.isnan(qc1ncs)
        strain_pct[cone] = cone_strain_pct(qc1ncs[cone], result.fl[cone], columns.catalog)
    return Indices(
        borings={
            "settlement_cm": columns.total(np.nan_to_num(strain_pct) * columns.slices.thickness_m),
            "settlement_sewerage_cm": _SEWERAGE_SETTLEMENT_PCT * h2_m,
        },
        points={"volumetric_strain_pct": strain_pct},
        rests_on=["volumetric-strain", "settlement_sewerage"],
    )


def volumetric_strain_pct(columns: Columns, fl: Floats) -> Floats:
    """Ishihara and Yoshimine (1992), by FL and the Japanese N1. The strain is 0 from FL = 2."""
    n1 = normalised_n(columns.slices.n_value, columns.effective_stress_kpa)
    return _chart_strain_pct(n1, fl, columns.catalog)


def cone_strain_pct(qc1ncs: Floats, fl: Floats, catalog: Catalog) -> Floats:
    """Zhang, Robertson and Brachman's (2002) fit of the same chart: a power of qc1Ncs, linear between FLs."""
    pieces = sorted(
        catalog.rows("volumetric-strain-cpt", ConeStrainPiece), key=lambda p: (p.fl, p.above_qc1ncs)
    )
    q = np.clip(qc1ncs, 33, 200)
    curves = {piece.fl: np.zeros(len(q)) for piece in pieces}
    if len(curves) < 2:
        raise UsageError("too_few_curves", table="volumetric-strain-cpt")
    for piece in pieces:
        curves[piece.fl] = np.where(
            q > piece.above_qc1ncs, piece.factor * q**piece.exponent, curves[piece.fl]
        )
    shares = (np.interp(fl, list(curves), own) for own in np.eye(len(curves)))
    return np.asarray(sum(share * curve for share, curve in zip(shares, curves.values(), strict=True)))


def reconsolidation_strain_pct(n1: Floats, ru: Floats, shear_strain: Floats, catalog: Catalog) -> Floats:
    """After an effective-stress analysis, the larger of two readings of the same chart.

    One takes the FL that would give this ru. The other is Yoshimine's εv = 1.5 exp(−2.5 Dr) min(0.08, γmax),
    with Dr = 0.16 √N1.
    """
    damage = np.sin(np.pi / 2 * np.clip(ru, 1e-9, 1)) ** (2 * catalog.constant("pore_pressure_theta"))
    fl = damage ** -catalog.constant("strength_curve_exponent")
    by_strain = 150 * np.exp(-2.5 * 0.16 * np.sqrt(n1)) * np.minimum(shear_strain, 0.08)
    return np.asarray(np.maximum(_chart_strain_pct(n1, fl, catalog), by_strain))


def _chart_strain_pct(n1: Floats, fl: Floats, catalog: Catalog) -> Floats:
    points = [(row.n1, row.fl, row.strain_pct) for row in catalog.rows("volumetric-strain", VolumetricPoint)]
    return read_chart("volumetric-strain", points, n1, fl)
