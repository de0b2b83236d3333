"""GSI's PNG elevation tiles (標高タイルの詳細仕様), joined into a GeoTIFF of metres."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.windows import Window

from liqmap.inputs.layers.elevation_tiles import PIXELS, heights_of
from liqmap.runner.download.tiles import HALF_WORLD_M, WEB_MERCATOR, Tile

_NODATA = -9999


def best_heights(best_first: Iterable[bytes]) -> NDArray[np.float32]:
    """Each pixel from the first of one tile's versions that has a value there."""
    heights_m = np.full((PIXELS, PIXELS), np.nan, dtype=np.float32)
    for tile in best_first:
        heights_m = np.where(np.isnan(heights_m), heights_of(tile), heights_m)
    return heights_m


def write_elevation(
    path: Path, tiles: Sequence[Tile], heights_m: Iterable[NDArray[np.float32]], tile_size_m: float
) -> None:
    """A tile at a time, so that a large municipality needs no more memory than a small one."""
    first, last = np.min(tiles, axis=0), np.max(tiles, axis=0)
    (width, height), pixel_m = (last - first + 1) * PIXELS, tile_size_m / PIXELS
    west, north = first[0] * tile_size_m - HALF_WORLD_M, HALF_WORLD_M - first[1] * tile_size_m
    with rasterio.open(
        path, "w", driver="GTiff", width=width, height=height, count=1, dtype="float32", nodata=_NODATA,
        crs=f"EPSG:{WEB_MERCATOR}", transform=rasterio.Affine(pixel_m, 0, west, 0, -pixel_m, north),
        tiled=True, blockxsize=PIXELS, blockysize=PIXELS, compress="deflate", bigtiff="if_safer",
    ) as raster:  # fmt: skip
        raster.units = ["metre"]
        for tile, values in zip(tiles, heights_m, strict=True):
            window = Window(*(tile - first) * PIXELS, PIXELS, PIXELS)
            raster.write(np.nan_to_num(values, nan=_NODATA), 1, window=window)
