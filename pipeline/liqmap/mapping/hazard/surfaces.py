"""A scenario's surfaces under its pinned model, which is fitted first where there is none."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from liqmap.base.arrays import Codes, Floats
from liqmap.base.findings import Finding
from liqmap.geotech.indices.calculation import pl_weight
from liqmap.mapping.doubts import ignored_keys, scenario_doubts
from liqmap.mapping.hazard.boring_results import BoringResults
from liqmap.mapping.hazard.lot_ranks import Ballot
from liqmap.mapping.hazard.model import ScenarioModel
from liqmap.mapping.hazard.observations import SurfaceObservations, observe
from liqmap.mapping.hazard.overlays import DrillSite
from liqmap.mapping.hazard.sited_borings import SitedBorings
from liqmap.mapping.indices.definitions import INDICES, RANK
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.settings import MapSettings
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.mapping.shaking.ladder import rung_of
from liqmap.mapping.surface.drilling import landform_weights, suggest_sites
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import fit_model
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.tiles import PL_LAYERS, Raster, TileJob, interpolate_tile, tile_jobs
from liqmap.mapping.surface.validation import cross_validate, lowland_scores

# Gives each job's place among the jobs and what `interpolate_tile` gives for it, in any order.
ComputeTiles = Callable[[Sequence[TileJob]], Iterable[tuple[int, dict[str, Raster]]]]


def one_by_one(jobs: Sequence[TileJob]) -> Iterable[tuple[int, dict[str, Raster]]]:
    return enumerate(map(interpolate_tile, jobs))


@dataclass(frozen=True)
class Surfaces:
    """With no boring to go on, each surface is empty."""

    scenario: Scenario
    shaking: Shaking
    screening: Screening
    settings: SurfaceSettings
    observed: SurfaceObservations
    model: ScenarioModel | None
    doubts: list[Finding]  # about the scenario's settings
    ballot: Ballot | None  # for a housing-lot map

    @property
    def kriged_maps(self) -> list[str]:
        return [name for name in dict.fromkeys(self.scenario.maps) if name != RANK.name]

    @property
    def rungs(self) -> Raster | None:
        """Each cell's shaking, where it varies."""
        if not (field_gal := self.shaking.field_gal):
            return None
        return rung_of(field_gal.within(self.screening.grid), self.shaking.ladder).astype(np.float32)

    def layers(self, index: str, compute_tiles: ComputeTiles) -> dict[str, Raster]:
        """The index on the grid; for PL also its range and chances. NaN where there is no estimate."""
        grid = self.screening.grid
        names = PL_LAYERS if index == PL.name else (index,)
        layers = {name: np.full(grid.shape, np.nan, dtype=np.float32) for name in names}
        if (interpolator := self._interpolator(index)) is None:
            return layers
        tiles = list(tile_jobs(interpolator, self.observed.by_index[index], self.screening, self.rungs))
        for place, computed in compute_tiles([job for _, job in tiles]):
            tile, job = tiles[place]
            for name, cells in computed.items():
                layers[name][tile] = cells.reshape(job.grid.shape)
        return layers

    def validation(self) -> tuple[dict[str, Any], Floats]:
        """The content of validation.json, and the held-out estimate at each boring that was used."""
        if (interpolator := self._interpolator(PL.name)) is None:
            return {"estimator": self.settings.estimator, "borings": 0, "validated": False}, np.empty(0)
        summary, held_out = cross_validate(interpolator, self.observed.by_index[PL.name])
        if summary["validated"]:
            summary["indices"] = {
                name: lowland_scores(own, self.observed.by_index[name])
                for name in self.kriged_maps
                if (own := self._interpolator(name))
            }
            if self.ballot:
                summary[RANK.name] = self.ballot.validation()
        return summary, held_out

    def drill_sites(
        self, layers: dict[str, Raster], hazard: Codes, weights: Raster | None
    ) -> list[DrillSite]:
        if (interpolator := self._interpolator(PL.name)) is None:
            return []
        grid = self.screening.grid
        weights = landform_weights(self.screening) if weights is None else weights
        sites = suggest_sites(interpolator, grid, layers, hazard, weights)
        lon, lat = grid.unproject(sites[["easting", "northing"]].to_numpy()).round(6).T
        rows = sites[["rank", "doubt", "gain"]].round(3).assign(lon=lon, lat=lat).to_dict("records")
        return [DrillSite(**row) for row in rows]

    def _interpolator(self, index: str) -> Interpolator | None:
        if self.model is None or not self.observed.used.any():
            return None
        return Interpolator(INDICES[index].quantity, self.model.surfaces[index], self.settings)


def fit_surfaces(
    results: BoringResults,
    borings: SitedBorings,
    screening: Screening,
    scenario: Scenario,
    shaking: Shaking,
    settings: MapSettings,
    threads: int = 1,
) -> Surfaces:
    """Only what the pinned model lacks for this scenario is fitted."""
    fitted_for, sites = _fitted_for(settings, scenario, shaking, screening.grid.epsg), borings.sites
    model = borings.model.of_scenario(scenario.name, fitted_for)
    if (pga_gal := shaking.at(sites.points)) is not None:
        sites = replace(sites, rung=rung_of(pga_gal, shaking.ladder))
    weight, rules = pl_weight(scenario.conditions), model.short_boring_rules if model else None
    floor, repeats = (model.remainder_floor, model.repeats_soil) if model else (True, True)
    observed = observe(results, sites, borings.on_hill, weight, settings.surface, rules, floor, repeats)
    if observed.used.any():
        fitted = dict(model.surfaces_that_hold) if model else {}
        for index in sorted(observed.by_index.keys() - fitted.keys() - {RANK.name}):
            fitted[index] = fit_model(observed.by_index[index], INDICES[index].quantity, threads)
        model = ScenarioModel(
            fitted_for=fitted_for,
            short_boring_rules=observed.short_boring_rules,
            remainder_floor=floor,
            completes_every_index=True,
            repeats_soil=repeats,
            surfaces=fitted,
        )
    doubts = [*scenario_doubts(scenario, settings.ground, shaking), *ignored_keys(scenario)]
    ballot = None
    if RANK.name in observed.by_index:
        ranks, pl = observed.by_index[RANK.name], observed.by_index[PL.name]
        ballot = Ballot.of(ranks, pl, borings.on_hill[observed.used], settings.surface)
    return Surfaces(scenario, shaking, screening, settings.surface, observed, model, doubts, ballot)


def _fitted_for(settings: MapSettings, scenario: Scenario, shaking: Shaking, epsg: int) -> dict[str, object]:
    """Only what differs from its default, so that a key added by a later version unpins nothing."""
    no_effect = {"name", "title", "maps", "epicentre", "placeholder"}
    return {
        "scenario": scenario.model_dump(mode="json", exclude_defaults=True, exclude=no_effect),
        "ground": settings.ground.model_dump(mode="json", exclude_defaults=True),
        "response": settings.response.model_dump(mode="json", exclude_defaults=True)
        if shaking.record
        else {},
        "epsg": epsg,
        "short_borings": settings.surface.short_borings,
        "ladder_gal": [round(gal, 1) for gal in shaking.ladder],
    } | ({"elevation": True} if settings.has_elevation else {})
