"""The town's terrain model: the heights that its borings record, smoothed, with no value over the water."""

from pathlib import Path

import numpy as np
import rasterio
import scipy

from liqmap.api.demo import geography
from liqmap.api.demo.geology import elevation_m
from liqmap.base.grid import Grid

_PIXEL_M = 25
_SMOOTHING_M = 15
_NODATA = -9999


def write_terrain(path: Path) -> None:
    grid = Grid.covering(
        (*geography.CORNER, *(geography.CORNER + geography.SIZE_M)), geography.EPSG, _PIXEL_M
    )
    points = grid.centres(*np.indices(grid.shape).reshape(2, -1))
    landforms = geography.landform_at(points)
    heights_m = scipy.ndimage.gaussian_filter(
        elevation_m(points, landforms).reshape(grid.shape), _SMOOTHING_M / _PIXEL_M
    )
    heights_m[landforms.reshape(grid.shape) == "water"] = _NODATA
    profile = {
        "crs": f"EPSG:{grid.epsg}",
        "transform": grid.transform,
        "nodata": _NODATA,
        "compress": "deflate",
    }
    with rasterio.open(path, "w", "GTiff", grid.columns, grid.rows, 1, dtype="float32", **profile) as raster:
        raster.write(heights_m.round(2).astype(np.float32), 1)
