"""What a fault and exposure add to a cold run of Fukui's four municipalities, in CPU time."""

import shutil
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

import liqmap
from liqmap.api.in_project import todays_groundwork, todays_inventory
from liqmap.inputs.project.loading import load_project
from liqmap.mapping.exposure.gathering import gather_assets
from liqmap.mapping.exposure.tally import tally
from liqmap.mapping.hazard.avs30 import map_avs30
from liqmap.mapping.hazard.scenario_map import ScenarioResult, map_scenario
from liqmap.mapping.hazard.surfaces import fit_surfaces
from liqmap.publish.documents.exposure import exposure_conclusions, exposure_details
from liqmap.publish.documents.exposure_workbook import write_exposure_workbook
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.results import write_exposure, write_rasters, write_tables
from liqmap.runner.executor.executor import Executor
from liqmap.runner.stages.assessing import assess_borings
from liqmap.runner.store.cache import Cache

Result = TypeVar("Result")

_PROJECT = """[sources]
borings = "{data}/borings"
landform = "{data}/landform.gpkg"
boundary = "{data}/municipalities.geojson"
addresses = "{data}/addresses"
shelters = "{data}/shelters"
population = "{data}/census/small-areas-2015.shp"
[publish]
most_sheets = 0
most_atlas_sheets = 0
[[scenario]]
name = "default"
method = "jra2017"
pga_gal = 350
[[scenario]]
name = "fault"
method = "jra2017"
motion = "type2"
[scenario.fault]
kind = "crustal"
moment_magnitude = 6.7
trace = [[136.28, 36.0], [136.28, 36.25]]
top_km = 3
width_km = 12
"""


def earthquake(data: Path, work: Path) -> Iterator[str]:
    """A run first loads every library. Each stage is then repeated with no cache and no pinned surface."""
    folder, seconds = work / "earthquake", dict[str, float]()
    folder.mkdir(exist_ok=True)
    (folder / "liqmap.toml").write_text(_PROJECT.format(data=(data / "fukui").as_posix()), encoding="utf-8")
    liqmap.run(folder, force=True)
    shutil.rmtree(work / "earthquake-copy", ignore_errors=True)
    release = StoredRelease(shutil.copytree(liqmap.open_release(folder).folder, work / "earthquake-copy"))
    project = load_project(folder)
    ground = todays_groundwork(project, todays_inventory(project), Executor())
    screening, borings, catalog = ground.area.screening, ground.borings, project.catalog
    borings.model.scenarios.clear()
    borings.model.avs30.clear()

    def timed(stage: str, work: Callable[[], Result]) -> Result:
        started, result = time.process_time(), work()
        seconds[stage] = time.process_time() - started
        return result

    def mapped(name: str) -> ScenarioResult:
        scenario, no_cache = project.scenario(name), Cache(work / "no-cache", read_only=True)
        shaking = ground.shaking(scenario)
        results = assess_borings(*ground.calculation(scenario, shaking), ["pl"], no_cache, Executor())
        surfaces = fit_surfaces(results, borings, screening, scenario, shaking, project.file)
        result = map_scenario(surfaces, results, borings, ground.layers, catalog, "ja")
        write_rasters(release, result, screening.grid, "ja")
        write_tables(release, result)
        return result

    def counted() -> None:
        exposure = tally(assets, result, screening, catalog)
        write_exposure(release, "default", exposure, "ja")
        for make in (write_exposure_workbook, exposure_details, exposure_conclusions):
            make(release, "default")

    result = timed("uniform", partial(mapped, "default"))
    timed("fault", partial(mapped, "fault"))
    timed("avs30", partial(map_avs30, borings, screening, project.file.surface, catalog))
    assets = timed("placing", partial(gather_assets, project, screening, release.places))
    timed("counting", counted)
    added = seconds["fault"] + seconds["avs30"] - seconds["uniform"]
    yield ", ".join(f"{stage} {value:.2f} s" for stage, value in seconds.items())
    yield f"a fault in place of one acceleration adds {added:.1f} s (target 5)"
    yield f"exposure adds {seconds['placing'] + seconds['counting']:.1f} s (target 2)"
    people = sum(own["people"] for own in release.scenarios["default"].exposure.values())
    yield f"{people:,.0f} people (the census has 404,796)"
