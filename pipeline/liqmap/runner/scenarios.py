"""One scenario from end to end: calculate, fit or reuse the model, interpolate, classify, validate, write."""

import json
import logging
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from liqmap.arrays import Codes, Floats
from liqmap.findings import Finding
from liqmap.ground.columns import GroundModel
from liqmap.indices.calculation import pl_weight
from liqmap.indices.potential import PL_LIMITS
from liqmap.messages import say
from liqmap.methods import METHODS
from liqmap.project.loading import Project
from liqmap.project.schema import Scenario
from liqmap.publish.rasters import write_raster
from liqmap.publish.release import StoredRelease
from liqmap.publish.wording import describe, stated_conditions
from liqmap.runner.calculating import Calculated, calculate_borings
from liqmap.runner.cases import Recipe, Subjects
from liqmap.runner.mapping import Evidence, empty_layers, gather_evidence, interpolate
from liqmap.runner.placing import Borings
from liqmap.runner.shaking import Shaking, farthest_liquefaction, shaking_of
from liqmap.runner.workers import Workers
from liqmap.screening.screen import Screening
from liqmap.store.cache import Cache
from liqmap.store.pins import PinnedModel, ScenarioModel
from liqmap.surface.classes import LAND_CLASSES, cells_by_district, classify
from liqmap.surface.drilling import landform_weights, suggest_sites
from liqmap.surface.estimators import Interpolator
from liqmap.surface.fitting import LEAST_TO_FIT, fit_model
from liqmap.surface.ladder import rung_of
from liqmap.surface.quantities import QUANTITIES
from liqmap.surface.tiles import Raster
from liqmap.surface.validation import cross_validate
from liqmap.surface.waterfront import flow_classes

_log = logging.getLogger("liqmap")
_FLOW_INDEX = "flow_thickness_m"


def recipe_of(
    project: Project, scenario: Scenario, borings: Borings, shaking: Shaking, pinned: PinnedModel
) -> tuple[Recipe, Subjects]:
    settings, conditions = project.file.ground, scenario.conditions
    table = METHODS[conditions.method].soil_table(conditions)
    fines_pct = pinned.fines_pct if settings.calibrate_fines and table == "soils" else {}
    ground = GroundModel(settings, project.catalog, fines_pct, table, scenario.water_rise_m)
    recipe = Recipe(
        ground, conditions, shaking.ladder, shaking.record, project.file.response if shaking.record else None
    )
    waterfront = borings.walls.governing(borings.sites.points) if borings.walls else None
    return recipe, Subjects(borings.logs, shaking.at_borings_gal, borings.screened_out, waterfront)


@dataclass(frozen=True)
class MappedScenario:
    about: dict[str, Any]  # its entry in the manifest
    borings: pd.DataFrame
    model: ScenarioModel | None
    findings: list[Finding]
    recipe: Recipe
    subjects: Subjects
    shaking_words: str | None


@dataclass(frozen=True)
class Mapper:
    project: Project
    screening: Screening
    borings: Borings
    pinned: PinnedModel
    release: StoredRelease
    cache: Cache
    workers: Workers

    def map(self, scenario: Scenario) -> MappedScenario:
        project, borings, name = self.project, self.borings, scenario.name
        (self.release.folder / name).mkdir()
        maps = list(dict.fromkeys(scenario.maps))
        shaking = shaking_of(project, scenario, self.screening, borings.sites.points)
        recipe, subjects = recipe_of(project, scenario, borings, shaking, self.pinned)
        results = calculate_borings(
            recipe, subjects, ["pl", *maps, *[_FLOW_INDEX] * bool(borings.walls)], self.cache, self.workers
        )
        self.release.write_table(f"{name}/tests", results.tests)

        evidence, model = self._evidence_and_model(scenario, shaking, results)
        layers = self._surface("pl", evidence, model, shaking)
        hazard = classify(layers["pl"], self.screening)
        drill_sites = self._drill_sites(model, layers, hazard)
        layers.pop("spread")
        self._write(name, layers | {"hazard": hazard})
        del layers
        for index in maps:
            values = self._surface(index, evidence, model, shaking)[index]
            self._write(name, {index: np.floor(values + 0.5) if index == "rank" else values})
        if borings.walls:
            thickness_m = self._surface(_FLOW_INDEX, evidence, model, shaking)[_FLOW_INDEX]
            self._write(name, {"flow": flow_classes(borings.walls, self.screening.grid, hazard, thickness_m)})
        table = self._boring_table(results, evidence, self._validate(name, evidence, model))

        farthest = farthest_liquefaction(scenario, self.screening)
        findings = [*results.findings, *self._findings(name, table, shaking, model, farthest)]
        rests_on = (*shaking.rests_on, *["farthest_liquefaction"] * bool(farthest))
        levels = results.evidence | {item: project.catalog.evidence(item) for item in rests_on}
        about = {
            "title": scenario.title,
            "description": describe(scenario.conditions, project.language, shaking.words),
            "notes": self._notes(scenario, levels, findings, farthest),
            "conditions": stated_conditions(scenario.conditions) | {"water_rise_m": scenario.water_rise_m},
            "evidence": levels,
            "maps": maps,
            "flow": bool(borings.walls),
            "borings_used": int(evidence.used.sum()),
            **self._areas(hazard),
            "drill_sites": drill_sites,
            "farthest_liquefaction": farthest,
        }
        return MappedScenario(about, table, model, findings, recipe, subjects, shaking.words)

    def _evidence_and_model(
        self, scenario: Scenario, shaking: Shaking, results: Calculated
    ) -> tuple[Evidence, ScenarioModel | None]:
        file, sites = self.project.file, self.borings.sites
        # Only what differs from its default, so that a key added by a later version unpins nothing.
        fitted_for: dict[str, object] = {
            "scenario": scenario.model_dump(
                mode="json", exclude_defaults=True, exclude={"name", "title", "maps", "epicentre"}
            ),
            "ground": file.ground.model_dump(mode="json", exclude_defaults=True),
            "response": file.response.model_dump(mode="json", exclude_defaults=True)
            if shaking.record
            else {},
            "epsg": self.screening.grid.epsg,
            "short_borings": file.surface.short_borings,
            "ladder_gal": [round(gal, 1) for gal in shaking.ladder],
        }
        old = self.pinned.scenarios.get(scenario.name)
        old = old if old and old.fitted_for == fitted_for else None
        if shaking.at_borings_gal is not None:
            sites = replace(sites, rung=rung_of(shaking.at_borings_gal, shaking.ladder))
        rules = old.short_boring_rules if old else None
        evidence = gather_evidence(
            results, sites, self.borings.screened_out, pl_weight(scenario.conditions), file.surface, rules
        )
        if not evidence.used.any():
            return evidence, old
        surfaces = dict(old.surfaces) if old else {}
        for index in sorted(evidence.observed.keys() - surfaces.keys()):
            self.workers.progress("fitting", 0, 1)
            surfaces[index] = fit_model(evidence.observed[index], QUANTITIES[index], self.workers.count)
            self.workers.progress("fitting", 1, 1)
        return evidence, ScenarioModel(
            fitted_for=fitted_for, short_boring_rules=evidence.rules, surfaces=surfaces
        )

    def _interpolator(self, index: str, model: ScenarioModel) -> Interpolator:
        return Interpolator(QUANTITIES[index], model.surfaces[index], self.project.file.surface)

    def _surface(
        self, index: str, evidence: Evidence, model: ScenarioModel | None, shaking: Shaking
    ) -> dict[str, Raster]:
        if model is None or not evidence.used.any():
            return empty_layers(index, self.screening)
        layers, computed, tiles = interpolate(
            self._interpolator(index, model),
            evidence.observed[index],
            self.screening,
            shaking.cell_rung,
            self.cache,
            self.workers,
        )
        _log.info("Interpolated %d of %d tiles of %s", computed, tiles, index)
        return layers

    def _write(self, scenario: str, layers: dict[str, Any]) -> None:
        for name, values in layers.items():
            write_raster(
                self.release.folder / scenario / f"{name}.tif",
                values,
                self.screening.grid,
                self.project.language,
            )

    @cached_property
    def _stakes(self) -> Raster:
        sources = self.project.file.sources
        if not sources.drill_weights:
            return landform_weights(self.screening)
        from liqmap.ingest.fields import read_stakes

        return read_stakes(
            self.project.path(sources.drill_weights), self.screening.grid, sources.drill_weights_column
        )

    def _drill_sites(
        self, model: ScenarioModel | None, layers: dict[str, Raster], hazard: Codes
    ) -> list[dict[str, Any]]:
        if model is None:
            return []
        sites = suggest_sites(
            self._interpolator("pl", model), self.screening.grid, layers, hazard, self._stakes
        )
        lon, lat = self.screening.grid.unproject(sites[["easting", "northing"]].to_numpy()).round(6).T
        return list(sites[["rank", "doubt", "gain"]].round(3).assign(lon=lon, lat=lat).to_dict("records"))

    def _validate(self, scenario: str, evidence: Evidence, model: ScenarioModel | None) -> Floats:
        summary, held_out = (
            {"estimator": self.project.file.surface.estimator, "borings": 0, "validated": False},
            np.empty(0),
        )
        if model is not None and evidence.used.any():
            summary, held_out = cross_validate(self._interpolator("pl", model), evidence.observed["pl"])
        (self.release.folder / scenario / "validation.json").write_text(
            json.dumps(summary, indent=1), encoding="utf-8"
        )
        return held_out

    def _boring_table(self, results: Calculated, evidence: Evidence, held_out: Floats) -> pd.DataFrame:
        sites, observed = self.borings.sites, evidence.observed["pl"]

        def of_all(values: Floats) -> Floats:
            spread = np.full(len(sites), np.nan)
            spread[evidence.used] = values
            return spread

        return results.borings.assign(
            landform=np.array([unit.key for unit in sites.units], dtype=object)[sites.unit],
            landform_name=np.array([unit.name(self.project.language) for unit in sites.units], dtype=object)[
                sites.unit
            ],
            pl_mapped=of_all(observed.sites.at_own_rung(observed.values)),
            pl_held_out=of_all(held_out).round(3),
            pl_on_low_landform=self.borings.screened_out & (results.borings["pl"] > PL_LIMITS[1]),
            doubt=of_all(observed.doubt),
            easting=sites.points[:, 0],
            northing=sites.points[:, 1],
            unit=sites.unit,
            digest=self.borings.digests,
        )

    def _findings(
        self,
        name: str,
        table: pd.DataFrame,
        shaking: Shaking,
        model: ScenarioModel | None,
        farthest: dict[str, Any] | None,
    ) -> list[Finding]:
        logs = self.borings.logs
        findings = [
            logs.finding(
                row, "warning", "pl_on_low_landform", pl=f"{pl:.1f}", landform=landform, scenario=name
            )
            for row, pl, landform in table.loc[
                table["pl_on_low_landform"], ["pl", "landform_name"]
            ].itertuples()
        ]
        if shaking.at_borings_gal is not None:
            findings += [
                logs.finding(row, "warning", "no_shaking", scenario=name)
                for row in np.flatnonzero(np.isnan(shaking.at_borings_gal)).tolist()
            ]
        of_map: dict[str, dict[str, object]] = {}
        if model is None or table["pl"].isna().all():
            of_map["no_borings"] = {}
        elif model.surfaces["pl"].borings < LEAST_TO_FIT:
            of_map["few_borings"] = {"count": model.surfaces["pl"].borings, "least": LEAST_TO_FIT}
        if farthest and farthest["share_beyond"]:
            of_map["beyond_farthest_liquefaction"] = {
                "radius_km": farthest["radius_km"],
                "share": f"{farthest['share_beyond']:.0%}",
            }
        return findings + [
            Finding("liqmap.toml", None, "warning", code, details | {"scenario": name})
            for code, details in of_map.items()
        ]

    def _notes(
        self,
        scenario: Scenario,
        levels: dict[str, Any],
        findings: list[Finding],
        farthest: dict[str, Any] | None,
    ) -> list[str]:
        """What a reader of the map itself must be told. It is published, so it names no boring."""
        language, quantile = self.project.language, self.project.file.surface.classify_quantile
        codes = {finding.code for finding in findings}
        behind_pl = (
            scenario.method,
            "cw_level1",
            "khk_cw",
            "housing_national",
            "soil_curves",
            scenario.intensity_conversion,
        )
        notes: dict[str, dict[str, object] | None] = {
            "provisional": {} if any(levels.get(item) == "provisional" for item in behind_pl) else None,
            "water_rise": {"rise_m": f"{scenario.water_rise_m:g}"} if scenario.water_rise_m else None,
            "cautious": {"percentile": f"{100 * quantile:g}"} if quantile else None,
            "farthest": {key: farthest[key] for key in ("radius_km", "magnitude")} if farthest else None,
            **{code: {} for code in ("no_borings", "few_borings", "pl_on_low_landform") if code in codes},
        }
        return [
            say(f"map.notes.{key}", language, **details)
            for key, details in notes.items()
            if details is not None
        ]

    def _areas(self, hazard: Codes) -> dict[str, Any]:
        by_district = cells_by_district(hazard, self.screening) * self.screening.grid.cell_area_km2

        def by_class(areas: Floats) -> dict[str, float]:
            return dict(zip(map(str, LAND_CLASSES), areas.round(6).tolist(), strict=True))

        districts = [
            {"name": name, "area_km2": by_class(areas)}
            for name, areas in zip(self.screening.districts, by_district, strict=True)
        ]
        return {
            "area_km2": by_class(by_district.sum(axis=0)),
            "districts": districts if any(self.screening.districts) else [],
        }
