"""Water levels against the hole, the collar height and the sea. A deep level passes loose sand as dry."""

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.logs import Logs
from liqmap.inputs.logs.sense.doubts import (
    MATTERS_TO_M,
    SANDY,
    Doubts,
    is_table,
    kind_is,
    layer_of_tests,
    shallowest,
    soil_is,
    without,
)
from liqmap.inputs.logs.sense.neighbours import of_neighbours, usual

_PAST_THE_BOTTOM_M = 1.0
# Polders are pumped to below the sea, but their water lies near the surface.
_BELOW_THE_SEA_M, _FAR_BELOW_THE_SEA_M, _DEEPER_THAN_DRAINS_M = 2.0, 5.0, 4.0
_RULES_OUT_M = 10.0  # below this the highway code assesses nothing
_USUAL_M, _UNUSUAL_M = 3.0, 5.0
_MUCH_DEEPER_M, _CLEARLY_M = 3.0, 1.5
_LOW_FOR_THE_SEA_M = 1.0
_TIMES_THE_USUAL, _BELOW_THE_USUAL_M, _BELOW_THE_LOWEST_M = 2.5, 2.5, 0.5
_LEAST_PROOFS, _SHARE_OF_PROOFS = 3, 0.2
_LOOSE_N, _DENSE_N = 15, 20


def check_corrections(logs: Logs, doubts: Doubts) -> Logs:
    """A correction is the engineer's last word, so it stands; but it too may be mistyped."""
    water = logs.water
    owner, depth_m = water["boring"].to_numpy(), water["depth_m"].to_numpy()
    corrected = kind_is(logs, "corrected")
    hole_m = logs.borings["depth_m"].to_numpy()[owner]
    below_hole = corrected & (depth_m > hole_m + _PAST_THE_BOTTOM_M)
    doubts.note("warning", "water_deeper_than_log", water, below_hole, depth_m=depth_m, bottom_m=hole_m)
    logged_m = shallowest(logs, kind_is(logs, "level", "mud"))[owner]
    deep = (depth_m > np.fmin(logged_m + _MUCH_DEEPER_M, _RULES_OUT_M)) | _is_below_sea(logs)
    doubts.note("warning", "water_corrected_deep", water, corrected & deep & ~below_hole, depth_m=depth_m)
    return logs


def check_against_hole_and_sea(logs: Logs, doubts: Doubts) -> Logs:
    """A reading that cannot be is left out. The log then has another, or counts as having none."""
    water = logs.water
    owner, depth_m = water["boring"].to_numpy(), water["depth_m"].to_numpy()
    hole_m, collar_m = (logs.borings[name].to_numpy()[owner] for name in ("depth_m", "elevation_m"))
    open_to_doubt, dry = _is_uncorrected(logs), kind_is(logs, "dry")
    below_hole = open_to_doubt & ~dry & (depth_m > hole_m + _PAST_THE_BOTTOM_M)
    doubts.note("warning", "water_below_hole", water, below_hole, depth_m=depth_m)

    dry_below_sea = dry & ~(depth_m < hole_m) & (hole_m > collar_m)
    far_down = (depth_m - collar_m > _FAR_BELOW_THE_SEA_M) | (depth_m > _RULES_OUT_M)
    below_sea = open_to_doubt & ~below_hole & (_is_below_sea(logs) & far_down | dry_below_sea)
    left = ~below_hole & ~below_sea
    has_level = ~np.isnan(shallowest(logs, left & ~dry))[owner]
    dry_to_m = np.where(dry, np.fmin(depth_m, hole_m), depth_m)
    doubts.note(
        "warning", "water_below_sea", water, below_sea & ~has_level, depth_m=dry_to_m, collar_m=collar_m
    )
    return without(logs, "water", ~left)


def check_deep_levels(logs: Logs, doubts: Doubts) -> Logs:
    """Levels that may well be true, as in a dune, and may as well be a slip. They stand, with a warning.

    There is none where the neighbours bear a level out.
    """
    water = logs.water
    owner, depth_m = water["boring"].to_numpy(), water["depth_m"].to_numpy()
    read = kind_is(logs, "level", "mud")
    decides = read & _is_uncorrected(logs) & (depth_m == shallowest(logs, read)[owner])
    tests = logs.tests
    # Exchange XML is made by programs that ask for a depth in metres; a table's column may hold anything.
    in_table = is_table(logs)
    layer, n_value = layer_of_tests(logs), tests["n_value"].to_numpy()
    may_liquefy = soil_is(logs, *SANDY, "gravel", "silt")[layer] & (n_value < _DENSE_N)
    loose = np.where(
        in_table[tests["boring"]], may_liquefy, soil_is(logs, *SANDY)[layer] & (n_value < _LOOSE_N)
    )
    first_loose_m = np.full(len(logs), np.nan)
    np.fmin.at(first_loose_m, tests["boring"].to_numpy()[loose], tests["depth_m"].to_numpy()[loose])

    if_elevation_m = (logs.borings["elevation_m"].to_numpy()[owner] - depth_m).round(2)
    either = (if_elevation_m <= _USUAL_M) & (
        depth_m > np.minimum(_UNUSUAL_M, if_elevation_m + _MUCH_DEEPER_M)
    )
    either &= in_table[owner] & (if_elevation_m >= 0) & decides & (first_loose_m[owner] < depth_m)
    low = (depth_m > _USUAL_M) & (if_elevation_m < -_LOW_FOR_THE_SEA_M)
    deep = (depth_m > _RULES_OUT_M) | low & (first_loose_m[owner] < depth_m)
    deep &= decides & ~either & (first_loose_m[owner] < MATTERS_TO_M)
    above_loose = decides & in_table[owner] & (depth_m > _USUAL_M) & (first_loose_m[owner] < depth_m)

    if not (asked := np.bincount(owner, either | deep | above_loose, len(logs)) > 0).any():
        return logs
    level_m = shallowest(logs, read)
    files = logs.borings["source"]
    # Where each log has a file of its own, the folder vouches for them as neighbours.
    is_sound = _are_depths(logs, level_m, files) | _are_depths(
        logs, level_m, files.where(files.duplicated(keep=False), files.str.rpartition("/")[0])
    )
    around_m, heights_m = (
        of_neighbours(logs, np.where(is_sound, values, np.nan), asked)[owner]
        for values in (level_m, logs.borings["elevation_m"].to_numpy() - level_m)
    )
    # How far the water's surface lies from the neighbours': as typed, as an elevation, and at a tenth.
    off_m, as_elevation_m, as_tenth_m = (
        np.abs(height_m - usual(heights_m))
        for height_m in (if_elevation_m, depth_m, if_elevation_m + 0.9 * depth_m)
    )
    either &= ~(off_m <= as_elevation_m)
    # The neighbours can tell a smaller difference, or a deeper level, than the log can by itself.
    fits_better = (as_elevation_m + _CLEARLY_M < off_m) & (if_elevation_m < heights_m[:, 0])
    either |= above_loose & fits_better & (if_elevation_m >= 0) & (depth_m > if_elevation_m + _CLEARLY_M)
    doubts.note("warning", "water_may_be_elevation", water, either, depth_m=depth_m, other_m=if_elevation_m)
    # On a slope, a surface as low as the neighbours' does not bear out a depth that none of them has.
    deepest_m = np.fmax.reduce(around_m, axis=1)
    is_alone = in_table[owner] & (depth_m > np.maximum(_RULES_OUT_M, _TIMES_THE_USUAL * deepest_m))
    deep &= ~either & (is_alone | ~(off_m < np.minimum(as_elevation_m, as_tenth_m)))
    doubts.note("warning", "water_deep", water, deep, depth_m=depth_m)
    unlike = above_loose & ~either & ~deep & (depth_m > _TIMES_THE_USUAL * usual(around_m))
    least_m = np.minimum(usual(heights_m) - _BELOW_THE_USUAL_M, heights_m[:, 0] - _BELOW_THE_LOWEST_M)
    # With no collar heights, the depths alone must tell.
    unlike &= np.where(
        np.isnan(least_m + if_elevation_m),
        depth_m > deepest_m + _BELOW_THE_USUAL_M,
        if_elevation_m < least_m,
    )
    details = {"depth_m": depth_m, "usual_m": usual(around_m).round(1)}
    doubts.note("warning", "water_unlike_neighbours", water, unlike, **details)
    return logs


def _are_depths(logs: Logs, level_m: Floats, groups: pd.Series) -> Bools:
    """Whether each boring's level is surely a depth. A slip in a whole column deceives the neighbours too.

    It is where, as an elevation, it would lie far down or in the air; or where many in its group would.
    """
    collar_m = logs.borings["elevation_m"].to_numpy()
    proves = (level_m <= _UNUSUAL_M) & ((collar_m - level_m > _UNUSUAL_M) | (level_m > collar_m + 1))
    group = pd.factorize(groups)[0]
    proofs, levels = np.bincount(group, proves), np.bincount(group, ~np.isnan(level_m))
    return np.asarray(
        ~is_table(logs) | proves | (proofs >= np.maximum(_LEAST_PROOFS, _SHARE_OF_PROOFS * levels))[group]
    )


def _is_uncorrected(logs: Logs) -> Bools:
    owner = logs.water["boring"].to_numpy()
    return np.isin(owner, owner[kind_is(logs, "corrected")], invert=True)


def _is_below_sea(logs: Logs) -> Bools:
    depth_m = logs.water["depth_m"].to_numpy()
    collar_m = logs.borings["elevation_m"].to_numpy()[logs.water["boring"]]
    return np.asarray((depth_m > _DEEPER_THAN_DRAINS_M) & (depth_m - collar_m > _BELOW_THE_SEA_M))
