"""Builds one release in a draft folder. `nightly` then seals it, and holds or publishes it.

Inventory → Groundwork (StudyArea, Logs, SitedBorings)
          → for each scenario: BoringResults → Surfaces → ScenarioResult → Exposure → ScenarioSummary
          → Manifest → pages, maps and layers
"""

from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial

from liqmap.base.findings import in_order
from liqmap.inputs.logs.assembly import KnownIds
from liqmap.inputs.own_pages import read_own_pages
from liqmap.inputs.project.loading import Project
from liqmap.mapping.exposure.assets import Assets
from liqmap.mapping.exposure.damage import check_tables
from liqmap.mapping.exposure.tally import tally
from liqmap.mapping.hazard.boring_results import mapped_indices
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.hazard.scenario_map import map_scenario
from liqmap.mapping.hazard.surfaces import fit_surfaces
from liqmap.mapping.places.town import Places
from liqmap.mapping.scenario import Scenario
from liqmap.publish.learning.sections import built_in_names, keep_own_pages
from liqmap.publish.release.describing import ScenarioSummary, summarise
from liqmap.publish.release.identity import identity_of
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.results import (
    write_exposure,
    write_ground,
    write_places,
    write_rasters,
    write_summaries,
    write_tables,
)
from liqmap.runner.draft_manifest import draft_manifest
from liqmap.runner.executor.executor import Executor
from liqmap.runner.executor.pool import give_back_memory
from liqmap.runner.gate import Gate
from liqmap.runner.groundwork import Groundwork, lay_groundwork
from liqmap.runner.inventory import Inventory
from liqmap.runner.store.cache import Cache
from liqmap.runner.store.pins import write_ids
from liqmap.runner.tasks.assessing import assess_borings
from liqmap.runner.tasks.assets import town_assets
from liqmap.runner.tasks.interpolating import compute_tiles
from liqmap.runner.tasks.places import town_places
from liqmap.runner.tasks.products import Task, make_products
from liqmap.runner.tasks.sheets import plan_sheets


@dataclass(frozen=True)
class Build:
    project: Project
    inventory: Inventory
    model: PinnedModel
    ids: KnownIds
    release_id: str
    draft: StoredRelease
    gate: Gate
    cache: Cache
    executor: Executor

    def run(self) -> Manifest:
        project, inventory, draft = self.project, self.inventory, self.draft
        cache, executor = self.cache, self.executor

        own_pages = project.layers.get("publish.learning")
        keep_own_pages(
            draft, read_own_pages(own_pages, built_in_names(project.language)) if own_pages else {}
        )

        # 1. Screen the area, read the logs, and site the borings.
        check_tables(project.catalog)
        ground = lay_groundwork(project, inventory, self.model, self.ids, cache, executor)
        write_ids(draft, ground.ids)
        give_back_memory()

        # 2. Map each scenario, while the streets, addresses, shelters and people are read.
        with (
            executor.meanwhile(partial(self._read_town, ground)) as town,
            executor.meanwhile(
                partial(write_ground, draft, ground.area, ground.borings.logs, project.language)
            ),
        ):
            mapped = [self._map_scenario(scenario, ground, town) for scenario in project.file.scenario]
            places, assets = town.result()
        write_places(draft, places, assets)

        # 3. Describe the release.
        scenarios = {summary.name: summary for summary, _ in mapped}
        identity = identity_of(project, ground.area, places)
        of_scenarios = [finding for summary in scenarios.values() for finding in summary.findings]
        findings = in_order(
            [*ground.findings, *places.findings, *assets.findings, *identity.findings, *of_scenarios]
        )
        manifest = draft_manifest(
            draft, self.release_id, self.gate.baseline, inventory, ground, identity, scenarios, findings
        )
        write_summaries(draft, manifest, scenarios, findings)
        del ground, town, places, assets  # what follows reads the draft's own files

        # 4. Judge it against the current release.
        manifest = self.gate.judged(draft.write_manifest(manifest))

        # 5. Make the pages, the maps on paper, the vector layers and the sheets.
        sheet_tasks = [task for _, tasks in mapped for task in tasks]
        make_products(draft.write_manifest(manifest), self.gate.before, sheet_tasks, executor)
        return manifest

    def _read_town(self, ground: Groundwork) -> tuple[Places, Assets]:
        tools = self.inventory, self.cache, self.executor
        places = town_places(self.project, ground.area.grid, *tools)
        return places, town_assets(self.project, ground.area.screening, places, *tools)

    def _map_scenario(
        self, scenario: Scenario, ground: Groundwork, town: Future[tuple[Places, Assets]]
    ) -> tuple[ScenarioSummary, list[Task]]:
        """Writes one scenario. Its rasters are let go before the next is begun."""
        project, cache, executor = self.project, self.cache, self.executor
        screening, borings, language = ground.area.screening, ground.borings, project.language

        shaking = ground.shaking(scenario)
        settings, batch = ground.calculation(scenario, shaking)
        results = assess_borings(settings, batch, mapped_indices(scenario, batch), cache, executor)
        with executor.stage("fitting"):
            surfaces = fit_surfaces(
                results, borings, screening, scenario, shaking, project.file.of_the_map, executor.workers
            )
        in_tiles = partial(compute_tiles, cache=cache, executor=executor)
        layers, (_, assets) = ground.layers, town.result()
        if layers.drill_weights is None:
            layers = replace(layers, drill_weights=assets.people_by_cell(screening.grid.shape))
        result = map_scenario(surfaces, results, borings, layers, project.catalog, language, in_tiles)

        (self.draft.folder / scenario.name).mkdir()
        with executor.meanwhile(partial(write_rasters, self.draft, result, screening.grid, language)):
            sheet_set = ground.sheets(settings, batch).with_mapped(result.borings)
            sheets = plan_sheets(
                sheet_set, project.file.publish.most_sheets, self.draft, self.gate.before, language
            )
            table = result.borings.assign(sheet=sheets.paths, sheet_digest=sheets.digests)
            write_tables(self.draft, result := replace(result, borings=table))
            if exposure := tally(assets, result, screening, project.catalog):
                write_exposure(self.draft, scenario.name, exposure, language)
            return summarise(result, exposure, screening, project), sheets.tasks
