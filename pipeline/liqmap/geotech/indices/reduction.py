"""The highway code's DE and AIJ's β, by which foundation design reduces the constants of liquefied soil."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field
from pydantic_core import PydanticCustomError

from liqmap.base.arrays import Floats
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.strength import VERY_SOFT_DEPTH_M, is_very_soft
from liqmap.geotech.indices.charts import curves_at
from liqmap.geotech.indices.results import Indices, Values
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Triggering


def _ratio(text: str) -> float:
    """The codes print 1/3, not 0.333."""
    try:
        return float(Fraction(text))
    except (ValueError, ZeroDivisionError):
        raise PydanticCustomError("not_a_fraction", "not a fraction") from None


Ratio = Annotated[float, BeforeValidator(_ratio)]
Factor = Annotated[float, Field(ge=0, le=1), BeforeValidator(_ratio)]


class JraCell(Row):
    fl_up_to: Ratio
    depth_up_to_m: float
    r_up_to: float = inf
    level2: Factor
    level1_2002: Factor


class Jra1990Cell(Row):
    fl_up_to: float
    depth_up_to_m: float
    de: Factor


class Aij1988Cell(Row):
    fl_up_to: float
    depth_up_to_m: float
    na_up_to: float = inf
    beta: Factor


class AijPoint(Row):
    depth_from_m: float
    na: float
    beta: Factor


def reduction_indices(
    columns: Columns, conditions: Conditions, result: Triggering, under_other_motion: Triggering | None
) -> Indices:
    """The factors of each point and layer. A design takes the smaller of those of the two Level 2 motions."""
    points, rests_on = _at_points(columns, conditions, result)
    if under_other_motion is not None:
        other = _at_points(columns, conditions, under_other_motion)[0]
        points["de_smaller"] = np.minimum(points["de"], other["de"])
        if "de_level1" in points:
            points["de_level1"] = np.minimum(points["de_level1"], other["de_level1"])
    indices = Indices(points=points, layers=_by_layer(columns, points), rests_on=[*rests_on, "de_by_layer"])
    if METHODS[conditions.method].reduces_by_de:
        _discount_very_soft_clay(columns, indices.points, indices.layers)
        indices.rests_on.append("very_soft_clay")
    return indices


def _at_points(columns: Columns, conditions: Conditions, result: Triggering) -> tuple[Values, list[str]]:
    """The factors from the table of the method's edition, and the items of evidence.csv behind them."""
    table, is_level1 = METHODS[conditions.method].reduction, conditions.motion == "level1"
    fl, depth_m, catalog = result.fl, columns.slices.depth_m, columns.catalog
    if table == "aij1988":
        return {"de": aij1988_factor(fl, result.steps["na"], depth_m, catalog)}, ["reduction-aij1988"]
    if table == "aij2001":
        return {"de": aij_factor(fl, result.steps["na"], depth_m, catalog)}, ["reduction-aij"]
    if table == "jra1990":
        return {"de": jra1990_factor(fl, depth_m, catalog)}, ["reduction-jra1990"]
    de = jra_factor(fl, result.resistance, depth_m, catalog)
    if table == "jra2002" and not is_level1:
        de_level1 = jra_factor(fl, result.resistance, depth_m, catalog, level1_2002=True)
        return {"de": de, "de_level1": de_level1}, ["reduction-jra", "de_level1_2002"]
    return {"de": de}, ["de_level1_2012" if table == "jra2012" and is_level1 else "reduction-jra"]


def jra_factor(
    fl: Floats, resistance: Floats, depth_m: Floats, catalog: Catalog, level1_2002: bool = False
) -> Floats:
    """DE from 1996 on. The 2002 edition looks its Level 1 factor up with the Level 2 FL and R."""
    cells = [
        (cell.fl_up_to, cell.depth_up_to_m, cell.r_up_to, cell.level1_2002 if level1_2002 else cell.level2)
        for cell in catalog.rows("reduction-jra", JraCell)
    ]
    return _look_up("reduction-jra", cells, fl, depth_m, resistance)


def jra1990_factor(fl: Floats, depth_m: Floats, catalog: Catalog) -> Floats:
    rows = catalog.rows("reduction-jra1990", Jra1990Cell)
    return _look_up("reduction-jra1990", [(c.fl_up_to, c.depth_up_to_m, c.de) for c in rows], fl, depth_m)


def aij1988_factor(fl: Floats, na: Floats, depth_m: Floats, catalog: Catalog) -> Floats:
    rows = catalog.rows("reduction-aij1988", Aij1988Cell)
    cells = [(cell.fl_up_to, cell.depth_up_to_m, cell.na_up_to, cell.beta) for cell in rows]
    return _look_up("reduction-aij1988", cells, fl, depth_m, na)


def _look_up(table: str, cells: Sequence[tuple[float, ...]], *values: Floats) -> Floats:
    """A cell holds an inclusive upper limit for each of `values`, then its factor. Beyond them it is 1."""
    if not cells:
        raise UsageError("missing_table_row", table=table, row="FL ≤ 1")
    cells = sorted(cells)
    within = [
        np.logical_and.reduce([own <= limit for own, limit in zip(values, limits, strict=True)])
        for *limits, _ in cells
    ]
    return np.select(within, [cell[-1] for cell in cells], 1.0)


def aij_factor(fl: Floats, na: Floats, depth_m: Floats, catalog: Catalog) -> Floats:
    """β, for the horizontal subgrade reaction, from the chart of 2019."""
    points = [(row.depth_from_m, row.na, row.beta) for row in catalog.rows("reduction-aij", AijPoint)]
    depths_from_m, curves = curves_at("reduction-aij", points, na)
    curve = np.maximum(np.searchsorted(depths_from_m, depth_m, side="right") - 1, 0)
    return np.where(fl < 1, curves[curve, np.arange(len(na))], 1.0)


def _by_layer(columns: Columns, points: Values) -> Values:
    """Each factor's mean by thickness, and the least DE. A mean of FL would hide the loose tests."""
    layer, thickness_m, count = columns.slices.layer, columns.slices.thickness_m, len(columns.strata.boring)
    whole_m = np.maximum(np.bincount(layer, thickness_m, count), 1e-9)
    unreduced = np.where(columns.tested[columns.strata.boring], 1.0, np.nan)
    factors = {
        name: unreduced - np.bincount(layer, (1 - points[name]) * thickness_m, count) / whole_m
        for name in ("de", "de_smaller", "de_level1")
        if name in points
    }
    least = unreduced.copy()
    np.minimum.at(least, layer, points["de"])
    return factors | {"de_least": least}


def _discount_very_soft_clay(columns: Columns, points: Values, layers: Values) -> None:
    """Sets its DE to 0, whatever the motion. A layer loses the share of its thickness that is within 3 m."""
    if columns.logs.samples["qu_kpa"].isna().all():
        return
    top_m, bottom_m = columns.strata.top_m, columns.strata.bottom_m
    shallow_m = np.clip(VERY_SOFT_DEPTH_M, top_m, bottom_m) - top_m
    soft_layer = is_very_soft(columns, np.arange(len(top_m)), top_m + shallow_m / 2) & (shallow_m > 0)
    soft_point = is_very_soft(columns, columns.slices.layer, columns.slices.depth_m)
    for name in points:
        points[name] = np.where(soft_point, 0, points[name])
        layers[name] = layers[name] * (1 - soft_layer * shallow_m / (bottom_m - top_m))
    layers["de_least"] = layers["de_least"] * ~soft_layer
    np.minimum.at(layers["de_least"], columns.slices.layer, points["de"])
