"""The truth under the town: at any point, the log that a faultless boring would give."""

from typing import NamedTuple

import numpy as np

from liqmap.api.demo.fields import smooth_field
from liqmap.api.demo.geography import EPSG, landform_at
from liqmap.base.arrays import Floats, Texts
from liqmap.base.grid import JGD2011, transformer
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.methods.conditions import Conditions
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest, WaterReading, to_tables

DEPTH_M = 24.0
_N_A_METRE = 0.035  # a bed's N grows by this share with each metre of depth


class Bed(NamedTuple):
    name: str
    thickness_m: float
    n_value: float


class Ground(NamedTuple):
    elevation_m: float
    water_table_m: float
    beds: tuple[Bed, ...]  # the last goes on to the bottom


_TOPSOIL = Bed("粘土質シルト", 1.2, 3)
_DEEP = (Bed("シルト質粘土", 7, 3), Bed("中砂", 3, 24), Bed("砂礫", 0, 38))
_RIVER = Ground(2, 0.9, (Bed("礫混じり砂", 3, 13), Bed("中砂", 4, 13), *_DEEP))
_GROUNDS = {
    "mountain": Ground(60, 9, (Bed("礫混じり粘土", 2, 9), Bed("風化砂岩", 3, 45), Bed("砂岩", 0, 90))),
    "terrace": Ground(24, 7, (Bed("ローム", 4, 5), Bed("粘土", 2, 8), Bed("砂礫", 0, 42))),
    "fan": Ground(
        14, 3.4, (_TOPSOIL, Bed("礫混じり砂", 4, 18), Bed("砂礫", 6, 30), Bed("玉石混じり砂礫", 0, 45))
    ),
    "levee": Ground(6, 2.3, (_TOPSOIL, Bed("シルト質砂", 3, 8), Bed("細砂", 3, 18), *_DEEP)),
    "dune": Ground(7, 3.2, (Bed("細砂", 6, 19), Bed("中砂", 5, 26), *_DEEP)),
    "flood_plain": Ground(4, 1.6, (_TOPSOIL, Bed("シルト", 1.5, 3), Bed("シルト混じり砂", 3.2, 11), *_DEEP)),
    "back_marsh": Ground(
        3, 0.8, (_TOPSOIL, Bed("腐植土", 1.5, 1), Bed("粘土", 3, 2), Bed("シルト質砂", 2.2, 8), *_DEEP)
    ),
    "old_channel": Ground(
        3, 0.9, (Bed("盛土（砂）", 1.2, 5), Bed("細砂", 3.5, 6), Bed("中砂", 2.5, 11), *_DEEP)
    ),
    "former_water": Ground(3, 1.4, (Bed("埋土（砂）", 6, 6), Bed("シルト質砂", 4, 6), *_DEEP)),
    "river_bed": _RIVER,
    "water": _RIVER,
}
_MOST_BEDS = max(len(ground.beds) for ground in _GROUNDS.values())


def elevation_m(points: Floats, landforms: Texts) -> Floats:
    return np.asarray([_GROUNDS[name].elevation_m for name in landforms] * np.exp(_wetness(points)))


def _wetness(points: Floats) -> Floats:
    """The logarithm of a factor on both the height of the ground and the depth of its water."""
    return 0.25 * smooth_field("water", points, 1200)


def true_logs(points: Floats) -> list[Log]:
    """For rows of (easting, northing) in `EPSG`. Beds swell, thin and stiffen from place to place."""
    lons, lats = transformer(EPSG, JGD2011).transform(points[:, 0].tolist(), points[:, 1].tolist())
    density = 0.17 * smooth_field("density", points, 2200) + 0.09 * smooth_field("lenses", points, 350)
    wetness = _wetness(points)
    swell = 0.25 * np.column_stack([smooth_field(f"bed {bed}", points, 800) for bed in range(_MOST_BEDS)])
    factors = zip(*(np.exp(field).tolist() for field in (density, wetness, swell)), strict=True)
    logs = []
    for row, (landform, (denser, deeper, thicker)) in enumerate(
        zip(landform_at(points), factors, strict=True)
    ):
        ground = _GROUNDS[landform]
        log = Log(str(row), str(row), "truth", "xml", lon=lons[row], lat=lats[row], depth_m=DEPTH_M)
        log.elevation_m = round(ground.elevation_m * deeper, 2)
        log.water.append(WaterReading(round(ground.water_table_m * deeper, 2), "level"))
        _lay_beds(log, ground.beds, thicker, denser)
        logs.append(log)
    return logs


def true_pl(points: Floats, conditions: Conditions) -> Floats:
    model = GroundModel()
    columns = build_columns(to_tables(true_logs(points), model.catalog), model)
    return calculate(columns, conditions, Surroundings()).indices.borings["pl"]


def _lay_beds(log: Log, beds: tuple[Bed, ...], thicker: list[float], denser: float) -> None:
    bottom_m, test_m = 0.0, 1.3
    for bed, factor in zip(beds, thicker, strict=False):
        bottom_m = min(round(bottom_m + bed.thickness_m * factor, 1), DEPTH_M) if bed.thickness_m else DEPTH_M
        log.layers.append(Layer(bottom_m, bed.name))
        while test_m <= bottom_m:
            n_value = bed.n_value * denser * (1 + _N_A_METRE * (test_m - 4))
            log.tests.append(PenetrationTest(test_m, n_value, n_value, 30))
            test_m = round(test_m + 1, 1)
        if bottom_m == DEPTH_M:
            return
