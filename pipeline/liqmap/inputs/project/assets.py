"""Reads the people, buildings and pipes that a project file names."""

import pandas as pd

from liqmap.base.findings import Finding
from liqmap.inputs.layers.areas import read_boundary
from liqmap.inputs.places.assets import read_buildings, read_pipes, read_population
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.places import worth_telling
from liqmap.mapping.exposure.gathering import AssetLayer, AssetLayers


def read_asset_layers(project: Project) -> AssetLayers:
    sources = project.file.sources
    findings: list[Finding] = []
    report = findings.append
    boundary = buildings = population = pipes = None
    if sources.boundary:
        path = project.path(sources.boundary)
        boundary = read_boundary(path, sources.district_column, language=project.language)
    if paths := list(map(project.path, sources.buildings)):
        frames = (read_buildings(path, sources.buildings_column, report) for path in paths)
        buildings = AssetLayer(pd.concat(frames), paths[0])
    if paths := list(map(project.path, sources.population)):
        population = AssetLayer(read_population(paths, sources.population_column, report), paths[0])
    if paths := list(map(project.path, sources.pipes)):
        frames = (read_pipes(path, sources.pipes_column, report) for path in paths)
        pipes = AssetLayer(pd.concat(frames), paths[0])
    has_addresses = bool(sources.addresses)
    return AssetLayers(boundary, buildings, population, pipes, has_addresses, worth_telling(findings))
