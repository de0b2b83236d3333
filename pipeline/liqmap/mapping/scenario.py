"""A [[scenario]] of a project file: the method, the earthquake, and the indices to map."""

import re
from collections.abc import Callable
from math import isnan
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator
from pydantic_core import PydanticCustomError

from liqmap.base.settings import OneOrMore, PathText, Table
from liqmap.base.typed_values import number_or_nan, tidy
from liqmap.geotech.methods.conditions import Conditions
from liqmap.mapping.indices.definitions import CHOICES
from liqmap.mapping.shaking.attenuation import LEAST_AVS30_M_S, MOST_AVS30_M_S
from liqmap.mapping.shaking.fault import Fault
from liqmap.mapping.shaking.intensity import Intensity, read_intensity

if TYPE_CHECKING:
    IndexName = str
else:
    IndexName = Literal[CHOICES]

PLACEHOLDER_GAL = 350
# The ways of stating a scenario's shaking.
SHAKING_KEYS = ("fault", "shaking", "intensity", "record", "pga_gal")


def _as_intensity(value: Any) -> Intensity:
    if (intensity := read_intensity(value)) is None:
        raise PydanticCustomError("intensity", "not an intensity")
    return intensity


def _as_velocity_or_path(value: Any) -> float | str:
    number = number_or_nan(re.sub(r"\s*m/s$", "", tidy(str(value))))
    if LEAST_AVS30_M_S <= number <= MOST_AVS30_M_S:
        return number
    if isinstance(value, str) and value.strip() and isnan(number):
        return value
    raise PydanticCustomError("avs30", "not an AVS30")


class Scenario(Conditions):
    model_config = Table.model_config

    name: str = "default"
    title: str = ""
    placeholder: bool = False  # `init` wrote the strength, and nobody has chosen it
    water_rise_m: float = Field(default=0, ge=0, le=20)
    intensity: Annotated[Intensity, BeforeValidator(_as_intensity)] | None = None
    intensity_at: Literal["top", "middle"] = "top"  # of its class
    fault: Fault | None = None
    acceleration: Literal["by_intensity", "direct"] = "by_intensity"  # from a fault
    avs30: Annotated[float | str, BeforeValidator(_as_velocity_or_path)] | None = None
    shaking: PathText | None = None
    shaking_quantity: Literal["pga_gal", "intensity"] | None = None
    shaking_column: str | None = None
    intensity_conversion: str = "pga_on_intensity"
    record: PathText | None = None
    epicentre: tuple[float, float] | None = None
    maps: Annotated[list[IndexName], OneOrMore] = Field(default_factory=list)

    @model_validator(mode="wrap")
    @classmethod
    def _with_the_faults_magnitude(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        scenario = validate(given)
        if scenario.fault and "magnitude" not in scenario.model_fields_set:
            return scenario.model_copy(update={"magnitude": scenario.fault.moment_magnitude})
        return scenario

    @property
    def conditions(self) -> Conditions:
        return Conditions(**{key: getattr(self, key) for key in Conditions.model_fields})

    @property
    def is_placeholder(self) -> bool:
        """Any other strength is a choice, even if the key was left standing."""
        stated = [key for key in SHAKING_KEYS if getattr(self, key)]
        return self.placeholder and stated == ["pga_gal"] and self.pga_gal == PLACEHOLDER_GAL

    @property
    def uses_design_shaking(self) -> bool:
        """Whether the load is the code's own coefficient."""
        return not any(getattr(self, key) for key in SHAKING_KEYS)
