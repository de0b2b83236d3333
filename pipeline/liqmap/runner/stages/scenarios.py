"""The stages of one scenario. Its rasters are let go before the next is begun."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from liqmap.geotech.assessment import BoringBatch, CalculationSettings
from liqmap.mapping.exposure.by_rank import tally_ranks
from liqmap.mapping.exposure.tally import Exposure, tally
from liqmap.mapping.hazard.alternative import Alternative
from liqmap.mapping.hazard.boring_results import BoringResults, mapped_indices
from liqmap.mapping.hazard.choices import weigh_choices
from liqmap.mapping.hazard.scenario_map import ScenarioResult, map_scenario
from liqmap.mapping.hazard.surfaces import Surfaces, fit_surfaces
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.mapping.surface.classes import lot_classes
from liqmap.publish.release.describing import ScenarioSummary, summarise
from liqmap.publish.results import write_exposure, write_ranks, write_rasters, write_tables
from liqmap.runner.stages.assessing import assess_borings
from liqmap.runner.stages.groundwork import Groundwork
from liqmap.runner.stages.interpolating import compute_tiles
from liqmap.runner.stages.sheets import plan_sheets
from liqmap.runner.stages.town import Town
from liqmap.runner.stages.workshop import Workshop


@dataclass(frozen=True)
class AssessedScenario:
    scenario: Scenario
    shaking: Shaking
    settings: CalculationSettings
    batch: BoringBatch
    results: BoringResults


@dataclass(frozen=True)
class StoredScenario:
    summary: ScenarioSummary
    sheet_tasks: list[Callable[[], None]]  # they run among the other products


def assess(work: Workshop, ground: Groundwork, scenario: Scenario) -> AssessedScenario:
    shaking = ground.shaking(scenario)
    settings, batch = ground.calculation(scenario, shaking)
    results = assess_borings(settings, batch, mapped_indices(scenario, batch), work.cache, work.executor)
    return AssessedScenario(scenario, shaking, settings, batch, results)


def fit(work: Workshop, ground: Groundwork, assessed: AssessedScenario) -> Surfaces:
    with work.executor.stage("fitting"):
        return fit_surfaces(
            assessed.results,
            ground.borings,
            ground.area.screening,
            assessed.scenario,
            assessed.shaking,
            work.project.file.of_the_map,
            work.executor.workers,
        )


def interpolate(
    work: Workshop, ground: Groundwork, town: Town, assessed: AssessedScenario, surfaces: Surfaces
) -> ScenarioResult:
    project, layers = work.project, ground.layers
    if layers.drill_weights is None:
        layers = replace(layers, drill_weights=town.assets.people_by_cell(ground.area.grid.shape))
    in_tiles = partial(compute_tiles, cache=work.cache, executor=work.executor)
    return map_scenario(
        surfaces, assessed.results, ground.borings, layers, project.catalog, project.language, in_tiles
    )


def weigh(
    work: Workshop, ground: Groundwork, assessed: AssessedScenario, result: ScenarioResult
) -> list[Alternative]:
    def prepare(scenario: Scenario) -> tuple[CalculationSettings, BoringBatch]:
        if scenario is assessed.scenario:
            return assessed.settings, assessed.batch
        return ground.calculation(scenario, ground.shaking(scenario))

    own_pl = assessed.results.ground["pl"].to_numpy()
    return weigh_choices(result, own_pl, ground.area.grid, prepare, work.project.catalog)


def count_exposure(work: Workshop, ground: Groundwork, town: Town, result: ScenarioResult) -> Exposure | None:
    return tally(town.assets, result, ground.area.screening, work.project.catalog)


def count_ranks(ground: Groundwork, town: Town, result: ScenarioResult) -> pd.DataFrame | None:
    if (ranks := result.rasters.get("rank")) is None:
        return None
    return tally_ranks(town.assets, lot_classes(ranks, result.hazard), ground.area.screening)


def store_scenario(
    work: Workshop,
    ground: Groundwork,
    assessed: AssessedScenario,
    result: ScenarioResult,
    exposure: Exposure | None,
    ranks: pd.DataFrame | None,
    alternatives: list[Alternative],
) -> StoredScenario:
    project, draft, language = work.project, work.draft, work.project.language
    (draft.folder / result.scenario.name).mkdir()
    work.executor.in_background(partial(write_rasters, draft, result, ground.area.grid, language))
    left_out = [finding for finding in result.findings if finding.code == "mostly_assumed_n"]
    sheet_set = ground.sheets(assessed.settings, assessed.batch, left_out).with_mapped(result.borings)
    sheets = plan_sheets(sheet_set, project.file.publish.most_sheets, draft, work.gate.before, language)
    result = replace(result, borings=result.borings.assign(sheet=sheets.paths, sheet_digest=sheets.digests))
    write_tables(draft, result)
    if exposure:
        write_exposure(draft, result, exposure, language)
    if ranks is not None:
        write_ranks(draft, result.scenario.name, ranks, language)
    summary = summarise(result, exposure, ranks, alternatives, ground.area.screening, project)
    work.executor.wait()
    return StoredScenario(summary, sheets.tasks)
