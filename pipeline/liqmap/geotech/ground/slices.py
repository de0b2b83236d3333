"""Cuts each column into slices, each with one point at which FL is computed.

A test stands for the part of its own layer nearest to it. Between the water table and 20 m no soil is left
without a point: a test just outside that range lends its N to the part inside, and a layer with no test gets
an assumed N.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.geotech.ground.depth_search import depth_keys, nearest
from liqmap.geotech.ground.soils import Soil
from liqmap.geotech.ground.strata import Strata
from liqmap.geotech.logs import Logs

ASSESSED_DEPTH_M = 20.0
_THINNEST_M = 1e-6


class Origin(IntEnum):
    """Where a point's N comes from."""

    TEST = 0
    CARRIED = 1  # from a test just outside the assessed range
    ASSUMED = 2  # for a layer with no test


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
    whole, outside = _of_tests(logs, strata, water_table_m)
    # A test outside the range stays a point with no thickness, and a new point takes over its slice.
    tests = replace(whole, bottom_m=np.where(outside, whole.top_m, whole.bottom_m))
    lends = outside & (whole.thickness_m > _THINNEST_M) & (strata.soil[whole.layer] != Soil.ROCK)
    carried = _take(whole, np.flatnonzero(lends))
    carried = replace(
        carried,
        origin=np.full(len(carried.origin), Origin.CARRIED),
        depth_m=(carried.top_m + carried.bottom_m) / 2,
    )
    kinds = (tests, carried, _of_untested_layers(tests, strata, water_table_m))
    points = Slices(**{name: np.concatenate([vars(kind)[name] for kind in kinds]) for name in vars(tests)})
    return _take(points, np.argsort(depth_keys(points.boring, points.depth_m), kind="stable"))


def _of_tests(logs: Logs, strata: Strata, water_table_m: Floats) -> tuple[Slices, Bools]:
    """A slice for each test, and whether the test itself lies outside the assessed range."""
    boring, depth_m, n_value = (logs.tests[name].to_numpy() for name in ("boring", "depth_m", "n_value"))
    layer = strata.at(boring, depth_m)
    top_m, bottom_m = strata.top_m[layer], strata.bottom_m[layer]
    upper = np.flatnonzero(layer[1:] == layer[:-1])  # of two tests in one layer
    bottom_m[upper] = top_m[upper + 1] = (depth_m[upper] + depth_m[upper + 1]) / 2
    top_m, bottom_m = _within_range(top_m, bottom_m, water_table_m[boring])
    origin, test = np.full(len(layer), Origin.TEST), np.arange(len(layer))
    outside = (depth_m < water_table_m[boring]) | (depth_m > ASSESSED_DEPTH_M) | (depth_m == 0)
    return Slices(boring, layer, origin, test, depth_m, n_value, top_m, bottom_m), outside


def _of_untested_layers(tests: Slices, strata: Strata, water_table_m: Floats) -> Slices:
    """A slice for each layer of soil that has no test, in a boring that has some."""
    top_m, bottom_m = _within_range(strata.top_m, strata.bottom_m, water_table_m[strata.boring])
    in_tested_boring = np.bincount(tests.boring, minlength=len(water_table_m))[strata.boring] > 0
    untested = (np.bincount(tests.layer, minlength=len(top_m)) == 0) & (strata.soil != Soil.ROCK)
    layer = np.flatnonzero(in_tested_boring & untested & (bottom_m - top_m > _THINNEST_M))
    depth_m = (top_m[layer] + bottom_m[layer]) / 2
    # A loose value for the soil, or the nearest test in the same soil of this boring if that is looser.
    soil_in_boring = strata.boring * len(Soil) + strata.soil
    alike = nearest(soil_in_boring[tests.layer], tests.depth_m, soil_in_boring[layer], depth_m)
    n_value = np.minimum(strata.untested_n_value[layer], np.append(tests.n_value, np.inf)[alike])
    origin, test = np.full(len(layer), Origin.ASSUMED), np.full(len(layer), -1)
    return Slices(strata.boring[layer], layer, origin, test, depth_m, n_value, top_m[layer], bottom_m[layer])


def _within_range(top_m: Floats, bottom_m: Floats, water_table_m: Floats) -> tuple[Floats, Floats]:
    """The part of each span between the water table and 20 m."""
    top_m = np.clip(top_m, np.minimum(water_table_m, ASSESSED_DEPTH_M), ASSESSED_DEPTH_M)
    return top_m, np.clip(bottom_m, top_m, ASSESSED_DEPTH_M)


def _take(slices: Slices, rows: Ints) -> Slices:
    return Slices(**{name: values[rows] for name, values in vars(slices).items()})
