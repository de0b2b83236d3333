"""The conditions of a calculation: keys of a [[scenario]], and options of `liqmap assess`."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Motion = Literal["level1", "type1", "type2"]
GRAVITY_GAL = 980.0
MOST_PGA_GAL = 5000


class Conditions(BaseModel):
    """Each method reads the keys that its `Method.keys` names, and ignores the rest."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    method: str
    motion: Motion = "type1"
    # Below 5 it is surely meant in g or m/s², and would map everything as safe.
    pga_gal: float | None = Field(default=None, ge=5, le=MOST_PGA_GAL)
    magnitude: float = Field(default=7.5, ge=5, le=9.5)
    regional_zone: str | None = None
    regional_factor: float | None = Field(default=None, ge=0.4, le=2)
    cw: float | None = Field(default=None, ge=0.3, le=2)  # replaces the highway code's own cw
    ground_type: int | None = Field(default=None, ge=1, le=4)
    ground_factor: float = Field(default=1.0, ge=0.5, le=3)
    importance: Literal["Ia", "I", "II", "III"] = "Ia"
    importance_factor: float = Field(default=1.0, ge=0.5, le=1.5)
    level2_factor: float = Field(default=2.0, ge=2, le=10)
    gravel_factor: float | None = Field(default=None, gt=0, le=1)
    energy_ratio_pct: float = Field(default=72.0, ge=30, le=100)
    cone_fines_fit: float = Field(default=0.0, ge=-0.5, le=0.5)  # CFC of Boulanger and Idriss
    housing_rules: Literal["warranty", "national", "national_10m"] = "warranty"
    age_factor: float = Field(default=1.0, ge=1, le=1.4)
    passive_coefficient: float = Field(default=3.0, ge=1, le=15)  # Kp of the crust; Rankine at φ = 30°
    integration: Literal["slices", "linear"] = "slices"
    pl_prime_weight: Literal["standard", "scaled"] = "standard"
