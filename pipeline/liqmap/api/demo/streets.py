"""The town's streets, railway, houses, addresses and shelters. All are made up."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.interpolate import CubicSpline

from liqmap.api.demo import geography
from liqmap.base.arrays import Floats, Shapes

CITY = "見本町"
_BLOCK_M = np.array([110.0, 70.0])
_BLOCKS_A_CHOME = 3  # across; a chōme runs the whole depth of its settlement
_HOUSE_M = np.array([15.0, 17.0])
_HOMES_A_BLOCK = 5
_UNBUILT = ("water", "river_bed", "mountain")


class Settlement(NamedTuple):
    name: str
    kana: str
    romaji: str
    middle: tuple[int, int]  # in hundreds of metres, as the courses are
    blocks: tuple[int, int]
    turn_deg: float


_SETTLEMENTS = (
    Settlement("本町", "ホンマチ", "Hommachi", (29, 23), (12, 12), 8),
    Settlement("港町", "ミナトマチ", "Minatomachi", (24, 11), (15, 8), -2),
    Settlement("東浜", "ヒガシハマ", "Higashihama", (53, 16), (9, 10), 4),
    Settlement("西ケ丘", "ニシガオカ", "Nishigaoka", (9, 32), (9, 12), -14),
    Settlement("川上", "カワカミ", "Kawakami", (38, 44), (6, 9), 20),
    Settlement("北田", "キタダ", "Kitada", (57, 38), (6, 7), -6),
    Settlement("若葉", "ワカバ", "Wakaba", (22, 38), (6, 8), 0),
)
_ROUTES: dict[str, dict[str, tuple[tuple[int, int], ...]]] = {
    "highways": {"見本街道": ((1, 21), (15, 18), (30, 16), (45, 16), (58, 24), (69, 28))},
    "main-roads": {
        "中央通り": ((24, 5), (26, 15), (29, 23), (27, 33), (22, 40), (24, 49), (27, 59)),
        "川上線": ((53, 11), (52, 22), (48, 33), (38, 44), (35, 52), (33, 59)),
        "台地線": ((1, 34), (9, 32), (22, 36), (37, 39), (57, 38), (69, 41)),
    },
    "railways": {"見本線": ((1, 26), (10, 26), (20, 28), (30, 29), (42, 25), (53, 21), (69, 19))},
}
_STATIONS = {"西ケ丘": (10, 26), "見本": (30, 29), "東浜": (53, 21)}


def _curve(course: tuple[tuple[int, int], ...]) -> shapely.LineString:
    spline = CubicSpline(np.arange(len(course)), geography.CORNER + 100 * np.array(course))
    return shapely.LineString(spline(np.linspace(0, len(course) - 1, 12 * len(course))))


def _placed(settlement: Settlement, steps: Floats) -> Floats:
    """From blocks east and north of its south-west corner, to metres in `geography.EPSG`."""
    cos, sin = np.cos(np.radians(settlement.turn_deg)), np.sin(np.radians(settlement.turn_deg))
    from_middle = (steps - np.array(settlement.blocks) / 2) * _BLOCK_M
    return np.asarray(
        geography.CORNER + 100 * np.array(settlement.middle) + from_middle @ [[cos, sin], [-sin, cos]]
    )


@cache
def _built_blocks(settlement: Settlement) -> Floats:
    """The south-west corner, counted in blocks, of each block that has no water or mountain in it."""
    corners = np.array(list(np.ndindex(settlement.blocks)), dtype=float)
    samples = corners[:, None] + [[0, 0], [0, 1], [1, 0], [1, 1], [0.5, 0.5]]
    landform = geography.landform_at(_placed(settlement, samples.reshape(-1, 2))).reshape(len(corners), -1)
    return np.asarray(corners[~np.isin(landform, _UNBUILT).any(axis=1)])


def _boxes(settlement: Settlement, corners: Floats, size: Floats) -> Shapes:
    rings = corners[:, None] + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * size
    return np.asarray(shapely.polygons(_placed(settlement, rings)))


def basemap() -> Iterator[tuple[str, Shapes, list[str]]]:
    """Each layer, under a name that says what it holds, with its shapes and their names."""
    for layer, routes in _ROUTES.items():
        yield layer, np.array([_curve(course) for course in routes.values()]), list(routes)
    yield "rivers", np.array([_curve(geography.RIVER[:-1])]), ["見本川"]
    yield (
        "stations",
        shapely.points(geography.CORNER + 100 * np.array(list(_STATIONS.values()))),
        list(_STATIONS),
    )
    streets = np.concatenate(
        [shapely.get_exterior_ring(_boxes(s, _built_blocks(s), np.ones(2))) for s in _SETTLEMENTS]
    )
    yield "streets", np.array([shapely.LineString(ring) for ring in streets]), [""] * len(streets)
    lots = np.array([(x, y) for x in (0.1, 0.32, 0.54, 0.76) for y in (0.16, 0.6)])  # within a block
    random = np.random.default_rng(0)
    houses = np.concatenate(
        [
            _boxes(s, (_built_blocks(s)[:, None] + lots).reshape(-1, 2), _HOUSE_M / _BLOCK_M)
            for s in _SETTLEMENTS
        ]
    )
    through = shapely.union_all([_curve(course) for routes in _ROUTES.values() for course in routes.values()])
    houses = houses[(random.random(len(houses)) < 0.6) & ~shapely.dwithin(houses, through, 12)]
    yield "buildings", houses, [""] * len(houses)


def addresses() -> tuple[Floats, pd.DataFrame]:
    points, rows = [], []
    for settlement in _SETTLEMENTS:
        corners = _built_blocks(settlement)
        chome = pd.Series(corners[:, 0] // _BLOCKS_A_CHOME + 1, dtype=int)
        points.append(_placed(settlement, corners + 0.5))
        columns = {
            "市区町村名": CITY,
            "町名": settlement.name,
            "丁目": chome,
            "番地": chome.groupby(chome).cumcount() + 1,
        }
        rows.append(pd.DataFrame(columns | {"カナ": settlement.kana, "ローマ字": settlement.romaji}))
    return np.vstack(points), pd.concat(rows, ignore_index=True)


def shelters() -> tuple[Floats, pd.DataFrame]:
    """A school, a hall and a park in each settlement."""
    kinds = {
        "小学校": ("指定避難所", 0.45),
        "公民館": ("指定避難所", 0.85),
        "公園": ("指定緊急避難場所", 0.15),
    }
    points, rows = [], []
    for settlement in _SETTLEMENTS:
        corners = _built_blocks(settlement)
        for ending, (kind, share) in kinds.items():
            points.append(_placed(settlement, corners[int(share * len(corners))] + 0.5))
            rows.append({"名称": settlement.name + ending, "種別": kind})
    return np.array(points), pd.DataFrame(rows)


def census() -> tuple[Shapes, dict[str, list[int]]]:
    """Each settlement's outline, with its people and households."""
    outlines = [_boxes(s, np.zeros((1, 2)), np.array(s.blocks, dtype=float))[0] for s in _SETTLEMENTS]
    households = [_HOMES_A_BLOCK * len(_built_blocks(s)) for s in _SETTLEMENTS]
    return np.array(outlines), {"JINKO": [round(2.4 * count) for count in households], "SETAI": households}


def water_mains() -> Shapes:
    """A water main under each main road."""
    return np.array(
        [_curve(course) for name in ("highways", "main-roads") for course in _ROUTES[name].values()]
    )
