"""The stages that all of a project's scenarios share: screen the area, read the logs, site the borings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from liqmap.base.findings import Finding
from liqmap.geotech.assessment import BoringBatch, CalculationSettings
from liqmap.inputs.logs.assembly import KnownIds
from liqmap.inputs.logs.reader import ReadOptions
from liqmap.inputs.project.earthquakes import read_shaking
from liqmap.inputs.project.layers import read_grid_layers
from liqmap.inputs.project.loading import Project
from liqmap.mapping.doubts import project_doubts
from liqmap.mapping.hazard.avs30 import map_avs30
from liqmap.mapping.hazard.calculation import calculation_settings
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.hazard.overruling import overrule_hills
from liqmap.mapping.hazard.sited_borings import SitedBorings, site_borings
from liqmap.mapping.hazard.study_area import StudyArea
from liqmap.mapping.layers import GridLayers
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.from_fault import Avs30
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.publish.sheets.sheet_set import SheetSet
from liqmap.runner.executor.executor import Executor
from liqmap.runner.inventory import Inventory
from liqmap.runner.stages.reading import read_logs
from liqmap.runner.stages.screening import study_area
from liqmap.runner.store.cache import Cache


@dataclass(frozen=True)
class Groundwork:
    project: Project
    area: StudyArea
    layers: GridLayers
    borings: SitedBorings
    findings: list[Finding]
    file_digests: dict[str, str]  # of each document that was read, by source
    ids: KnownIds
    settled: bool  # no file changed between being hashed and being read
    avs30: Avs30 | None  # from the borings, if a scenario needs that

    def shaking(self, scenario: Scenario) -> Shaking:
        return read_shaking(self.project, scenario, self.area.screening, self.avs30)

    def calculation(self, scenario: Scenario, shaking: Shaking) -> tuple[CalculationSettings, BoringBatch]:
        """What is to be computed in this scenario, and at which borings."""
        file, borings = self.project.file, self.borings
        settings = calculation_settings(
            scenario,
            shaking,
            file.ground,
            file.response,
            self.project.catalog,
            borings.model,
        )
        pga_gal = shaking.at(borings.sites.points)
        return settings, BoringBatch(borings.logs, pga_gal, borings.screened_out, borings.waterfront)

    def sheets(
        self, settings: CalculationSettings, batch: BoringBatch, more: Sequence[Finding] = ()
    ) -> SheetSet:
        findings = [*self.findings, *more]
        return SheetSet.of(settings, batch, findings, self.file_digests, self.project.file.synthetic)


def lay_groundwork(
    project: Project,
    inventory: Inventory,
    model: PinnedModel,
    ids: KnownIds,
    cache: Cache,
    executor: Executor,
) -> Groundwork:
    options = ReadOptions(project.catalog, project.file.sources.plane_zone)
    corrections = project.layers.get("sources.corrections")
    screening = executor.in_background(partial(study_area, project, inventory, model.epsg, cache, executor))
    read = read_logs(inventory.log_files, options, corrections, ids, cache, executor)
    area = screening.result()
    intake = read.intake
    layers = read_grid_layers(project, area.grid)
    borings = site_borings(intake.logs, area, layers, project.file.of_the_map, project.catalog, model)
    area, borings = overrule_hills(area, borings, project.file.of_the_map, project.catalog)
    avs30 = None
    if any(scenario.fault and scenario.avs30 is None for scenario in project.file.scenario):
        borings, avs30 = map_avs30(borings, area.screening, project.file.surface, project.catalog)
    findings = [
        *inventory.missing,
        *area.findings,
        *layers.findings,
        *project_doubts(project.file.of_the_map),
        *intake.findings,
        *borings.findings,
    ]
    return Groundwork(
        project, area, layers, borings, findings, intake.digests, intake.ids, read.settled, avs30
    )
