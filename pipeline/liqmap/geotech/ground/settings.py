"""The choices that the ground stage leaves to the user: the [ground] table of a project file."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class GroundSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    assumptions: Literal["cautious", "central"] = "cautious"
    water_level: Literal["shallowest", "deepest", "median", "first", "last"] = "shallowest"
    assumed_water_table_m: float = Field(default=1.0, ge=0, le=20)
    assess_old_layers: bool = False
    calibrate_fines: bool = True
