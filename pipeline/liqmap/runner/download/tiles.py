"""The tiles of 地理院タイル: squares of Web Mercator, counted from the north-west corner of the world."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

WEB_MERCATOR = 3857
HALF_WORLD_M = math.pi * 6_378_137


class Tile(NamedTuple):
    column: int
    row: int


@dataclass(frozen=True)
class TileSet:
    name: str  # GSI's データID
    zoom: int
    suffix: str

    @property
    def tile_size_m(self) -> float:
        return math.ldexp(2 * HALF_WORLD_M, -self.zoom)

    def path(self, tile: Tile) -> str:
        return f"{self.name}/{self.zoom}/{tile.column}/{tile.row}.{self.suffix}"

    def in_degrees(self, tile: Tile) -> shapely.Geometry:
        shares = (np.array([tile, np.add(tile, 1)]) / 2**self.zoom - 0.5) * 2 * math.pi
        (west, east), (north, south) = np.degrees([shares[:, 0], np.arctan(np.sinh(-shares[:, 1]))])
        return shapely.box(west, south, east, north)

    def covering(self, area: shapely.Geometry) -> list[Tile]:
        """The tiles that touch an area in Web Mercator. The sea between islands is left out."""
        size, tiles = self.tile_size_m, set[Tile]()
        for part in shapely.get_parts(area):
            in_tiles = shapely.transform(part, lambda points: (points * [1, -1] + HALF_WORLD_M) / size)
            shapely.prepare(in_tiles)
            west, north, east, south = map(math.floor, in_tiles.bounds)
            columns, rows = np.mgrid[west : east + 1, north : south + 1].reshape(2, -1)
            touches = shapely.intersects(in_tiles, shapely.box(columns, rows, columns + 1, rows + 1))
            tiles.update(map(Tile, columns[touches].tolist(), rows[touches].tolist()))
        return sorted(tiles)
