"""What only the map as a whole shows to be wrong or doubtful."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.mapping.hazard.overlays import FarthestLiquefaction
from liqmap.mapping.hazard.sited_borings import SitedBorings
from liqmap.mapping.hazard.surfaces import Surfaces
from liqmap.mapping.indices.short_holes import DEEP_ENOUGH_M
from liqmap.mapping.screening.units import ScreeningClass
from liqmap.mapping.surface.fitting import LEAST_TO_FIT
from liqmap.mapping.surface.neighbours import nearest


def soft_hill_findings(borings: SitedBorings, table: pd.DataFrame, scenario: str) -> Iterator[Finding]:
    """Borings that found soft ground where the landform is screened out."""
    for row, pl, landform in table.loc[table["pl_on_low_landform"], ["pl", "landform_name"]].itertuples():
        yield borings.logs.finding(
            row, "warning", "pl_on_low_landform", pl=f"{pl:.1f}", landform=landform, scenario=scenario
        )
    if count := int((table["pl_on_low_landform"] & borings.is_roughly_screened).sum()):
        yield Finding(
            PROJECT_FILE, None, "warning", "rough_screening", {"count": count, "scenario": scenario}
        )


def untested_findings(borings: SitedBorings, table: pd.DataFrame, scenario: str) -> Iterator[Finding]:
    """Borings that have a PL, but are no evidence for the map."""
    for row, pl in table.loc[table["pl_mapped"].isna(), "pl"].dropna().items():
        yield borings.logs.finding(row, "warning", "mostly_assumed_n", pl=f"{pl:.1f}", scenario=scenario)


def map_findings(surfaces: Surfaces, farthest: FarthestLiquefaction | None) -> Iterator[Finding]:
    def warning(code: str, **details: object) -> Finding:
        return Finding(PROJECT_FILE, None, "warning", code, details | {"scenario": surfaces.scenario.name})

    yield from surfaces.doubts
    screening, field_gal = surfaces.screening, surfaces.shaking.field_gal
    if field_gal:
        wanted = screening.land & (screening.classes != ScreeningClass.LOW)
        if cells := (wanted & np.isnan(field_gal.within(screening.grid))).sum():
            yield warning("shaking_gaps", area_km2=f"{cells * screening.grid.cell_area_km2:.3g}")
    if surfaces.model is None or not surfaces.observed.used.any():
        yield warning("no_borings")
    elif (fitted_on := surfaces.model.surfaces["pl"].borings) < LEAST_TO_FIT:
        yield warning("few_borings", count=fitted_on, least=LEAST_TO_FIT)
    observed = surfaces.observed.by_index["pl"]
    lowland = observed.sites.points[~observed.supports_any_class & ~observed.sites.on_low_landform]
    to_deep_m = nearest(observed.sites.points[observed.supports_any_class], lowland, 1)[0]
    if count := int((to_deep_m > surfaces.settings.max_distance_m).sum()):
        yield warning("only_shallow_borings", count=count, depth_m=f"{DEEP_ENOUGH_M:g}")
    if farthest and farthest.share_beyond:
        share = f"{farthest.share_beyond:.0%}"
        yield warning("beyond_farthest_liquefaction", radius_km=farthest.radius_km, share=share)
