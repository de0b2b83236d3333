"""What is recognised in each kind of data, read as a run would read it. A fault in one hides no other."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.api.project.remembering import CacheInMemory, remembered
from liqmap.api.project.sources import OFFERED, project_with, sources_of
from liqmap.base.errors import LiqmapError, UsageError, as_liqmap_error
from liqmap.base.findings import Finding, by_cause, count_set_aside
from liqmap.inputs.layers.areas import read_boundary
from liqmap.inputs.layers.landform_labels import Vocabulary
from liqmap.inputs.logs.reader import ReadOptions
from liqmap.inputs.project.layers import read_grid_layers
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.places import read_place_layers
from liqmap.mapping.hazard.study_area import StudyArea
from liqmap.mapping.screening.units import UNKNOWN
from liqmap.runner.executor.executor import Executor
from liqmap.runner.inventory import take_inventory
from liqmap.runner.stages.reading import read_logs
from liqmap.runner.stages.screening import study_area

_TAKEN_AS = ("taken_as_", "shelter_mark_unknown", "shelters_assumed")  # how their codes start
_OF_THE_AREA = ("landform", "boundary", "liquefied_sites", "elevation")
_refused: set[tuple[Path, str]] = set()


@dataclass(frozen=True)
class SourceCheck:
    """`facts` and `lacks` hold the details of each remark by its name: what was found, and what was not."""

    facts: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    lacks: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    findings: Sequence[Finding] = ()
    error: LiqmapError | None = None

    @property
    def causes(self) -> list[list[Finding]]:
        return by_cause(finding for finding in self.findings if finding.level != "info")

    @property
    def taken_as(self) -> list[Finding]:
        """What was taken as what, for the user to check against their own list."""
        return [finding for finding in self.findings if finding.code.startswith(_TAKEN_AS)]


def check_source(folder: Path, key: str) -> SourceCheck:
    check = _check(folder, key)
    (_refused.add if check.error else _refused.discard)((folder, key))
    return check


def known_fault(folder: Path) -> LiqmapError | None:
    """The error of a source that was found unusable, and still is. Reading all of them would be slow."""
    refused = (key for key in OFFERED if (folder, key) in _refused and sources_of(folder, key))
    return next((error for key in refused if (error := check_source(folder, key).error)), None)


def _check(folder: Path, key: str) -> SourceCheck:
    try:
        project = _with_files(folder, key)
        others = (
            [] if key == "boundary" else [s.path for other in _OF_THE_AREA for s in sources_of(folder, other)]
        )
        paths = [*(source.path for source in sources_of(folder, key)), *others]
        return remembered((folder, key), project.file, paths, lambda: _CHECKS.get(key, _unread)(project, key))
    except Exception as fault:  # whatever a file does to its reader is told beside that file
        return SourceCheck(error=as_liqmap_error(fault))


def _with_files(folder: Path, *keys: str) -> Project:
    for source in (source for key in keys for source in sources_of(folder, key)):
        if not source.path.exists():
            raise UsageError("no_such_path", path=source.path)
    return project_with(folder, *keys)


def _area(folder: Path, keys: Sequence[str]) -> StudyArea:
    """The study area from these sources alone. A failure is remembered too, since it takes as long."""
    project = _with_files(folder, *keys)

    def screened() -> StudyArea | LiqmapError:
        try:
            return study_area(
                project, take_inventory(project, None), None, CacheInMemory(project.folder), Executor()
            )
        except LiqmapError as error:
            return error

    area = remembered((folder, "area", *project.layers), project.file, project.layers.values(), screened)
    if isinstance(area, LiqmapError):
        raise area
    return area


def _area_if_known(folder: Path) -> StudyArea | None:
    """From all its sources, as a run may have cached it; or else from the landform and the boundary."""
    for keys in (_OF_THE_AREA, _OF_THE_AREA[:2]) if sources_of(folder, "landform") else ():
        with suppress(LiqmapError):
            return _area(folder, keys)
    return None


def _borings(project: Project, key: str) -> SourceCheck:
    files, cache = take_inventory(project, None).log_files, CacheInMemory(project.folder)
    options = ReadOptions(project.catalog, project.file.sources.plane_zone)
    intake = read_logs(files, options, None, {}, cache, Executor()).intake
    borings, set_aside = intake.logs.borings, count_set_aside(intake.findings)
    facts: dict[str, Mapping[str, object]] = {}
    lacks: dict[str, Mapping[str, object]] = {"set_aside": {"count": set_aside}} if set_aside else {}
    if borings.empty:
        return SourceCheck(lacks={"no_borings": {"files": len(files)}} | lacks, findings=intake.findings)
    facts["borings"] = {"count": len(borings), "files": len(files)}
    for code in ("duplicate", "not_a_log"):
        if count := sum(finding.code == code for finding in intake.findings):
            facts[code] = {"count": count}
    if area := _area_if_known(project.folder):
        points = area.grid.project(borings["lon"].to_numpy(), borings["lat"].to_numpy())
        if outside := int((area.grid.distance_outside_m(points) > 0).sum()):
            lacks["outside"] = {"count": outside}
    return SourceCheck(facts, lacks, intake.findings)


def _boundary(project: Project, key: str) -> SourceCheck:
    sources, findings = project.file.sources, list[Finding]()
    path = project.path(str(sources.boundary))
    names = list(
        read_boundary(path, sources.district_column, findings.append, project.language)["district"].unique()
    )
    listed = ", ".join(names[:6] + ["…"] * (len(names) > 6)) or path.name
    landforms = Vocabulary.of(project.catalog, {}).read(pd.Series(names, dtype=object), "")["landform"]
    if len(names) > 1 and landforms.notna().mean() > 0.5:
        return SourceCheck(lacks={"is_landform": {"names": listed}})
    return SourceCheck({"boundary": {"count": len(names), "names": listed}}, findings=findings)


def _landform(project: Project, key: str) -> SourceCheck:
    folder = project.folder
    has_boundary = sources_of(folder, "boundary") and not check_source(folder, "boundary").error
    area = _area_if_known(folder) or _area(folder, (key, "boundary") if has_boundary else (key,))
    screening = area.screening
    is_unknown = (
        screening.land
        & np.array([unit.susceptibility == UNKNOWN for unit in screening.units])[screening.unit]
    )
    share = is_unknown.sum() / max(screening.land.sum(), 1)
    land_km2 = screening.land.sum() * area.grid.cell_area_km2
    return SourceCheck(
        {"landform": {"count": len(area.terrain.unit), "area_km2": f"{land_km2:,.1f}"}},
        {"no_landform": {"share": f"{share:.0%}"}} if share >= 0.01 else {},
        area.findings,
    )


def _places(project: Project, key: str) -> SourceCheck:
    if not (area := _area_if_known(project.folder)):
        return SourceCheck(lacks={"needs_area": {}})
    layers = read_place_layers(project, area.grid)
    if count := len(getattr(layers, key)):
        return SourceCheck({key: {"count": count}}, findings=layers.findings)
    return SourceCheck(lacks={"none_in_area": {}}, findings=layers.findings)


def _on_the_grid(project: Project, key: str) -> SourceCheck:
    if not (area := _area_if_known(project.folder)):
        return SourceCheck(lacks={"needs_area": {}})
    return SourceCheck({"read": {}}, findings=read_grid_layers(project, area.grid).findings)


def _with_the_landform(project: Project, key: str) -> SourceCheck:
    if not _area_if_known(project.folder):
        return SourceCheck(lacks={"needs_area": {}})
    name = project.layers[f"sources.{key}"].name
    findings = _area(project.folder, (*_OF_THE_AREA[:2], key)).findings
    return SourceCheck({"read": {}}, findings=[finding for finding in findings if name in finding.source])


def _unread(project: Project, key: str) -> SourceCheck:
    return SourceCheck({"found": {}})


_CHECKS: dict[str, Callable[[Project, str], SourceCheck]] = {
    "borings": _borings,
    "boundary": _boundary,
    "landform": _landform,
    **dict.fromkeys(("basemap", "addresses", "shelters"), _places),
    **dict.fromkeys(_OF_THE_AREA[2:], _with_the_landform),
    **dict.fromkeys(("waterfront", "water_table"), _on_the_grid),
}
