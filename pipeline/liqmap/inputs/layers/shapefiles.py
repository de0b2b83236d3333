"""Shapefiles. GDAL reads one that is cut short without a word, and trusts a .cpg that is often wrong."""

import codecs
import re
import shutil
import struct
import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
from pyproj import CRS
from pyproj.exceptions import ProjError

from liqmap.base.decoding import UNREADABLE, decode
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.inputs.layers.packages import LayerFile
from liqmap.inputs.layers.parts import namesakes

_HEADER_BYTES, _INDEX_ENTRY_BYTES = 100, 8
_EXTENT = slice(36, 68)  # of the header
_JAPANESE = re.compile("[ぁ-ヶ一-龥]")


def read_shapefile(file: LayerFile, report: Report) -> gpd.GeoDataFrame:
    parts = namesakes(file.path)
    for needed in (".shp", ".shx"):
        if needed not in parts:
            raise InputError("shapefile_part_missing", path=file.shown, part=needed)
    if ".dbf" not in parts:
        report(Finding(file.label, None, "warning", "layer_without_attributes"))
    written = _whole_count(parts, file)
    # GDAL gets a copy with no .prj and no .cpg, under plain names.
    with tempfile.TemporaryDirectory(prefix="liqmap-", ignore_cleanup_errors=True) as scratch:
        for suffix in parts.keys() & {".shp", ".shx", ".dbf"}:
            shutil.copyfile(parts[suffix], Path(scratch, f"layer{suffix}"))
        frame = pyogrio.read_dataframe(
            Path(scratch, "layer.shp"), encoding="ISO-8859-1", force_2d=True, on_invalid="fix"
        )
    if written > len(frame):
        report(Finding(file.label, None, "warning", "features_unread", {"count": written - len(frame)}))
    frame = _decoded(frame)
    return frame.set_crs(_crs(parts[".prj"], file)) if ".prj" in parts else frame


def count_shapes(path: Path) -> int:
    """From the size of the index; 0 without one."""
    index = namesakes(path).get(".shx")
    return max(index.stat().st_size - _HEADER_BYTES, 0) // _INDEX_ENTRY_BYTES if index else 0


def _whole_count(parts: dict[str, Path], file: LayerFile) -> int:
    """Each part states its own length, and the index and the table must hold the same number of shapes."""
    counts = set()
    for suffix in (".shp", ".shx", ".dbf"):
        if suffix not in parts:
            continue
        with parts[suffix].open("rb") as stream:
            head = stream.read(32).ljust(32, b"\xff")
        if suffix == ".dbf":
            rows, header_bytes, row_bytes = struct.unpack_from("<IHH", head, 4)
            stated = header_bytes + rows * row_bytes
            counts.add(rows)
        else:
            stated = 2 * struct.unpack_from(">I", head, 24)[0]
        if suffix == ".shx":
            counts.add((stated - _HEADER_BYTES) // _INDEX_ENTRY_BYTES)
        if parts[suffix].stat().st_size < stated:
            raise InputError("layer_cut_short", path=file.shown[: -len(file.suffix)] + parts[suffix].suffix)
    if len(counts) > 1 or not _index_fits(parts[".shx"], parts[".shp"]):
        raise InputError("shapefile_parts_differ", path=file.shown)
    return int(counts.pop())


def _index_fits(index: Path, shapes: Path) -> bool:
    """Whether the last shape stands in the .shp as the index says, and the .shp is not a larger one."""
    entries = index.read_bytes()
    end = 2 * struct.unpack_from(">I", entries, 24)[0]
    if end < _HEADER_BYTES + _INDEX_ENTRY_BYTES:
        return True
    offset, length = struct.unpack_from(">II", entries, end - _INDEX_ENTRY_BYTES)
    with shapes.open("rb") as stream:
        # Editing leaves dead shapes at the end too, but keeps the two files' extents equal.
        has_same_extent = stream.read(_HEADER_BYTES)[_EXTENT] == entries[_EXTENT]
        stream.seek(2 * offset + 4)
        is_in_place = stream.read(4) == struct.pack(">I", length)
    is_last = shapes.stat().st_size <= 2 * (offset + length) + _INDEX_ENTRY_BYTES
    return not offset or (is_in_place and (is_last or has_same_extent))


def _crs(prj: Path, file: LayerFile) -> CRS | None:
    if not (text := decode(prj.read_bytes()).strip("\x00\x1a \t\r\n")):
        return None
    try:
        return CRS.from_user_input(text)
    except ProjError:
        raise InputError("unreadable_prj", path=file.shown) from None


def _decoded(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The frame with its text decoded. GDAL read it as Latin-1, which keeps every byte."""
    columns = [column for column in frame.columns if pd.api.types.is_string_dtype(frame[column].dropna())]
    texts = {*frame.columns, *(text for column in columns for text in frame[column].dropna().unique())}
    raw = {text: text.encode("latin-1", "replace") for text in texts if not text.isascii()}
    encoding = _encoding(list(raw.values()))
    text_of = {text: text for text in texts}
    for text, data in raw.items():
        reading = _whole_characters(data, encoding)
        # A value that was pasted from another file may be in another encoding.
        is_foreign = UNREADABLE in reading and len(_JAPANESE.findall(reading)) < 2
        text_of[text] = decode(data) if is_foreign else reading
    frame = frame.assign(**{column: frame[column].map(text_of) for column in columns})
    names: list[str] = []
    for name in map(text_of.__getitem__, frame.columns):  # cutting may have made two names one
        names.append(f"{name}_{len(names)}" if name in names else name)
    return frame.set_axis(names, axis=1)


def _encoding(values: list[bytes]) -> str:
    """UTF-8 and EUC-JP often read as cp932 without an error, but seldom the other way round."""

    def share_read(encoding: str) -> float:
        readings = (_whole_characters(data, encoding) for data in values)
        return sum(UNREADABLE not in text and not text.isascii() for text in readings) / max(len(values), 1)

    if share_read("utf-8") >= 0.5:
        return "utf-8"
    return "euc_jp" if share_read("euc_jp") == 1 else "cp932"


def _whole_characters(data: bytes, encoding: str) -> str:
    """The text, without a last character that the field's width has cut."""
    return codecs.getincrementaldecoder(encoding)("replace").decode(data, final=False)
