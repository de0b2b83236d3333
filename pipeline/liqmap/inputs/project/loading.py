"""Reads a project file, and finds its faults before any work starts."""

import os
import re
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pydantic import ValidationError

from liqmap.base.catalog import Catalog
from liqmap.base.errors import Faults, UsageError
from liqmap.base.findings import PROJECT_FILE
from liqmap.base.messages import Language
from liqmap.base.version import FORMAT_VERSION
from liqmap.geotech.indices.farthest_liquefaction import LEAST_MAGNITUDE
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.triggering import Index
from liqmap.inputs.project.choices import with_plain_choices
from liqmap.inputs.project.conditions import check_earthquake
from liqmap.inputs.project.faults import chosen, faults_of
from liqmap.inputs.project.schema import ProjectFile
from liqmap.inputs.project.typed_toml import strict_toml
from liqmap.mapping.indices.definitions import INDICES
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.fault import is_near_japan

# It names a folder on Windows and a layer of a GeoPackage, and so cannot be a name that either reserves.
_SCENARIO_NAME = re.compile(
    r"(?!(public|map|con|prn|aux|nul|com\d|lpt\d|gpkg.*|rtree.*|sqlite.*)$)\w[\w-]{0,39}", re.IGNORECASE
)
# Keys of [sources] that name one path, and those that name a list of paths.
_SINGLE_LAYERS = (
    *("boundary", "liquefied_sites", "corrections", "elevation", "water_table", "waterfront"),
    *("drill_weights", "tables"),
)
_LISTED_LAYERS = ("basemap", "addresses", "shelters", "population", "buildings", "pipes")


@dataclass(frozen=True)
class Project:
    folder: Path
    file: ProjectFile

    @property
    def language(self) -> Language:
        return self.file.language or "ja"

    @property
    def name(self) -> str:
        return self.file.name or self.folder.name

    @property
    def settings(self) -> ProjectFile:
        """The file as a release records it: with the name that readers see."""
        return self.file.model_copy(update={"name": self.name})

    def scenario(self, name: str | None) -> Scenario:
        """The first, unless one is named."""
        by_name = {scenario.name: scenario for scenario in self.file.scenario}
        return by_name[chosen("scenario", name, by_name)]

    def path(self, text: str) -> Path:
        return source_path(self.folder, text)

    @cached_property
    def catalog(self) -> Catalog:
        tables = self.file.sources.tables
        return Catalog.with_replacements(self.path(tables)) if tables else Catalog()

    @property
    def layers(self) -> dict[str, Path]:
        """Every input but the logs, by its key."""
        sources = self.file.sources
        texts = {
            f"sources.landform[{place}]": layer.path for place, layer in enumerate(sources.landform, start=1)
        }
        texts |= {f"sources.{key}": getattr(sources, key) for key in _SINGLE_LAYERS}
        for key in _LISTED_LAYERS:
            texts |= {
                f"sources.{key}[{place}]": text for place, text in enumerate(getattr(sources, key), start=1)
            }
        texts["publish.learning"] = self.file.publish.learning or ""
        for place, scenario in enumerate(self.file.scenario, start=1):
            texts |= {f"scenario[{place}].{key}": getattr(scenario, key) for key in ("shaking", "record")}
            texts[f"scenario[{place}].avs30"] = scenario.avs30 if isinstance(scenario.avs30, str) else ""
        return {key: self.path(text) for key, text in texts.items() if text}


def source_path(folder: Path, text: str) -> Path:
    """Relative to the project's folder. Backslashes separate folders on every system."""
    return Path(os.path.normpath(folder / os.path.expanduser(text.strip().replace("\\", "/"))))  # noqa: PTH111


def project_path(given: Path) -> Path:
    """The project file, given itself or its folder."""
    path = given if given.is_file() else given / PROJECT_FILE
    if not path.is_file():
        raise UsageError("no_project", path=path, folder=given)
    return path


def load_project(given: Path) -> Project:
    path = project_path(given)
    content = tomllib.loads(strict_toml(path))
    if isinstance(stated := content.get("format"), int) and stated > FORMAT_VERSION:
        raise UsageError("newer_format", path=path, found=stated, known=FORMAT_VERSION)
    try:
        project = Project(
            path.resolve().parent, ProjectFile.model_validate(with_plain_choices(ProjectFile, content))
        )
    except ValidationError as error:
        raise UsageError("bad_project", path=path, faults=faults_of(error, ProjectFile)) from None
    faults = [
        UsageError("missing_source", key=key, path=found)
        for key, found in project.layers.items()
        if not found.exists()
    ]
    if faults := faults or _scenario_faults(project):
        raise UsageError("bad_project", path=path, faults=Faults(faults))
    return project


def _scenario_faults(project: Project) -> list[UsageError]:
    faults, seen = [], set()
    for scenario in project.file.scenario:
        try:
            if not _SCENARIO_NAME.fullmatch(scenario.name) or scenario.name.casefold() in seen:
                raise UsageError("bad_scenario_name")
            seen.add(scenario.name.casefold())
            check_scenario(scenario, project)
        except UsageError as fault:
            faults.append(UsageError("in_scenario", name=scenario.name, fault=fault))
    return faults


def check_scenario(scenario: Scenario, project: Project) -> None:
    if scenario.method in METHODS and Index.PL not in METHODS[scenario.method].indices:
        raise UsageError("port_not_mapped")
    check_earthquake(scenario, project.catalog)
    for index in scenario.maps:
        is_given = INDICES[index].needs in METHODS[scenario.method].indices
        if not is_given or (scenario.record and INDICES[index].reaches_pl):
            raise UsageError("index_not_in_method", index=index, method=scenario.method)
    if scenario.epicentre:
        has_magnitude = "magnitude" in scenario.model_fields_set and scenario.magnitude >= LEAST_MAGNITUDE
        if not (has_magnitude and is_near_japan(*scenario.epicentre)):
            raise UsageError("bad_epicentre", least=f"{LEAST_MAGNITUDE:g}")
