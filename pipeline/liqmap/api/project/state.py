"""How a project's last run ended, and whether its inputs have changed since."""

from pathlib import Path

from liqmap.inputs.project.loading import load_project
from liqmap.runner.inventory import take_inventory
from liqmap.runner.store.shelf import Shelf
from liqmap.runner.store.status import LOG_FOLDER as LOG_FOLDER
from liqmap.runner.store.status import read_status as read_status


def todays_inputs_digest(folder: Path) -> str:
    """With no current release to excuse it, any missing folder of logs is an error."""
    return take_inventory(load_project(folder), None).inputs_digest


def rollback_stands_against(folder: Path, inputs_digest: str) -> bool:
    return Shelf(folder).history().rollback_stands_against(inputs_digest)
