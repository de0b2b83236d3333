"""The colours and labels of every layer, shared by the web map, the print map and the QGIS styles.

Each ramp darkens towards danger, so it reads in greyscale and to colour-blind eyes. What is unknown is
grey and hatched.
"""

from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from liqmap.base.messages import Language, say, term
from liqmap.mapping.indices.definitions import INDICES, PL
from liqmap.mapping.shaking import intensity
from liqmap.mapping.shaking.kinds import SHAKING_MAPS
from liqmap.mapping.surface.classes import Hazard

WATER = "#68b1fe"
HATCH = "#55555f"
_PALE, _GREY = "#faf8f4", "#b9b9b9"
_GREEN, _YELLOW, _ORANGE, _RED = "#bfeebc", "#f4ce3f", "#f59648", "#d9546a"
_WINE, _DARK_RED = "#96336f", "#7c1230"
SEVERE_PL = 30
STREET_PERCENT = 60  # the strength of the colours among streets
_RAMP = (_GREEN, "#fbe55b", "#f0b23d", "#e48437", _RED)

_CLASSES = {
    "hazard": {4: _RED, 3: _ORANGE, 2: _YELLOW, 1: _GREEN, 5: _PALE, 6: _GREY},
    # A hue of its own, since it also shows beside the hazard, under the hatching.
    "tendency": {1: "#94449f", 2: "#b36eb5", 3: "#d095c6", 4: "#eec9ec", 5: _PALE},
    "screening": {3: _RED, 2: _ORANGE, 1: _PALE},
    "flow": {2: _RED, 1: _GREEN, 6: _GREY},
    "change": {1: _RED, 2: "#1f5fa8", 3: _YELLOW},
}
# The upper limit of each step but the last, and the unit.
_STEPS: dict[str, tuple[tuple[float, ...], str]] = {
    **{name: (index.quantity.limits, index.unit) for name, index in INDICES.items()},
    **dict.fromkeys(("pl_p05", "pl_p95"), (PL.quantity.limits, "")),
    **dict.fromkeys(("exceed_5", "exceed_15", "chance_c"), ((0.1, 0.25, 0.5, 0.75), "%")),
    "pga_gal": ((200, 400, 600, 1000), " gal"),
    "distance_m": ((100, 250, 500, 1000), " m"),
}
_MORE_IS_SAFER = [name for name, index in INDICES.items() if index.quantity.more_is_safer]


class Entry(NamedTuple):
    value: float  # a class's code, or a step's upper limit
    colour: str
    label: str
    meaning: str = ""
    hatched: bool = False


def is_classified(layer: str) -> bool:
    return layer in _CLASSES or layer == "worst"


def omits_hills(layer: str) -> bool:
    """Whether the layer has no value on ground that is screened out. The shaking has one everywhere."""
    return not is_classified(layer) and layer not in SHAKING_MAPS


def legend(layer: str, language: Language) -> list[Entry]:
    """Classes worst first; steps in rising order."""
    if is_classified(layer):
        return _classes("hazard" if layer == "worst" else layer, language)
    if (index := INDICES.get(layer)) and index.labels:
        meanings = [say(f"legends.{layer}.{label}", language) for label in index.labels]
        return list(map(Entry, (*index.quantity.limits, inf), _RAMP, index.labels, meanings))
    return _intensities(language) if layer == "intensity" else _steps(layer)


def _classes(layer: str, language: Language) -> list[Entry]:
    entries = []
    for code, colour in _CLASSES[layer].items():
        label = say(f"legends.{layer}.label.{code}", language)
        meaning = term(f"legends.{layer}.meaning.{code}", language, "")
        entries.append(Entry(code, colour, label, meaning, hatched=colour == _GREY))
    return entries


def _intensities(language: Language) -> list[Entry]:
    # JMA rounds to two decimals and drops the second, so each class begins 0.005 early.
    tops = [start - 0.005 for start in list(intensity.CLASSES.values())[2:]]
    labels = [say(f"shaking.classes.{name}", language) for name in ("up_to_4", *list(intensity.CLASSES)[2:])]
    return list(map(Entry, (*tops, inf), (*_RAMP, _WINE), labels))


def _steps(layer: str) -> list[Entry]:
    limits, unit = _STEPS[layer]
    colours = _RAMP if len(limits) == 4 else (_GREEN, _YELLOW, _ORANGE, _RED)
    shown = [f"{limit * (100 if unit == '%' else 1):g}" for limit in limits]
    lowest = f"≤ {shown[0]}" if limits[0] else "0"
    labels = [label + unit for label in (lowest, *(f"{a}–{b}" for a, b in pairwise(shown)), f"> {shown[-1]}")]
    return list(map(Entry, (*limits, inf), colours[::-1] if layer in _MORE_IS_SAFER else colours, labels))


def rounded_within_steps(layer: str, values: NDArray[Any], digits: int) -> NDArray[Any]:
    """Rounded, but never down into a lower step of the legend: PL 5.04 is "High", and so is shown as 5.1."""
    rounded = values.astype(float).round(digits)
    for limit in (entry.value for entry in legend(layer, "en")[:-1]):
        last = np.floor(limit * 10**digits + 1e-6) / 10**digits
        rounded = np.where(values > limit, np.maximum(rounded, last + 10**-digits), np.minimum(rounded, last))
    return np.asarray(rounded.round(digits))


def channels(colour: str) -> tuple[int, int, int]:
    return int(colour[1:3], 16), int(colour[3:5], 16), int(colour[5:7], 16)


def full_legend(layer: str, language: Language) -> list[Entry]:
    """Worst first, and then the reasons why a cell may have no value."""
    entries, hazard = legend(layer, language), {entry.value: entry for entry in legend("hazard", language)}
    if not is_classified(layer):
        entries = entries if layer in _MORE_IS_SAFER else entries[::-1]
        hills = [hazard[Hazard.SCREENED_OUT]._replace(meaning="")] if omits_hills(layer) else []
        entries = [*entries, *hills, hazard[Hazard.NOT_ASSESSED]]
    elif layer in ("screening", "tendency"):
        entries.append(hazard[Hazard.NOT_ASSESSED]._replace(label=say("map.no_landform", language)))
    return [*entries, Entry(Hazard.NONE, WATER, say("map.water", language))]


def drawn_legend(layer: str, language: Language) -> list[Entry]:
    """As residents see it. The three ranks B all mean "fairly unlikely", so they have the colour of "low"."""
    entries = legend(layer, language)
    return [e._replace(colour=_YELLOW) if layer == "rank" and e.label[0] == "B" else e for e in entries]


def severe_entry(language: Language) -> Entry:
    """The worst part of the worst class. It is a shade on a map, and no class of its own."""
    label, meaning = (say(f"legends.severe.{key}", language) for key in ("label", "meaning"))
    return Entry(Hazard.VERY_HIGH, _DARK_RED, label, meaning)


def public_legend(layer: str, language: Language) -> list[Entry]:
    """The full legend of the web map and of paper, with a line for each colour."""
    entries = full_legend(layer, language)
    if layer == "rank":
        worst, fair, _, _, *others = entries
        return [worst, fair._replace(label="B", colour=_YELLOW), *others]
    return [severe_entry(language), *entries] if layer == "hazard" else entries


def under_hatching(language: Language) -> list[Entry]:
    """The tendency where it stands in for a class: at half strength, so that it does not outshout red."""
    return [e._replace(colour=_paled(e.colour, 50), hatched=True) for e in legend("tendency", language)]


def among_streets(colour: str, hatched: bool = False) -> str:
    """Paler, so that streets and houses show. Hatched ground is pale already, and water keeps its blue."""
    return colour if hatched or colour in ("", WATER) else _paled(colour, STREET_PERCENT)


def _paled(colour: str, percent: int) -> str:
    return "#" + bytes((part * percent + 255 * (100 - percent)) // 100 for part in channels(colour)).hex()
