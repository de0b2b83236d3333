"""Adds and removes a project's data, one source at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from liqmap.base.errors import UsageError
from liqmap.inputs.project.conditions import validated
from liqmap.inputs.project.creating import source_text
from liqmap.inputs.project.editing import read_keys, read_list, set_keys
from liqmap.inputs.project.loading import Project, source_path
from liqmap.inputs.project.schema import ProjectFile, Sources

NEEDED, ADVISED = ("borings", "boundary", "landform"), ("basemap", "addresses", "shelters")
FURTHER = ("liquefied_sites", "elevation", "population", "buildings", "pipes", "waterfront", "water_table")
OFFERED = (*NEEDED, *ADVISED, *FURTHER)
LANDFORM_OPTIONS = ("layer", "column", "crs")
_ALWAYS_READ = ("tables", "plane_zone", "district_column")


@dataclass(frozen=True)
class Source:
    text: str  # as the project file has it
    path: Path
    options: Mapping[str, Any]


def takes_several(key: str) -> bool:
    return key == "landform" or Sources.model_fields[key].default == []


def stated_sources(folder: Path) -> dict[str, Any]:
    sources = read_keys(folder).get("sources")
    return sources if isinstance(sources, dict) else {}


def sources_of(folder: Path, key: str) -> list[Source]:
    tables = [entry if isinstance(entry, dict) else {"path": entry} for entry in _entries(folder, key)]
    texts = [str(table.get("path", "")) for table in tables]
    return [Source(text, source_path(folder, text), table) for text, table in zip(texts, tables, strict=True)]


def add_source(folder: Path, key: str, path: Path) -> None:
    """Adds the path to the key, or replaces the earlier one where the key takes only one."""
    if key != "borings" and folder.is_relative_to(path.resolve()):
        raise UsageError("layer_holds_project", path=path)
    if path not in (source.path for source in sources_of(folder, key)):
        _write(folder, key, [*_entries(folder, key), source_text(path, folder)])


def remove_source(folder: Path, key: str, text: str) -> None:
    """Removes it from the project file. The data themselves stay where they are."""
    pairs = zip(_entries(folder, key), sources_of(folder, key), strict=True)
    _write(folder, key, [entry for entry, source in pairs if source.text != text])


def set_landform_options(folder: Path, text: str, options: Mapping[str, str]) -> None:
    entries = _entries(folder, "landform")
    for place, source in enumerate(sources_of(folder, "landform")):
        if source.text == text:
            table = {name: value for name, value in {**source.options, **options}.items() if value != ""}
            entries[place] = table if len(table) > 1 else text
    _write(folder, "landform", entries)


def set_plane_zone(folder: Path, zone: int | None) -> None:
    set_keys(folder, {"sources.plane_zone": zone})


def project_with(folder: Path, *keys: str) -> Project:
    """The project with only these sources and a dummy scenario, so that its other faults do not matter."""
    stated = {key: value for key, value in stated_sources(folder).items() if key in (*keys, *_ALWAYS_READ)}
    tables = {
        key: value for key, value in read_keys(folder).items() if key in ("language", "grid", "screening")
    }
    file = validated(
        ProjectFile, tables | {"sources": {"landform": "-"} | stated, "scenario": {"method": "-"}}
    )
    if "landform" not in stated:
        file = file.model_copy(update={"sources": file.sources.model_copy(update={"landform": []})})
    return Project(folder, file)


def _entries(folder: Path, key: str) -> list[Any]:
    return read_list(folder, f"sources.{key}")


def _write(folder: Path, key: str, entries: list[Any]) -> None:
    value = (entries if takes_several(key) else entries[-1]) if entries else None
    set_keys(folder, {f"sources.{key}": value})
