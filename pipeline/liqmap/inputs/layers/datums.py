"""A layer's coordinate system, and the way from it to JGD2011. No datum is taken for granted in silence."""

import re

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS
from pyproj.exceptions import ProjError

from liqmap.base.arrays import Bools, Floats
from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, Report
from liqmap.base.grid import JGD2011
from liqmap.base.typed_values import tidy
from liqmap.inputs.files import positions
from liqmap.inputs.layers.packages import LayerFile

_BESSEL_M, _GRS80_M = 6377397.155, 6378137.0  # semi-major axes
_TOKYO_SHIFT_M = "-146.414,507.337,680.507"  # EPSG:15483
_SHIFT_STEP_DEGREES = 0.01  # over which the shift from the Tokyo Datum changes by some 10 cm


def crs_named(text: str) -> CRS:
    """From an EPSG code, WKT, or a name such as ``JGD2024`` or ``平面直角座標系 第6系``."""
    # JGD2024 changed the heights of JGD2011, and no position.
    plain = re.sub(r"(?i)jgd[ _]?2024", "JGD2011", tidy(text))
    plain = re.sub(r"(?i)^epsg\s*:?\s*(?=\d+$)", "EPSG:", plain)
    try:
        if _is_on_earth(crs := CRS.from_user_input(plain)):
            return crs
    except ProjError:
        pass
    datum, zone = positions.datum_named(plain), positions.zone_in(plain)
    if zone is not None:
        return CRS.from_epsg(positions.plane_epsg(zone, datum))
    if datum is None or re.search("(?i)utm|平面|plane", plain):
        raise UsageError("unknown_crs", crs=text)
    return CRS.from_epsg(datum)


def is_tokyo_datum(crs: CRS) -> bool:
    """No other datum in Japan is on Bessel's ellipsoid, whatever name a file gives it."""
    return _has_axis(crs, _BESSEL_M)


def datum_findings(crs: CRS, label: str) -> list[Finding]:
    if is_tokyo_datum(crs):
        is_named = crs.datum is not None and "tokyo" in crs.datum.name.lower()
        return [Finding(label, None, "info" if is_named else "warning", "layer_tokyo_datum")]
    if _has_axis(crs, _GRS80_M):
        return []
    return [Finding(label, None, "warning", "layer_datum", {"crs": crs.name})]


def tokyo_towgs84(crs: CRS) -> str:
    """`crs` with the shift spelt out, since GDAL leaves a datum whose name it does not know where it is."""
    return re.sub(r" \+(towgs84|datum|nadgrids)=\S+", "", crs.to_proj4()) + f" +towgs84={_TOKYO_SHIFT_M}"


def in_jgd2011(shapes: gpd.GeoSeries, crs: CRS | None, file: LayerFile, report: Report) -> gpd.GeoSeries:
    """`crs` is what the user or the file states, if either does."""
    if crs is None or crs.is_geographic:
        shapes = _longitude_first(shapes, file, report)
    if crs is None or not _is_on_earth(crs):
        if not _mostly_in_japan(shapes):
            raise InputError("no_crs", path=file.shown)
        crs = CRS.from_epsg(JGD2011)
        report(Finding(file.label, None, "warning", "layer_datum_assumed"))
    crs = crs.source_crs if crs.is_bound and crs.source_crs else crs
    shapes = shapes.set_crs(crs, allow_override=True)
    try:
        if is_tokyo_datum(crs):
            shapes = shapes.to_crs(crs.geodetic_crs).transform(from_tokyo_datum)
            shapes = shapes.set_crs(JGD2011, allow_override=True)
        else:
            shapes = shapes.to_crs(JGD2011)
    except (ProjError, shapely.errors.GEOSException):
        raise InputError("layer_outside_japan", path=file.shown, crs=crs.name) from None
    if not _mostly_in_japan(shapes):
        raise InputError("layer_outside_japan", path=file.shown, crs=crs.name)
    for finding in datum_findings(crs, file.label):
        report(finding)
    return shapes


def from_tokyo_datum(points: Floats) -> Floats:
    """Rows of (longitude, latitude), moved just as a boring there would be."""
    steps = np.round(points / _SHIFT_STEP_DEGREES)
    nodes, node = np.unique(steps[:, 0] + 1j * steps[:, 1], return_inverse=True)
    before = np.column_stack([nodes.real, nodes.imag]) * _SHIFT_STEP_DEGREES
    after = [positions.to_jgd2011(lon, lat, positions.TOKYO_DATUM) for lon, lat in before.tolist()]
    return np.asarray(points + (np.reshape(after, (-1, 2)) - before)[node])


def _longitude_first(shapes: gpd.GeoSeries, file: LayerFile, report: Report) -> gpd.GeoSeries:
    """Feature by feature, since a list typed by hand may have only some rows the other way round."""
    is_swapped = _are_in_japan(shapes.bounds[["miny", "minx"]].to_numpy())
    if not is_swapped.any():
        return shapes
    is_mixed = _are_in_japan(shapes.bounds[["minx", "miny"]].to_numpy()).any()
    if is_mixed:
        report(Finding(file.label, None, "warning", "features_swapped", {"count": int(is_swapped.sum())}))
    else:
        report(Finding(file.label, None, "info", "layer_latitude_first"))
    return shapes.where(~is_swapped, shapes.transform(lambda points: points[:, ::-1]))


def _are_in_japan(points: Floats) -> Bools:
    return np.asarray(((points >= positions.JAPAN[:2]) & (points <= positions.JAPAN[2:])).all(axis=1))


def _mostly_in_japan(shapes: gpd.GeoSeries) -> bool:
    """Whether half of them, or their median, lie in Japan. The others are left out later, and counted."""
    corners = shapes.bounds[["minx", "miny"]].to_numpy()
    return bool(_are_in_japan(corners).mean() >= 0.5) or positions.in_japan(*np.median(corners, axis=0))


def _is_on_earth(crs: CRS) -> bool:
    """A GeoPackage with no CRS states an "Undefined geographic SRS"."""
    return (crs.is_geographic or crs.is_projected) and not crs.name.lower().startswith("undefined")


def _has_axis(crs: CRS, semi_major_m: float) -> bool:
    return crs.ellipsoid is not None and abs(crs.ellipsoid.semi_major_metre - semi_major_m) < 1
