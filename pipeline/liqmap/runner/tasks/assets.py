"""The town's people, shelters, buildings, pipes and roads on the grid, cached until a layer changes."""

from functools import partial

from liqmap.base.packing import Tables, findings_table
from liqmap.inputs.project.loading import Project
from liqmap.mapping.exposure.assets import Assets
from liqmap.mapping.places.town import Places
from liqmap.mapping.screening.screen import Screening
from liqmap.runner.executor.executor import Executor
from liqmap.runner.inventory import Inventory
from liqmap.runner.store.cache import Cache
from liqmap.runner.tasks.cached import cached_results


def town_assets(
    project: Project,
    screening: Screening,
    places: Places,
    inventory: Inventory,
    cache: Cache,
    executor: Executor,
) -> Assets:
    file, sources = project.file, project.file.sources
    if not (sources.population or sources.buildings or sources.pipes or sources.shelters or sources.basemap):
        return Assets({"findings": findings_table([])})
    layers = {key: digests for key, digests in inventory.layers.items() if key.startswith("sources.")}
    layers.pop("sources.corrections", None)
    key = cache.key(
        "assets", layers, sources, screening.grid, file.screening, project.language, inventory.tables
    )
    task = partial(_gathered, project, screening, places)
    ((_, tables),) = cached_results("places", [key], lambda _: task, cache, executor, "brief")
    return Assets(tables)


def _gathered(project: Project, screening: Screening, places: Places) -> Tables:
    from liqmap.inputs.project.assets import read_asset_layers  # loads geopandas
    from liqmap.mapping.exposure.gathering import gather_assets

    return gather_assets(read_asset_layers(project), screening, places).tables
