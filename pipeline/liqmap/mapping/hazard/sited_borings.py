"""Puts the borings on the map: their landform, their surroundings, and their neighbours' water levels."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.base.findings import Finding
from liqmap.base.grid import Grid
from liqmap.base.tables import table_of
from liqmap.geotech.ground.central import calibrate
from liqmap.geotech.ground.embankments import at_foot, on_embankments
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.ground.soils import calibrate_fines
from liqmap.geotech.ground.water import water_tables
from liqmap.geotech.indices.lateral_flow import Waterfront
from liqmap.geotech.logs import SCHEMA, Logs, by_boring
from liqmap.mapping.hazard.embankments import with_embankments
from liqmap.mapping.hazard.model import PinnedModel, tables_behind_model
from liqmap.mapping.hazard.raster_levels import checked_levels
from liqmap.mapping.hazard.study_area import StudyArea
from liqmap.mapping.hazard.terrain_doubts import collar_findings, lacks_fine_landform
from liqmap.mapping.layers import GridLayers
from liqmap.mapping.screening.context import as_shares
from liqmap.mapping.settings import MapSettings
from liqmap.mapping.surface.groundwater import contradicted_levels, estimated_levels, landform_levels
from liqmap.mapping.surface.sites import Sites, untied

_READ = ("level", "corrected")  # the origins of a level that can inform other borings


@dataclass(frozen=True)
class SitedBorings:
    """The borings in and around the study area, the same for every scenario."""

    logs: Logs  # with embankments and estimated water levels added
    log_digests: Ints  # of each log as it was given
    sites: Sites
    on_hill: Bools  # on a hill or terrace that has never liquefied
    overrules: Bools  # on such ground, and it or its neighbours found that loose
    is_roughly_screened: Bools  # screened out by a coarse layer or by the slope alone
    waterfront: Waterfront | None
    model: PinnedModel  # with its fines and water levels fitted, if they were not pinned
    findings: list[Finding]

    @property
    def screened_out(self) -> Bools:
        return np.asarray(self.on_hill & ~self.overrules)


def site_borings(
    logs: Logs,
    area: StudyArea,
    layers: GridLayers,
    settings: MapSettings,
    catalog: Catalog,
    model: PinnedModel,
) -> SitedBorings:
    """Borings far outside the grid are set aside."""
    grid = area.grid
    inside, findings = _inside(logs, grid, grid.padded(settings.surface.margin_m))
    logs = logs if inside.all() else logs.take(inside)
    points = untied(
        grid.project(logs.borings["lon"].to_numpy(), logs.borings["lat"].to_numpy()), logs.borings["id"]
    )
    unit, liquefied_before = area.terrain.units_at(points)
    context = as_shares(area.screening.context[grid.cells(points)])
    sites = Sites(area.terrain.units, points, unit, context, np.zeros(len(logs)))

    findings += collar_findings(area, points, logs.borings["elevation_m"].to_numpy())

    log_digests = logs.digests()
    raised, banks = with_embankments(logs, sites, water_tables(logs, settings.ground), area.terrain)
    if model.embankments or not model.holds_under(catalog):
        logs, findings = raised, findings + banks
    elif banks:
        count = int(on_embankments(raised).sum())
        findings.append(
            Finding("model.json", None, "warning", "model_predates_embankments", {"count": count})
        )
    if model.predates(catalog):
        findings.append(Finding("model.json", None, "warning", "model_predates_soils"))

    # From here on, levels are compared as depths below the ground at the foot.
    logs, doubts = _without_contradicted_levels(logs, sites, settings.ground)
    water = water_tables(at_foot(logs), settings.ground)
    if not model.holds_under(catalog):
        model = PinnedModel(
            borings=len(logs),
            tables=tables_behind_model(catalog),
            embankments=True,
            fines_pct=calibrate_fines(logs, catalog),
            water_levels_m=landform_levels(sites, water.depth_m, np.isin(water.origin, _READ)),
        )
    if settings.ground.assumptions == "central" and model.central is None:
        model = model.model_copy(update={"central": calibrate(logs, catalog)})
    screened_out = sites.on_low_landform & ~liquefied_before
    levels_m = estimated_levels(sites, water.depth_m, np.isin(water.origin, _READ), model.water_levels_m)
    estimates_m, lacks_level = {"neighbours": levels_m}, water.origin == "assumed"
    if layers.water_table_m:
        usual_m = np.nan_to_num(levels_m, nan=settings.ground.assumed_water_table_m)
        raster_m, at_stake = layers.water_table_m.at(points), lacks_level & ~screened_out
        estimates_m["raster"], of_raster = checked_levels(logs, raster_m, usual_m, at_stake)
        doubts += of_raster
    return SitedBorings(
        logs=_with_levels(logs, lacks_level, estimates_m),
        log_digests=log_digests,
        sites=sites,
        on_hill=screened_out,
        overrules=np.zeros_like(screened_out),
        is_roughly_screened=screened_out & lacks_fine_landform(area.terrain, points),
        waterfront=layers.walls.governing(points) if layers.walls else None,
        model=model,
        findings=findings + doubts,
    )


def _without_contradicted_levels(
    logs: Logs, sites: Sites, settings: GroundSettings
) -> tuple[Logs, list[Finding]]:
    """Such a log then counts as having no level. A corrected level is never doubted."""
    foot = at_foot(logs)
    water, collar_m = water_tables(foot, settings), foot.borings["elevation_m"].to_numpy()
    usual_m = contradicted_levels(sites, water.depth_m, collar_m, np.isin(water.origin, _READ))
    doubted = ~np.isnan(usual_m) & np.isin(water.origin, ("level", "mud", "dry"))
    findings = [
        logs.finding(
            row,
            "warning",
            "water_doubted",
            depth_m=f"{water.depth_m[row]:.3g}",
            usual_m=f"{usual_m[row]:.2g}",
        )
        for row in np.flatnonzero(doubted).tolist()
    ]
    return replace(logs, water=logs.water[~doubted[logs.water["boring"]]].reset_index(drop=True)), findings


def _with_levels(logs: Logs, lacks_level: Bools, estimates_m: dict[str, Floats]) -> Logs:
    """Adds each kind of estimate to the readings of the borings that lack a level."""
    rows = [
        (row, round(levels_m[row], 2), kind)
        for kind, levels_m in estimates_m.items()
        for row in np.flatnonzero(lacks_level & ~np.isnan(levels_m))
    ]
    return replace(logs, water=by_boring(pd.concat([logs.water, table_of(SCHEMA["water"], rows)])))


def _inside(logs: Logs, grid: Grid, padded: Grid) -> tuple[Bools, list[Finding]]:
    def points(suffix: str) -> Floats:
        return grid.project(logs.borings[f"lon{suffix}"].to_numpy(), logs.borings[f"lat{suffix}"].to_numpy())

    inside, distance_m = padded.distance_outside_m(points("")) == 0, grid.distance_outside_m(points(""))
    swapped = grid.distance_outside_m(points("_if_swapped")) == 0
    return inside, [
        logs.finding(
            row,
            "error",
            "plane_axes_swapped" if swapped[row] else "outside_area",
            distance_km=f"{distance_m[row] / 1000:.0f}",
        )
        for row in np.flatnonzero(~inside).tolist()
    ]
