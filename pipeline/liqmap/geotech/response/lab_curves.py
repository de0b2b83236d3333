"""Stiffness and damping against strain, as a laboratory measured them: the user's soil-curves.csv."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from math import inf

import numpy as np
from pydantic import Field

from liqmap.base.arrays import Floats
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.base.typed_values import tidy
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.response.settings import SoilModel
from liqmap.geotech.response.soil_models import modulus_ratio

_LEAST_POINTS = 3
_REFERENCE_STRAINS = np.geomspace(1e-7, 1, 1401)
_LIKELY_REFERENCE = (5e-5, 0.02)  # from loose sand at the surface to peat
_SCATTER = 0.05  # by which a measured G/G0 may rise with strain


class CurvePoint(Row):
    boring: str = ""
    soil: str = ""
    top_m: float = Field(default=0, ge=0)
    bottom_m: float = Field(default=inf, gt=0)
    strain_pct: float = Field(gt=0, le=30)
    modulus_ratio: float = Field(gt=0, le=1 + _SCATTER)
    damping_pct: float = Field(ge=0, le=40)

    @property
    def scope(self) -> tuple[str, str, float, float]:
        return tidy(self.boring), tidy(self.soil), self.top_m, self.bottom_m


@dataclass(frozen=True, eq=False)
class LabCurve:
    scope: tuple[str, str, float, float]
    strain: Floats
    stiffness: Floats  # G/G0
    damping: Floats
    # The soil model that comes nearest to it:
    reference_strain: float
    most_damping: float
    misfit: float  # its largest error in G/G0

    def at(self, strain: Floats) -> tuple[Floats, Floats]:
        """G/G0 and damping, linear in log strain. The ends are held."""
        places, known = np.log(strain), np.log(self.strain)
        return np.interp(places, known, self.stiffness), np.interp(places, known, self.damping)


@cache
def lab_curves(catalog: Catalog, model: SoilModel) -> list[LabCurve]:
    """The most specific comes last: a boring's own, then by depth, then by soil."""

    def order(row: CurvePoint) -> tuple[object, ...]:
        return bool(row.boring), row.top_m - row.bottom_m, bool(row.soil), row.scope, row.strain_pct

    rows = sorted(catalog.rows("soil-curves", CurvePoint), key=order)
    return [_curve(list(points), catalog, model) for _, points in groupby(rows, lambda row: row.scope)]


def curves_of_elements(columns: Columns, depth_m: Floats, model: SoilModel) -> list[LabCurve | None]:
    """For columns that hold one boring."""
    found: list[LabCurve | None] = [None] * len(depth_m)
    layers = columns.logs.layers.iloc[columns.strata.at(np.zeros(len(depth_m), dtype=np.int64), depth_m)]
    own_names = {"", *map(tidy, columns.logs.borings[["id", "name"]].iloc[0])}
    for curve in lab_curves(columns.catalog, model):
        boring, soil, top_m, bottom_m = curve.scope
        named = (layers["name"].map(tidy) == soil) | (layers["soil"] == soil.lower()) | (not soil)
        for element in np.flatnonzero(
            named & (top_m <= depth_m) & (depth_m < bottom_m) & (boring in own_names)
        ):
            found[element] = curve
    return found


def _curve(points: Sequence[CurvePoint], catalog: Catalog, model: SoilModel) -> LabCurve:
    strain, stiffness, damping = np.array(
        [(point.strain_pct / 100, min(point.modulus_ratio, 1), point.damping_pct / 100) for point in points]
    ).T
    boring, soil, top_m, bottom_m = scope = points[0].scope
    name = " ".join(filter(None, (boring, soil, f"{top_m:g}–{bottom_m:g} m".replace("inf", ""))))
    if len(points) < _LEAST_POINTS or min(np.diff(strain)) == 0 or max(np.diff(stiffness)) > _SCATTER:
        raise UsageError("curve_shape", name=name, least=_LEAST_POINTS)
    # h = h0 + hmax (1 − G/G0) by least squares, with the h0 that the whole column shares.
    softened = 1 - stiffness
    rise = (damping - catalog.constant("least_damping")) @ softened / max(softened @ softened, 1e-9)
    most_damping = float(np.clip(rise, 0.02, 0.3))
    errors = modulus_ratio(model, strain / _REFERENCE_STRAINS[:, None], most_damping) - stiffness
    best = (errors**2).sum(axis=1).argmin()
    if not _LIKELY_REFERENCE[0] <= _REFERENCE_STRAINS[best] <= _LIKELY_REFERENCE[1] or damping.max() < 0.005:
        strain_pct, damping_pct = f"{100 * _REFERENCE_STRAINS[best]:.2g}", f"{100 * damping.max():g}"
        raise UsageError("curve_units", name=name, strain_pct=strain_pct, damping_pct=damping_pct)
    misfit = float(np.abs(errors[best]).max())
    return LabCurve(scope, strain, stiffness, damping, float(_REFERENCE_STRAINS[best]), most_damping, misfit)
