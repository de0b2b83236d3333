"""Names a file's format by its content, so that a whole file which cannot be used is not called damaged."""

import io
import re

from liqmap.base.errors import InputError
from liqmap.inputs.layers.packages import LayerFile

ELEVATION_XML, CITYGML = "基盤地図情報 DEM (GML)", "CityGML"
_HEAD_BYTES, _TAIL_BYTES = 20_000, 2_000
_STARTS = {
    rb"%PDF": "PDF",
    rb"AC10\d\d": "AutoCAD DWG",
    rb"JwwData": "Jw_cad",
    rb"ISO-10303-21": "SXF (P21, SFC)",
    rb"LASF": "LAS, LAZ",
    rb"PMTiles": "PMTiles",
    rb"PAR1": "Parquet",
    rb"(b3dm|glTF)": "3D Tiles, glTF",
    rb"(?s).{4,8}OSMHeader": "OpenStreetMap PBF",
    rb"7z\xbc\xaf": "7z",
    rb"Rar!": "RAR",
    rb"(?s)..-lh\d-": "LZH",
    rb"\x1f\x8b": "gzip",
    rb"\x60\x0e\x82\x01": "DocuWorks",
    rb"(?s)PK\x03\x04.*(word|ppt)/": "Word, PowerPoint",
    rb"(?s)PK\x03\x04.*opendocument": "OpenDocument",
    rb"(?s).{4}Standard (Jet|ACE) DB": "Access",
    rb"\x89PNG": "PNG",
    rb"\xff\xd8\xff": "JPEG",
}
# These are read as one kind of layer, so given as that kind they are indeed damaged.
_RASTER_SUFFIXES = dict.fromkeys((".tif", ".tiff"), "GeoTIFF")
_OTHER_SUFFIXES = {
    **{".gpkg": "GeoPackage", ".shp": "Shapefile", ".geojson": "GeoJSON", ".csv": "CSV", ".xlsx": "Excel"},
    **{".dxf": "DXF", ".kml": "KML", ".kmz": "KMZ"},
}
_UNREAD_SUFFIXES = {
    ".dm": "DM",
    ".dmf": "DM",
    ".lem": "LEM",
    ".sim": "SIMA",
    ".mbtiles": "MBTiles",
    ".xyz": "XYZ",
}
_XML_MARKS = {
    rb"(?s)FGD_GMLSchema.*<DEM[\s>]": ELEVATION_XML,
    rb"FGD_GMLSchema": "基盤地図情報 (GML)",
    rb"<(\w+:)?CityModel": CITYGML,
    rb"<LandXML": "LandXML",
    rb"tizuxml": "地図XML",
    rb"<GI\s": "JPGIS 1.0, 2.0 (XML)",
    rb"(?i)<html": "HTML",
    rb"opengis\.net/gml|<kml": "",  # GDAL's to read
}


def format_of(file: LayerFile) -> str:
    """The name of a format that its first bytes tell; otherwise ""."""
    if not file.path.is_file():
        return ""
    head = file.head(_HEAD_BYTES)
    if not _root(head):
        return next((name for start, name in _STARTS.items() if re.match(start, head)), "")
    return next((name for mark, name in _XML_MARKS.items() if re.search(mark, head)), "XML")


def is_whole_xml(file: LayerFile) -> bool:
    with file.opened() as stream:
        root = _root(stream.read(_HEAD_BYTES))
        stream.seek(max(0, stream.seek(0, io.SEEK_END) - _TAIL_BYTES))
        return bool(root) and b"</" + root + b">" in stream.read()


def refusal(file: LayerFile, wants_raster: bool) -> InputError:
    """The error for a file that its reader could not open."""
    of_the_other_kind = _OTHER_SUFFIXES if wants_raster else _RASTER_SUFFIXES
    name = format_of(file)
    if name and _root(file.head(_HEAD_BYTES)) and not is_whole_xml(file):
        name = ""
    if name := name or (of_the_other_kind | _UNREAD_SUFFIXES).get(file.suffix, ""):
        return InputError("raster_format" if wants_raster else "vector_format", path=file.shown, format=name)
    return InputError("unreadable_raster" if wants_raster else "unreadable_vector", path=file.shown)


def _root(head: bytes) -> bytes:
    """The name of the root element; empty if this is no XML."""
    found = re.match(rb"(?s)(?:\xef\xbb\xbf)?(?:\s|<\?.*?\?>|<!--.*?-->|<![^>]*>)*+<([^\s>/]+)", head)
    return found[1] if found else b""
