"""The steps from a town's logs to its surfaces, with no cache, worker or output."""

from types import SimpleNamespace

from liqmap.api.reading import take_in
from liqmap.geotech.assessment import BoringBatch
from liqmap.inputs.project.layers import read_area_layers
from liqmap.inputs.project.loading import load_project
from liqmap.mapping.hazard.boring_results import calculate_batch
from liqmap.mapping.hazard.calculation import calculation_settings
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.hazard.sited_borings import site_borings
from liqmap.mapping.hazard.study_area import screen_area
from liqmap.mapping.hazard.surfaces import fit_surfaces
from liqmap.mapping.layers import GridLayers
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.runner.executor.executor import Executor


def screened(town):
    project = load_project(town.folder)
    return screen_area(read_area_layers(project), project.file.grid, project.file.screening, project.catalog)


def sited(town, area=None, **model):
    project = load_project(town.folder)
    logs = take_in(town.folder / "logs", None, None, project.catalog, Executor()).logs
    area, model = area or screened(town), PinnedModel(**model)
    return site_borings(logs, area, GridLayers(), project.file.of_the_map, project.catalog, model)


def in_memory(town):
    project, area = load_project(town.folder), screened(town)
    file, catalog, scenario, borings = (
        project.file,
        project.catalog,
        project.scenario(None),
        sited(town, area),
    )
    settings = calculation_settings(scenario, Shaking(), file.ground, file.response, catalog, PinnedModel())
    results = calculate_batch(settings, BoringBatch(borings.logs, None, borings.screened_out, None), ["pl"])
    surfaces = fit_surfaces(results, borings, area.screening, scenario, Shaking(), file.of_the_map)
    return SimpleNamespace(surfaces=surfaces, results=results, borings=borings, catalog=catalog)
