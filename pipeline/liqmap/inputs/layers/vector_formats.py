"""One vector file's layers, as the file has them. A file that is damaged or cut short is refused."""

import io
import re
import shutil
import struct
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import geopandas as gpd
import pyogrio
import shapely

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.inputs.files import limits
from liqmap.inputs.layers import citygml, formats, tables
from liqmap.inputs.layers.packages import LayerFile
from liqmap.inputs.layers.parts import SHAPEFILE, namesakes
from liqmap.inputs.layers.shapefiles import read_shapefile

_JSON_LINES = (".geojsonl", ".geojsons")
_JSON = (".geojson", ".json", ".topojson", *_JSON_LINES)
_XML = (".gml", ".kml", ".xml")
TEXT_FORMATS = (*_JSON, ".mif", ".kmz", *_XML, ".dxf")
# The best first: where a layer comes in several formats, the first is read.
SUFFIXES = (
    ".gpkg",
    ".shp",
    ".fgb",
    ".gdb",
    *_JSON,
    ".tab",
    ".mif",
    ".kmz",
    *_XML,
    ".dxf",
    *tables.SUFFIXES,
    ".shx",
)
GDAL_FAULTS = (
    pyogrio.errors.DataSourceError,
    pyogrio.errors.DataLayerError,
    shapely.errors.GEOSException,
    ValueError,
)
_SQLITE_START = b"SQLite format 3\0"

NamedFrame = tuple[str, gpd.GeoDataFrame]


def read_frames(file: LayerFile, layer: str | None, report: Report) -> list[NamedFrame]:
    """Each layer that has geometry, by name. With `layer`, the others are given without their features."""
    try:
        # GDAL warns of measures, open rings and repeated ids; all are coped with.
        with warnings.catch_warnings(action="ignore"):
            if file.suffix in SHAPEFILE:
                frames = [(file.stem, read_shapefile(file, report))]
            elif tables.is_table(file):
                frames = list(tables.read_table_frames(file, report))
            elif (known := formats.format_of(file)) in (formats.CITYGML, formats.ELEVATION_XML):
                buildings = citygml.read_buildings(file) if known == formats.CITYGML else None
                if buildings is None and file.named:
                    raise formats.refusal(file, wants_raster=False)
                frames = [] if buildings is None else [(file.stem, buildings)]
            else:
                with _under_plain_name(file) as plain:
                    frames = list(_gdal_frames(plain, layer, report))
    except GDAL_FAULTS:
        raise formats.refusal(file, wants_raster=False) from None
    return frames


def is_metadata(file: LayerFile) -> bool:
    """Whether a file in a folder or zip only goes with the layers. An index alone tells of a lost .shp."""
    if file.suffix == ".shx" and not file.named:
        return ".shp" in namesakes(file.path)
    if file.named or file.suffix not in (".json", ".xml"):
        return False
    head = decode(file.head(20_000))
    if file.suffix == ".xml":
        return "opengis.net/gml" not in head or bool(re.search("MD_Metadata|<(gml:)?Dictionary", head))
    return head.rstrip().endswith(("}", "]")) and not re.search(r'"(Feature|Topology|geometry|coordi)', head)


@contextmanager
def _under_plain_name(file: LayerFile) -> Iterator[LayerFile]:
    """pyogrio takes a path with ! or ; in it for an address, so such a file is read from a copy."""
    if not re.search("[!;]", str(file.path)):
        yield file
        return
    with tempfile.TemporaryDirectory(prefix="liqmap-", ignore_cleanup_errors=True) as scratch:
        for suffix, part in namesakes(file.path).items():
            if part.is_file():
                shutil.copyfile(part, Path(scratch, f"layer{suffix}"))
            elif part == file.path:
                shutil.copytree(part, Path(scratch, f"layer{suffix}"))
        yield replace(file, path=Path(scratch, f"layer{file.suffix}"))


def _gdal_frames(file: LayerFile, layer: str | None, report: Report) -> Iterator[NamedFrame]:
    recoded = _as_utf8(file) if file.suffix in _JSON + _XML else None
    if recoded is None and file.path.is_file():
        _check_database(file)

    def source() -> object:
        return file.path if recoded is None else io.BytesIO(recoded)

    # Listing a GeoJSON file's one layer would parse all of it once more.
    is_geojson = file.suffix in _JSON and b'"Topology"' not in (recoded or b"") and layer is None
    listed = [(file.stem, "Unknown")] if is_geojson else pyogrio.list_layers(source())
    for place, (name, geometry_type) in enumerate(listed):
        name = file.stem if name.startswith("pyogrio_") else name
        if geometry_type is None:
            continue
        if layer not in (None, name):
            yield name, gpd.GeoDataFrame(geometry=[])
            continue
        read = partial(pyogrio.read_dataframe, layer=place, force_2d=True, on_invalid="fix")
        try:
            frame = read(source())
        except UnicodeDecodeError:  # MapInfo files often state no encoding
            frame = read(source(), encoding="cp932")
        if (count := _features_written(file, recoded) - len(frame)) > 0:
            report(Finding(file.label, None, "warning", "features_unread", {"count": count}))
        if file.suffix == ".fgb" and len(frame) < pyogrio.read_info(source())["features"]:
            raise InputError("layer_cut_short", path=file.shown)
        if isinstance(frame, gpd.GeoDataFrame):
            is_doubtful = frame.crs == "EPSG:4326" and _names_other_crs(recoded or b"")
            yield name, frame.set_crs(None, allow_override=True) if is_doubtful else frame


def _features_written(file: LayerFile, recoded: bytes | None) -> int:
    """In the formats where GDAL passes over a malformed feature without a word; otherwise 0."""
    if file.suffix == ".mif" and (table := namesakes(file.path).get(".mid")):
        return len(table.read_bytes().strip().splitlines())
    if file.suffix in _JSON_LINES:
        return len(re.findall(rb'"type"\s*:\s*"Feature"', recoded or b""))
    return len(re.findall(rb'"geometry"\s*:\s*[{n]', recoded or b"")) if file.suffix in _JSON else 0


def _names_other_crs(text: bytes) -> bool:
    """GDAL takes GeoJSON for WGS 84 when it does not know the CRS that the file names."""
    stated = re.search(rb'"crs"\s*:\s*\{([^}]*)', text)
    return stated is not None and not re.search(rb"(?i)4326|4979|crs:*84|wgs", stated[1])


def _as_utf8(file: LayerFile) -> bytes:
    """GDAL takes JSON and XML for UTF-8, and Windows programs save them as cp932."""
    text = decode(file.load(limits.TEXT_LAYER_BYTES)).strip("\x00\x1a \t\r\n")
    if file.suffix in _JSON:
        last = text.rpartition("\n")[2] if file.suffix in _JSON_LINES else ""
        is_whole = (
            text.startswith(("{", "\x1e")) and text.endswith("}") and last.count("{") == last.count("}")
        )
    else:
        text = re.sub(r"^<\?xml[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', text)
        root = re.search(r"<([\w:.-]+)", re.sub(r"(?s)<!--.*?-->", "", text[:20_000]))
        is_whole = root is not None and f"</{root[1]}" in text[-2000:]
    if not is_whole:
        raise formats.refusal(file, wants_raster=False)
    return text.encode()


def _check_database(file: LayerFile) -> None:
    """A GeoPackage states its number of pages, so one that is cut short can be told."""
    if (head := file.head(100)).startswith(_SQLITE_START) and len(head) == 100:
        (page_bytes,) = struct.unpack_from(">H", head, 16)
        changes, pages = struct.unpack_from(">II", head, 24)
        is_current = changes == struct.unpack_from(">I", head, 92)[0]
        if is_current and file.path.stat().st_size < pages * (65536 if page_bytes == 1 else page_bytes):
            raise InputError("layer_cut_short", path=file.shown)
