"""The town's landform, districts and quays.

A river leaves the hills in the north, builds a fan, meanders over its plain and meets the sea in the south.
Shapes are drawn in metres from the south-west corner, and given out in `EPSG`.
"""

from functools import cache

import numpy as np
import shapely
from affine import Affine
from rasterio.features import shapes
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree
from shapely.geometry import shape

from liqmap.api.demo.fields import smooth_field
from liqmap.base.arrays import Bools, Floats, Shapes, Texts

EPSG = 6677
# In the open sea off the Bōsō peninsula, so that no real address gets a made-up hazard.
CORNER = np.array([68_000.0, -74_000.0])
SIZE_M = np.array([7000.0, 6000.0])
GSI_CODES = {
    "mountain": 10101,
    "terrace": 10305,
    "fan": 10501,
    "levee": 10503,
    "dune": 10504,
    "flood_plain": 10701,
    "back_marsh": 10703,
    "old_channel": 10704,
    "river_bed": 10802,
    "water": 10901,
    "former_water": 10904,
}

_PIXEL_M = 10
_FAN_APEX = (3050, 5350)
_PORT = shapely.Polygon(
    [
        *((1150, 1500), (1230, 380), (1950, 330), (1980, 760), (2230, 750), (2200, 310)),
        *((3150, 260), (3420, 520), (3450, 1500)),
    ]
)
# Each course is the points that it passes, in hundreds of metres.
RIVER = (
    *((28, 61), (31, 56), (30, 52), (33, 46), (32, 41), (37, 37), (42, 36), (43, 32), (38, 28), (37, 24)),
    *((42, 21), (46, 19), (45, 14), (41, 10), (41, 4)),
)
_OLD_COURSES = (
    ((32, 41), (27, 38), (22, 36), (21, 32), (26, 29), (26, 25), (20, 22), (19, 18), (23, 14), (23, 10)),
    ((42, 36), (47, 38), (52, 35), (51, 30), (47, 28), (43, 31)),
    ((38, 28), (33, 28), (30, 24), (32, 19), (37, 19), (40, 22)),
    ((46, 19), (51, 22), (56, 22), (58, 18), (56, 14), (58, 10)),
)
_DISTRICT_CENTRES = ((23, 12), (30, 29), (57, 19), (33, 47), (10, 36), (58, 42))


@cache
def landform() -> tuple[Shapes, Texts]:
    """Polygons that cover the town without a gap, and the landform of each."""
    columns, rows = (SIZE_M / _PIXEL_M).astype(int)
    east, north = np.meshgrid(np.arange(columns) + 0.5, np.arange(rows) + 0.5)
    names = list(GSI_CODES)
    painted = np.full(rows * columns, names.index("flood_plain"), dtype=np.uint8)
    for name, covered in _coats(np.column_stack([east.ravel(), north.ravel()]) * _PIXEL_M):
        painted[covered] = names.index(name)
    transform = Affine(_PIXEL_M, 0, CORNER[0], 0, _PIXEL_M, CORNER[1])
    outlines, places = zip(*shapes(painted.reshape(rows, columns), transform=transform), strict=True)
    # Neighbours must share every vertex to be smoothed as one.
    stepped = shapely.segmentize([shape(outline) for outline in outlines], _PIXEL_M)
    polygons = shapely.coverage_simplify(stepped, 1.5 * _PIXEL_M)
    return polygons, np.array(names, dtype=object)[np.array(places, dtype=int)]


def landform_at(points: Floats) -> Texts:
    """Beyond its edges the town repeats, so that a benchmark can cover a prefecture with it."""
    polygons, names = landform()
    within = CORNER + (points - CORNER) % SIZE_M
    polygon, point = shapely.STRtree(shapely.points(within)).query(polygons, predicate="intersects")
    found = np.full(len(points), "water", dtype=object)
    found[point] = names[polygon]
    return found


def districts() -> Shapes:
    """The six districts: port, centre, east shore, upstream, west terrace and north-east fields."""
    middle = CORNER + SIZE_M / 2
    angle = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    towards = np.column_stack([np.cos(angle), np.sin(angle)])
    rounded_square = towards / (towards**6).sum(axis=1, keepdims=True) ** (1 / 6)
    outline = shapely.Polygon(middle + rounded_square * (SIZE_M / 2 - 160))
    centres = shapely.multipoints(CORNER + 100 * np.array(_DISTRICT_CENTRES))
    cells = shapely.get_parts(shapely.voronoi_polygons(centres, extend_to=outline, ordered=True))

    def wander(points: Floats) -> Floats:
        return points + 55 * np.column_stack([smooth_field(name, points, 500) for name in ("east", "north")])

    straight = shapely.segmentize(shapely.intersection(cells, outline), 40)
    return np.asarray(shapely.transform(straight, wander))


def quays() -> Shapes:
    """The port's west and east walls."""
    corners = CORNER + shapely.get_coordinates(_PORT)
    return np.array([shapely.LineString(corners[1:5]), shapely.LineString(corners[4:8])])


def _coats(points: Floats) -> list[tuple[str, Bools]]:
    """The points that each landform covers. Each is painted over those before it."""
    east, north = points.T
    broad, fine = smooth_field("broad", points, 900), smooth_field("fine", points, 260)
    river_m = _distance_m(points, (RIVER,))
    old_m = _distance_m(points, _OLD_COURSES)
    inland_m = north - (1050 + 230 * np.cos(east / 1150 + 0.6) + 25 * broad)
    valley_m = 900 * np.exp(-((river_m / 330) ** 2))
    upland_m = np.maximum(north - 5150 - 0.1 * (east - 3000), 0.75 * (north - 3900) - 0.9 * east + 450)
    upland_m += 150 * broad + 75 * fine - valley_m
    terrace_m = 1250 - east + 0.22 * (north - 3000) + 130 * broad + 55 * fine
    from_apex_m = np.hypot(*(points - _FAN_APEX).T) + 60 * broad + 20 * fine
    wetness = smooth_field("marsh", points, 1000) + 0.2 * fine
    half_width_m = 22 + (6000 - north) / 130
    return [
        ("back_marsh", (wetness > 0.1) & (np.minimum(river_m, old_m) > 300 + 50 * fine)),
        ("levee", (river_m < 210 + 55 * fine) | (old_m < 115 + 60 * fine)),
        ("fan", from_apex_m < 1400),
        ("dune", inland_m < np.minimum(330, 0.4 * (east - 3300)) + 45 * fine),
        ("old_channel", old_m < 48 + 6 * fine),
        ("terrace", (terrace_m > 0) & (inland_m > 650 + 90 * fine)),
        ("mountain", upland_m > 0),
        ("river_bed", river_m < 1.8 * half_width_m + 12 * fine),
        ("water", (river_m < half_width_m) | (inland_m < 0)),
        ("former_water", (inland_m < 0) & shapely.contains_xy(_PORT, east, north)),
    ]


def _distance_m(points: Floats, courses: tuple[tuple[tuple[int, int], ...], ...]) -> Floats:
    """The distance to the nearest of these courses; inf beyond 700 m, where it no longer matters."""
    curves = [
        CubicSpline(np.arange(len(course)), 100 * np.array(course))(np.arange(0, len(course) - 1, 0.04))
        for course in courses
    ]
    return np.asarray(KDTree(np.vstack(curves)).query(points, distance_upper_bound=700)[0])
