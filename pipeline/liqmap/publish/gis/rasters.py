"""Cloud-optimised GeoTIFFs, each with a QGIS style beside it."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rasterio.io import MemoryFile

from liqmap.base.grid import Grid
from liqmap.base.messages import Language
from liqmap.publish.legends import channels, is_classified, legend
from liqmap.publish.pages import render

BLOCK_CELLS = 256
_NODATA = {"uint8": 255, "uint16": None, "float32": np.nan}


def write_raster(
    path: Path, values: NDArray[Any], grid: Grid, language: Language | None, note: str = ""
) -> None:
    """The file's name says which layer it is. Without a language it gets no style."""
    entries = legend(path.stem, language) if language else []
    profile = {
        "driver": "COG",
        "width": grid.columns,
        "height": grid.rows,
        "count": 1,
        "dtype": values.dtype,
        "crs": f"EPSG:{grid.epsg}",
        "transform": grid.transform,
        "nodata": _NODATA[values.dtype.name],
        "compress": "deflate",
        "level": 3,
        "blocksize": BLOCK_CELLS,
        "overview_resampling": "nearest",  # an average of classes 1 and 5 would be class 3
        "overview_count": max(1, int(np.ceil(np.log2(max(grid.shape) / BLOCK_CELLS)))),
    }
    # Built in memory, because GDAL may close a file on a full disk without an error.
    with MemoryFile() as memory:
        with memory.open(**profile) as raster:
            raster.write(values, 1)
            raster.set_band_description(1, path.stem)
            if note:
                raster.update_tags(TIFFTAG_IMAGEDESCRIPTION=note)
            if is_classified(path.stem):
                raster.write_colormap(
                    1, {255: (0, 0, 0, 0)} | {int(e.value): (*channels(e.colour), 255) for e in entries}
                )
        path.write_bytes(memory.getbuffer())
    if language:
        style = render("style.qml", language, entries=entries, classified=is_classified(path.stem))
        path.with_suffix(".qml").write_text(style, encoding="utf-8")
