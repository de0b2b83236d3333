"""What a method declares, what it gives (FL, or liquefaction triggering), and the steps that all share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Flag, IntEnum, auto
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.geotech.ground.central import FinesCentre
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.ground.soils import Soil
from liqmap.geotech.methods.conditions import Conditions

KPA_PER_KGF_CM2 = 98.07
# In dense soil the formulas run away, to FL in the millions. People are shown no more than this.
MOST_SHOWN_RATIO = 10.0


class Reason(IntEnum):
    """Why a point has no FL."""

    ASSESSED = 0
    ABOVE_WATER_TABLE = 1
    BELOW_20_M = 2
    DEEP_WATER_TABLE = 3
    ROCK = 4
    OLD_DEPOSIT = 5
    FINE_OR_PLASTIC = 6
    TOO_COARSE = 7
    ZONE_NOT_FL = 8


@dataclass(frozen=True)
class Triggering:
    """FL = resistance / load at each point, with every value on the way, in the order of calculation."""

    reason: Ints
    resistance: Floats
    load: Floats
    steps: Mapping[str, Floats]
    pga_gal: Floats  # of each boring: the load is proportional to it
    boring_steps: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    rests_on: tuple[str, ...] = ()  # items of evidence.csv that were used besides the method's own
    flags: Mapping[str, Bools] = field(default_factory=dict)  # a finding's code, and the points that earn it
    soil_values: Mapping[str, Floats] = field(default_factory=dict)  # known even where there is no FL
    peak_share: float = 1.0  # the load's shear stress as a share of the peak: rn in AIJ, 0.65 in bi2014

    @cached_property
    def assessed(self) -> Bools:
        return np.asarray(self.reason == Reason.ASSESSED)

    @property
    def judged(self) -> Bools:
        """The points that have an FL or a zone of the port method."""
        return np.isin(self.reason, (Reason.ASSESSED, Reason.ZONE_NOT_FL))

    @cached_property
    def fl(self) -> Floats:
        fl = np.full(len(self.load), np.nan)
        np.divide(self.resistance, self.load, out=fl, where=self.assessed)
        return fl


# The acceleration, when given, is one value a boring.
Evaluate = Callable[[Columns, Conditions, Floats | None], Triggering]


class Index(Flag):
    """What a method gives besides the values at each depth."""

    PL = auto()  # with PL′, H1, settlement and all else that follows from FL alone
    ZONES = auto()  # a zone of the port charts at each depth, from a record, in place of FL
    DE_OF_BOTH_MOTIONS = auto()
    DCY = auto()
    RANK = auto()


# The edition whose table reduces the constants of soil that liquefies.
ReductionTable = Literal["jra1990", "jra1996", "jra2002", "jra2012", "aij1988", "aij2001"]


@dataclass(frozen=True)
class Method:
    """All that the rest of liqmap knows of a design code. Nothing else asks for a method's name."""

    name: str
    family: str  # editions that share a sheet's text on which soils are assessed
    evaluate: Evaluate
    keys: tuple[str, ...]  # the fields of `Conditions` that it reads
    formulas: tuple[str, ...]  # as a calculation sheet prints them, the load first
    kinds: tuple[str, ...] = ("spt", "sws")  # of test; a boring of another kind gets no result
    cone_formulas: tuple[str, ...] = ()  # for the kind cpt, these follow the load
    indices: Index = Index.PL
    reduction: ReductionTable | None = None
    soil_table: Callable[[Conditions], str] = lambda _: "soils"
    fines_centre: FinesCentre = "mean"  # the central FC that leaves its PL unbiased
    motion_names: Mapping[str, str] = field(default_factory=dict)  # where the code has its own
    # With a record:
    record_load: str = "L = τmax/σ′"  # replaces the first of `formulas`
    gives_rl: bool = False  # the cyclic triaxial strength, which drives pore pressure
    counts_cycles: bool = False  # the strength is corrected by cumulative damage

    @property
    def reduces_by_de(self) -> bool:
        """Whether its reduction factor is the highway code's DE rather than AIJ's β."""
        return str(self.reduction).startswith("jra")


def reasons(columns: Columns, excluded: Mapping[Reason, Bools]) -> Ints:
    """Why each point has no FL: the first `Reason` that applies.

    `excluded` holds a code's own rules, which add to or replace the four that all codes share.
    """
    rules = {
        Reason.ABOVE_WATER_TABLE: ~columns.saturated,
        Reason.BELOW_20_M: columns.slices.depth_m > ASSESSED_DEPTH_M,
        Reason.ROCK: columns.soil == Soil.ROCK,
        Reason.OLD_DEPOSIT: columns.too_old,
        **excluded,
    }
    order = sorted(rules)
    return np.select([rules[reason] for reason in order], order, Reason.ASSESSED).astype(np.int64)


def positive_stress_kpa(columns: Columns) -> Floats:
    """σ′, kept above zero so that formulas can run over every point, a test at the very surface included."""
    return np.maximum(columns.effective_stress_kpa, 1e-6)


def stress_ratio(columns: Columns, coefficient: Floats) -> tuple[Floats, Floats]:
    """rd = 1 − 0.015 z, and rd · k · σ/σ′ for each boring's seismic coefficient k."""
    rd = np.maximum(1 - 0.015 * columns.slices.depth_m, 0.01)
    k = coefficient[columns.slices.boring]
    return rd, rd * k * columns.total_stress_kpa / positive_stress_kpa(columns)
