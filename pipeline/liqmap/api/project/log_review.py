"""The project's logs as they are today, each with what is doubtful in it and what was decided about it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isnan
from pathlib import Path

from liqmap.api.in_project import todays_groundwork, todays_inventory
from liqmap.api.project.remembering import CacheInMemory, remembered
from liqmap.base.findings import LEVELS_WORST_FIRST, Finding, in_order
from liqmap.base.typed_values import name_key, tidy
from liqmap.geotech.ground.columns import GroundModel, build_columns, ground_findings
from liqmap.geotech.result_tables import Record, as_read, plain_rows
from liqmap.inputs.logs.corrections import Correction
from liqmap.inputs.logs.corrections_editing import corrections_in
from liqmap.inputs.project.loading import Project, load_project
from liqmap.publish.release.stored import StoredRelease
from liqmap.runner.executor.executor import Executor
from liqmap.runner.inventory import Inventory

CORRECTED_VALUES = ("water_table_m", "embankment_m", "lon", "lat")
# Gaps that are filled on the cautious side, and are common. A value that looks wrong matters more.
_ROUTINE = {"water_neighbours", "water_assumed", "water_raster", "water_mud", "material_assumed", "no_tests"}


@dataclass
class Log:
    id: str
    name: str
    source: str
    record: Record | None = None  # its position, layers and tests; none if it is set aside
    is_on_a_hill: bool = False  # or a terrace, where it does not colour the map
    findings: list[Finding] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)

    @property
    def doubts(self) -> list[Finding]:
        return [f for f in self.findings if f.level != "info" and f.code != "excluded"]

    @property
    def state(self) -> str:
        if any(fix.exclude for fix in self.corrections):
            return "excluded"
        if any(not isnan(getattr(fix, name)) for fix in self.corrections for name in CORRECTED_VALUES):
            return "corrected" if self.record else "set_aside"
        if self.corrections:
            return "checked"
        if not self.record:
            return "set_aside"
        return "doubtful" if self.doubts else "sound"

    @property
    def is_open(self) -> bool:
        return self.state in ("set_aside", "doubtful")


@dataclass(frozen=True)
class LogReview:
    logs: dict[str, Log]  # by id, the worst first
    of_files: list[Finding]  # about files, and logs that were too broken to get an id
    bounds: tuple[float, float, float, float]

    def select(self, show: str, cause: str = "", words: str = "") -> list[Log]:
        """`show` is `open`, `decided` or `all`. Words are looked for in the id, the name and the file."""
        wanted = tidy(words).casefold()
        return [
            log
            for log in self.logs.values()
            if {"open": log.is_open, "decided": bool(log.corrections)}.get(show, True)
            and (not cause or any(finding.code == cause for finding in log.doubts))
            and wanted in tidy(f"{log.id} {log.name} {log.source}").casefold()
        ]


def review_logs(folder: Path) -> LogReview:
    project = load_project(folder)
    inventory = todays_inventory(project)
    pinned = [folder / "model.json", folder / "ids.json"]
    return remembered((folder, "logs"), inventory.fingerprint, pinned, lambda: _review(project, inventory))


def as_mapped(release: StoredRelease, boring: str) -> Record | None:
    """A boring's `pl`, and the path of its `sheet`, in the first scenario of a release."""
    scenario = next(iter(release.scenarios))
    table = release.table(f"{scenario}/borings", ["id", "pl", "sheet"])
    for row in plain_rows(table[table["id"] == boring]):
        return row | {"sheet": row["sheet"] and f"{scenario}/{row['sheet']}"}
    return None


def _review(project: Project, inventory: Inventory) -> LogReview:
    ground = todays_groundwork(project, inventory, Executor(), CacheInMemory(project.folder))
    columns = build_columns(ground.borings.logs, GroundModel(project.file.ground, project.catalog))
    logs = {boring: Log(boring, name, source) for (source, name), boring in ground.ids.items()}
    for record, screened_out in zip(as_read(columns).records(), ground.borings.screened_out, strict=True):
        logs[record["id"]].record, logs[record["id"]].is_on_a_hill = record, bool(screened_out)
    of_files, sources = [], {source for source, _ in ground.ids} | set(ground.file_digests)
    for finding in in_order([*ground.findings, *ground_findings(columns)]):
        if (
            finding.boring in logs
            and finding.source in sources
            and not finding.code.startswith("correction_")
        ):
            logs[finding.boring].findings.append(finding)
        elif finding.level == "error" or finding.code.startswith("correction"):
            of_files.append(finding)
    if path := project.layers.get("sources.corrections"):
        _match(corrections_in(path, project.catalog), logs)
    return LogReview(
        {log.id: log for log in sorted(logs.values(), key=_rank)},
        of_files,
        ground.area.grid.bounds_in_degrees,
    )


def _rank(log: Log) -> tuple[int, bool, int, int, str]:
    """The worst level first; then logs that colour the map; then those with the most unusual doubts."""
    worst = min((LEVELS_WORST_FIRST.index(f.level) for f in log.doubts), default=len(LEVELS_WORST_FIRST))
    codes = {finding.code for finding in log.doubts}
    return worst, log.is_on_a_hill or "no_tests" in codes, -len(codes - _ROUTINE), -len(codes), log.id


def _match(corrections: Iterable[Correction], logs: dict[str, Log]) -> None:
    """Gives each log its rows. A row names a boring by its id, or by a name or a file that only it has."""
    named: dict[str, set[str]] = defaultdict(set)
    for log in logs.values():
        parts = log.source.split("/")
        for label in (
            log.name,
            name_key(log.name),
            *("/".join(parts[start:]) for start in range(len(parts))),
        ):
            named[tidy(label)].add(log.id)
    named |= {tidy(boring): {boring} for boring in logs}
    for fix in corrections:
        label = fix.target.replace("\\", "/")
        if len(ids := named.get(label) or named.get(name_key(label), set())) == 1:
            logs[min(ids)].corrections.append(fix)
