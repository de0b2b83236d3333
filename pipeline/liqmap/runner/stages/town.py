"""The town's streets, addresses, shelters and people, cached until one of their layers changes."""

from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial

from liqmap.base.grid import Grid
from liqmap.base.packing import Tables, findings_table
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.places import read_place_layers
from liqmap.mapping.exposure.assets import Assets
from liqmap.mapping.places.town import Places, arrange_places
from liqmap.mapping.screening.screen import Screening
from liqmap.publish.results import write_places
from liqmap.publish.web.line_pieces import web_line_tables
from liqmap.runner.stages.cached import cached_result
from liqmap.runner.stages.groundwork import Groundwork
from liqmap.runner.stages.workshop import Workshop

_OF_PLACES = ("sources.basemap", "sources.addresses", "sources.shelters", "sources.boundary")


@dataclass(frozen=True)
class Town:
    """It is read while the borings are assessed. Asking for a part waits for the reading."""

    reading: Future[tuple[Places, Assets]]

    @property
    def places(self) -> Places:
        return self.reading.result()[0]

    @property
    def assets(self) -> Assets:
        return self.reading.result()[1]


def read_town(work: Workshop, ground: Groundwork) -> Town:
    return Town(work.executor.in_background(partial(_read, work, ground.area.screening)))


def _read(work: Workshop, screening: Screening) -> tuple[Places, Assets]:
    places = _places(work, screening.grid)
    assets = _assets(work, screening, places)
    write_places(work.draft, places, assets)
    return places, assets


def _places(work: Workshop, grid: Grid) -> Places:
    inventory = work.gate.inventory
    layers = {key: digests for key, digests in inventory.layers.items() if key.startswith(_OF_PLACES)}
    key = work.cache.key("places", layers, grid, inventory.tables["basemap-kinds"])
    task = partial(_arranged, work.project, grid)
    return Places(
        cached_result("places", key, task, work.cache, work.executor, "local" if layers else "threads")
    )


def _arranged(project: Project, grid: Grid) -> Tables:
    places = arrange_places(read_place_layers(project, grid), grid)
    return {**places.tables, **web_line_tables(places, grid)}


def _assets(work: Workshop, screening: Screening, places: Places) -> Assets:
    project, inventory, sources = work.project, work.gate.inventory, work.project.file.sources
    if not (sources.population or sources.buildings or sources.pipes or sources.shelters or sources.basemap):
        return Assets({"findings": findings_table([])})
    layers = {key: digests for key, digests in inventory.layers.items() if key.startswith("sources.")}
    layers.pop("sources.corrections", None)
    settings = sources, screening.grid, project.file.screening, project.language
    key = work.cache.key("assets", layers, settings, inventory.tables)
    task = partial(_gathered, project, screening, places)
    return Assets(cached_result("places", key, task, work.cache, work.executor, "threads"))


def _gathered(project: Project, screening: Screening, places: Places) -> Tables:
    from liqmap.inputs.project.assets import read_asset_layers  # loads geopandas
    from liqmap.mapping.exposure.gathering import gather_assets

    return gather_assets(read_asset_layers(project), screening, places).tables
