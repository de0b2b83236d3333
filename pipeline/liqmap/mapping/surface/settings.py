"""The choices that interpolation leaves to the user: the [surface] table of a project file."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

_LEAST_MARGIN_M = 5000

Estimator = Literal["kriging", "idw", "landform_mean"]


class SurfaceSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    estimator: Estimator = "kriging"
    max_distance_m: float = Field(default=1000, ge=10, le=20_000)
    no_landform_distance_m: float = Field(default=200, ge=0, le=20_000)
    search_radius_m: float = Field(default=3000, ge=100, le=50_000)
    neighbours: int = Field(default=32, ge=1, le=128)
    short_borings: Literal["neighbours", "pl_prime", "measured"] = "neighbours"
    classify_quantile: float | None = Field(default=None, ge=0.5, le=0.99)
    drill_sites: int = Field(default=20, ge=0, le=500)

    @property
    def reach_m(self) -> float:
        """No boring acts on a cell farther away than this."""
        return max(self.search_radius_m, self.max_distance_m)

    @property
    def margin_m(self) -> float:
        """Borings up to this far outside the grid are kept, since they inform the cells at its edge."""
        return max(self.reach_m, _LEAST_MARGIN_M)
