"""Every key of a project file, with its default and its limits."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from liqmap.base.messages import Language
from liqmap.base.settings import OneOrMore, PathText, Table
from liqmap.base.version import FORMAT_VERSION
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.screening.settings import GridSettings, ScreeningSettings
from liqmap.mapping.settings import MapSettings
from liqmap.mapping.surface.settings import SurfaceSettings


def _as_table(value: Any) -> Any:
    return {"path": value} if isinstance(value, str) else value


# Keys that steer a run but change no output. A release does not record them.
OPERATIONAL_KEYS: dict[str, Any] = {"publish": {"keep_releases", "after_run"}, "review": True}


class LandformLayer(Table):
    path: PathText
    layer: str | None = None
    column: str | None = None
    crs: str | None = None
    mapping: dict[str, str] = {}
    material_column: str | None = None
    year_column: str | None = None
    coarse: bool | None = None  # by default, true for a layer of standard mesh cells


class Sources(Table):
    borings: Annotated[list[PathText], OneOrMore] = []
    landform: Annotated[
        list[Annotated[LandformLayer, BeforeValidator(_as_table)]], OneOrMore, Field(min_length=1)
    ]
    boundary: PathText | None = None
    district_column: str | None = None
    liquefied_sites: PathText | None = None
    corrections: PathText | None = None
    elevation: PathText | None = None
    water_table: PathText | None = None
    waterfront: PathText | None = None
    drill_weights: PathText | None = None
    drill_weights_column: str | None = None
    tables: PathText | None = None
    basemap: Annotated[list[PathText], OneOrMore] = []
    addresses: Annotated[list[PathText], OneOrMore] = []
    shelters: Annotated[list[PathText], OneOrMore] = []
    population: Annotated[list[PathText], OneOrMore] = []
    population_column: str | None = None
    buildings: Annotated[list[PathText], OneOrMore] = []
    buildings_column: str | None = None  # of the type that the damage tables name
    pipes: Annotated[list[PathText], OneOrMore] = []
    pipes_column: str | None = None
    plane_zone: int | None = Field(default=None, ge=1, le=19)


class PublishSettings(Table):
    credits: Annotated[list[str], OneOrMore] = []
    contact: Annotated[list[str], OneOrMore] = []
    learning: PathText | None = None
    public_edition: bool = False
    most_atlas_sheets: int = Field(default=200, ge=0)
    most_sheets: int = Field(default=5000, ge=0)
    keep_releases: int = Field(default=30, ge=1)
    after_run: list[str] = []


class ReviewSettings(Table):
    most_removed_share: float = Field(default=0.1, ge=0, le=1)
    most_changed_share: float = Field(default=0.2, ge=0, le=1)


class ProjectFile(Table):
    format: int = Field(default=FORMAT_VERSION, ge=1)
    name: str = ""
    language: Language | None = None
    synthetic: bool = False
    sources: Sources
    grid: GridSettings = GridSettings()
    screening: ScreeningSettings = ScreeningSettings()
    ground: GroundSettings = GroundSettings()
    surface: SurfaceSettings = SurfaceSettings()
    response: ResponseSettings = ResponseSettings()
    publish: PublishSettings = PublishSettings()
    review: ReviewSettings = ReviewSettings()
    scenario: Annotated[list[Scenario], OneOrMore, Field(min_length=1)]

    @property
    def of_the_map(self) -> MapSettings:
        has_elevation = bool(self.sources.elevation)
        return MapSettings(self.grid, self.screening, self.ground, self.surface, self.response, has_elevation)

    def stated(self) -> dict[str, Any]:
        """What differs from the defaults and can change an output. A key added later leaves it as it is."""
        keys = self.model_dump(
            mode="json", exclude_defaults=True, exclude=OPERATIONAL_KEYS | {"format": True}
        )
        return {key: value for key, value in keys.items() if value != {}}
