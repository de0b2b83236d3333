"""The pile and the choices of its check: options of `liqmap pile`."""

import re
import unicodedata
from math import isfinite
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from liqmap.base.errors import UsageError

LoadCase = Literal["inertia", "shaking", "flow", "pressure"]

# Each peak that can be checked, and the setting that limits it.
CAPACITIES = {
    "max_moment_kn_m": "moment_capacity_kn_m",
    "max_shear_kn": "shear_capacity_kn",
    "max_deflection_mm": "deflection_limit_mm",
}
_MOST_DISPLACEMENT_M, _MOST_DEPTH_M = 20, 500


def _as_list(value: Any) -> Any:
    """Text is split at its commas, in half or full width."""
    if not isinstance(value, str):
        return value
    return [part.strip().lower() for part in re.split("[,、]", unicodedata.normalize("NFKC", value))]


class PileSettings(BaseModel):
    """Loads act on the head, and are positive in the direction in which the ground moves."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    diameter_m: float = Field(ge=0.05, le=10)
    length_m: float = Field(ge=1, le=150)
    ei_kn_m2: float = Field(gt=0, le=1e12)
    head_depth_m: float = Field(default=0, ge=0, le=50)
    head: Literal["fixed", "free"] = "fixed"  # against rotation; it can always sway
    tip: Literal["free", "pinned", "fixed"] = "free"
    footing_width_m: float = Field(default=0, ge=0, le=50)  # this pile's share, from the surface to its head

    horizontal_load_kn: float = Field(default=0, ge=-1e6, le=1e6)
    head_moment_kn_m: float = Field(default=0, ge=-1e7, le=1e7)
    axial_load_kn: float = Field(default=0, ge=-1e6, le=1e6)  # compression is positive

    moment_capacity_kn_m: float | None = Field(default=None, gt=0)
    shear_capacity_kn: float | None = Field(default=None, gt=0)
    deflection_limit_mm: float | None = Field(default=None, gt=0)

    cases: Annotated[list[LoadCase], BeforeValidator(_as_list)] = []
    springs: Literal["jra", "aij", "linear"] | None = None  # by default, those of the method's own code
    kh_kn_m3: float | None = Field(default=None, ge=10, le=1e7)  # at every depth, in place of that from N
    group_factor: float = Field(default=1, gt=0, le=1)
    shaking_factor: float | None = Field(default=None, gt=0, le=3)  # AIJ's L · Z
    base_depth_m: float | None = Field(default=None, ge=1, le=500)
    base_vs_m_s: float = Field(default=400, ge=100, le=4000)
    flow_displacement_m: float | None = Field(default=None, ge=0, le=20)  # at the surface
    ground_displacement: str | None = None  # of shaking, as "depth:metres, depth:metres, …"
    element_m: float = Field(default=0.25, ge=0.05, le=2)

    @property
    def tip_depth_m(self) -> float:
        return self.head_depth_m + self.length_m

    def check(self) -> None:
        """Refuses keys that contradict each other, and a displacement that cannot be read."""
        if self.head == "fixed" and self.head_moment_kn_m:
            raise UsageError("moment_on_fixed_head")
        if self.footing_width_m and not self.head_depth_m:
            raise UsageError("needs_other_key", key="footing_width_m", other="head_depth_m")
        if self.cases == ["inertia"] and not (self.horizontal_load_kn or self.head_moment_kn_m):
            raise UsageError("needs_other_key", key="cases = inertia", other="horizontal_load_kn")
        self.stated_displacement()

    def stated_displacement(self) -> tuple[list[float], list[float]] | None:
        """Depths and displacements in metres."""
        if self.ground_displacement is None:
            return None
        refusal = UsageError("bad_ground_displacement", value=self.ground_displacement[:60])
        try:
            pairs = [pair.split(":") for pair in _as_list(self.ground_displacement)]
            depths_m, moved_m = [float(z) for z, _ in pairs], [float(u) for _, u in pairs]
        except ValueError:
            raise refusal from None
        in_order = depths_m == sorted(depths_m) and all(0 <= z < _MOST_DEPTH_M for z in depths_m)
        if not (in_order and all(map(isfinite, moved_m))):
            raise refusal
        if abs(largest := max(moved_m, key=abs)) >= _MOST_DISPLACEMENT_M:
            raise UsageError("ground_displacement_too_large", value=f"{largest:g}")
        return depths_m, moved_m
