"""How a release rates each cell, as if it had no `liquefied_sites`: those would score themselves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Codes
from liqmap.mapping.screening.tendency import NO_TENDENCY
from liqmap.mapping.screening.units import ScreeningClass
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.release.stored import StoredRelease

LAYERS = ("screening", "tendency", "map")
UNRATED = 255
_SCREENED_OUT_PL = -1  # below every PL


@dataclass(frozen=True)
class Rating:
    classes: Codes
    scores: NDArray[np.float32]  # the higher, the likelier to liquefy; NaN where there is no rating


@dataclass(frozen=True)
class RatedCells:
    land: Bools
    lowland: Bools  # known to be neither hill nor terrace, or assessed without a landform
    ratings: dict[str, Rating]  # of the `LAYERS` that the release has


def rated_cells(release: StoredRelease, scenario: str) -> RatedCells:
    units, unit, outputs = release.manifest.landforms, release.raster("landform"), release.manifest.outputs
    hazard = release.raster(f"{scenario}/hazard")
    screening = np.array([own.screening_class for own in units], dtype=np.uint8)[unit]
    land = (hazard != Hazard.NONE) & ~np.array([own.susceptibility == "water" for own in units])[unit]
    is_low, is_unknown = screening == ScreeningClass.LOW, screening == ScreeningClass.NONE
    ratings = {"screening": Rating(screening, np.where(is_unknown, np.nan, screening).astype(np.float32))}
    if "landform_tendency.tif" in outputs:
        levels = release.raster("landform_tendency")
        ratings["tendency"] = Rating(
            levels, np.where(levels == NO_TENDENCY, np.nan, -levels.astype(np.float32))
        )
    # Where there is no landform, a site that has liquefied lets borings reach farther.
    by_history = (unit == 0) & (release.raster("screening") == ScreeningClass.HIGH)
    is_assessed = land & (hazard <= Hazard.VERY_HIGH) & ~is_low & ~by_history
    if is_assessed.any():
        pl = np.ceil(release.raster(f"{scenario}/pl") * 10) / 10
        ratings["map"] = Rating(
            np.select([is_assessed, is_low], [hazard, np.uint8(Hazard.SCREENED_OUT)], UNRATED),
            np.select([is_assessed, is_low], [pl, np.float32(_SCREENED_OUT_PL)], np.nan),
        )
    return RatedCells(land, land & (is_assessed | ~(is_low | is_unknown)), ratings)
