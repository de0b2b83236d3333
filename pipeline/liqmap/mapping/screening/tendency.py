"""The five-level tendency to liquefy (地域の液状化発生傾向図), from landform, fill and history alone."""

import unicodedata
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pydantic import Field

from liqmap.base.arrays import Bools, Codes
from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.mapping.screening.cover import Cells
from liqmap.mapping.screening.screen import Screening, Terrain
from liqmap.mapping.screening.units import STEEP, Landform

if TYPE_CHECKING:
    import geopandas as gpd

NO_TENDENCY = 255  # water, or no known landform
WEAKEST = 5
_DUNE_LEVEL = 4
LOWLAND_LEVEL = 3


class TendencyRow(Row):
    """A row with `labels` holds for the polygons of its landform that bear one of those codes or names."""

    landform: str
    labels: str = ""
    level: int = Field(ge=1, le=WEAKEST)


@dataclass(frozen=True)
class Tendency:
    levels: Codes  # 1 is the strongest
    by_landform: Codes  # the same without the sites that have liquefied, for a hindcast
    former_unit: NDArray[np.uint16]  # the natural landform under made ground, as a place in the units; or 0


def map_tendency(
    landform: "gpd.GeoDataFrame", terrain: Terrain, cells: Cells, screening: Screening, catalog: Catalog
) -> Tendency:
    """`landform` holds the terrain's polygons. Where polygons overlap, the stronger tendency stands."""
    table = _Table(catalog)
    kinds = pd.MultiIndex.from_frame(landform[["landform", "label"]])
    codes, distinct = kinds.factorize()
    level = np.array([table.of_polygon(*kind) for kind in distinct], dtype=np.uint8)[codes]
    is_fill = (landform["landform"] == "fill").to_numpy()

    def strongest(chosen: Bools) -> Codes:
        ranks = np.where(chosen, NO_TENDENCY - level.astype(np.int64), 0)
        return (NO_TENDENCY - terrain.cover.highest(cells, ranks)).astype(np.uint8)

    levels, fill, former = strongest(~is_fill), strongest(is_fill), _former_units(terrain, cells, screening)
    levels[np.array([unit.key == STEEP for unit in terrain.units])[screening.unit]] = table.level("low")
    if is_fill.any():
        in_valley = np.array([u.susceptibility == "low" or u.key == "shallow_valley" for u in terrain.units])
        fill[(fill != NO_TENDENCY) & in_valley[former]] = table.level("valley_fill")
    is_dune = np.array([unit.key == "dune" for unit in terrain.units])[screening.unit]
    edge = is_dune & (levels == _DUNE_LEVEL) & _touching(~is_dune & (levels <= LOWLAND_LEVEL))
    levels[edge] = table.level("dune_edge")
    is_hollow = np.array([unit.key == "shallow_valley" for unit in terrain.units])[screening.unit]
    if table.has("dune_hollow"):  # a project's own table may be older than this row
        hollow = is_hollow & _touching(is_dune)
        levels[hollow] = np.minimum(levels[hollow], table.level("dune_hollow"))
    levels = np.minimum(levels, fill)
    # A polygon that was not understood lies over a hill: the ground is unknown, not weak.
    levels[np.array([unit.susceptibility == "unknown" for unit in terrain.units])[screening.unit]] = (
        NO_TENDENCY
    )
    by_landform = np.where(screening.land, levels, NO_TENDENCY).astype(np.uint8)
    levels[screening.liquefied] = np.minimum(levels[screening.liquefied], table.level("liquefied"))
    levels[~screening.land] = NO_TENDENCY
    return Tendency(levels, by_landform, former)


class _Table:
    def __init__(self, catalog: Catalog) -> None:
        self._levels = {
            (row.landform, _plain(label)): row.level
            for row in catalog.rows("tendency", TendencyRow)
            for label in row.labels.split() or [""]
        }
        self._susceptibility = {r.landform: r.susceptibility for r in catalog.rows("landforms", Landform)}

    def has(self, name: str) -> bool:
        return (name, "") in self._levels

    def level(self, name: str) -> int:
        if not self.has(name):
            raise UsageError("missing_table_row", table="tendency", row=name)
        return self._levels[name, ""]

    def of_polygon(self, landform: str, label: str) -> int:
        """By its own code or name, else by its landform, else by that landform's susceptibility."""
        if (susceptibility := self._susceptibility.get(landform, "water")) == "water":
            return NO_TENDENCY
        own = self._levels.get((landform, _plain(label))) or self._levels.get((landform, ""))
        return own or self.level(susceptibility)


def _plain(label: str) -> str:
    return "".join(unicodedata.normalize("NFKC", label).split()).lstrip("0")


def _former_units(terrain: Terrain, cells: Cells, screening: Screening) -> NDArray[np.uint16]:
    is_made = np.array([unit.artificial for unit in terrain.units])
    is_land = np.array([unit.susceptibility not in ("water", "unknown") for unit in terrain.units])
    polygons, near_made = terrain.cover.polygons, np.zeros(len(terrain.unit), dtype=bool)
    near_made[shapely.STRtree(polygons[is_made[terrain.unit]]).query(polygons)[0]] = True
    natural = (is_land & ~is_made)[terrain.unit] & near_made
    former = terrain.cover.highest(cells, terrain.unit * natural)
    return np.where(is_made[screening.unit], former, 0).astype(np.uint16)


def _touching(cells: Bools) -> Bools:
    padded = np.pad(cells, 1)
    return np.asarray(padded[:-2, 1:-1] | padded[2:, 1:-1] | padded[1:-1, :-2] | padded[1:-1, 2:])
