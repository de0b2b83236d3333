"""What is downloaded: GSI's tile sets, and the file that each group of them becomes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from liqmap.inputs.layers.elevation_tiles import heights_of
from liqmap.inputs.layers.landform_labels import GSI_COARSE
from liqmap.runner.download import elevation, vectors
from liqmap.runner.download.fetching import Check, Fetcher
from liqmap.runner.download.tiles import Tile, TileSet

SERVER = "https://cyberjapandata.gsi.go.jp/xyz"

_LANDFORM = {
    "natural": TileSet("experimental_landformclassification1", 14, "geojson"),
    "artificial": TileSet("experimental_landformclassification2", 14, "geojson"),
}
# Zoom 14 covers the main plains alone. Below it the tiles hold a coarse map of the whole country.
_COARSE = TileSet("experimental_landformclassification1", 13, "geojson")
_COVERED_SHARE = 0.98  # of a tile that needs no coarse map
_BASEMAP = {
    "roads": TileSet("experimental_rdcl", 16, "geojson"),
    "railways": TileSet("experimental_railcl", 16, "geojson"),
    "rivers": TileSet("experimental_rvrcl", 16, "geojson"),
    "names": TileSet("experimental_anno", 15, "geojson"),
}
# The most accurate first. Zoom 14, with pixels of about 8 m, is the finest that all four have.
_ELEVATION = [TileSet(name, 14, "png") for name in ("dem5a_png", "dem5b_png", "dem5c_png", "dem_png")]
FINEST = _BASEMAP["roads"]


@dataclass
class TileCount:
    saved: int = 0
    absent: int = 0  # GSI has none there


@dataclass
class Download:
    """The tiles of one area, in Web Mercator. Progress is told by the name of the layer."""

    area: shapely.Geometry
    fetcher: Fetcher
    progress: Callable[[str, int, int], None]
    counts: dict[str, TileCount] = field(default_factory=dict)

    def landform(self, path: Path) -> None:
        self._vectors(path, _LANDFORM)
        fine, store = _LANDFORM["natural"], self.fetcher.store
        with_gaps = {
            Tile(tile.column // 2, tile.row // 2)
            for tile in fine.covering(self.area)
            if vectors.covered_share(store.get(fine.path(tile)), fine.in_degrees(tile)) < _COVERED_SHARE
        }
        if with_gaps:
            self._layer(path, "coarse", _COARSE, sorted(with_gaps), GSI_COARSE)

    def basemap(self, path: Path) -> None:
        self._vectors(path, _BASEMAP)

    def elevation(self, path: Path) -> None:
        """A coarser model is asked for only where the finer ones leave a gap."""
        tiles = with_gaps = _ELEVATION[0].covering(self.area)
        for model in _ELEVATION:
            self._fetch("elevation", model, with_gaps, heights_of)
            with_gaps = [tile for tile in with_gaps if np.isnan(self._heights_m(tile)).any()]
        absent = sum(not any(self._versions(tile)) for tile in with_gaps)
        if self._count("elevation", _ELEVATION, len(tiles), absent):
            elevation.write_elevation(path, tiles, map(self._heights_m, tiles), _ELEVATION[0].tile_size_m)

    def _vectors(self, path: Path, layers: Mapping[str, TileSet]) -> None:
        for name, tile_set in layers.items():
            self._layer(path, name, tile_set, tile_set.covering(self.area))

    def _layer(
        self, path: Path, name: str, tile_set: TileSet, tiles: Sequence[Tile], codes: str = "code"
    ) -> None:
        paths = self._fetch(name, tile_set, tiles, vectors.features_of)
        self._count(name, [tile_set], len(tiles), len(tiles) - sum(1 for _ in self._stored(paths)))
        vectors.add_layer(path, name, self._stored(paths), codes)

    def _fetch(self, name: str, tile_set: TileSet, tiles: Sequence[Tile], check: Check) -> list[str]:
        paths = list(map(tile_set.path, tiles))
        if paths:
            self.fetcher.fetch(paths, check, partial(self.progress, name))
        return paths

    def _count(self, name: str, tile_sets: Iterable[TileSet], total: int, absent: int) -> bool:
        """False if there is no tile at all. That may be a passing fault, so it is asked anew next time."""
        self.counts[name] = TileCount(total - absent, absent)
        for tile_set in tile_sets if absent == total else []:
            self.fetcher.store.forget_absent(f"{tile_set.name}/{tile_set.zoom}")
        return absent < total

    def _stored(self, paths: Iterable[str]) -> Iterator[bytes]:
        return filter(None, map(self.fetcher.store.get, paths))

    def _versions(self, tile: Tile) -> Iterator[bytes]:
        return self._stored(model.path(tile) for model in _ELEVATION)

    def _heights_m(self, tile: Tile) -> np.ndarray:
        return elevation.best_heights(self._versions(tile))


# For each key of [sources]: its file, and what writes it.
PRODUCTS: dict[str, tuple[str, Callable[[Download, Path], None]]] = {
    "landform": ("landform.gpkg", Download.landform),
    "elevation": ("elevation.tif", Download.elevation),
    "basemap": ("basemap.gpkg", Download.basemap),
}
