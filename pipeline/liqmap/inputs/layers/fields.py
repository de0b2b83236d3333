"""Values that vary in space, read onto the grid: shaking, AVS30 and the water table."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import geopandas as gpd
import numpy as np
from rasterio.features import rasterize

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report, unreported
from liqmap.base.grid import Grid
from liqmap.geotech.response.record import G_GAL
from liqmap.inputs.files import limits
from liqmap.inputs.layers import jshis, rasters, vector_formats, vectors
from liqmap.inputs.layers.counting import check_count
from liqmap.inputs.layers.packages import LayerFile, layer_files
from liqmap.inputs.layers.rasters import Band, Cells

Quantity = Literal["pga_gal", "intensity"]

_USUAL_COLUMNS = {
    "intensity": ("AVE_SI", "SI", "INTENSITY", "計測震度", "震度"),
    "pga_gal": ("PGA", "PGA_GAL", "AVE_PGA", "最大加速度", "加速度"),
    "avs30": ("AVS", "AVS30", "VS30"),
}
_NOT_SURFACE_SHAKING = re.compile(r"(^|_)(BI|BV|SV|PGV|PBV|PBA|AVS|ARV)($|_)|基盤|(?<!加)速度", re.IGNORECASE)
# Of the strongest value in the area. An acceleration below 20 is in g or m/s², or is an intensity.
_RANGES = {"intensity": (3, 8), "pga_gal": (20, 5000)}
_LEAST = {"intensity": 2, "pga_gal": 10}  # a cell with less is a filler, or a tile in another unit
_STAND_INS = {
    "intensity": (9, 9.9, 9.99, 99, 99.9, 99.99, 255, 999, 999.9, 9999),
    "pga_gal": (9999, 9999.9, 9999.99),
    "avs30": (9999, 9999.9, 9999.99),
    "water": (99, 99.9, 99.99, 255, 999, 999.9, 999.99, 9999, 9999.9, 9999.99),
}
_LEAST_HUGE_STAND_IN = 32767
_UNITS_GAL = {"g": G_GAL, "%g": G_GAL / 100, "m/s2": 100, "m/s²": 100, "m/s^2": 100, "m/s/s": 100}
_DEEPEST_WATER_M = 99
_SHALLOW_WATER_M = 20  # in any lowland town, the water is shallower than this under a tenth of the land


def read_shaking_cells(
    path: Path, grid: Grid, quantity: Quantity, column: str | None, report: Report = unreported
) -> Cells:
    """In gal, or as intensity. NaN where there is no value. Where files overlap, the strongest counts."""
    values, overlaps = np.full(grid.shape, np.nan, dtype=np.float32), False
    least, most = _RANGES[quantity]
    for band in _bands(path, grid, quantity, column, report):
        own = _without_stand_ins(band.values, quantity)
        own *= _UNITS_GAL.get(band.unit, 1) if quantity == "pga_gal" else 1
        if not (own > 0).any():
            continue
        if not least <= (strongest := float(np.nanmax(own))) <= most:
            raise InputError(
                "shaking_unit", path=band.file.shown, quantity=quantity, strongest=f"{strongest:g}"
            )
        if band.is_8_bit and quantity == "pga_gal":
            report(Finding(band.file.label, None, "warning", "shaking_8_bit"))
        own[own < _LEAST[quantity]] = np.nan
        overlaps |= bool((np.abs(own - values) > 0).any())
        values = np.fmax(values, own)
    if np.isnan(values).all():
        raise InputError("field_misses_area", path=path)
    if overlaps:
        report(Finding(path.name, None, "warning", "shaking_overlaps"))
    if column and _NOT_SURFACE_SHAKING.search(column):
        report(Finding(path.name, None, "warning", "shaking_column", {"column": column}))
    if quantity == "intensity" and not (values % 1 > 0).any():
        report(Finding(path.name, None, "warning", "whole_intensities"))
    return values


def read_avs30_m_s(
    path: Path, grid: Grid, valid_m_s: tuple[float, float], report: Report = unreported
) -> Cells:
    """NaN where there is no value; J-SHIS writes 0 on water. Where files overlap, the softest counts."""
    values, (least, most) = np.full(grid.shape, np.nan, dtype=np.float32), valid_m_s
    for band in _bands(path, grid, "avs30", None, report):
        own = _without_stand_ins(band.values, "avs30")
        if not len(known := own[own > 0]):
            continue
        if not least <= (usual := float(np.median(known))) <= most:
            raise InputError("avs30_unit", path=band.file.shown, usual=f"{usual:g}", least=least, most=most)
        if (known < least).any() or (known > most).any():
            report(Finding(band.file.label, None, "warning", "avs30_clipped", {"least": least, "most": most}))
        values = np.fmin(values, np.where(own > 0, own.clip(least, most), np.nan))
    if np.isnan(values).all():
        raise InputError("field_misses_area", path=path)
    return values


def holds_mesh_table(path: Path) -> bool:
    with layer_files(path, (".csv",), unreported) as files:
        return any(map(jshis.is_mesh_table, files))


def read_water_table_m(path: Path, grid: Grid, report: Report = unreported) -> Cells:
    """NaN where there is no value. Where files overlap, the shallowest counts."""
    depth_m = np.full(grid.shape, np.nan, dtype=np.float32)
    with layer_files(path, rasters.SUFFIXES, report) as files:
        for band in rasters.read_bands(files, path, grid, report):
            own = _without_stand_ins(band.values, "water") * band.unit_m
            if not len(known := own[~np.isnan(own)]):
                continue
            shallow_m, usual_m = np.percentile(np.abs(known), [10, 50])
            if shallow_m > _SHALLOW_WATER_M or usual_m >= _DEEPEST_WATER_M:
                raise InputError("water_table_unit", path=band.file.shown, usual=f"{np.median(known):g}")
            if np.median(known) < 0:
                report(Finding(band.file.label, None, "warning", "water_raster_negative"))
            depth_m = np.fmin(depth_m, np.where(np.abs(own) < _DEEPEST_WATER_M, own, np.nan))
    if np.isnan(depth_m).all():
        raise InputError("field_misses_area", path=path)
    return depth_m


def _without_stand_ins(values: Cells, kind: str) -> Cells:
    """Programs write "no value" as 9999 and the like, and do not always declare it."""
    size = np.abs(values)
    is_stand_in = np.isin(size, np.array(_STAND_INS[kind], dtype=np.float32)) | (size >= _LEAST_HUGE_STAND_IN)
    return np.where(is_stand_in, np.nan, values).astype(np.float32)


def _bands(path: Path, grid: Grid, quantity: str, column: str | None, report: Report) -> Iterator[Band]:
    """Of rasters, J-SHIS tables, or polygons such as the mesh of a prefecture's damage estimate."""
    with layer_files(path, rasters.SUFFIXES + vector_formats.SUFFIXES, report) as files:
        meshes = list(filter(jshis.is_mesh_table, files))
        shaped = [file for file in files if file.suffix in vector_formats.SUFFIXES and file not in meshes]
        gridded = [f for f in files if f.suffix not in vector_formats.SUFFIXES and f not in meshes]
        check_count(shaped, path, limits.LAYER_FEATURES)
        yield from rasters.read_bands(gridded, path, grid, report, column)
        for file in meshes:
            cells = jshis.read_mesh(file, grid.bounds_in_degrees, report)
            yield _rasterized(cells, file, grid, quantity, column, report)
        for file in shaped:
            for layer in vectors.layers_in([file], path, report):
                if len(polygons := layer.shapes(report, vectors.POLYGONS)):
                    yield _rasterized(polygons, file, grid, quantity, column, report)


def _rasterized(
    polygons: gpd.GeoDataFrame, file: LayerFile, grid: Grid, quantity: str, column: str | None, report: Report
) -> Band:
    """Where polygons overlap, the strongest shaking or the softest ground counts."""
    columns = list(polygons.columns.drop("geometry"))
    usual = filter(None, (vectors.column_named(columns, name) for name in _USUAL_COLUMNS[quantity]))
    wanted = column or next(usual, _USUAL_COLUMNS[quantity][0])
    found = vectors.required_column(columns, wanted, file.shown)
    numbers = vectors.numbers_in(polygons, found, file.label, report)
    if len(polygons) and np.isnan(numbers).all():
        raise InputError("column_not_numbers", path=file.shown, column=wanted)
    stated = _without_stand_ins(numbers.astype(np.float32), quantity)
    known = np.flatnonzero(stated > 0)
    known = known[np.argsort(-stated[known] if quantity == "avs30" else stated[known])]  # the last is on top
    values = np.full(grid.shape, np.nan, dtype=np.float32)
    if len(known):
        shapes = polygons.geometry.iloc[known].to_crs(grid.epsg)
        rasterize(zip(shapes, stated[known], strict=True), out=values, transform=grid.transform)
    return Band(file, values, "")
