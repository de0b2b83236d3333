"""The files that reading a layer opens. The readers and the night's inventory both take them from here."""

import re
import warnings
from collections.abc import Iterator
from html import unescape
from pathlib import Path

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError
from liqmap.inputs.files.documents import find_files, printable

SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# The vector formats that keep a layer in several files of one name.
_COMPANIONS = dict.fromkeys(SHAPEFILE, SHAPEFILE) | {
    ".tab": (".dat", ".map", ".id", ".dbf"),
    ".mif": (".mid",),
}
# These are read from their own bytes, or are databases. Of any other file, GDAL is asked.
_SELF_CONTAINED = (
    *(".gpkg", ".sqlite", ".fgb", ".zip", ".kmz", ".dxf", ".xml", ".gml", ".kml"),
    *(".json", ".geojson", ".geojsonl", ".geojsons", ".topojson"),
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".at2", ".png"),
)
_HEAD_BYTES = 1024
# GDAL's virtual layers and MapInfo's views hold only the names of other files.
_REFERS = re.compile(rb"<VRTDataset|<OGRVRTDataSource|^!table", re.IGNORECASE)
_REFERENCE = re.compile(
    r'<(?:SourceFilename|SourceDataset|SrcDataSource)([^>]*)>([^<]+)<|^\s*(?:File|Open Table)\s+"([^"]+)"',
    re.IGNORECASE | re.MULTILINE,
)
_IS_RELATIVE = re.compile(r"relativeToVRT\s*=\s*.(1|true|yes|on)", re.IGNORECASE)
# /vsizip/tiles.zip/a.tif and NETCDF:"a.nc":pga
_WRAPPING = re.compile(r'^(/vsi(zip|gzip|tar|7z)/)+|^\w{2,}:"|":.*$|[{}]')


def files_of_layer(path: Path) -> list[Path]:
    """In order. It loads no geographic library unless a raster is named."""
    found: dict[Path, Path] = {}
    waiting = [path]
    while waiting:
        for part in _parts(waiting.pop()):
            if part.is_file() and part.resolve() not in found:
                found[part.resolve()] = part
                waiting += _referred_to(part)
    return sorted(found.values())


def namesakes(path: Path) -> dict[str, Path]:
    """By suffix. Windows does not tell A.DBF from a.dbf, and a file of exactly the same name comes first."""
    alike = [p for p in path.parent.iterdir() if printable(p.stem).lower() == printable(path.stem).lower()]
    return {part.suffix.lower(): part for part in sorted(alike, key=lambda p: (p.stem == path.stem, p))}


def _parts(path: Path) -> list[Path]:
    suffix = path.suffix.lower()
    if path.parent.suffix.lower() == ".gdb":
        path = path.parent
    if path.is_dir():
        return [file.path for file in find_files([path], as_typed=False)]
    if suffix in _COMPANIONS:
        return [path, *(part for ending, part in namesakes(path).items() if ending in _COMPANIONS[suffix])]
    if suffix not in _SELF_CONTAINED and not _refers(path):
        return [path, *_opened_by_gdal(path)]
    # Edits to a GeoPackage that is still open wait in its write-ahead log.
    pending = path.with_name(f"{path.name}-wal")
    return [path, pending] if pending.is_file() and pending.stat().st_size else [path]


def _opened_by_gdal(path: Path) -> list[Path]:
    """A raster's world file, header, mask and overviews. Whether it can be read at all is found out later."""
    import rasterio

    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(path) as raster:
            return list(map(Path, raster.files))
    except (rasterio.errors.RasterioError, ValueError):
        return []


def _refers(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return bool(_REFERS.search(stream.read(_HEAD_BYTES)))
    except OSError:
        return False


def _referred_to(path: Path) -> Iterator[Path]:
    """A source that is no file here, such as an address, could change unseen, and so is refused."""
    if path.suffix.lower() not in (".vrt", ".tab", ".xml", ".tif", ".tiff") or not _refers(path):
        return
    for attributes, source, table in _REFERENCE.findall(decode(path.read_bytes())):
        if table:
            yield from (
                namesakes(path.parent / table).values() if (path.parent / table).parent.is_dir() else ()
            )
            continue
        name = _WRAPPING.sub("", unescape(source).strip())
        named = path.parent / name if _IS_RELATIVE.search(attributes) else Path(name).absolute()
        found = named if named.exists() else next((one for one in named.parents if one.is_file()), None)
        if found is None:
            raise InputError("layer_source_missing", path=path, source=source.strip())
        yield found
