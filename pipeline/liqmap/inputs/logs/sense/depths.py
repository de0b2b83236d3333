"""Depths against the way holes are drilled: a test about every metre, from near the surface."""

import numpy as np

from liqmap.geotech.logs import Logs
from liqmap.inputs.logs.sense.doubts import (
    MATTERS_TO_M,
    SANDY,
    Doubts,
    beside,
    is_table,
    layer_of_tests,
    mean_by,
    soil_is,
)

# Real logs have a usual spacing of 0.5 to 2 m, and a first test above 31 m.
_WIDEST_SPACING_M = 9.0
_CLOSEST_SPACING_M = {"spt": 0.05, "sws": 0.01}
_DEEPEST_FIRST_TEST_M = 60.0
_LAYERS_PAST_TESTS = 40  # times as deep; centimetres make it a hundred
_DEEP_HOLE_M = 100.0
_FIRM_N = 20
_SHALLOW_HOLE_M = 5.0
_FARTHEST_FROM_A_TEST_M = 7.0


def check_scale(logs: Logs, doubts: Doubts) -> Logs:
    """Depths in centimetres put all the sand below 20 m, or all the tests in the first layer."""
    tests, layers = logs.tests, logs.layers
    owner, depth_m = tests["boring"].to_numpy(), tests["depth_m"].to_numpy()
    spacing_m = depth_m - beside(tests, "depth_m")[0]
    spaced = ~np.isnan(spacing_m)
    closest_m = logs.borings["kind"].map(_CLOSEST_SPACING_M).to_numpy(dtype=float)[owner]
    odd_spacing = (spacing_m > _WIDEST_SPACING_M) & (depth_m > MATTERS_TO_M) | (spacing_m < closest_m)
    misscaled = mean_by(owner, odd_spacing, spaced, len(logs)) > 0.5
    misscaled[owner[~spaced & (depth_m > _DEEPEST_FIRST_TEST_M)]] = True
    doubts.note("error", "depths_not_metres", tests, misscaled[owner], depths=depth_m)

    deepest_test_m = np.full(len(logs), np.nan)
    deepest_test_m[owner] = depth_m
    too_deep = logs.borings["depth_m"].to_numpy() > np.maximum(
        _LAYERS_PAST_TESTS * deepest_test_m, _DEEP_HOLE_M
    )
    # With one layer, every test lies in the same soil in either unit.
    of_one_layer = np.bincount(layers["boring"], minlength=len(logs)) == 1
    too_deep, of_one_layer, bottom_m = (
        too_deep[layers["boring"]],
        of_one_layer[layers["boring"]],
        layers["bottom_m"],
    )
    doubts.note("error", "layers_not_metres", layers, too_deep & ~of_one_layer, depths=bottom_m)
    doubts.note("warning", "layers_not_metres", layers, too_deep & of_one_layer, depths=bottom_m)
    return logs


def check_single_row(logs: Logs, doubts: Doubts) -> Logs:
    """A table that was cut after its first row leaves a shallow log of one layer and at most one test."""
    owner = logs.layers["boring"].to_numpy()
    rows = np.maximum(
        *(np.bincount(part["boring"], minlength=len(logs)) for part in (logs.layers, logs.tests))
    )
    is_shallow = is_table(logs) & (logs.borings["depth_m"].to_numpy() < _SHALLOW_HOLE_M)
    doubted = (is_shallow & (rows == 1))[owner]
    doubts.note("warning", "log_of_one_row", logs.layers, doubted, bottom_m=logs.layers["bottom_m"])
    return logs


def check_gaps(logs: Logs, doubts: Doubts) -> Logs:
    """A test stands for the part of its layer nearest to it. A firm one should not vouch for much sand."""
    tests, layer = logs.tests, layer_of_tests(logs)
    depth_m = tests["depth_m"].to_numpy()
    top_m, bottom_m = (logs.layers[end].to_numpy()[layer] for end in ("top_m", "bottom_m"))
    above_m, below_m = beside(tests, "depth_m")
    from_m = np.where(above_m > top_m, (above_m + depth_m) / 2, top_m)
    to_m = np.minimum(np.where(below_m <= bottom_m, (below_m + depth_m) / 2, bottom_m), MATTERS_TO_M)
    far = (np.maximum(depth_m - from_m, to_m - depth_m) > _FARTHEST_FROM_A_TEST_M) & (from_m < to_m)
    doubted = far & soil_is(logs, *SANDY)[layer] & (tests["n_value"].to_numpy() >= _FIRM_N)
    doubts.note(
        "warning", "tests_far_apart", tests, doubted, depths=depth_m, metres=np.round(to_m - from_m, 1)
    )
    return logs
