"""Measured ground overrules the screening: a hill where borings found loose soil is mapped as lowland.

It is judged under one fixed earthquake, so that the screening is the same in every scenario.
"""

from dataclasses import replace

import numpy as np

from liqmap.base.arrays import Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.geotech.assessment import BoringBatch, assess_batch
from liqmap.geotech.indices.potential import PL_LIMITS
from liqmap.geotech.result_tables import as_calculated
from liqmap.mapping.hazard.calculation import calculation_settings
from liqmap.mapping.hazard.observations import rests_on_assumed_n
from liqmap.mapping.hazard.sited_borings import SitedBorings
from liqmap.mapping.hazard.study_area import StudyArea
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.screening.tendency import LOWLAND_LEVEL
from liqmap.mapping.screening.units import ScreeningClass
from liqmap.mapping.settings import MapSettings
from liqmap.mapping.shaking.kinds import Shaking

_LEAST_SHARE = 1 / 3  # of a square
_FOR_CONES, _FOR_OTHERS = (Scenario(method=method, pga_gal=350) for method in ("bi2014", "jra2017"))


def overrule_hills(
    area: StudyArea, borings: SitedBorings, settings: MapSettings, catalog: Catalog
) -> tuple[StudyArea, SitedBorings]:
    """A boring with PL above 5 overrules its cell's landform, throughout its square of the lattice."""
    screening, grid, points = area.screening, area.grid, borings.sites.points
    is_hill = screening.classes == ScreeningClass.LOW
    on_the_grid, cells = grid.distance_outside_m(points) == 0, grid.cells(points)
    rows = np.flatnonzero(on_the_grid & is_hill[cells])
    loose = rows[_reference_pl(borings, rows, settings, catalog) > PL_LIMITS[1]]

    overruled = np.zeros(grid.shape, dtype=bool)
    for row, column in zip(*grid.cells(points[loose]), strict=True):
        square = grid.square_around(row, column)
        alike = is_hill[square] & (screening.unit[square] == screening.unit[row, column])
        # A sliver of one landform would show where the boring is.
        overruled[square] |= alike if alike.mean() >= _LEAST_SHARE else is_hill[square]
    lifted = on_the_grid & overruled[cells]
    levels = np.where(overruled, np.minimum(area.tendency.levels, LOWLAND_LEVEL), area.tendency.levels)
    return (
        replace(
            area,
            screening=replace(screening, overruled=overruled),
            tendency=replace(area.tendency, levels=levels),
        ),
        replace(borings, overrules=lifted & borings.on_hill),
    )


def _reference_pl(borings: SitedBorings, rows: Ints, settings: MapSettings, catalog: Catalog) -> Floats:
    """NaN for a log that is no evidence."""
    pl, is_cone = np.full(len(rows), np.nan), (borings.logs.borings["kind"] == "cpt").to_numpy()[rows]
    for scenario, own in ((_FOR_CONES, is_cone), (_FOR_OTHERS, ~is_cone)):
        if own.any():
            how = calculation_settings(
                scenario, Shaking(), settings.ground, settings.response, catalog, borings.model
            )
            batch = BoringBatch(borings.logs.take(rows[own]), None, np.zeros(own.sum(), dtype=bool), None)
            table = as_calculated(next(assess_batch(how, batch)).calculation).borings
            pl[own] = table["pl"].mask(rests_on_assumed_n(table))
    return pl
