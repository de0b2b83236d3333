"""A scenario's map, whole and in memory: its rasters, its borings, and how far it can be trusted."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from liqmap.base.arrays import Codes, Floats
from liqmap.base.catalog import Catalog, Evidence
from liqmap.base.findings import Finding
from liqmap.base.messages import Language
from liqmap.geotech.indices.farthest_liquefaction import radius_km
from liqmap.geotech.indices.potential import PL_LIMITS
from liqmap.mapping.hazard.boring_results import BoringResults
from liqmap.mapping.hazard.model import ScenarioModel
from liqmap.mapping.hazard.overlays import DrillSite, FarthestLiquefaction
from liqmap.mapping.hazard.scenario_findings import map_findings, soft_hill_findings, untested_findings
from liqmap.mapping.hazard.sited_borings import SitedBorings
from liqmap.mapping.hazard.surfaces import ComputeTiles, Surfaces, one_by_one
from liqmap.mapping.indices.definitions import FLOW_THICKNESS, INDICES
from liqmap.mapping.layers import GridLayers
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.mapping.surface.classes import Hazard, classify
from liqmap.mapping.surface.tiles import Raster
from liqmap.mapping.surface.waterfront import flow_classes

_MOST_SAMPLED_CELLS = 20_000


@dataclass(frozen=True)
class ScenarioResult:
    scenario: Scenario
    shaking: Shaking
    hazard: Codes
    rasters: dict[str, Raster | Codes]  # the others, by their public names
    borings: pd.DataFrame
    points: pd.DataFrame  # the borings' values by depth
    validation: dict[str, Any]  # the content of validation.json
    drill_sites: list[DrillSite]
    farthest_liquefaction: FarthestLiquefaction | None
    model: ScenarioModel | None
    evidence: dict[str, Evidence]
    findings: list[Finding]


def map_scenario(
    surfaces: Surfaces,
    results: BoringResults,
    borings: SitedBorings,
    layers: GridLayers,
    catalog: Catalog,
    language: Language,
    compute_tiles: ComputeTiles = one_by_one,
) -> ScenarioResult:
    scenario, screening = surfaces.scenario, surfaces.screening
    of_pl = surfaces.layers("pl", compute_tiles)
    hazard = classify(of_pl["pl"], screening)
    drill_sites = surfaces.drill_sites(of_pl, hazard, layers.drill_weights)
    del of_pl["spread"]
    rasters: dict[str, Raster | Codes] = {**of_pl, **surfaces.shaking.rasters(screening.grid, screening.land)}
    pga_gal = rasters.get("pga_gal", np.array(surfaces.shaking.uniform_gal or scenario.pga_gal or np.nan))
    for name in surfaces.kriged_maps:
        values = INDICES[name].in_step_with_pl(
            surfaces.layers(name, compute_tiles)[name], of_pl["pl"], pga_gal
        )
        rasters[name] = np.where(hazard == Hazard.NOT_ASSESSED, np.float32(np.nan), values)
    if surfaces.ballot:
        rasters |= surfaces.ballot.layers(screening, hazard, surfaces.rungs)
    if layers.walls:
        thickness_m = surfaces.layers(FLOW_THICKNESS.name, compute_tiles)[FLOW_THICKNESS.name]
        rasters["flow"] = flow_classes(layers.walls, screening.grid, hazard, thickness_m)

    validation, held_out = surfaces.validation()
    table = _boring_table(results, borings, surfaces, held_out, language)
    farthest, rests_on = _farthest_liquefaction(scenario, screening), list(surfaces.shaking.rests_on)
    if farthest:
        rests_on.append("farthest_liquefaction")
    findings = [
        *results.findings,
        *soft_hill_findings(borings, table, scenario.name),
        *untested_findings(borings, table[results.ground["pl"].notna()], scenario.name),
        *map_findings(surfaces, farthest),
    ]
    return ScenarioResult(
        scenario=scenario,
        shaking=surfaces.shaking,
        hazard=hazard,
        rasters=rasters,
        borings=table,
        points=results.points,
        validation=validation,
        drill_sites=drill_sites,
        farthest_liquefaction=farthest,
        model=surfaces.model,
        evidence=results.evidence | {item: catalog.evidence(item) for item in rests_on},
        findings=findings,
    )


def _boring_table(
    results: BoringResults, borings: SitedBorings, surfaces: Surfaces, held_out: Floats, language: Language
) -> pd.DataFrame:
    """Each boring's own results, and its part in the map."""
    sites, observed = borings.sites, surfaces.observed.by_index["pl"]

    def for_every_boring(of_those_used: Floats) -> Floats:
        values = np.full(len(sites), np.nan)
        values[surfaces.observed.used] = of_those_used
        return values

    names = np.array([unit.name(language) for unit in sites.units], dtype=object)
    return results.borings.assign(
        landform=sites.keys,
        landform_name=names[sites.unit],
        pl_mapped=for_every_boring(observed.sites.at_own_rung(observed.values)),
        pl_held_out=for_every_boring(held_out).round(3),
        pl_on_low_landform=borings.on_hill & (results.borings["pl"] > PL_LIMITS[1]),
        doubt=for_every_boring(observed.extra_variance),  # the name that stored releases have
        known_m=for_every_boring(surfaces.observed.believed_m),
        easting=sites.points[:, 0],
        northing=sites.points[:, 1],
        unit=sites.unit,
        digest=borings.log_digests,
    )


def _farthest_liquefaction(scenario: Scenario, screening: Screening) -> FarthestLiquefaction | None:
    if scenario.epicentre is None:
        return None
    (lon, lat), radius = scenario.epicentre, radius_km(scenario.magnitude)
    ends = Geod(ellps="GRS80").fwd(
        np.full(360, lon), np.full(360, lat), np.arange(360.0), np.full(360, radius * 1000)
    )
    ring = np.column_stack(ends[:2]).round(5)
    step = max(1, int(np.sqrt(screening.land.size / _MOST_SAMPLED_CELLS)))
    rows, columns = np.nonzero(screening.land[::step, ::step])
    land = screening.grid.unproject(screening.grid.centres(rows * step, columns * step))
    within = shapely.contains_xy(shapely.Polygon(ring), land)
    return FarthestLiquefaction(
        epicentre=(lon, lat),
        magnitude=scenario.magnitude,
        radius_km=round(radius, 1),
        share_beyond=round(float((~within).sum() / max(len(within), 1)), 3),
        ring=[*ring.tolist(), ring[0].tolist()],
    )
