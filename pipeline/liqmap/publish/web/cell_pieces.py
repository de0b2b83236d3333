"""The rasters of the web map.

They keep their own grid. The page finds the cell under each screen pixel through a lattice of grid
positions, so what is drawn and what a click reports are the GeoTIFF's own cells.
"""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray

from liqmap.base.arrays import Codes
from liqmap.base.grid import Grid, Tile
from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.publish.gis.rasters import BLOCK_CELLS
from liqmap.publish.legends import rounded_within_steps
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.shades import raster_name, shades, water_landforms, with_severe
from liqmap.publish.web.pieces import Piece, numbers_piece
from liqmap.publish.web.sureness import blurred, chance_of_class, chance_of_side, sureness

NONE = 65535
_OVERVIEW_CELLS = 600_000
_LATTICE_DEGREES, _MOST_LATTICE = 0.03, 128
SHADES = ":shades"  # after a layer's name: its cells as places in its palette
OF_THE_GROUND = ("landform", "former_landform", "liquefied", "screening", "tendency")
OVERRULED = "overruled"  # not every release has it
RANK_SURENESS = "rank_sureness"
_CLASSES = (*OF_THE_GROUND, OVERRULED, RANK_SURENESS, "hazard", "rank", "sureness", "flow", "change", "worst")


def lattice(grid: Grid) -> dict[str, Any]:
    """The grid's row and column at evenly spaced longitudes and latitudes."""
    west, south, east, north = (
        round(edge + pad, 4)
        for edge, pad in zip(grid.bounds_in_degrees, (-1e-3, -1e-3, 1e-3, 1e-3), strict=True)
    )
    steps = int(np.clip(np.ceil(max(east - west, north - south) / _LATTICE_DEGREES), 2, _MOST_LATTICE))
    lon, lat = np.meshgrid(np.linspace(west, east, steps + 1), np.linspace(south, north, steps + 1))
    easting, northing = grid.project(lon.ravel(), lat.ravel()).T
    return {
        "bounds": [west, south, east, north],
        "steps": steps,
        "column": ((easting - grid.west) / grid.cell_size_m).round(4).tolist(),
        "row": ((grid.north - northing) / grid.cell_size_m).round(4).tolist(),
    }


def overview_stride(grid: Grid) -> int:
    return int(np.ceil(np.sqrt(grid.rows * grid.columns / _OVERVIEW_CELLS)))


def layout(names: list[str]) -> dict[str, dict[str, Any]]:
    """Each raster's group, its place in that, and the scale that turns its values into whole numbers.

    Shades, classes and numbers are separate groups, so that the first view loads only what it draws.
    """
    places: dict[str, dict[str, Any]] = {}
    for name in names:
        layer = name.rpartition("/")[2]
        group = "shades" if layer.endswith(SHADES) else "classes" if layer in _CLASSES else "numbers"
        place = sum(other["group"] == group for other in places.values())
        places[name] = {"group": group, "place": place, "scale": _scale(layer)}
    return places


def _scale(layer: str) -> int:
    if layer in _CLASSES or layer.endswith(("_gal", SHADES)):
        return 1
    return 100 if layer.startswith(("exceed", "chance", "intensity")) else 10


def cell_pieces(
    release: StoredRelease, names: list[str], in_memory: Mapping[str, Codes], public: bool
) -> Iterator[Piece]:
    """Each group of each block of cells; for a large grid also an overview of every n-th cell."""
    grid, stride, places = release.grid, overview_stride(release.grid), layout(names)
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(places[name]["group"], []).append(name)
    coarse_shape = -(-grid.rows // stride), -(-grid.columns // stride)
    overviews = {group: np.zeros((len(own), *coarse_shape), dtype=np.uint16) for group, own in groups.items()}
    with ExitStack() as stack, rasterio.Env(GDAL_CACHEMAX=32):
        blocks = _Blocks(release, stack, in_memory, public)
        for rows, columns in grid.tiles(BLOCK_CELLS):
            for group, own in groups.items():
                block = np.stack([_whole(name, blocks.shown(name, (rows, columns))) for name in own])
                yield numbers_piece(
                    f"{group}-{rows.start // BLOCK_CELLS}-{columns.start // BLOCK_CELLS}", block
                )
                kept = block[:, -rows.start % stride :: stride, -columns.start % stride :: stride]
                top, left = -(-rows.start // stride), -(-columns.start // stride)
                overviews[group][:, top : top + kept.shape[1], left : left + kept.shape[2]] = kept
    if stride > 1:
        yield from (numbers_piece(f"{group}-overview", cells) for group, cells in overviews.items())


class _Blocks:
    """Reads blocks of a release's rasters as the page shows them."""

    def __init__(
        self, release: StoredRelease, stack: ExitStack, in_memory: Mapping[str, Codes], public: bool
    ) -> None:
        self._release, self._stack, self._in_memory, self._public = release, stack, in_memory, public
        self._files: dict[str, Any] = {}

    def shown(self, name: str, tile: Tile) -> NDArray[Any]:
        scenario, _, layer = name.rpartition("/")
        if layer.endswith(SHADES) and name not in self._in_memory:
            return self._shades(scenario, layer.removesuffix(SHADES), tile)
        if layer == "sureness":
            chances = (
                self._read(f"{scenario}/{raster}", tile) for raster in ("hazard", "exceed_5", "exceed_15")
            )
            return sureness(self._blurred_if_public(chance_of_class(*chances), scenario, tile))
        if layer == RANK_SURENESS:
            return self._rank_sureness(scenario, tile)
        values = self._read(name, tile)
        return (
            values
            if values.dtype.kind != "f" or layer in _CLASSES
            else self._blurred_if_public(values, scenario, tile)
        )

    def _rank_sureness(self, scenario: str, tile: Tile) -> Codes:
        is_c = self._read(f"{scenario}/rank", tile) == RANKS.index("C")
        chance = chance_of_side(is_c, self._read(f"{scenario}/chance_c", tile))
        if self._public:
            # A sure C marks a boring. Elsewhere a mean would pass a doubtful lot for a good one.
            means = blurred(chance, is_c.astype(np.uint8), self._release.grid.cell_size_m)
            chance = np.where(is_c, means, chance)
        return sureness(chance)

    def _shades(self, scenario: str, layer: str, tile: Tile) -> Codes:
        values, hazard = (
            self.shown(raster_name(scenario, layer), tile),
            self._read(f"{scenario}/hazard", tile),
        )
        is_water = water_landforms(self._release)[self._read("landform", tile)]
        cells = shades(layer, values, hazard, self._read("tendency", tile), is_water)
        if layer != "hazard":
            return cells
        return with_severe(cells, hazard, self._read(f"{scenario}/pl", tile), self._release.grid.cell_size_m)

    def _blurred_if_public(self, values: NDArray[Any], scenario: str, tile: Tile) -> NDArray[Any]:
        if not self._public:
            return values
        return blurred(values, self._read(f"{scenario}/hazard", tile), self._release.grid.cell_size_m)

    def _read(self, name: str, tile: Tile) -> NDArray[Any]:
        if name in self._in_memory:
            return self._in_memory[name][tile]
        if name not in self._files:
            self._files[name] = self._stack.enter_context(rasterio.open(self._release.folder / f"{name}.tif"))
        return np.asarray(self._files[name].read(1, window=tuple((part.start, part.stop) for part in tile)))


def _whole(name: str, values: NDArray[Any]) -> NDArray[np.uint16]:
    if values.dtype.kind != "f":
        return values.astype(np.uint16)
    scale = _scale(layer := name.rpartition("/")[2])
    rounded = rounded_within_steps(layer, np.nan_to_num(values), len(str(scale)) - 1)
    return np.where(np.isnan(values), NONE, np.minimum(np.rint(rounded * scale), NONE - 1)).astype(np.uint16)
