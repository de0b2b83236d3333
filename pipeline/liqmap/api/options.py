"""The keyword options of `assess` and `respond`, sorted and checked before any work starts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from liqmap.base.errors import UsageError
from liqmap.geotech.assessment import BoringBatch
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.indices.lateral_flow import Waterfront
from liqmap.geotech.methods.conditions import Conditions
from liqmap.inputs.project.conditions import validated
from liqmap.mapping.scenario import SHAKING_KEYS, Scenario


class Site(BaseModel):
    """What a map run would take from its layers. With a project, what is not stated stays the project's."""

    model_config = ConfigDict(allow_inf_nan=False)

    waterfront_distance_m: float | None = Field(default=None, ge=0)
    wall_height_m: float | None = Field(default=None, gt=0, le=100)
    water_depth_m: float | None = Field(default=None, ge=0, le=100)
    gravity_wall: bool = False
    low_landform: bool | None = None

    def applied_to(self, batch: BoringBatch) -> BoringBatch:
        count = len(batch)
        if self.low_landform is not None:
            batch = replace(batch, screened_out=np.full(count, self.low_landform))
        if self.waterfront_distance_m is None:
            return batch
        sizes = (self.waterfront_distance_m, self.wall_height_m, self.water_depth_m)
        distance_m, height_m, depth_m = (np.full(count, size, dtype=float) for size in sizes)
        return replace(
            batch, waterfront=Waterfront(distance_m, height_m, depth_m, np.full(count, self.gravity_wall))
        )


_OF_A_SCENARIO = ("water_rise_m", "intensity", "intensity_at", "intensity_conversion")
OPTION_KEYS = (*Conditions.model_fields, *GroundSettings.model_fields, *Site.model_fields, *_OF_A_SCENARIO)


@dataclass(frozen=True)
class Options:
    scenario: Scenario
    ground: GroundSettings
    site: Site

    @classmethod
    def of(
        cls, given: Mapping[str, Any], scenario: Scenario | None = None, ground: GroundSettings | None = None
    ) -> "Options":
        """What is given, and is not None, replaces the keys of a project's `scenario` and `ground`."""
        rest = {key: value for key, value in given.items() if value is not None}

        def taken(model: type[BaseModel]) -> dict[str, Any]:
            return {key: rest.pop(key) for key in model.model_fields if key in rest}

        site = validated(Site, taken(Site))
        for key in ("wall_height_m", "water_depth_m", "gravity_wall"):
            if getattr(site, key) and site.waterfront_distance_m is None:
                raise UsageError("needs_other_key", key=key, other="waterfront_distance_m")
        ground = validated(GroundSettings, _stated(ground) | taken(GroundSettings))
        # The project's further maps may need another method. Shaking that is given replaces the project's,
        # except that an acceleration scales its record.
        replaced = (
            {*SHAKING_KEYS, "avs30", "acceleration", "intensity_at"}
            if rest.keys() & {"intensity", "pga_gal"}
            else set()
        )
        inherited = _stated(scenario, "maps", *(replaced - {"record"} if "pga_gal" in rest else replaced))
        own = {key: rest.pop(key) for key in _OF_A_SCENARIO if key in rest}
        conditions = validated(Conditions, {"method": inherited.get("method")} | rest)
        return cls(validated(Scenario, inherited | _stated(conditions) | own), ground, site)


def _stated(model: BaseModel | None, *but: str) -> dict[str, Any]:
    return model.model_dump(exclude_unset=True, exclude=set(but)) if model else {}
