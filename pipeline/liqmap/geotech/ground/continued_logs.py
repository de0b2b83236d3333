"""A short log as it would be if the ground went on as it ends."""

from dataclasses import replace

import numpy as np
import pandas as pd

from liqmap.geotech.ground.depth_search import first_and_last
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.logs import Logs, by_boring

_REPEATED_M = 2.0


def continued(logs: Logs) -> Logs:
    """Each log's last layer goes on to 20 m, and the tests of its last two metres repeat within it."""
    depth_m = logs.borings["depth_m"].clip(lower=ASSESSED_DEPTH_M)
    last_layer = first_and_last(logs.layers["boring"].to_numpy(), len(logs))[1]
    bottom_m = logs.layers["bottom_m"].to_numpy(copy=True)
    bottom_m[last_layer] = depth_m

    tests = logs.tests
    deepest_m = tests.groupby("boring")["depth_m"].transform("max")
    top_m = logs.layers["top_m"].to_numpy()[last_layer][tests["boring"]]
    last = tests[tests["depth_m"] > np.maximum(deepest_m - _REPEATED_M, top_m)]
    steps_m = np.arange(_REPEATED_M, ASSESSED_DEPTH_M, _REPEATED_M)
    repeats = pd.concat(last.assign(depth_m=last["depth_m"] + step_m) for step_m in steps_m)
    tests = pd.concat([tests, repeats[repeats["depth_m"] <= ASSESSED_DEPTH_M]])
    return replace(
        logs,
        borings=logs.borings.assign(depth_m=depth_m),
        layers=logs.layers.assign(bottom_m=bottom_m),
        tests=by_boring(tests.sort_values("depth_m", kind="stable")),
    )
