"""Small vector layers near the origin of plane zone VI."""

import geopandas as gpd
import shapely

ZONE_VI = 6674


def square(place):
    """The squares of 100 m that run east from the zone's origin."""
    return shapely.box(100 * place, 0, 100 * place + 100, 100)


def write_layer(path, shapes=None, crs=ZONE_VI, encoding=None, layer=None, **columns):
    """One feature a value, on `shapes` or else on a row of squares."""
    shapes = shapes or [square(place) for place in range(len(next(iter(columns.values()))))]
    frame = gpd.GeoDataFrame(columns, geometry=shapes, crs=ZONE_VI).to_crs(crs)
    frame.to_file(path, encoding=encoding, layer=layer)
    return path
