"""The port standard's zone chart and grading envelopes.

No public source gives them, so they are read from two tables that the user fills in from the standard.
"""

from typing import Literal

import numpy as np
from pydantic import Field

from liqmap.base.arrays import Bools, Floats
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import Columns

ZONES = ("I", "II", "III", "IV")  # I liquefies, II probably does, III probably does not, IV does not
_BOUNDARIES = ("I/II", "II/III", "III/IV")


class ZonePoint(Row):
    boundary: Literal["I/II", "II/III", "III/IV"]
    acceleration_gal: float
    n65: float


class EnvelopePoint(Row):
    envelope: Literal["uniform", "well_graded"]
    side: Literal["fine", "coarse"]
    passing_pct: float
    diameter_mm: float = Field(gt=0)


def zone_number(n65: Floats, acceleration_gal: Floats, catalog: Catalog) -> Floats:
    """The place in `ZONES`; NaN without the chart. Each boundary holds its last value beyond its end."""
    rows = catalog.rows("port-zones", ZonePoint)
    if not rows:
        return np.full(len(n65), np.nan)
    zone = np.zeros(len(n65))
    for boundary in _BOUNDARIES:
        points = sorted((row.acceleration_gal, row.n65) for row in rows if row.boundary == boundary)
        if len(points) < 2:
            raise UsageError("missing_table_row", table="port-zones", row=boundary)
        # Left of where a boundary meets the axis, even N65 = 0 lies above it. One that stops short is held.
        along_gal, counts = np.array(points).T
        zone += n65 > np.interp(acceleration_gal, along_gal, counts, left=counts[0] if counts[0] > 0 else -1)
    return zone


def has_envelopes(catalog: Catalog) -> bool:
    return bool(catalog.rows("port-grading", EnvelopePoint))


def outside_grading(columns: Columns) -> tuple[Bools, Bools]:
    """The points that are too fine, and those too coarse: a measured D50 lies beyond every envelope."""
    d50_mm = np.where(columns.grading.d50_assumed, np.nan, columns.grading.d50_mm)
    finest_mm = min(_envelope_d50_mm(columns.catalog, "fine"), default=0)
    coarsest_mm = max(_envelope_d50_mm(columns.catalog, "coarse"), default=np.inf)
    return d50_mm < finest_mm, d50_mm > coarsest_mm


def _envelope_d50_mm(catalog: Catalog, side: str) -> list[float]:
    """The diameter at 50% passing, on this side of each envelope that was filled in."""
    rows = [row for row in catalog.rows("port-grading", EnvelopePoint) if row.side == side]
    diameters_mm = []
    for envelope in {row.envelope for row in rows}:
        curve = sorted((row.passing_pct, row.diameter_mm) for row in rows if row.envelope == envelope)
        passing_pct, diameter_mm = np.array(curve).T
        diameters_mm.append(float(np.exp(np.interp(50, passing_pct, np.log(diameter_mm)))))
    return diameters_mm
