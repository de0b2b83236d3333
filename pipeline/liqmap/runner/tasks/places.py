"""The town's places, read in a worker and cached until one of their layers changes."""

from functools import partial

from liqmap.base.grid import Grid
from liqmap.base.packing import Tables
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.places import read_place_layers
from liqmap.mapping.places.town import Places, arrange_places
from liqmap.publish.web.line_pieces import web_line_tables
from liqmap.runner.executor.executor import Executor
from liqmap.runner.inventory import Inventory
from liqmap.runner.store.cache import Cache
from liqmap.runner.tasks.cached import cached_results

_LAYER_KEYS = ("sources.basemap", "sources.addresses", "sources.shelters", "sources.boundary")


def town_places(
    project: Project, grid: Grid, inventory: Inventory, cache: Cache, executor: Executor
) -> Places:
    layers = {key: digests for key, digests in inventory.layers.items() if key.startswith(_LAYER_KEYS)}
    key = cache.key("places", layers, grid, inventory.tables["basemap-kinds"])
    task = partial(_arranged, project, grid)
    ((_, tables),) = cached_results(
        "places", [key], lambda _: task, cache, executor, "local" if layers else "brief"
    )
    return Places(tables)


def _arranged(project: Project, grid: Grid) -> Tables:
    places = arrange_places(read_place_layers(project, grid), grid)
    return {**places.tables, **web_line_tables(places, grid)}
