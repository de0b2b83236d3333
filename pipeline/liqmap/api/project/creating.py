"""Starts a project: with its data, with none yet, or as the demo."""

import io
import re
import tempfile
from pathlib import Path

from liqmap.base.errors import writing
from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.base.messages import Language
from liqmap.inputs.logs.table.template import write_template
from liqmap.inputs.project.creating import TEMPLATE_NAME as TEMPLATE_NAME
from liqmap.inputs.project.creating import create_project as create_project
from liqmap.inputs.project.editing import set_keys
from liqmap.inputs.project.loading import load_project


def start_project(folder: Path, name: str, language: Language) -> None:
    with writing(folder):
        create_project(folder, {}, name, language, language)
    set_keys(folder, {"publish.public_edition": True})


def template_of(language: Language) -> io.BytesIO:
    """An empty Excel table for logs on paper: the project's own copy may have been filled in."""
    with tempfile.TemporaryDirectory() as scratch:
        write_template(path := Path(scratch, TEMPLATE_NAME), language)
        return io.BytesIO(path.read_bytes())


def folder_name_for(name: str) -> str:
    """Replaces the characters that Windows, or its Task Scheduler, cannot take in a folder's name."""
    return re.sub(r'[\\/:*?"<>|%\x00-\x1f]', "_", name)[:60].strip(" .")


def is_demo(folder: Path) -> bool:
    return (folder / PROJECT_FILE).is_file() and load_project(folder).file.synthetic


def gaps_of(folder: Path) -> list[Finding]:
    """What a run will say of the land that the landform or the terrain model misses."""
    from liqmap.inputs.project.layers import read_area_layers
    from liqmap.mapping.hazard.study_area import gaps_in

    project = load_project(folder)
    return gaps_in(read_area_layers(project), project.file.of_the_map, project.catalog)
