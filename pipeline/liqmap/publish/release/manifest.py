"""manifest.json: what went into a release, and what came out.

Three digests answer three questions. `inputs_digest`: did the user give the same? `fingerprint`: that, and
is the program the same too, so that a build would give the same? `map_digest`: is the map the same?
"""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, field_serializer

from liqmap.base.catalog import Evidence
from liqmap.base.digests import value_digest
from liqmap.base.findings import Finding, Level
from liqmap.base.grid import Bounds, Grid
from liqmap.base.messages import Language
from liqmap.base.version import FORMAT_VERSION, __version__
from liqmap.inputs.project.schema import OPERATIONAL_KEYS, ProjectFile
from liqmap.mapping.hazard.alternative import Alternative
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.hazard.overlays import DistrictOutline, DrillSite, FarthestLiquefaction
from liqmap.mapping.screening.units import Unit, no_landform_finding

AreaByClass = dict[str, float]  # km², by the class's code
Digests = dict[str, str]  # SHA-256, by name


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Hold(Entry):
    """A reason for a person to look before the release becomes current."""

    code: str
    details: dict[str, int | str] = {}


class Counts(Entry):
    files: int
    borings: int
    with_pl: int
    set_aside: int
    duplicates: int


class DistrictArea(Entry):
    name: str
    code: str = ""
    area_km2: AreaByClass


class ScenarioEntry(Entry):
    title: str
    description: str
    notes: list[str]  # what a reader of the map itself must be told
    words: dict[Language, dict[str, Any]] = {}  # the same in each language, for the web map
    placeholder: bool = False  # whether nobody has chosen its strength yet
    conditions: dict[str, Any]
    evidence: dict[str, Evidence]
    maps: list[str]
    shaking_maps: list[str] = []  # the rasters of the shaking, where it varies
    flow: bool
    borings_used: int
    area_km2: AreaByClass
    districts: list[DistrictArea]
    exposure: dict[str, dict[str, float]] = {}  # the whole of exposure.csv: by class, then by measure
    ranks: dict[str, dict[str, float]] = {}  # the whole of ranks.csv: by rank, then by measure
    alternatives: list[Alternative] = []
    drill_sites: list[DrillSite]
    farthest_liquefaction: FarthestLiquefaction | None

    @property
    def heading(self) -> str:
        return self.title or self.description

    def total(self, measure: str) -> float | None:
        """The sum of a measure of `exposure` within the map; None where it is not known."""
        known = [
            own[measure] for code, own in self.exposure.items() if measure in own and code in self.area_km2
        ]
        return sum(known) if known else None

    @property
    def main_km2(self) -> AreaByClass:
        """By rank for a housing-lot map, where the release has counted that."""
        return {rank: own["area_km2"] for rank, own in self.ranks.items()} or self.area_km2

    @property
    def main_layer(self) -> str:
        """A scenario that maps the rank of housing lots is the housing-lot map."""
        return "rank" if "rank" in self.maps else "hazard"


class Disagreement(Entry):
    """Of the borings that two scenarios both assess, how many they put in different classes."""

    first: str
    second: str
    borings: int
    differ: int


class Cause(Entry):
    """The findings of one code."""

    code: str
    level: Level
    count: int
    borings: int
    example: str


class Manifest(Entry):
    format_version: int = FORMAT_VERSION
    program_version: str = __version__
    id: str
    created: str
    previous: str | None  # the release that was current when this one was built
    held: list[Hold] = []
    accepted: list[Hold] = []  # what it would have been held for, but for --force
    safer_than_expected: list[str] = []  # the files of new or changed logs that changes.html lists first
    name: str
    town: str = ""  # the name that readers see, if one is known
    language: Language
    synthetic: bool
    credits: list[str]
    counts: Counts
    settings: ProjectFile
    grid: Grid
    land_bounds: Bounds
    no_landform_km2: float = 0
    scenarios: dict[str, ScenarioEntry] = Field(min_length=1)
    disagreement: list[Disagreement]
    findings: list[Cause]
    landforms: list[Unit]
    districts: list[DistrictOutline]
    model: PinnedModel
    tables: Digests
    replaced_tables: list[str]
    layers: Digests
    inputs: Digests = {}  # the files of logs
    fingerprint: str = ""  # of the inputs and the program
    outputs: Digests = {}
    geopackage_digest: str = ""

    @field_serializer("settings")
    def _without_operational_keys(self, settings: ProjectFile) -> dict[str, Any]:
        return settings.model_dump(mode="json", exclude=OPERATIONAL_KEYS)

    @property
    def compared_scenarios(self) -> list[str]:
        """The town's earthquakes, if it has several. A housing-lot map is for a fixed, moderate one."""
        names = [name for name, scenario in self.scenarios.items() if scenario.main_layer == "hazard"]
        return names if len(names) > 1 else []

    @property
    def inputs_digest(self) -> str:
        return inputs_digest(self.inputs, self.layers, self.settings)

    @property
    def no_landform(self) -> Finding | None:
        land_km2 = sum(next(iter(self.scenarios.values())).area_km2.values())
        return no_landform_finding(self.no_landform_km2, land_km2)

    @property
    def map_digest(self) -> str:
        """Equal for two releases that give every cell the same class, PL and rank."""
        ranks = filter(None, self._checksums("rank"))
        return value_digest(sorted([*self._checksums("hazard"), *self._checksums("pl"), *ranks]))

    @property
    def other_map_digests(self) -> tuple[str, ...]:
        """Of each scenario's map alone, and of the whole in the two ways that version 0.2.0 took it."""
        hazard, pl = self._checksums("hazard"), self._checksums("pl")
        return *map(value_digest, hazard, pl), *(
            value_digest(sorted(times * hazard + pl)) for times in (1, 2)
        )

    def _checksums(self, raster: str) -> list[str]:
        return [self.outputs.get(f"{name}/{raster}.tif", "") for name in self.scenarios]


def inputs_digest(logs: Mapping[str, str], layers: Mapping[str, str], settings: ProjectFile) -> str:
    """A digest of all that the user gave. It is the same under every version of liqmap."""
    listed = "".join(f"{source}\0{logs[source]}\0" for source in sorted(logs))
    return value_digest(listed, layers, settings.stated())
