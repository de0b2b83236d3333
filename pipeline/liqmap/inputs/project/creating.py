"""Writes a new project: a commented project file that runs as it is, and the files to fill in."""

import json
import os
from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path

from liqmap.base.errors import UsageError
from liqmap.base.findings import PROJECT_FILE
from liqmap.base.messages import Language, say
from liqmap.base.version import FORMAT_VERSION

TEMPLATE_NAME = "boring-template.xlsx"
CORRECTIONS_NAME = "corrections.csv"
# What stands in a comment for a source that was not given.
_EXAMPLES = {
    "borings": "logs",
    "landform": "landform.gpkg",
    "boundary": "boundary.geojson",
    "elevation": "elevation.tif",
    "basemap": "basemap",
    "addresses": "addresses",
    "shelters": "shelters",
    "population": "census.shp",
}


def create_project(
    folder: Path,
    sources: Mapping[str, Sequence[Path]],
    name: str,
    language: Language | None,
    comments: Language,
) -> Path:
    """`sources` holds keys of [sources]. With no name, each run takes it from the data."""
    from liqmap.inputs.logs.table.template import write_corrections, write_template

    path = folder / PROJECT_FILE
    if path.exists():
        raise UsageError("project_exists", path=path)
    for source in chain(*sources.values()):
        if not source.exists():
            raise UsageError("no_such_path", path=source)
    folder.mkdir(parents=True, exist_ok=True)

    def line(key: str) -> str:
        paths = [source_text(source, folder) for source in sources.get(key, [])]
        if not paths:
            return f"# {key} = {_toml(_EXAMPLES[key])}"
        return f"{key} = {_toml(paths if len(paths) > 1 or key == 'borings' else paths[0])}"

    text = say(
        "template.project",
        comments,
        format=FORMAT_VERSION,
        name=f"name = {_toml(name)}" if name else '# name = ""',
        language=f"language = {_toml(language)}" if language else '# language = "ja"',
        lot_title=_toml(say("legends.titles.lot_map", language or "ja")),
        **{key: line(key) for key in _EXAMPLES},
    )
    if not (folder / TEMPLATE_NAME).exists():
        write_template(folder / TEMPLATE_NAME, comments)
    if not (folder / CORRECTIONS_NAME).exists():
        write_corrections(folder / CORRECTIONS_NAME, comments)
    path.write_text(text, encoding="utf-8")
    return path


def source_text(source: Path, folder: Path) -> str:
    """What lies in or beside the project moves with it. Anything farther keeps its full path."""
    full, home = Path(os.path.normpath(source.absolute())), folder.resolve()
    if full.is_relative_to(home.parent) and (home.parent != Path(home.anchor) or full.is_relative_to(home)):
        return Path(os.path.relpath(full, home)).as_posix()
    return full.as_posix()


def _toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)
