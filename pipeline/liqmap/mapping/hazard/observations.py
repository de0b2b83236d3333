"""What the borings say about the ground around them: the values that a scenario's surfaces pass through."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.ground.water import ESTIMATED
from liqmap.geotech.indices.potential import PL_LIMITS, DepthWeight
from liqmap.mapping.hazard.boring_results import BoringResults, ByRung, measures_behind
from liqmap.mapping.hazard.log_ends import believed_depth_m
from liqmap.mapping.indices.definitions import INDICES, PL
from liqmap.mapping.indices.measures import PGA, PL_PRIME
from liqmap.mapping.indices.short_holes import (
    DEEP_ENOUGH_M,
    Profiles,
    Reading,
    Rule,
    Unseen,
    fit_rule,
    least_remainder,
    remainder,
)
from liqmap.mapping.surface.fitting import DEFAULT_COVARIANCE
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations, Sites

_SPREADS_IN_A_RANGE = 2 * 1.645
_USUAL_NUGGET = PL.quantity.usual_spread**2 * DEFAULT_COVARIANCE.nugget


@dataclass(frozen=True)
class SurfaceObservations:
    used: Bools  # of all the borings, those that are evidence for the map
    believed_m: Floats  # the depth down to which each of those shows the ground
    by_index: dict[str, Observations]
    short_boring_rules: list[Rule]


def observe(
    results: BoringResults,
    sites: Sites,
    screened_out: Bools,
    weight: DepthWeight,
    settings: SurfaceSettings,
    rules: Sequence[Rule] | None,
    remainder_floor: bool = True,
    repeats_soil: bool = True,
) -> SurfaceObservations:
    """Complete the short holes and take off the embankments. `rules` are fitted here unless they are given.

    The last two are off for older pinned models: see `ScenarioModel`.
    """
    used = results.ground["pl"].notna().to_numpy() & ~rests_on_assumed_n(results.ground)
    ground, sites = results.ground[used], sites.take(used)
    known_m = ground["reliability"].to_numpy() * ASSESSED_DEPTH_M
    profiles = [
        Profiles(sites, below, known_m, ground["depth_m"].to_numpy(), weight)
        for below in np.moveaxis(results.below[PL.name][used], -1, 0)
    ]
    rules = list(rules or map(fit_rule, profiles))
    believed_m = believed_depth_m(ground, profiles) if remainder_floor else known_m
    believed = [replace(rung, known_m=believed_m) for rung in profiles] if remainder_floor else []

    own = {name: values[used] for name, values in results.of_ground.items()}
    gains = (results.continued[PL.name][used] - own[PL.name]).T if repeats_soil else [None] * len(rules)
    pl = _completed_pl(own, list(gains), profiles, believed, rules, settings)
    done = own | _completed_others(results, used, pl, (believed or profiles)[0], settings) | {PL.name: pl}

    is_raised = (results.borings["embankment_m"][used] > 0).to_numpy()
    has_read_level = ~results.borings["water_table_origin"][used].isin(ESTIMATED).to_numpy()
    is_whole = (believed_m >= ASSESSED_DEPTH_M)[:, None]
    values: dict[str, Floats] = {}
    for name, of_hole in results.of_hole.items():  # PL first
        index = INDICES[name]
        of_ground = np.where(is_whole, own[name], index.of_completed(own[name], done))
        has_floor = is_raised & (has_read_level | (not index.floor_needs_read_level))
        of_ground = np.where(has_floor[:, None], index.worse(of_ground, of_hole[used]), of_ground)
        values[name] = np.minimum(of_ground, index.quantity.most)
        values[name] = index.in_step_with_pl(values[name], values[PL.name], own[PGA.name])

    # A boring in the hills, or a shallow one, supports no cell unless it found that ground soft.
    found_soft = np.maximum(ground["pl"], results.borings["pl"][used]).to_numpy() > PL_LIMITS[1]
    shallow = believed_m < DEEP_ENOUGH_M
    supports = found_soft | ~(screened_out[used] | shallow)
    variance = _extra_variance(ground) + is_raised
    assumed = _assumed_variance(ground)
    variance += assumed / _USUAL_NUGGET
    by_index = {
        name: Observations(sites, each, variance, supports, shallow, assumed) for name, each in values.items()
    }
    return SurfaceObservations(used, believed_m, by_index, rules)


def rests_on_assumed_n(ground: pd.DataFrame) -> Bools:
    """Whether each log's untested layers outweigh its tests and decide its class. It is then no evidence.

    A usual N can also hide loose ground. So it is with a log that they could take to the highest class.
    """
    assumed = ground["pl_from_assumed_n"]
    at_worst, measured = ground.get("most_pl_from_assumed_n", assumed), ground["pl"] - assumed
    decides = (assumed > measured) & (assumed > PL_LIMITS[1])
    return np.asarray(decides | (at_worst > np.maximum(2 * measured, PL_LIMITS[2])))


def _completed_pl(
    own: ByRung,
    if_continued: Sequence[Floats | None],
    profiles: Sequence[Profiles],
    believed: Sequence[Profiles],
    rules: Sequence[Rule],
    settings: SurfaceSettings,
) -> Floats:
    pl = own[PL.name]
    if settings.short_borings == "measured":
        return pl
    if settings.short_borings == "pl_prime":
        return np.where(profiles[0].complete[:, None], pl, 15 * own[PL_PRIME.name])
    gained = [
        remainder(rung, rule, settings.reach_m, gain)
        for rung, rule, gain in zip(profiles, rules, if_continued, strict=True)
    ]
    least = [least_remainder(rung, settings.reach_m) for rung in believed] or gained
    return np.asarray(pl + np.maximum(np.column_stack(gained), np.column_stack(least)))


def _completed_others(
    results: BoringResults, used: Bools, pl: Floats, profiles: Profiles, settings: SurfaceSettings
) -> ByRung:
    behind = measures_behind(results.of_hole)
    if len(behind) == 1 or settings.short_borings == "measured":
        return {}
    parts = results.of_ground, results.below, results.continued
    read = {measure.name: Reading(*(part[measure.name][used] for part in parts)) for measure in behind}
    unseen = Unseen.giving(pl, read[PL.name], profiles, settings.reach_m)
    return {measure.name: unseen.completed(measure, read[measure.name]) for measure in behind}


def _assumed_variance(ground: pd.DataFrame) -> Floats:
    """Of √PL, from the boring's own range. Cautious assumptions give none."""
    if "pl_p95" not in ground:
        return np.zeros(len(ground))
    return np.asarray(((np.sqrt(ground["pl_p95"]) - np.sqrt(ground["pl_p05"])) / _SPREADS_IN_A_RANGE) ** 2)


def _extra_variance(borings: pd.DataFrame) -> Floats:
    """As a multiple of the kriging nugget. In Fukui, a water level that was not read adds about one."""
    unread = ~borings["water_table_origin"].isin(["level", "corrected"])
    from_assumed_n = (borings["pl_from_assumed_n"] / borings["pl"]).fillna(0)
    return np.asarray(
        unread + 2 * (1 - borings["reliability"]) ** 2 + from_assumed_n + (borings["kind"] == "sws") / 2,
        dtype=float,
    )
