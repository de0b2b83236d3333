"""The vector layers in a file, folder or zip, in JGD2011. No feature is left out without a count."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from liqmap.base.arrays import Bools, Floats
from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, Report, listed
from liqmap.base.grid import Bounds
from liqmap.base.typed_values import is_blank, number_or_nan, printable, tidy
from liqmap.inputs.files import limits, positions
from liqmap.inputs.layers.counting import check_count
from liqmap.inputs.layers.datums import crs_named, in_jgd2011
from liqmap.inputs.layers.packages import LayerFile, layer_files
from liqmap.inputs.layers.tables import CAPTIONS
from liqmap.inputs.layers.vector_formats import SUFFIXES, is_metadata, read_frames
from liqmap.inputs.tables.columns import spellings

POINTS, LINES, POLYGONS = 0, 1, 2
_FORMAT_FOLDER = re.compile(r"(?<=/)(shift.?jis|s.?jis|utf.?8|shape(file)?|shp|geojson|gml|gpkg|kml)/")
_CLOSING_DEGREES = 1e-5  # a line whose ends are within a metre is closed
_CUT_NAME_BYTES = 8  # a shapefile keeps ten bytes of a column's name, less part of a character


@dataclass(frozen=True)
class VectorLayer:
    label: str  # its name in findings: the file, and the layer where the file has several
    name: str  # the layer's own name
    features: gpd.GeoDataFrame  # indexed by their number in the file, from 1
    captions: Sequence[tuple[int, str]] = ()  # a table's titles and subheadings, by the first feature below

    @property
    def columns(self) -> list[str]:
        return [column for column in self.features.columns if column != "geometry"]

    def touching(self, bounds: Bounds) -> gpd.GeoDataFrame:
        """The features whose extent reaches into `bounds`."""
        return self.features[_reach(self.features, bounds)]

    def shapes(self, report: Report, *dimensions: int) -> gpd.GeoDataFrame:
        """The valid single parts that are `POINTS`, `LINES` or `POLYGONS`, under their features' numbers.

        Where polygons are wanted, a closed line is one. A feature with no part left is reported.
        """
        parts = _single_parts(_closed(self, report) if POLYGONS in dimensions else self.features)
        wanted = parts[np.isin(shapely.get_dimensions(parts.geometry.to_numpy()), dimensions)]
        is_line = shapely.get_dimensions(parts.geometry.to_numpy()) == LINES
        lost = self.features.index.difference(wanted.index)
        if POLYGONS in dimensions and LINES not in dimensions:  # an outline of which only a part closes
            lost = lost.union(parts.index[is_line].unique())
        _report_left_out(report, self.label, "features_of_other_kind", lost)
        return wanted


def read_layers(
    path: Path, report: Report, layer: str | None = None, crs: str | None = None
) -> Iterator[VectorLayer]:
    """Every layer that has features, or those named `layer`. `crs` replaces whatever the files state."""
    with layer_files(path, SUFFIXES, report) as files:
        check_count(files, path, limits.LAYER_FEATURES, layer)
        yield from layers_in(files, path, report, layer, crs)


def layers_in(
    files: Iterable[LayerFile], path: Path, report: Report, layer: str | None = None, crs: str | None = None
) -> Iterator[VectorLayer]:
    """`read_layers`, for a caller that has opened `path`, counted its features, and reads some itself."""
    stated, names = crs_named(crs) if crs else None, set()
    for _, namesakes in groupby(sorted(files, key=_in_order), key=lambda file: _in_order(file)[0]):
        earlier: list[VectorLayer] = []
        for file in namesakes:
            # The GML of 国土数値情報 keeps its shapes apart from its features, and comes with a shapefile.
            if is_metadata(file) or (earlier and file.suffix == ".xml"):
                continue
            frames = read_frames(file, layer, report)
            if not frames:
                report(Finding(file.label, None, "info", "not_a_layer"))
            names |= {name for name, _ in frames}
            for name, frame in frames:
                label = file.label if len(frames) == 1 else f"{file.label}[{name}]"
                captions = frame.attrs.pop(CAPTIONS, ())
                if layer not in (None, name) or (frame := _with_geometry(frame, label, report)).empty:
                    continue
                frame = frame.set_geometry(in_jgd2011(frame.geometry, stated or frame.crs, file, report))
                found = VectorLayer(label, name, _in_japan(frame, label, report), captions)
                if twin := next((other for other in earlier if _is_copy(found, other)), None):
                    report(Finding(label, None, "info", "layer_repeated", {"other": twin.label}))
                else:
                    earlier.append(found)
                    yield found
    if layer is not None and layer not in names:
        raise UsageError("no_such_layer", path=path, layer=layer, layers=", ".join(sorted(names)))


def read_features(path: Path, report: Report, *dimensions: int) -> gpd.GeoDataFrame:
    """The single parts of these dimensions, from every layer."""
    frames = [layer.shapes(report, *dimensions) for layer in read_layers(path, report)]
    if not any(map(len, frames)):
        raise InputError("no_features", path=path)
    return pd.concat(frames, ignore_index=True)


def column_named(columns: Iterable[str], name: str) -> str | None:
    """The column that a user means: in any case or width, with a unit, or as a shapefile cut it."""
    plain = {column: tidy(column).casefold() for column in columns}
    wanted, spelt = tidy(name).casefold(), spellings(name)[0]
    same = (column for column, text in plain.items() if wanted in (text, re.sub(r" ?\(.*\)$", "", text)))
    cut = (c for c, text in plain.items() if wanted.startswith(text) and len(c.encode()) > _CUT_NAME_BYTES)
    marked = (column for column in plain if spelt in spellings(column))
    return (
        name if name in plain else next(same, None) or max(cut, key=len, default=None) or next(marked, None)
    )


def required_column(columns: list[str], name: str, path: Path | str) -> str:
    if (column := column_named(columns, name)) is None:
        raise UsageError("no_such_column", path=path, column=name, columns=", ".join(columns))
    return column


def texts(frame: pd.DataFrame, column: str | None) -> pd.Series:
    """A column as text: "" for a blank or for no column, and 12 for the 12.0 of a column with blanks."""
    if column is None:
        return pd.Series("", index=frame.index, dtype=str)
    cells = frame[column].astype(str).fillna("").str.replace(r"^(\d+)\.0$", r"\1", regex=True)
    return cells if "".join(cells.unique()).isprintable() else cells.map(printable)


def numbers_in(frame: gpd.GeoDataFrame, column: str, label: str, report: Report) -> Floats:
    """A column as numbers. NaN stands for a blank, and for any other text, which is reported."""
    cells = frame[column].astype(str).fillna("").map(tidy)
    numbers = cells.str.replace(r"(?<=\d),(?=\d{3}(?!\d))", "", regex=True).map(number_or_nan).to_numpy(float)
    if len(unread := cells[np.isnan(numbers) & ~cells.map(is_blank).to_numpy(bool)]):
        details = {"count": len(unread), "column": column, "text": unread.iloc[0][:20]}
        report(Finding(label, None, "warning", "values_not_numbers", details))
    return np.asarray(numbers)


def _in_order(file: LayerFile) -> tuple[str, int, str]:
    """Files that may be one layer in several formats or encodings come together, the best format first."""
    place = SUFFIXES.index(file.suffix) if file.suffix in SUFFIXES else 0
    return _FORMAT_FOLDER.sub("", file.label.lower()).removesuffix(file.suffix), place, file.label


def _is_copy(layer: VectorLayer, other: VectorLayer) -> bool:
    """Formats differ in how they keep numbers and the names of columns, so neither is compared as text."""

    def values(of: VectorLayer) -> set[tuple[int, str]]:
        found = set()
        for column in of.columns:
            cells = of.features[column].dropna()
            numbers = pd.to_numeric(cells.astype(str), errors="coerce").astype(float).round(3)
            texts = numbers.astype(str).where(numbers.notna(), cells.astype(str).str.strip())
            found |= set(texts[texts != ""].items())
        return found

    return (
        len(layer.features) == len(other.features)
        and np.allclose(layer.features.bounds, other.features.bounds, rtol=0, atol=_CLOSING_DEGREES)
        and values(layer) == values(other)
    )


def _report_left_out(report: Report, label: str, code: str, numbers: pd.Index) -> None:
    if len(numbers):
        report(Finding(label, None, "warning", code, {"count": len(numbers), "features": listed(numbers)}))


def _with_geometry(frame: gpd.GeoDataFrame, label: str, report: Report) -> gpd.GeoDataFrame:
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    is_placed = np.isfinite(frame.bounds.to_numpy()).all(axis=1)
    _report_left_out(report, label, "features_without_shape", frame.index[~is_placed])
    return frame[is_placed]


def _reach(frame: gpd.GeoDataFrame, bounds: Bounds) -> Bools:
    edges = frame.bounds.to_numpy()
    reaches = ((edges[:, 2:] >= bounds[:2]) & (edges[:, :2] <= bounds[2:])).all(axis=1)
    return np.asarray(reaches & np.isfinite(edges).all(axis=1))


def _in_japan(frame: gpd.GeoDataFrame, label: str, report: Report) -> gpd.GeoDataFrame:
    inside = _reach(frame, positions.JAPAN)
    _report_left_out(report, label, "features_outside_japan", frame.index[~inside])
    return frame[inside]


def _closed(layer: VectorLayer, report: Report) -> gpd.GeoDataFrame:
    """CAD drawings, and people tracing a map, outline an area with a line."""
    frame = layer.features
    is_line = shapely.get_dimensions(frame.geometry.to_numpy()) == LINES
    if not is_line.any():
        return frame
    lines = frame[is_line].set_geometry(frame.geometry[is_line].line_merge()).explode()
    shapes = lines.geometry.to_numpy().copy()
    gaps = shapely.distance(shapely.get_point(shapes, 0), shapely.get_point(shapes, -1))
    closes = (gaps <= _CLOSING_DEGREES) & (shapely.get_num_points(shapes) > 3)
    if not closes.any():
        return frame
    shapes[closes] = [shapely.Polygon(line.coords) for line in shapes[closes]]
    numbers = lines.index[closes].unique()
    report(Finding(layer.label, None, "info", "lines_closed", {"count": len(numbers)}))
    return pd.concat([frame[~is_line], lines.set_geometry(shapes, crs=frame.crs)]).sort_index(kind="stable")


def _single_parts(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    shapes = frame.geometry.to_numpy().copy()
    invalid = ~shapely.is_valid(shapes)
    # "structure" keeps the area where two rings of one feature overlap.
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    frame = frame.set_geometry(shapes, crs=frame.crs)
    while (shapely.get_type_id(frame.geometry.to_numpy()) > shapely.GeometryType.POLYGON).any():
        frame = frame.explode()
    return frame[~frame.geometry.is_empty]
