"""Counts a layer's features without reading them, so that too large a layer is refused at once."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import pyogrio

from liqmap.base.errors import InputError
from liqmap.inputs.files import limits
from liqmap.inputs.layers import shapefiles, tables
from liqmap.inputs.layers.packages import LayerFile
from liqmap.inputs.layers.parts import SHAPEFILE
from liqmap.inputs.layers.vector_formats import GDAL_FAULTS, TEXT_FORMATS

# What stands once in each feature of a text format.
_MARKS = {
    **dict.fromkeys((".geojson", ".json", ".geojsonl", ".geojsons"), b'"geometry"'),
    **dict.fromkeys(tables.DELIMITED, b"\n"),
    ".kml": b"<Placemark",
    ".gml": b"<bldg:Building ",
}
_DATABASES = (".gpkg", ".fgb", ".gdb", ".tab")


def check_count(files: Iterable[LayerFile], path: Path, most: int, layer: str | None = None) -> None:
    """Of all the files under `path` together. Formats that cannot be counted are limited by their size."""
    total = 0
    for file in files:
        for count in _counts(file, layer):
            if (total := total + count) > most:
                raise InputError("too_many_features", path=path, limit=most)


def _counts(file: LayerFile, layer: str | None) -> Iterator[int]:
    """A file that cannot be counted is left to its reader, which says what is wrong with it."""
    if file.suffix in TEXT_FORMATS and file.size > limits.TEXT_LAYER_BYTES:
        raise InputError(
            "layer_too_large", path=file.shown, limit_mb=limits.TEXT_LAYER_BYTES // limits.MEGABYTE
        )
    if file.suffix in _MARKS:
        with file.opened() as stream:
            chunks = iter(partial(stream.read, limits.MEGABYTE), b"")
            yield from (chunk.count(_MARKS[file.suffix]) for chunk in chunks)
    elif file.suffix == ".shp" or (file.named and file.suffix in SHAPEFILE):
        if layer in (None, file.stem):
            yield shapefiles.count_shapes(file.path)
    elif file.suffix in _DATABASES:
        with suppress(*GDAL_FAULTS), warnings.catch_warnings(action="ignore"):
            for name, geometry_type in pyogrio.list_layers(file.path):
                if geometry_type is not None and layer in (None, name):
                    yield pyogrio.read_info(file.path, layer=name, force_feature_count=True)["features"]
