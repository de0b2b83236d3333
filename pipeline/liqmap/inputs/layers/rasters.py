"""Rasters read onto the grid. One that is cut short, or is a picture and not values, is refused."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.enums import ColorInterp, Resampling
from rasterio.errors import CRSError, RasterioError
from rasterio.vrt import WarpedVRT
from rasterio.windows import Window

from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, Report
from liqmap.base.grid import Grid
from liqmap.inputs.files import limits
from liqmap.inputs.layers.datums import datum_findings, is_tokyo_datum, tokyo_towgs84
from liqmap.inputs.layers.formats import refusal
from liqmap.inputs.layers.packages import LayerFile

Cells = NDArray[np.float32]

SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".nc")
_DEGREE_M = 111_000
_CELLS_AT_ONCE = 4_000_000
_UNITS_M = {"cm": 0.01, "mm": 0.001, "ft": 0.3048, "foot": 0.3048, "feet": 0.3048}


@dataclass(frozen=True)
class Band:
    file: LayerFile
    values: Cells  # under each cell's centre; NaN where the file declares none
    unit: str  # as the file states it, in lower case; mostly it states none
    is_8_bit: bool = False
    pixel_m: float = 0  # the longer side

    @property
    def unit_m(self) -> float:
        """The length of its unit. With none stated, that is a metre."""
        return _UNITS_M.get(self.unit, 1)


def read_bands(
    files: Sequence[LayerFile],
    path: Path,
    grid: Grid,
    report: Report,
    band: str | None = None,
    smooth: bool = False,
) -> Iterator[Band]:
    """Of each of the files under `path` the first band, or that with `band` as its description or number."""
    if sum(map(_count_cells, files)) > limits.RASTER_CELLS:
        raise InputError("raster_too_large", path=path, limit=limits.RASTER_CELLS)
    for file in files:
        with _opened(file) as source:
            number = _band_number(source, file, band, report)
            _check_whole(source, file)
            values = _warped(source, number, file, grid, report, smooth)
            is_8_bit = source.dtypes[number - 1] == "uint8" and source.scales[number - 1] == 1
            unit = (source.units[number - 1] or "").strip().lower()
            pixel_m = max(source.res) * (_DEGREE_M if source.crs.is_geographic else 1)
        yield Band(file, values, unit, is_8_bit, pixel_m)


@contextmanager
def _opened(file: LayerFile) -> Iterator[Any]:
    try:
        # A raster with no place on earth is refused later, in plainer words than rasterio's warning.
        with warnings.catch_warnings(action="ignore"), rasterio.open(file.path) as source:
            yield source
    except (RasterioError, CRSError, UnicodeError):
        raise refusal(file, wants_raster=True) from None


def _count_cells(file: LayerFile) -> int:
    with _opened(file) as source:
        return int(source.width * source.height * source.count)


def _band_number(source: Any, file: LayerFile, band: str | None, report: Report) -> int:
    if not source.count:
        raise InputError("unreadable_raster", path=file.shown)
    if {ColorInterp.palette, ColorInterp.red} & set(source.colorinterp):
        raise InputError("raster_is_picture", path=file.shown)
    if source.count == 1:
        return 1
    names = [name or str(number) for number, name in enumerate(source.descriptions, start=1)]
    if band is None:
        if source.count > 1 + (ColorInterp.alpha in source.colorinterp):
            report(Finding(file.label, None, "warning", "raster_bands", {"bands": ", ".join(names[:10])}))
        return 1
    for number, name in enumerate(names, start=1):
        if band.casefold() in (name.casefold(), str(number)):
            return number
    raise UsageError("no_such_column", path=file.shown, column=band, columns=", ".join(names))


def _check_whole(source: Any, file: LayerFile) -> None:
    """The warper reads only what it needs, and takes a block that it cannot read for no value."""
    rows = max(1, _CELLS_AT_ONCE // (source.width * source.count))
    try:
        with rasterio.Env(GDAL_CACHEMAX=64):
            for row in range(0, source.height, rows):
                source.read(window=Window(0, row, source.width, min(rows, source.height - row)))
    except RasterioError:
        raise InputError("layer_cut_short", path=file.shown) from None


def _warped(source: Any, number: int, file: LayerFile, grid: Grid, report: Report, smooth: bool) -> Cells:
    crs = CRS.from_wkt(source.crs.to_wkt(version="WKT2_2019")) if source.crs else None
    if crs is None or not (crs.is_geographic or crs.is_projected) or source.transform.is_identity:
        raise InputError("raster_without_crs", path=file.shown)
    for finding in datum_findings(crs, file.label):
        report(finding)
    # GDAL has the mainland's shift alone. The islands south of Kyushu and of Izu have their own.
    west, south, _, _ = grid.bounds_in_degrees
    if is_tokyo_datum(crs) and (south < 30.5 or (south < 34.5 and west > 138.5)):
        report(Finding(file.label, None, "warning", "layer_tokyo_islands"))
    with WarpedVRT(
        source,
        src_crs=tokyo_towgs84(crs) if is_tokyo_datum(crs) else source.crs,
        crs=f"EPSG:{grid.epsg}",
        transform=grid.transform,
        width=grid.columns,
        height=grid.rows,
        dtype="float32",
        nodata=np.nan,
        tolerance=0.001,
        **(_smoothly(source) if smooth else {}),
    ) as warped:
        values = warped.read(number)
    if (kind := source.dtypes[number - 1]) in ("int16", "uint16"):
        # The end of the range stands in for no value, whatever the scale.
        values[(values == np.iinfo(kind).max) | (values == -32768)] = np.nan
    values = values * source.scales[number - 1] + source.offsets[number - 1]
    return np.where(np.isfinite(values), values, np.nan).astype(np.float32)


def _smoothly(source: Any) -> dict[str, Any]:
    """The options for bilinear warping. An undeclared -9999 must not be blended into its neighbours."""
    is_signed = not source.dtypes[0].startswith("uint") and source.dtypes[0] != "int8"
    stand_in = {"src_nodata": -9999} if source.nodata is None and is_signed else {}
    return {"resampling": Resampling.bilinear, **stand_in}
