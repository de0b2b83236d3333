"""The rank of a housing lot, from A (marked damage is unlikely) through B1, B2 and B3 to C (it is likely)."""

import numpy as np

from liqmap.base.arrays import Bools, Floats, Texts
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.soils import FINE_SOILS
from liqmap.geotech.ground.water import ESTIMATED
from liqmap.geotech.indices.potential import DepthWeight
from liqmap.geotech.indices.results import Indices, Values
from liqmap.geotech.methods.conditions import Conditions

RANKS = ("A", "B1", "B2", "B3", "C")
PL_WEIGHTS = {
    "warranty": DepthWeight(depth_m=10),
    "national": DepthWeight(),
    "national_10m": DepthWeight(at_surface=20, slope=2, depth_m=10),
}
HIGH_INDEX = 5  # PL, or Dcy in cm
_DEEP_WATER_M = 5.0


def rank_indices(
    columns: Columns, conditions: Conditions, of_borings: Values, on_hill_or_terrace: Bools | None
) -> Indices:
    """`of_borings` holds H1, PL and Dcy. The worse of the ranks by PL and by Dcy stands."""
    # The first stage gives rank A without a calculation. The stop at deep water is House Warranty's own.
    first_stage = np.zeros(len(columns), dtype=bool) if on_hill_or_terrace is None else on_hill_or_terrace
    if conditions.housing_rules == "warranty":
        was_read = ~np.isin(columns.water.origin, ESTIMATED)
        first_stage = first_stage | (was_read & (columns.water.depth_m >= _DEEP_WATER_M))
    by_pl = rank_number(of_borings["h1_m"], of_borings["pl"], first_stage)
    by_dcy = rank_number(of_borings["h1_m"], of_borings["dcy_cm"], first_stage)
    worse = np.maximum(by_pl, by_dcy)
    known_to_depth = columns.known_depth_m >= PL_WEIGHTS[conditions.housing_rules].depth_m
    return Indices(
        {
            "rank_stage": np.where(first_stage, 1, np.where(columns.tested, 2, np.nan)),
            "rank_pl": rank_names(by_pl),
            "rank_dcy": rank_names(by_dcy),
            "rank": rank_names(worse),
            "countermeasures": countermeasures(worse, known_to_depth),
        }
    )


def ends_crust(columns: Columns, conditions: Conditions, fl: Floats) -> Bools:
    """H1 ends at soil that liquefies and, under the national guideline, also at soft saturated clay."""
    if conditions.housing_rules == "warranty":
        return fl <= 1
    soft = columns.slices.n_value <= columns.catalog.constant("housing_soft_clay_n")
    return (fl <= 1) | (soft & columns.saturated & np.isin(columns.soil, FINE_SOILS))


def rank_number(h1_m: Floats, index: Floats, first_stage: Bools) -> Floats:
    """The place in `RANKS`, by H1 and an index: PL, or Dcy in cm. NaN where they are unknown.

    H1              index < 5     5 ≤ index
    above 5 m       A             A
    3 to 5 m        B1            B2
    up to 3 m       B3            C
    """
    high, h1_m = index >= HIGH_INDEX, h1_m.round(6)  # 4.4 − 1.4 comes out a hair above 3
    second_stage = np.select([h1_m > 5, h1_m > 3, h1_m <= 3], [0, 1 + high, 3 + high], np.nan)
    return np.where(first_stage, 0, second_stage)


def rank_names(numbers: Floats) -> Texts:
    places = np.nan_to_num(numbers, nan=len(RANKS)).astype(int)
    return np.asarray(np.array([*RANKS, None], dtype=object)[places])


def countermeasures(numbers: Floats, known_to_depth: Bools) -> Texts:
    """Needed where marked damage is likely. On a short log B3 may be C, since PL and Dcy are incomplete."""
    in_doubt = (numbers == RANKS.index("B3")) & ~known_to_depth
    choice = np.select([np.isnan(numbers), numbers == RANKS.index("C"), in_doubt], [0, 1, 2], 3)
    return np.asarray(np.array([None, "needed", "undecided", "not_needed"], dtype=object)[choice])
