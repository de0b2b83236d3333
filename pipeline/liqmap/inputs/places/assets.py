"""What is exposed to an earthquake: people, buildings and water mains, in longitude and latitude."""

from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.inputs.files import limits
from liqmap.inputs.layers import tables, vectors
from liqmap.inputs.layers.counting import check_count
from liqmap.inputs.layers.jshis import are_mesh_cells
from liqmap.inputs.layers.packages import layer_files
from liqmap.inputs.layers.vector_formats import SUFFIXES
from liqmap.inputs.places.counts import count_columns, counted_once, read_counts
from liqmap.inputs.places.mesh_statistics import ESTAT_WATER, read_mesh_statistics
from liqmap.inputs.tables.columns import STACKED, spellings, texts

# e-Stat's small areas, plain headings, then the first year of MLIT's projected mesh.
_PEOPLE = (
    r"jinko 総?人口(総数|合?計|数)?|人数|人口\(総数\) (total)?population(total)?|people|pop ptn\d{4} pop\d{4}"
)
_HOUSEHOLDS = r"setai 総?世帯総?数?(合?計|総数)? households?"
_BUILDINGS = r"(建物)?棟数(合?計|総数)? count|buildings"
_STRUCTURE = "(建物)?構造(種別|区分)? structure (建物)?(種別|区分) type"
_MATERIAL = "管種(名|区分)? 管?材質 material 種別 type"


def read_population(paths: list[Path], column: str | None, report: Report) -> gpd.GeoDataFrame:
    """Areas or points with their `people` and, if every layer gives them, their `households`."""
    layers = [
        (layer.label, _populated(layer, column, report))
        for path in paths
        for layer in _layers_with(path, report, vectors.POINTS, vectors.POLYGONS)
    ]
    # A census comes as small areas and as a mesh, and a folder may hold both. The fuller one counts.
    layers.sort(key=lambda layer: (-layer[1].shape[1], -len(layer[1]), layer[0]))
    kept: list[tuple[str, gpd.GeoDataFrame]] = []
    for label, frame in layers:
        if other := next((other for other, earlier in kept if _repeats(frame, earlier)), None):
            report(Finding(label, None, "warning", "population_repeated", {"other": other}))
        else:
            kept.append((label, frame))
    return pd.concat([frame for _, frame in kept], join="inner", ignore_index=True)


def read_buildings(path: Path, column: str | None, report: Report) -> gpd.GeoDataFrame:
    """Footprints, points or areas with their `type`. Each is one of `buildings`, unless it has a count."""
    frames = []
    for layer in _layers_with(path, report, vectors.POINTS, vectors.POLYGONS):
        counted = count_columns(layer.features[layer.columns], _BUILDINGS)
        if not counted and are_mesh_cells(layer.features.geometry):  # a cell is not one building
            raise InputError("no_counts", path=layer.label, column="棟数")
        counts = read_counts(layer, counted, report) if counted else 1.0
        frames.append(
            layer.features[["geometry"]].assign(buildings=counts, type=_types(layer, column, _STRUCTURE))
        )
    return pd.concat(frames, ignore_index=True)


def read_pipes(path: Path, column: str | None, report: Report) -> gpd.GeoDataFrame:
    """Lines with their `type`."""
    frames = [
        layer.features[["geometry"]].assign(type=_types(layer, column, _MATERIAL))
        for layer in _layers_with(path, report, vectors.LINES)
    ]
    return pd.concat(frames, ignore_index=True)


def _layers(path: Path, report: Report) -> Iterator[vectors.VectorLayer]:
    with layer_files(path, (*SUFFIXES, *tables.DELIMITED), report) as files:
        check_count(files, path, limits.LAYER_FEATURES)
        others = []
        for file in files:
            if layers := read_mesh_statistics(file, report):
                yield from layers
            elif file.named or file.suffix in SUFFIXES:
                others.append(file)
        yield from vectors.layers_in(others, path, report)


def _layers_with(path: Path, report: Report, *dimensions: int) -> Iterator[vectors.VectorLayer]:
    """Each layer with only its features of these dimensions, whole and valid."""
    found = False
    for layer in _layers(path, report):
        parts = layer.shapes(report, *dimensions)
        if len(parts):
            features, is_split = parts[~parts.index.duplicated()].copy(), parts.index.duplicated(keep=False)
            for number, shapes in parts.geometry[is_split].groupby(level=0):
                features.loc[number, "geometry"] = shapely.union_all(shapes.to_numpy())
            found = True
            yield vectors.VectorLayer(layer.label, layer.name, features, layer.captions)
    if not found:
        raise InputError("no_asset_shapes", path=path)


def _types(layer: vectors.VectorLayer, column: str | None, usual: str) -> pd.Series:
    if column:
        return vectors.texts(layer.features, vectors.required_column(layer.columns, column, layer.label))
    return texts(layer.features[layer.columns], usual)


def _populated(layer: vectors.VectorLayer, column: str | None, report: Report) -> gpd.GeoDataFrame:
    table = layer.features[layer.columns]
    named = [vectors.required_column(layer.columns, column, layer.label)] if column else None
    if not (people := named or count_columns(table, _PEOPLE, is_of_people=True)):
        raise InputError("no_population_column", path=layer.label, columns=", ".join(layer.columns))
    columns = {"people": people, "households": count_columns(table, _HOUSEHOLDS)}
    counts = {name: read_counts(layer, own, report) for name, own in columns.items() if own}
    is_kept = counted_once(layer, counts["people"], report)
    counts = {name: own.where(is_kept, 0) for name, own in counts.items()}
    alike = [other for other in layer.columns if spellings(other)[2] == spellings(people[0])[2]]
    if len(people) > 1 or STACKED in people[0] or len(alike) > 1:  # chosen from among parts, or years
        details = {"columns": " + ".join(people), "count": f"{counts['people'].sum():,.0f}"}
        report(Finding(layer.label, None, "info", "taken_as_people", details))
    frame = layer.features[["geometry"]].assign(**counts)
    codes = texts(table, "keycode")[texts(table, "hcode") != ESTAT_WATER]
    # A small area in several pieces has its people in one row, or, after a join, the same number in each.
    for _, rows in frame.loc[codes.index].groupby(codes.where(codes.duplicated(keep=False) & (codes != ""))):
        peopled = rows.index[rows["people"] > 0]
        if rows["people"][peopled].nunique() == 1:
            frame.loc[peopled[0], "geometry"] = shapely.union_all(rows.geometry.to_numpy())
            frame.loc[peopled[1:], list(counts)] = 0
            if len(peopled) > 1:
                report(Finding(layer.label, None, "info", "population_counted_once"))
    return frame[(frame[list(counts)] > 0).any(axis=1)]


def _repeats(frame: gpd.GeoDataFrame, other: gpd.GeoDataFrame) -> bool:
    """Whether most of the people of either live where the other has people too."""

    def covered(inner: gpd.GeoDataFrame, outer: gpd.GeoDataFrame) -> bool:
        rows = outer.sindex.query(shapely.point_on_surface(inner.geometry.to_numpy()), "intersects")[0]
        return bool(inner["people"].iloc[np.unique(rows)].sum() > inner["people"].sum() / 2)

    return covered(frame, other) or covered(other, frame)
