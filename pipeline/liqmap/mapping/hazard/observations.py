"""What the borings say about the ground around them: the values that a scenario's surfaces pass through."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.ground.water import ESTIMATED
from liqmap.geotech.indices.potential import PL_LIMITS, DepthWeight
from liqmap.mapping.hazard.boring_results import BoringResults
from liqmap.mapping.hazard.log_ends import believed_depth_m
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.short_borings import (
    DEEP_ENOUGH_M,
    Profiles,
    Rule,
    fit_rule,
    least_remainder,
    remainder,
)
from liqmap.mapping.surface.sites import Observations, Sites


@dataclass(frozen=True)
class SurfaceObservations:
    used: Bools  # of all the borings, those that have a result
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
) -> SurfaceObservations:
    """Completes the PL of short borings, by `rules` or else by rules that are fitted here.

    Without `remainder_floor`, a log is believed as far down as its own result does.
    """
    used = results.ground["pl"].notna().to_numpy()
    ground, sites = results.ground[used], sites.take(used)
    known_m = ground["reliability"].to_numpy() * ASSESSED_DEPTH_M
    profiles = [
        Profiles(sites, below, known_m, ground["depth_m"].to_numpy(), weight)
        for below in results.pl_below[used].swapaxes(0, 1)
    ]
    rules = list(rules or map(fit_rule, profiles))
    believed_m = believed_depth_m(ground, profiles) if remainder_floor else known_m
    values = {name: by_rung[used] for name, by_rung in results.by_rung.items()}
    pl, pl_prime = values["pl"], values.pop("pl_prime")
    if settings.short_borings == "neighbours":
        gained = np.column_stack(
            [remainder(*rung, settings.reach_m) for rung in zip(profiles, rules, strict=True)]
        )
        if remainder_floor:
            least = [
                least_remainder(replace(rung, known_m=believed_m), settings.reach_m) for rung in profiles
            ]
            gained = np.maximum(gained, np.column_stack(least))
        pl = pl + gained
    elif settings.short_borings == "pl_prime":
        pl = np.where((known_m < ASSESSED_DEPTH_M)[:, None], 15 * pl_prime, pl)
    is_raised = (results.borings["embankment_m"][used] > 0).to_numpy()
    # What was taken for an embankment may be loose fill under water, so taking it off never lowers PL.
    # An estimated level belongs to the foot, and would flood the hole's own embankment.
    has_own_level = ~results.borings["water_table_origin"][used].isin(ESTIMATED).to_numpy()
    pl = np.where((is_raised & has_own_level)[:, None], np.maximum(pl, results.hole_pl[used]), pl)
    values["pl"] = np.minimum(pl, PL.most)

    # A boring in the hills, or a shallow one, supports no cell unless it found that ground soft.
    found_soft = np.maximum(ground["pl"], results.borings["pl"][used]).to_numpy() > PL_LIMITS[1]
    shallow = believed_m < DEEP_ENOUGH_M
    supports = found_soft | ~(screened_out[used] | shallow)
    variance = _extra_variance(ground) + is_raised
    by_index = {name: Observations(sites, own, variance, supports, shallow) for name, own in values.items()}
    return SurfaceObservations(used, believed_m, by_index, rules)


def _extra_variance(borings: pd.DataFrame) -> Floats:
    """As a multiple of the kriging nugget. In Fukui, a water level that was not read adds about one."""
    unread = ~borings["water_table_origin"].isin(["level", "corrected"])
    from_assumed_n = (borings["pl_from_assumed_n"] / borings["pl"]).fillna(0)
    return np.asarray(
        unread + 2 * (1 - borings["reliability"]) ** 2 + from_assumed_n + (borings["kind"] == "sws") / 2,
        dtype=float,
    )
