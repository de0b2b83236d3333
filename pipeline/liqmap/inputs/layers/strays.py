"""Polygons far from all the rest. One of them can stretch the grid over half of Japan."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import scipy
import shapely

from liqmap.base.arrays import Bools, Floats
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report

_DEGREE_M = (90_000, 111_000)  # of longitude and of latitude, near enough all over Japan
_CHEAP_CELLS = 3_000_000  # up to here, a far island costs too little to matter
_STRETCH = 10  # times the extent of the main part
_GAP_DEGREES = 0.2
_MINOR_SHARE = 0.25  # of the main part's area
_MAIN_SHARE_OF_POINTS = 0.6


def without_strays(
    frame: gpd.GeoDataFrame, cell_size_m: float, path: Path, report: Report
) -> gpd.GeoDataFrame:
    """Small far parts are left out by name. Where it is not clear which part is meant, the run stops."""
    edges = frame.bounds.to_numpy()
    corners = edges.reshape(-1, 2)
    if _extent_m2(corners) / cell_size_m**2 <= _CHEAP_CELLS:
        return frame
    areas = shapely.area(frame.geometry.to_numpy())
    is_main = _main_group(edges, areas)
    if _extent_m2(corners) > _STRETCH * _extent_m2(edges[is_main].reshape(-1, 2)):
        far, middle = np.flatnonzero(~is_main), np.median(edges[is_main, :2], axis=0)
        farthest = far[np.argmax(np.hypot(*(edges[far, :2] - middle).T))]
        stray = frame.iloc[farthest]  # of a boundary, or of one of the landform's sources
        name, path = stray.get("district", stray.get("label")), Path(stray.get("source", path))
        details = _place(edges[farthest, :2], middle) | {"name": name, "count": len(far)}
        if areas[far].sum() > _MINOR_SHARE * areas[is_main].sum():
            raise InputError("polygons_far_apart", path=path, **details)
        report(Finding(path.name, None, "warning", "stray_polygons", details))
        frame = frame[is_main]
    _check_vertices(shapely.get_coordinates(frame.geometry.to_numpy()), cell_size_m, path)
    return frame


def _main_group(edges: Floats, areas: Floats) -> Bools:
    """The group with the most area. Polygons in touching squares of a coarse lattice are one group."""
    squares = np.floor((edges - np.tile(edges[:, :2].min(axis=0), 2)) / _GAP_DEGREES).astype(int)
    covered = np.zeros(squares[:, 2:].max(axis=0) + 1, dtype=bool)
    for west, south, east, north in np.unique(squares, axis=0):
        covered[west : east + 1, south : north + 1] = True
    group = scipy.ndimage.label(covered, np.ones((3, 3)))[0][squares[:, 0], squares[:, 1]]
    return np.asarray(group == np.bincount(group, areas).argmax())


def _check_vertices(points: Floats, cell_size_m: float, path: Path) -> None:
    """Refuses a polygon with a long spike, which one mistyped corner makes."""
    middle = np.median(points, axis=0)
    apart = np.hypot(*(points - middle).T)
    is_near = apart <= max(_GAP_DEGREES, 3 * np.quantile(apart, _MAIN_SHARE_OF_POINTS, method="lower"))
    extent_m2, near_m2 = _extent_m2(points), _extent_m2(points[is_near])
    is_stretched = extent_m2 / cell_size_m**2 > _CHEAP_CELLS and extent_m2 > _STRETCH * near_m2
    if is_stretched and len(np.unique(points[~is_near], axis=0)) <= 2:
        raise InputError("stray_vertex", path=path, **_place(points[apart.argmax()], middle))


def _extent_m2(points: Floats) -> float:
    return float(np.prod(np.ptp(points, axis=0) * _DEGREE_M))


def _place(point: Floats, middle: Floats) -> dict[str, object]:
    distance_km = np.hypot(*((point - middle) * _DEGREE_M)) / 1000
    return {"lon": f"{point[0]:.4f}", "lat": f"{point[1]:.4f}", "distance_km": f"{distance_km:.0f}"}
