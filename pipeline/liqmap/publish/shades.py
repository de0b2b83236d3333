"""The one rule by which a cell gets its colour: on the web map, on paper, in a report and in the app."""

from enum import IntEnum
from math import ceil, log2
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Codes
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.legends import (
    SEVERE_PL,
    WATER,
    drawn_legend,
    is_classified,
    legend,
    omits_hills,
    severe_entry,
    under_hatching,
)
from liqmap.publish.release.stored import StoredRelease

OF_THE_GROUND = ("screening", "tendency")  # layers that are the same in every scenario
# Where these are unknown, the landform's tendency shows under the hatching.
SHOWING_TENDENCY = ("hazard", "rank", "worst")
_SEVERE_OVER_M = 250  # no finer than the mesh whose mean PL is published
_BLANK_WITHOUT_A_CLASS = ("flow", "change")  # most land has neither, and that is no gap


class Paint(NamedTuple):
    colour: str  # empty outside the map
    hatched: bool = False


class Shade(IntEnum):
    """Places in a layer's palette. The five tendencies under hatching follow, and then the layer's legend."""

    OUTSIDE = 0
    WATER = 1
    BLANK = 2
    HILL = 3
    UNKNOWN = 4
    SEVERE = 5


def palette(layer: str) -> list[Paint]:
    hazard = {entry.value: Paint(entry.colour, entry.hatched) for entry in legend("hazard", "en")}
    return [
        *(Paint(""), Paint(WATER), Paint("#ffffff")),
        *(hazard[Hazard.SCREENED_OUT], hazard[Hazard.NOT_ASSESSED]),
        Paint(severe_entry("en").colour),
        *(
            Paint(entry.colour, entry.hatched)
            for entry in (*under_hatching("en"), *drawn_legend(layer, "en"))
        ),
    ]


def shades(layer: str, values: NDArray[Any], hazard: Codes, tendency: Codes, is_water: NDArray[Any]) -> Codes:
    """Each cell's place in `palette(layer)`, from its stored value. Without one, the reason shows."""
    levels, entries = legend("tendency", "en"), legend(layer, "en")
    cells = np.full(values.shape, Shade.BLANK if layer in _BLANK_WITHOUT_A_CLASS else Shade.UNKNOWN, np.uint8)
    for place, level in enumerate(levels if layer in SHOWING_TENDENCY else (), start=len(Shade)):
        cells[tendency == level.value] = place
    if omits_hills(layer):
        cells[hazard == Hazard.SCREENED_OUT] = Shade.HILL
    # The lowest step is painted last, over the others that it also lies below.
    for place, entry in reversed(list(enumerate(entries, start=len(Shade) + len(levels)))):
        if not (entry.hatched and layer in SHOWING_TENDENCY):
            cells[values == entry.value if is_classified(layer) else values <= entry.value] = place
    return np.where(hazard == Hazard.NONE, is_water * np.uint8(Shade.WATER), cells)


def with_severe(cells: Codes, hazard: Codes, pl: NDArray[Any], cell_size_m: float) -> Codes:
    """Darkens the worst class where its mean PL in a square is above 30. PL itself peaks at a boring."""
    means = square_means(pl, hazard, 2 ** max(ceil(log2(_SEVERE_OVER_M / cell_size_m)), 0))
    return np.where((hazard == Hazard.VERY_HIGH) & (means > SEVERE_PL), np.uint8(Shade.SEVERE), cells)


def square_means(values: NDArray[Any], hazard: Codes, side: int) -> NDArray[Any]:
    """Each cell takes the mean of its class in a square of `side` cells."""
    known = ~np.isnan(values)
    rows, columns = (index // side for index in np.nonzero(known))
    _, group = np.unique((rows * values.shape[1] + columns) * 256 + hazard[known], return_inverse=True)
    means = np.full(values.shape, np.nan)
    means[known] = (np.bincount(group, values[known]) / np.bincount(group))[group]
    return means


def water_landforms(release: StoredRelease) -> NDArray[np.bool_]:
    """For each value of landform.tif, whether it is water."""
    return np.array([unit.susceptibility == "water" for unit in release.manifest.landforms])


def shades_of(release: StoredRelease, scenario: str, layer: str, values: NDArray[Any] | None = None) -> Codes:
    """Of a whole layer, which is read from the release unless its `values` are given."""
    hazard = release.raster(f"{scenario}/hazard")
    if values is None:
        values = release.raster(raster_name(scenario, layer))
    # The releases of version 0.1.0 have no tendency. A draft does not list its outputs yet.
    has_tendency = (release.folder / "tendency.tif").exists()
    tendency = release.raster("tendency") if has_tendency else np.zeros_like(hazard)
    return shades(layer, values, hazard, tendency, water_landforms(release)[release.raster("landform")])


def raster_name(scenario: str, layer: str) -> str:
    return layer if layer in (*OF_THE_GROUND, "worst") else f"{scenario}/{layer}"
