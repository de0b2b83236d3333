"""What a boring that stops above 20 m brings to the map.

Its PL leaves out what lies below it, and 15 PL′ overshoots. So the remainder is predicted: from how severe
its own last two metres are, corrected by how the same rule errs at the deep borings around it.

Strains and the crust do not follow severity, and so have no such rule. The hole may go on as it ends, or as
those deep borings do. Every other measure takes the mixture of the two that gives the completed PL.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.indices.potential import DepthWeight
from liqmap.mapping.indices.measures import PL, Measure
from liqmap.mapping.surface.neighbours import nearest
from liqmap.mapping.surface.sites import Sites

# Mean severity below the hole = first + second × that of its last metres; off and on low landforms.
Rule = tuple[tuple[float, float], tuple[float, float]]

# A hole that shows less depth than this is shallow. Below this depth lies a sixteenth of the weight of PL.
DEEP_ENOUGH_M = 15.0

_FEW_DEEP_RULE = (0.0, 0.9)  # with too few deep borings to fit one, the ground goes on nearly as it ends
_LEAST_DEEP = 20
_CUTS_M = (5.0, 10.0, 15.0)
_LAST_M = 2.0
_NEIGHBOURS = 12
_SOFTENING_M = 100
_RULE_WEIGHT = 1.0  # against a deep boring on the very spot
_CONTINUATION_WEIGHT = 0.1  # the same, for the other measures
_SAME_PL = 2.0  # a smaller difference says little of which ground lies below


@dataclass(frozen=True)
class Profiles:
    """How each boring's PL is spread over depth."""

    sites: Sites
    pl_below: Floats  # the part of PL below 0, 1, … 20 m
    known_m: Floats  # 20 m for a hole that reaches the base
    drilled_m: Floats
    weight: DepthWeight

    @property
    def complete(self) -> Bools:
        return self.known_m >= ASSESSED_DEPTH_M

    def below(self, rows: Ints, depth_m: Floats) -> Floats:
        return _at_depth(self.pl_below, rows, depth_m)

    def terms(self, rows: Ints, depth_m: Floats, ends_there: bool = False) -> tuple[Floats, Floats]:
        """What the rule's two coefficients multiply, for borings cut at these depths."""
        top_m = np.floor(np.maximum(depth_m - _LAST_M, 0))
        last = self.below(rows, top_m) - (0 if ends_there else self.below(rows, depth_m))
        unseen = self.weight.between(depth_m, np.full(depth_m.shape, ASSESSED_DEPTH_M))
        return unseen, unseen * last / np.maximum(self.weight.between(top_m, depth_m), 1e-9)


@dataclass(frozen=True)
class Reading:
    """One measure of each boring."""

    whole: Floats
    below: Floats
    continued: Floats  # the whole, had the hole gone on as it ends


def fit_rule(profiles: Profiles) -> Rule:
    """By cutting the deep borings short."""

    def fitted(chosen: Bools) -> tuple[float, float]:
        deep = chosen & profiles.complete
        rows, cut = np.nonzero(deep[:, None] & (profiles.drilled_m[:, None] > np.array(_CUTS_M)))
        if len(np.unique(rows)) < _LEAST_DEEP:
            return _FEW_DEEP_RULE
        depth_m = np.array(_CUTS_M)[cut]
        terms, rest = np.column_stack(profiles.terms(rows, depth_m)), profiles.below(rows, depth_m)
        # Unbounded, a rule fitted to ground that barely liquefies would multiply a loose hole's severity.
        first, second = scipy.optimize.lsq_linear(terms, rest, bounds=(0, 1), method="bvls").x
        return round(float(first), 4), round(float(second), 4)

    low = profiles.sites.on_low_landform
    return fitted(~low), fitted(low)


def remainder(profiles: Profiles, rule: Rule, reach_m: float, if_continued: Floats | None = None) -> Floats:
    """The PL that each boring would have gained by going on to 20 m.

    `if_continued` is what it gains if its last metres repeat. In uniform sand severity grows with depth,
    which a rule that was fitted has learnt, and the default has to take from there.
    """
    short = np.flatnonzero(~profiles.complete)
    first, second = np.array(rule)[profiles.sites.on_low_landform[short].astype(int)].T
    unseen, continued = profiles.terms(short, profiles.known_m[short], ends_there=True)
    rows, cut_m, weights = _deep_neighbours(profiles, short, profiles.complete, reach_m)
    terms = profiles.terms(rows, cut_m)
    errors = profiles.below(rows, cut_m) - first[:, None] * terms[0] - second[:, None] * terms[1]
    own_error = np.zeros(len(short))
    if if_continued is not None:
        is_default = (first == _FEW_DEEP_RULE[0]) & (second == _FEW_DEEP_RULE[1])
        own_error = is_default * second * (if_continued[short] - continued)
    correction = ((weights * errors).sum(axis=1) + _RULE_WEIGHT * own_error) / (
        weights.sum(axis=1) + _RULE_WEIGHT
    )
    gained = np.zeros(len(profiles.sites))
    gained[short] = np.clip(first * unseen + second * continued + correction, 0, unseen)
    return gained


def least_remainder(profiles: Profiles, reach_m: float) -> Floats:
    """For each shallow hole, the PL that the deep borings around it found below its end, beyond its own.

    A firm last metre says little of what lies well below it, so it may not overrule them.
    """
    is_deep = profiles.known_m >= DEEP_ENOUGH_M
    shallow = np.flatnonzero(~is_deep)
    rows, cut_m, nearness = _deep_neighbours(profiles, shallow, is_deep, reach_m)
    weights = nearness**2
    total = weights.sum(axis=1)
    theirs = (weights * profiles.below(rows, cut_m)).sum(axis=1) / np.where(total > 0, total, 1)
    least = np.zeros(len(profiles.sites))
    least[shallow] = np.maximum(theirs - profiles.below(shallow, np.ceil(profiles.known_m[shallow])), 0)
    return least


@dataclass(frozen=True)
class Unseen:
    """The ground below each short hole, as a mixture of its own continuation and the deep borings' ground."""

    short: Ints
    cut_m: Floats
    donors: Ints  # for each of `short`, the deep borings near it
    weights: Floats  # of the donors. They sum to 1, or to 0 where there is none
    own_share: Floats  # of the continuation, by hole and rung

    @classmethod
    def giving(cls, completed_pl: Floats, pl: Reading, profiles: Profiles, reach_m: float) -> "Unseen":
        """The mixture that comes nearest to the completed PL. Where both parts agree, nearness decides."""
        short = np.flatnonzero(~profiles.complete)
        donors, _, nearness = _deep_neighbours(profiles, short, profiles.complete, reach_m)
        total = nearness.sum(axis=1, keepdims=True)
        by_nearness = _CONTINUATION_WEIGHT / (_CONTINUATION_WEIGHT + total)
        unseen = cls(
            short, profiles.known_m[short], donors, nearness / np.maximum(total, 1e-300), by_nearness
        )
        theirs = unseen._as_the_donors(PL, pl)
        apart, wanted = pl.continued[short] - theirs, completed_pl[short] - theirs
        share = (by_nearness * _SAME_PL**2 + apart * wanted) / (_SAME_PL**2 + apart**2)
        return replace(unseen, own_share=np.where(total > 0, share.clip(0, 1), 1))

    def completed(self, measure: Measure, read: Reading) -> Floats:
        values, theirs = read.whole.copy(), self._as_the_donors(measure, read)
        share = np.expand_dims(self.own_share, tuple(range(1, theirs.ndim - 1)))
        values[self.short] = theirs + share * (read.continued[self.short] - theirs)
        return values if measure.more_is_safer else np.maximum(values, read.whole)

    def _as_the_donors(self, measure: Measure, read: Reading) -> Floats:
        lent = _at_depth(read.below, self.donors, np.broadcast_to(self.cut_m[:, None], self.donors.shape))
        own, own_below = read.whole[self.short], _at_depth(read.below, self.short, np.ceil(self.cut_m))
        spliced = measure.spliced(own[:, None], own_below[:, None], lent, _beside(self.cut_m, lent))
        return np.asarray((_beside(self.weights, lent) * spliced).sum(axis=1))


def _at_depth(below: Floats, rows: Ints, depth_m: Floats) -> Floats:
    upper = np.minimum(depth_m.astype(int), below.shape[1] - 2)
    above, beneath = below[rows, upper], below[rows, upper + 1]
    return np.asarray(above + _beside(depth_m - upper, above) * (beneath - above))


def _beside(values: Floats, other: Floats) -> Floats:
    """Shaped so that it applies along the first axes of `other`."""
    return values.reshape(values.shape + (1,) * (other.ndim - values.ndim))


def _deep_neighbours(
    profiles: Profiles, short: Ints, is_deep: Bools, reach_m: float
) -> tuple[Ints, Floats, Floats]:
    """For each of `short`: the deep borings nearest to it, the depth at which it ends, and their nearness.

    Nearness is 1 on the very spot, and 0 for a boring that cannot be compared.
    """
    deep, low, points = np.flatnonzero(is_deep), profiles.sites.on_low_landform, profiles.sites.points
    distance_m, found = nearest(points[deep], points[short], _NEIGHBOURS, reach_m)
    rows = np.append(deep, 0)[found]
    cut_m = np.broadcast_to(profiles.known_m[short, None], rows.shape)
    # A hole that met rock above the cut says nothing of one that did not.
    comparable = (low[rows] == low[short, None]) & (profiles.drilled_m[rows] > cut_m)
    return rows, cut_m, comparable * _SOFTENING_M / (distance_m + _SOFTENING_M)
