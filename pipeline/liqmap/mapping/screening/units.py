"""Landform units: the classes of landforms.csv, with fill split by material and age."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Literal

import numpy as np
import pandas as pd

from liqmap.base.arrays import Ints
from liqmap.base.catalog import Catalog, Evidence, Row
from liqmap.base.findings import Finding
from liqmap.base.messages import LANGUAGES, Language, say

Susceptibility = Literal["water", "low", "unknown", "possible", "high"]
# Where polygons overlap the later wins, so that an overlap never lowers the screening.
_ASCENDING: tuple[Susceptibility, ...] = ("water", "low", "unknown", "possible", "high")
UNKNOWN = "unknown"
STEEP = "steep"  # by the terrain model, where there is no polygon
_NOTABLE_SHARE = 0.01  # of the land, with no landform
_MADE_GROUND = ("fill", "former_water")
_OWN_CLASSES = ("low", "possible", "high")


class ScreeningClass(IntEnum):
    LOW = 1
    POSSIBLE = 2
    HIGH = 3
    NONE = 255  # water, or no known landform


class Landform(Row):
    landform: str
    name_ja: str
    name_en: str
    susceptibility: Literal["water", "low", "possible", "high"]
    artificial: bool
    evidence: Evidence


@dataclass(frozen=True)
class Unit:
    """Ground that is screened alike, and that the interpolation treats as one kind."""

    key: str
    name_ja: str
    name_en: str
    susceptibility: Susceptibility
    artificial: bool = False
    evidence: Evidence = "checked"

    @property
    def rank(self) -> int:
        return _ASCENDING.index(self.susceptibility)

    @property
    def screening_class(self) -> ScreeningClass:
        return ScreeningClass.__members__.get(self.susceptibility.upper(), ScreeningClass.NONE)

    def name(self, language: Language) -> str:
        return self.name_ja if language == "ja" else self.name_en


def assign_units(polygons: pd.DataFrame, catalog: Catalog, old_fill_before: int) -> tuple[list[Unit], Ints]:
    """The units in order of precedence, and each polygon's place among them. Place 0 is "no polygon"."""
    classes = {row.landform: row for row in catalog.rows("landforms", Landform)}
    age = np.select([polygons["year"] < old_fill_before, polygons["year"].notna()], ["old", "recent"], "")
    kinds = polygons[["landform", "label", "material"]].assign(age=age)
    codes, distinct = pd.MultiIndex.from_frame(kinds).factorize()
    unit_of_kind = [_unit(classes.get(landform), *rest) for landform, *rest in distinct]
    ranked = sorted(set(unit_of_kind), key=lambda u: (u.rank, u.artificial, u.key))
    units = [_unnamed("none"), *ranked]
    return units, np.array([units.index(unit) for unit in unit_of_kind], dtype=np.int64)[codes]


def no_landform_finding(area_km2: float, land_km2: float) -> Finding | None:
    if not area_km2:
        return None
    share = area_km2 / land_km2
    details = {"area_km2": f"{area_km2:,.2f}", "share": f"{share:.1%}"}
    return Finding("", None, "warning" if share >= _NOTABLE_SHARE else "info", "no_landform", details)


def steep_unit() -> Unit:
    return replace(_unnamed(STEEP), susceptibility="low", evidence="provisional")


def _unit(landform: Landform | None, label: str, material: str, age: str) -> Unit:
    if landform is None:
        return _unnamed(UNKNOWN)
    if landform.landform in _OWN_CLASSES:
        return Unit(f"{landform.landform}:{label}", label, label, landform.susceptibility)
    parts = [
        part for part in (material, age) if part not in ("", "unknown") and landform.landform in _MADE_GROUND
    ]
    name_ja, name_en = (
        " ".join([name, *(f"({say(f'terms.fill.{part}', language)})" for part in parts)])
        for name, language in zip((landform.name_ja, landform.name_en), LANGUAGES, strict=True)
    )
    key = ":".join([landform.landform, *parts])
    # No source ranks fill by material. Fill that is not sand goes one step down, and is still assessed.
    if {"clay", "rock"} & set(parts) and landform.susceptibility == "high":
        return Unit(key, name_ja, name_en, "possible", landform.artificial, "provisional")
    return Unit(key, name_ja, name_en, landform.susceptibility, landform.artificial, landform.evidence)


def _unnamed(key: str) -> Unit:
    return Unit(key, say(f"terms.landform.{key}", "ja"), say(f"terms.landform.{key}", "en"), "unknown")
