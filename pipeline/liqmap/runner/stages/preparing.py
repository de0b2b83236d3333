"""The first stages of a build, with what they store."""

from functools import partial

from liqmap.inputs.own_pages import read_own_pages
from liqmap.mapping.exposure.damage import check_tables
from liqmap.publish.learning.sections import built_in_names, keep_own_pages
from liqmap.publish.results import write_ground
from liqmap.runner.executor.pool import give_back_memory
from liqmap.runner.stages.groundwork import Groundwork, lay_groundwork
from liqmap.runner.stages.workshop import Workshop
from liqmap.runner.store.pins import write_ids


def take_own_tables_and_pages(work: Workshop) -> None:
    """They are used last of all, and a fault in them should stop a run before its work."""
    project = work.project
    folder = project.layers.get("publish.learning")
    keep_own_pages(work.draft, read_own_pages(folder, built_in_names(project.language)) if folder else {})
    check_tables(project.catalog)


def prepare_ground(work: Workshop) -> Groundwork:
    """Screen the area, read the logs, and site the borings."""
    project, executor = work.project, work.executor
    ground = lay_groundwork(project, work.gate.inventory, work.model, work.ids, work.cache, executor)
    write_ids(work.draft, ground.ids)
    give_back_memory()
    executor.in_background(
        partial(write_ground, work.draft, ground.area, ground.borings.logs, project.language)
    )
    return ground
