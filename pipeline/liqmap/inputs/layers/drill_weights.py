"""The buildings or people in each cell, by which the places to drill next are weighted."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from rasterio.enums import MergeAlg
from rasterio.features import rasterize

from liqmap.base.arrays import Floats
from liqmap.base.findings import Finding, Report, unreported
from liqmap.base.grid import Grid
from liqmap.inputs.files import limits
from liqmap.inputs.layers import rasters, vector_formats, vectors
from liqmap.inputs.layers.counting import check_count
from liqmap.inputs.layers.packages import layer_files
from liqmap.inputs.layers.rasters import Cells


def read_drill_weights(path: Path, grid: Grid, column: str | None, report: Report = unreported) -> Cells:
    """Buildings or people in each cell: a raster, or features that count as 1 or as their `column`."""
    weights = np.zeros(grid.shape, dtype=np.float32)
    with layer_files(path, rasters.SUFFIXES + vector_formats.SUFFIXES, report) as files:
        gridded = [file for file in files if file.suffix in rasters.SUFFIXES]
        for band in rasters.read_bands(gridded, path, grid, report):
            weights += np.fmax(band.values, 0)
        others = [file for file in files if file.suffix not in rasters.SUFFIXES]
        check_count(others, path, limits.LAYER_FEATURES)
        for layer in vectors.layers_in(others, path, report):
            frame = layer.shapes(report, vectors.POINTS, vectors.POLYGONS).to_crs(grid.epsg)
            counts = np.ones(len(frame))
            if column is not None:
                counts = vectors.numbers_in(
                    frame, vectors.required_column(layer.columns, column, path), layer.label, report
                )
            _add_counts(weights, frame, np.fmax(counts, 0), grid)
    if not weights.any():
        report(Finding(path.name, None, "warning", "layer_misses_area"))
    return weights


def _add_counts(weights: Cells, parts: gpd.GeoDataFrame, counts: Floats, grid: Grid) -> None:
    """The parts of one feature share its count, by area."""
    shapes = parts.geometry.to_numpy()
    sizes = np.maximum(parts.area, 1e-6)
    counts = counts * (sizes / sizes.groupby(level=0).transform("sum")).to_numpy()
    cells = shapely.area(shapes) / grid.cell_size_m**2
    if (wide := cells > 1).any():
        spread = zip(shapes[wide], counts[wide] / cells[wide], strict=True)
        weights += rasterize(
            spread, grid.shape, transform=grid.transform, dtype="float32", merge_alg=MergeAlg.add
        )
    points = shapely.get_coordinates(shapely.centroid(shapes[~wide]))
    np.add.at(weights, grid.cells(points), counts[~wide] * (grid.distance_outside_m(points) == 0))
