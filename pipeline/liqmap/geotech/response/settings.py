"""The choices of a response analysis: options of `liqmap respond`, and the [response] table."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Analysis = Literal["total", "effective"]
SoilModel = Literal["ramberg_osgood", "hardin_drnevich"]


class ResponseSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    analysis: Analysis = "total"
    soil_model: SoilModel = "ramberg_osgood"
    base_vs_m_s: float = Field(default=300, ge=100, le=4000)  # where PS logging gives none
    element_m: float = Field(default=0.5, ge=0.05, le=2)
