"""A terrain model, from rasters, GSI's tiles or 基盤地図情報."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from liqmap.base.errors import InputError
from liqmap.base.findings import Report, unreported
from liqmap.base.grid import Field, Grid
from liqmap.inputs.layers import elevation_tiles, elevation_xml, formats, rasters
from liqmap.inputs.layers.packages import layer_files
from liqmap.inputs.layers.rasters import Cells

_LOWEST_M, _HIGHEST_M = -98, 3800  # what lies beyond stands in for no value, or is not in metres
_PIXEL_AT_ZOOM_0_M = 128_000  # at the latitude of Japan
_MOST_TOO_HIGH = 0.01  # of the cells that have a value


def read_elevation_m(path: Path, grid: Grid, report: Report = unreported) -> Field:
    """NaN where there is no value. Where files overlap, the first by name counts."""
    heights_m, coarsest_m = np.full(grid.shape, np.nan, dtype=np.float32), 0.0
    for shown, own, pixel_m in _parts(path, grid, report):
        # Centimetres would make every slope steep, and so screen out the plain.
        too_high = own[own > _HIGHEST_M]
        if len(np.unique(too_high)) > 1 and len(too_high) > _MOST_TOO_HIGH * (own > _LOWEST_M).sum():
            raise InputError("elevation_unit", path=shown, highest=f"{too_high.max():g}")
        if (is_new := np.isnan(heights_m) & (own > _LOWEST_M) & (own < _HIGHEST_M)).any():
            heights_m, coarsest_m = np.where(is_new, own, heights_m), max(coarsest_m, pixel_m)
    if np.isnan(heights_m).all():
        raise InputError("field_misses_area", path=path)
    return Field(grid, heights_m, coarsest_m)


def _parts(path: Path, grid: Grid, report: Report) -> Iterator[tuple[str, Cells, float]]:
    """The name, heights and size of a pixel of each raster; the XML files count as one, as do the tiles."""
    with layer_files(path, (*rasters.SUFFIXES, *elevation_tiles.SUFFIXES, ".xml", ".gml"), report) as files:
        tiles = [file for file in files if elevation_tiles.place_of(file)]
        sheets = list(filter(elevation_xml.is_elevation_xml, files))
        taken = {*tiles, *sheets}
        others = [f for f in files if f not in taken and (f.named or f.suffix in rasters.SUFFIXES)]
        if not taken and not others:
            for file in files:  # such as the base map, which is downloaded from the same page
                if file.suffix == ".xml" and formats.format_of(file) not in ("", "XML"):
                    raise formats.refusal(file, wants_raster=True)
            raise InputError("no_elevation", path=path)
        for band in rasters.read_bands(others, path, grid, report, smooth=True):
            if band.is_8_bit:  # a shaded relief, or a picture stretched to 0–255
                raise InputError("raster_is_picture", path=band.file.shown)
            yield band.file.shown, band.values * band.unit_m, band.pixel_m
        if sheets:
            yield str(path), *elevation_xml.read_sheets(sheets, path, grid)
        if tiles:
            zoom = max(place[0] for place in map(elevation_tiles.place_of, tiles) if place)
            yield str(path), elevation_tiles.read_tiles(tiles, grid), _PIXEL_AT_ZOOM_0_M / 2**zoom
