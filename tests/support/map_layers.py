"""Small vector layers near the origin of plane zone VI."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import rasterio
import shapely

ZONE_VI = 6674


def square(place):
    """The squares of 100 m that run east from the zone's origin."""
    return shapely.box(100 * place, 0, 100 * place + 100, 100)


def write_layer(path, shapes=None, crs=ZONE_VI, encoding=None, layer=None, **columns):
    """One feature a value, on `shapes` or else on a row of squares."""
    shapes = shapes or [square(place) for place in range(len(next(iter(columns.values()))))]
    frame = gpd.GeoDataFrame(columns, geometry=shapes, crs=ZONE_VI).to_crs(crs)
    frame.to_file(path, driver="KML" if path.suffix == ".kml" else None, encoding=encoding, layer=layer)
    return path


def write_raster(path, row, crs=f"EPSG:{ZONE_VI}", nodata=None, west=0, unit=None, **profile):
    """One row of 100 m cells, or with a list of rows, one band each."""
    bands = np.atleast_2d(row)[:, None, :]
    profile = {"transform": rasterio.Affine(100, 0, west, 0, -100, 100), "dtype": "float32"} | profile
    with rasterio.open(
        path, "w", "GTiff", bands.shape[2], 1, len(bands), crs, nodata=nodata, **profile
    ) as raster:
        raster.write(bands.astype(profile["dtype"]))
        if unit:
            raster.units = [unit]
    return path


def with_codes(read, *arguments, **options):
    """What a reader gives, and the codes of its findings."""
    findings = []
    result = read(*arguments, report=findings.append, **options)
    result = list(result) if isinstance(result, Iterator) else result
    assert all(finding.explain("en") != finding.explain("ja") for finding in findings)
    return result, [finding.code for finding in findings]
