"""Where the town has been drilled, and what the drillers wrote down."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from liqmap.api.demo.geography import CORNER, SIZE_M, districts, landform_at
from liqmap.api.demo.geology import DEPTH_M, true_logs
from liqmap.base.arrays import Floats
from liqmap.inputs.logs.log import Log, PenetrationTest
from liqmap.inputs.logs.n_values import STANDARD_CM, n_value

_STOPPING_BLOWS = 50
_SHORT_SHARE = 0.15
_NO_WATER_SHARE = 0.04
_SCATTER_A_BORING, _SCATTER_A_TEST = 0.08, 0.2  # of log N
# From, to (in hundreds of metres) and the number of borings.
_ROADS = (((3, 17), (67, 16), 55), ((29, 5), (35, 52), 45), ((6, 33), (50, 26), 35), ((13, 6), (33, 5), 14))
_BUILDING_SITES = 210
# The chance that a site on these landforms is drilled at all.
_SELDOM_DRILLED = {"water": 0.0, "mountain": 0.25, "old_channel": 0.6}


def boring_sites(random: np.random.Generator) -> Floats:
    """Sites in rows along roads and in clusters at buildings, as real logs lie. The north-east has none."""
    along_roads = [
        np.linspace(start, end, count) * 100 + random.normal(0, 25, (count, 2))
        for start, end, count in _ROADS
    ]
    buildings = random.uniform(0, SIZE_M, (_BUILDING_SITES, 2))
    clusters = np.repeat(buildings, random.geometric(0.6, len(buildings)), axis=0)
    local = np.vstack([*along_roads, clusters + random.normal(0, 40, clusters.shape)])
    points = CORNER + local[np.hypot(*(local - (7000, 5000)).T) > 2500]
    chance = np.array([_SELDOM_DRILLED.get(name, 1) for name in landform_at(points)])
    inside = shapely.contains_xy(shapely.union_all(districts()), points)
    return np.asarray(points[inside & (random.random(len(points)) < chance)])


def drill(points: Floats, random: np.random.Generator, first_number: int = 1) -> Iterator[Log]:
    """The truth as a survey records it: N scatters, some holes stop short, and some have no water level."""
    for number, truth in enumerate(true_logs(points), first_number):
        depth_m = random.integers(7, 16) + 0.5 if random.random() < _SHORT_SHARE else DEPTH_M
        scatter = np.exp(
            random.normal(random.normal(0, _SCATTER_A_BORING), _SCATTER_A_TEST, len(truth.tests))
        )
        cut = next(layer for layer in truth.layers if layer.bottom_m >= depth_m)._replace(bottom_m=depth_m)
        level = truth.water[0]._replace(depth_m=round(truth.water[0].depth_m * random.lognormal(0, 0.15), 2))
        yield replace(
            truth,
            id=f"B-{number}",
            name=f"B-{number}",
            depth_m=depth_m,
            layers=[*(layer for layer in truth.layers if layer.bottom_m < depth_m), cut],
            tests=[
                _driven(test.depth_m, test.n_value * factor)
                for test, factor in zip(truth.tests, scatter.tolist(), strict=True)
                if test.depth_m < depth_m
            ],
            water=[level] if random.random() > _NO_WATER_SHARE and level.depth_m < depth_m else [],
        )


def _driven(depth_m: float, resistance: float) -> PenetrationTest:
    blows = min(round(resistance), _STOPPING_BLOWS)
    driven_cm = round(STANDARD_CM * _STOPPING_BLOWS / max(resistance, _STOPPING_BLOWS))
    middle_m = round(depth_m + (driven_cm - STANDARD_CM) / 200, 4)
    return PenetrationTest(middle_m, n_value(blows, driven_cm), blows, driven_cm)
