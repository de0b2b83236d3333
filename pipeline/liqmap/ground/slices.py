"""Cuts each column into slices, each with one point at which FL is computed.

A test stands for the part of its own layer nearest to it. Between the water table and 20 m no soil is left
without a point: a test just outside that range lends its N to the part inside, and a layer with no test gets
an assumed N.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from liqmap.arrays import Floats, Ints
from liqmap.ground.depth_search import depth_keys, nearest
from liqmap.ground.soils import Soil
from liqmap.ground.strata import Strata
from liqmap.logs import Logs

ASSESSED_DEPTH_M = 20.0
_THINNEST_M = 1e-6


class Origin(IntEnum):
    TEST = 0
    CARRIED = 1
    ASSUMED = 2


@dataclass(frozen=True)
class Slices:
    """One entry a point, by boring and depth."""

    boring: Ints
    layer: Ints
    origin: Ints
    test: Ints  # the row of `Logs.tests` that gave N, or -1
    depth_m: Floats
    n_value: Floats
    top_m: Floats  # the saturated part above 20 m; no thickness for a test outside that range
    bottom_m: Floats

    @property
    def thickness_m(self) -> Floats:
        return self.bottom_m - self.top_m


def cut_slices(logs: Logs, strata: Strata, water_table_m: Floats) -> Slices:
    boring, depth_m, n_value = (logs.tests[name].to_numpy() for name in ("boring", "depth_m", "n_value"))
    layer = strata.at(boring, depth_m)
    top_m, bottom_m = strata.top_m[layer], strata.bottom_m[layer]
    shared = np.flatnonzero(layer[1:] == layer[:-1])
    bottom_m[shared] = top_m[shared + 1] = (depth_m[shared] + depth_m[shared + 1]) / 2

    def in_range(owner: Ints, top: Floats, bottom: Floats) -> tuple[Floats, Floats]:
        top = np.clip(top, np.minimum(water_table_m[owner], ASSESSED_DEPTH_M), ASSESSED_DEPTH_M)
        return top, np.clip(bottom, top, ASSESSED_DEPTH_M)

    top_m, bottom_m = in_range(boring, top_m, bottom_m)
    outside = (depth_m < water_table_m[boring]) | (depth_m > ASSESSED_DEPTH_M) | (depth_m == 0)
    carried = np.flatnonzero(outside & (bottom_m - top_m > _THINNEST_M) & (strata.soil[layer] != Soil.ROCK))

    layer_top_m, layer_bottom_m = in_range(strata.boring, strata.top_m, strata.bottom_m)
    has_tests = np.bincount(boring, minlength=len(logs))[strata.boring] > 0
    untested = (np.bincount(layer, minlength=len(strata.boring)) == 0) & (strata.soil != Soil.ROCK)
    bare = np.flatnonzero(has_tests & untested & (layer_bottom_m - layer_top_m > _THINNEST_M))
    bare_depth_m = (layer_top_m[bare] + layer_bottom_m[bare]) / 2
    # A loose value for the soil, or the nearest test in the same soil of this boring if that is looser.
    soil_in_boring = strata.boring * len(Soil) + strata.soil
    like = nearest(soil_in_boring[layer], depth_m, soil_in_boring[bare], bare_depth_m)
    bare_n = np.minimum(strata.untested_n_value[bare], np.append(n_value, np.inf)[like])

    layers = np.concatenate([layer, layer[carried], bare])
    depths_m = np.concatenate([depth_m, (top_m[carried] + bottom_m[carried]) / 2, bare_depth_m])
    order = np.argsort(depth_keys(strata.boring[layers], depths_m), kind="stable")
    return Slices(
        boring=strata.boring[layers][order],
        layer=layers[order],
        origin=np.repeat(list(Origin), [len(layer), len(carried), len(bare)])[order],
        test=np.concatenate([np.arange(len(layer)), carried, np.full(len(bare), -1)])[order],
        depth_m=depths_m[order],
        n_value=np.concatenate([n_value, n_value[carried], bare_n])[order],
        top_m=np.concatenate([top_m, top_m[carried], layer_top_m[bare]])[order],
        bottom_m=np.concatenate(
            [np.where(outside, top_m, bottom_m), bottom_m[carried], layer_bottom_m[bare]]
        )[order],
    )
