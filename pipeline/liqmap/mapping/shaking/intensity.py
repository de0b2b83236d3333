"""JMA seismic intensity: as officers say it, its classes, and the acceleration that stands for it."""

import re
import unicodedata
from bisect import bisect_right

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from liqmap.base.arrays import Floats
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError

LEAST, MOST = 3.5, 7.3  # at 7.3 every conversion is still below the largest acceleration allowed
# The instrumental intensity at which each class begins.
CLASSES = {"3": -np.inf, "4": 3.5, "5弱": 4.5, "5強": 5.0, "6弱": 5.5, "6強": 6.0, "7": 6.5}
# A plan for a class must hold for all of it, so a class stands for the highest value that is reported in it.
_TOPS = {"5弱": 4.9, "5強": 5.4, "6弱": 5.9, "6強": 6.4}
_TOP_OF_4, _CLASS_WIDTH = 4.4, 0.5
_HALVES = {"弱": "弱|じゃく|[-−‐–ー]|lower|weak|minus", "強": r"強|きょう|\+|upper|strong|plus"}
_NUMERALS = str.maketrans("四五六七", "4567")

Intensity = str | float  # one of 5弱 to 6強, or an instrumental intensity


class Conversion(Row):
    """log PGA = log_pga_at_0 + log_pga_slope · I, with PGA in gal."""

    name: str
    log_pga_at_0: float
    log_pga_slope: float = Field(gt=0)

    @property
    def is_built_in(self) -> bool:
        return self in Catalog().rows("intensity-conversions", Conversion)

    @property
    def rests_on(self) -> tuple[str, ...]:
        """Items of evidence.csv. A project's own conversion has the level of the table as a whole."""
        return (self.name if self.is_built_in else "intensity-conversions",)

    def pga_gal(self, intensity: ArrayLike) -> Floats:
        return np.asarray(10 ** (self.log_pga_at_0 + self.log_pga_slope * np.asarray(intensity)))


def conversion_named(name: str, catalog: Catalog) -> Conversion:
    rows = {row.name: row for row in catalog.rows("intensity-conversions", Conversion)}
    if name not in rows:
        raise UsageError("not_a_choice", key="intensity_conversion", value=name, choices=", ".join(rows))
    return rows[name]


def read_intensity(typed: object) -> Intensity | None:
    """From 6強, 震度６強, 6+, "6 upper" or 6.2. None for anything else."""
    text = unicodedata.normalize("NFKC", str(typed)).casefold().translate(_NUMERALS)
    if whole := re.fullmatch(r"\s*震度\s*([456])\s*", text):  # a class: 5 and 6 need their half
        return _TOP_OF_4 if whole[1] == "4" else None
    text = re.sub(r"\s|計測|震度|jma|shindo|intensity", "", text)
    for half, words in _HALVES.items():
        if found := re.fullmatch(rf"([56])-?(?:{words})|(?:{words})-?([56])", text):
            return None if text[0] in "+-−" else f"{found[1] or found[2]}{half}"
    is_number = re.fullmatch(r"\d(\.\d+)?", text, re.ASCII)
    return float(text) if is_number and LEAST <= float(text) <= MOST else None


def instrumental(intensity: Intensity, at: str = "top") -> float:
    if not isinstance(intensity, str):
        return intensity
    return _TOPS[intensity] if at == "top" else CLASSES[intensity] + _CLASS_WIDTH / 2


def class_at(pga_gal: float, conversion: Conversion) -> str:
    """The class that an acceleration stands for. JMA rounds to two decimals and drops the second."""
    return class_of((np.log10(pga_gal) - conversion.log_pga_at_0) / conversion.log_pga_slope + 0.005)


def class_of(intensity: float) -> str:
    return list(CLASSES)[bisect_right(list(CLASSES.values()), intensity) - 1]
