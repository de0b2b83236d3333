"""A scenario's shaking: one acceleration or intensity, a field of them, or a record."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Floats
from liqmap.base.findings import Finding
from liqmap.base.grid import Field, Grid
from liqmap.base.messages import LANGUAGES, Language, say, term
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.response.record import Record
from liqmap.mapping.shaking.intensity import Conversion, Intensity, class_of, instrumental
from liqmap.mapping.shaking.ladder import ladder_gal

SHAKING_MAPS = ("intensity", "pga_gal")


@dataclass(frozen=True)
class Shaking:
    """With neither a field nor a record it is uniform: the conditions' `pga_gal`, or the code's own."""

    words: Mapping[Language, str] = field(default_factory=dict)  # for readers, unless it is uniform
    field_gal: Field | None = None
    ladder: tuple[float, ...] = ()  # the accelerations that span the field
    record: Record | None = None
    rests_on: tuple[str, ...] = ()  # items of evidence.csv
    findings: tuple[Finding, ...] = ()  # about the file that it was read from
    uniform_gal: float | None = None  # what a stated intensity became
    intensity: Field | None = None  # behind `field_gal`, if that was made from one
    note: Mapping[Language, str] = field(default_factory=dict)  # what readers of its map must be told

    def applied_to(self, conditions: Conditions) -> Conditions:
        return conditions.model_copy(update={"pga_gal": self.uniform_gal}) if self.uniform_gal else conditions

    def at(self, points: Floats) -> Floats | None:
        """The acceleration at each point, where it varies."""
        return self.field_gal.at(points) if self.field_gal else None

    def rasters(self, grid: Grid, land: Bools) -> dict[str, NDArray[np.float32]]:
        """The maps of intensity and acceleration, each only if it varies."""
        fields = zip(SHAKING_MAPS, (self.intensity, self.field_gal), strict=True)
        return {name: np.where(land, own.within(grid), np.float32(np.nan)) for name, own in fields if own}


def placeholder(pga_gal: float) -> Shaking:
    """Uniform shaking that says, wherever it is described, that nobody has chosen it."""

    def in_words(key: str) -> dict[Language, str]:
        return {language: say(f"shaking.{key}", language, pga_gal=f"{pga_gal:g}") for language in LANGUAGES}

    return Shaking(in_words("placeholder"), note=in_words("placeholder_note"))


def from_intensity(intensity: Intensity, conversion: Conversion, at: str = "top") -> Shaking:
    value = instrumental(intensity, at)
    pga_gal = float(conversion.pga_gal(value).round())
    words = {
        language: say(
            f"shaking.of_{at if isinstance(intensity, str) else 'value'}",
            language,
            degree=say(f"shaking.classes.{class_of(value)}", language),
            value=value,
            pga_gal=f"{pga_gal:.0f}",
            conversion=conversion_words(conversion, language),
        )
        for language in LANGUAGES
    }
    return Shaking(words, rests_on=conversion.rests_on, uniform_gal=pga_gal)


def from_field(given: Field, name: str, conversion: Conversion | None) -> Shaking:
    """With a `conversion` the field holds intensity, and otherwise acceleration."""
    field_gal = (
        Field(given.grid, conversion.pga_gal(given.values).astype(np.float32)) if conversion else given
    )
    least, most = float(np.nanmin(field_gal.values)), float(np.nanmax(field_gal.values))
    words = {
        language: say(
            f"terms.shaking.{'intensity' if conversion else 'pga_gal'}",
            language,
            name=name,
            least=f"{least:.0f}",
            most=f"{most:.0f}",
            conversion=conversion and conversion_words(conversion, language),
        )
        for language in LANGUAGES
    }
    shaking = Shaking(words, field_gal, ladder_gal(least, most))
    return replace(shaking, rests_on=conversion.rests_on, intensity=given) if conversion else shaking


def conversion_words(conversion: Conversion, language: Language) -> str:
    """The formula as text. A project's own conversion is written out from its numbers."""
    at_0, slope = (
        f"{value:.3g}".replace("-", "−") for value in (conversion.log_pga_at_0, conversion.log_pga_slope)
    )
    formula = f"log PGA = {at_0} + {slope} I"
    return (
        term(f"terms.conversions.{conversion.name}", language, formula) if conversion.is_built_in else formula
    )


def from_record(record: Record, pga_gal: float | None, analysis: str) -> Shaking:
    """`pga_gal` is the peak that the analysis scales the record to."""
    peak = f"{pga_gal or record.pga_gal:.0f}"
    words = {
        language: say(f"terms.shaking.{analysis}", language, name=record.name, pga_gal=peak)
        for language in LANGUAGES
    }
    return Shaking(words, record=record)
