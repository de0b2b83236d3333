"""The stages that build one release in a draft folder. `nightly` then seals it, and holds or publishes it."""

from liqmap.mapping.scenario import Scenario
from liqmap.publish.release.manifest import Manifest
from liqmap.runner.stages.describing import describe_release, review
from liqmap.runner.stages.groundwork import Groundwork
from liqmap.runner.stages.preparing import prepare_ground, take_own_tables_and_pages
from liqmap.runner.stages.products import make_products
from liqmap.runner.stages.scenarios import (
    StoredScenario,
    assess,
    count_exposure,
    count_ranks,
    fit,
    interpolate,
    store_scenario,
    weigh,
)
from liqmap.runner.stages.town import Town, read_town
from liqmap.runner.stages.workshop import Workshop


def build_release(work: Workshop) -> Manifest:
    take_own_tables_and_pages(work)
    ground = prepare_ground(work)
    town = read_town(work, ground)
    scenarios = [_build_scenario(work, ground, town, scenario) for scenario in work.project.file.scenario]
    manifest = describe_release(work, ground, town, scenarios)
    del ground, town  # what follows reads the draft's own files
    manifest = review(work, manifest)
    make_products(work, scenarios)
    return manifest


def _build_scenario(work: Workshop, ground: Groundwork, town: Town, scenario: Scenario) -> StoredScenario:
    assessed = assess(work, ground, scenario)
    surfaces = fit(work, ground, assessed)
    result = interpolate(work, ground, town, assessed, surfaces)
    exposure = count_exposure(work, ground, town, result)
    ranks = count_ranks(ground, town, result)
    alternatives = weigh(work, ground, assessed, result)
    return store_scenario(work, ground, assessed, result, exposure, ranks, alternatives)
