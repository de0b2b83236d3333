"""The plane rectangular zone of an area. The law assigns zones by prefecture, not by longitude."""

import numpy as np
import shapely
from pyproj import CRS

from liqmap.base.arrays import Floats, Shapes
from liqmap.base.catalog import Catalog, Row
from liqmap.base.grid import ZONES, Bounds, zone_epsg


class Settlement(Row):
    zone: int
    lon: float
    lat: float


def legal_epsg(polygons: Shapes, catalog: Catalog) -> int:
    """The zone of most settlements in the polygons or, if they hold none, of the nearest."""
    table = np.array([(row.zone, row.lon, row.lat) for row in catalog.rows("plane-zones", Settlement)])
    zones, places = table[:, 0].astype(int), table[:, 1:]
    inside = np.unique(shapely.STRtree(shapely.points(places)).query(polygons, predicate="intersects")[1])
    if len(inside):
        return zone_epsg(int(np.bincount(zones[inside]).argmax()))
    middle = _middle(shapely.total_bounds(polygons))
    distances = np.hypot(*((places - middle) * [np.cos(np.radians(middle[1])), 1]).T)
    return zone_epsg(int(zones[distances.argmin()]))


def first_version_epsg(bounds: Bounds) -> int:
    """Version 0.1.0 took the zone in whose bounding box the middle lies deepest, at times a neighbour's."""
    lon, lat = _middle(bounds)

    def depth_inside(epsg: int) -> float:
        area = CRS.from_epsg(epsg).area_of_use
        assert area is not None
        return float(min(lon - area.west, area.east - lon, lat - area.south, area.north - lat))

    return max(map(zone_epsg, ZONES), key=depth_inside)


def _middle(bounds: Bounds) -> Floats:
    return np.asarray(np.reshape(bounds, (2, 2)).mean(axis=0))
