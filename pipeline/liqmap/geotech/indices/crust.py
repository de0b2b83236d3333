"""H1, the unliquefied crust; H2, the liquefied thickness; and Ishihara's (1985) chart that compares them."""

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.base.catalog import Catalog, Row
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.indices.charts import read_chart
from liqmap.geotech.indices.results import Indices
from liqmap.geotech.methods.conditions import GRAVITY_GAL
from liqmap.geotech.methods.triggering import Triggering

_CHART_END_G = 0.5


class DamagePoint(Row):
    pga_g: float
    h2_m: float
    h1_m: float


def crust_indices(columns: Columns, result: Triggering, ends_crust: Bools) -> Indices:
    h1_m, h2_m = crust_thickness_m(columns, ends_crust), liquefied_thickness_m(columns, result.fl)
    needed_m = least_safe_crust_m(h2_m, result.pga_gal, columns.catalog)
    damage = surface_damage(h1_m, needed_m, result.pga_gal)
    of_borings = {"h1_m": h1_m, "h2_m": h2_m, "h1_needed_m": needed_m, "surface_damage": damage}
    return Indices(of_borings, rests_on=["surface-damage"])


def crust_thickness_m(columns: Columns, weak: Bools) -> Floats:
    """H1: the depth of the first weak slice. Where none is weak, the depth that is known."""
    slices, h1_m = columns.slices, columns.known_depth_m
    weak = weak & (slices.thickness_m > 0)
    np.minimum.at(h1_m, slices.boring[weak], slices.top_m[weak])
    return np.where(columns.tested, h1_m, np.nan)


def liquefied_thickness_m(columns: Columns, fl: Floats) -> Floats:
    """H2: all that liquefies in the top 20 m."""
    return columns.total((fl <= 1) * columns.slices.thickness_m)


def least_safe_crust_m(h2_m: Floats, pga_gal: Floats, catalog: Catalog) -> Floats:
    """Damage shows at the surface under a thinner H1. Below 0.2 g the 0.2 g curve is used."""
    points = [(row.pga_g, row.h2_m, row.h1_m) for row in catalog.rows("surface-damage", DamagePoint)]
    return read_chart("surface-damage", points, pga_gal / GRAVITY_GAL, h2_m)


def surface_damage(h1_m: Floats, least_safe_m: Floats, pga_gal: Floats) -> Floats:
    """1 where damage is expected, 0 where not. Past the chart's end a thick crust proves nothing: NaN."""
    unknown = np.isnan(h1_m) | ((pga_gal > _CHART_END_G * GRAVITY_GAL) & (least_safe_m > 0))
    return np.where(h1_m < least_safe_m, 1, np.where(unknown, np.nan, 0))
