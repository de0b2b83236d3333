"""All that is fitted to a project's borings. It is pinned, so that a new log acts only near itself."""

from pydantic import BaseModel, ConfigDict, Field

from liqmap.base.catalog import Catalog
from liqmap.base.version import FORMAT_VERSION
from liqmap.geotech.ground.central import Calibration
from liqmap.mapping.surface.model import SurfaceModel

_GROWTH_TO_REFIT = 1.2
# A model that names no tables was fitted under the soils.csv of version 0.1.0.
_FIRST_TABLES = {"soils": "dbd3b2c3a6a19cdb7a4c6f54d17bfc5b6977b1a752e61f0a0baf6558c9907595"}
# The start of the names of the tables that nothing fitted depends on.
_TABLES_BESIDE_THE_MODEL = (
    "evidence",
    "table-headings",
    "tendency",
    "basemap-kinds",
    "plane-zones",
    "damage-",
)


class ScenarioModel(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    fitted_for: dict[str, object]  # the settings that it holds for; under others it is fitted again
    short_boring_rules: list[tuple[tuple[float, float], tuple[float, float]]]  # one a rung
    # Whether deep neighbours overrule a shallow hole's remainder and its base. Older models lack it.
    remainder_floor: bool = False
    # Older models were fitted to holes that were completed for PL alone.
    completes_every_index: bool = Field(default=False, exclude_if=lambda is_set: not is_set)
    # Whether the default rule repeats a short hole's last metres. In older models it repeats their FL.
    repeats_soil: bool = Field(default=False, exclude_if=lambda is_set: not is_set)
    surfaces: dict[str, SurfaceModel]

    @property
    def surfaces_that_hold(self) -> dict[str, SurfaceModel]:
        return {
            name: own for name, own in self.surfaces.items() if self.completes_every_index or name == "pl"
        }


class PinnedModel(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format_version: int = FORMAT_VERSION
    borings: int = 0  # at the time of fitting; with none, nothing is pinned yet
    tables: dict[str, str] = _FIRST_TABLES  # see `tables_behind_model`
    embankments: bool = False  # whether it was fitted to the ground at their foot. Older models were not
    fines_pct: dict[str, float] = {}
    central: Calibration | None = Field(default=None, exclude_if=lambda own: own is None)  # once it is needed
    water_levels_m: dict[str, float] = {}
    avs30: dict[int, SurfaceModel] = {}  # by the grid's EPSG code, once a fault has needed it
    scenarios: dict[str, ScenarioModel] = {}

    @property
    def epsg(self) -> int | None:
        """Of the grid that it was fitted on."""
        stated = (scenario.fitted_for.get("epsg") for scenario in self.scenarios.values())
        return next((epsg for epsg in stated if isinstance(epsg, int)), None)

    def of_scenario(self, name: str, fitted_for: dict[str, object]) -> ScenarioModel | None:
        """The one that holds for these settings. A scenario that is only renamed keeps its model, and map."""
        own_first = sorted(self.scenarios.items(), key=lambda item: item[0] != name)
        return next((model for _, model in own_first if model.fitted_for == fitted_for), None)

    def holds_under(self, catalog: Catalog) -> bool:
        """Whether it is pinned, and need not be fitted again for these tables."""
        return self.borings > 0 and (self.tables == tables_behind_model(catalog) or self.predates(catalog))

    def predates(self, catalog: Catalog) -> bool:
        """Fitted under the first default soils, which were medians. Its surfaces stand, but not its fines."""
        is_built_in = not _own_tables(catalog)
        return self.borings > 0 and self.tables == _FIRST_TABLES and is_built_in

    def fines_under(self, catalog: Catalog) -> dict[str, float]:
        return {} if self.predates(catalog) else self.fines_pct

    def outgrown_by(self, borings: int) -> bool:
        return 0 < self.borings * _GROWTH_TO_REFIT <= borings + 1e-9


def tables_behind_model(catalog: Catalog) -> dict[str, str]:
    """The digests of the default soils, which the pinned fines refine, and of the user's own tables."""
    names = {"soils", *_own_tables(catalog)}
    return {name: catalog.digests[name] for name in sorted(names)}


def _own_tables(catalog: Catalog) -> list[str]:
    """Those of the user's tables that can change what is fitted."""
    return [name for name in catalog.replaced_names if not name.startswith(_TABLES_BESIDE_THE_MODEL)]
