"""Landform layers: each polygon's label, in whatever scheme, turned into a class of landforms.csv."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import pandas as pd

from liqmap.base.catalog import Catalog
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report, unreported
from liqmap.base.grid import JGD2011, Bounds
from liqmap.base.typed_values import tidy
from liqmap.inputs.files import limits
from liqmap.inputs.layers import jshis, vectors
from liqmap.inputs.layers.counting import check_count
from liqmap.inputs.layers.landform_labels import OWN_CLASSES, UNKNOWN, Vocabulary, label_key
from liqmap.inputs.layers.packages import layer_files
from liqmap.inputs.layers.vector_formats import SUFFIXES
from liqmap.inputs.logs.soil_names import soil_reader

_LIKELY_COLUMN = re.compile(r"code|name|class|landform|^layer$|地形|分類|区分|名称|コード", re.IGNORECASE)
_MATERIAL_COLUMNS = ("material", "fill_material", "材料", "埋立材料", "盛土材料")
_YEAR_COLUMNS = ("year", "fill_year", "age", "年", "年代", "埋立年", "埋立年代", "造成年", "造成年代")
_ERA_STARTS = {"江戸": 1602, "明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERA_LETTERS = dict(zip("MTSHR", list(_ERA_STARTS)[1:], strict=True))


@dataclass(frozen=True)
class LandformSource:
    path: Path
    layer: str | None = None
    column: str | None = None
    crs: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    material_column: str | None = None
    year_column: str | None = None
    coarse: bool | None = None


def read_landform(
    source: LandformSource, catalog: Catalog, within: Bounds | None = None, report: Report = unreported
) -> gpd.GeoDataFrame:
    """Polygons with `label` as typed, `landform` (or "unknown"), `coarse`, `material` and `year`."""
    vocabulary = Vocabulary.of(catalog, source.mapping)
    layers = list(_polygon_layers(source, within, report))
    columns = list(dict.fromkeys(column for _, frame in layers for column in frame.columns.drop("geometry")))
    if not layers:
        raise InputError("no_features", path=source.path)
    for named in filter(None, (source.column, source.material_column, source.year_column)):
        vectors.required_column(columns, named, source.path)
    frames, keys = [], set()
    for label, frame in layers:
        own = list(frame.columns.drop("geometry"))
        candidates = filter(None, [vectors.column_named(own, source.column)]) if source.column else own
        readings = {column: vocabulary.read(vectors.texts(frame, column), column) for column in candidates}
        if (best := _best_column(readings, source, vocabulary.own)) is None:
            report(Finding(label, None, "warning", "layer_without_landform", {"count": len(frame)}))
            continue
        for finding in vocabulary.doubts(readings[best], best, label):
            report(finding)
        keys |= set(readings[best]["key"])
        reading = _most_susceptible(readings, best, vocabulary, label, report)
        is_coarse = best.upper() in vocabulary.by_column or jshis.are_mesh_cells(frame.geometry)
        coarse = is_coarse if source.coarse is None else source.coarse
        if (reading["landform"] == "lowland").any():
            report(Finding(label, None, "warning", "landform_only_lowland"))
        frames.append(_described(frame, reading, source, catalog).assign(coarse=coarse))
    if not frames:
        raise InputError("no_landform_column", path=source.path, columns=", ".join(columns))
    # If the label in a mapping is misspelt, ground that was meant to be assessed may stay screened out.
    unmatched = (label for label in source.mapping if label_key(label) not in keys)
    if unused := [label for label in unmatched if vocabulary.is_assessed(vocabulary.own[label_key(label)])]:
        report(Finding(source.path.name, None, "warning", "mapping_unused", {"labels": ", ".join(unused)}))
    return pd.concat(frames, ignore_index=True)


def _polygon_layers(
    source: LandformSource, within: Bounds | None, report: Report
) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    with layer_files(source.path, SUFFIXES, report) as files:
        meshes = list(filter(jshis.is_mesh_table, files))
        others = [file for file in files if file not in meshes]
        check_count(others, source.path, limits.LANDFORM_FEATURES, source.layer)
        for file in meshes:
            yield file.label, jshis.read_mesh(file, within, report)
        if not others:
            return
        for layer in vectors.layers_in(others, source.path, report, source.layer, source.crs):
            if len(polygons := layer.shapes(report, vectors.POLYGONS)):
                yield layer.label, polygons.reset_index(drop=True)


def _best_column(
    readings: Mapping[str, pd.DataFrame], source: LandformSource, own: Mapping[str, str]
) -> str | None:
    """The column with the most labels that are known. Failing any, one whose name says that it is meant."""

    def merit(column: str) -> tuple[int, int, bool]:
        reading = readings[column]
        mapped, known = reading["key"].isin(list(own)).sum(), reading["landform"].notna()
        # A serial number can run through the range of GSI's codes, but most of its values are none.
        plausible = (
            known.mean() >= 0.5 or _LIKELY_COLUMN.search(column) or not reading["key"].str.isdigit().all()
        )
        return mapped, known.sum() if plausible else 0, bool(source.column or _LIKELY_COLUMN.search(column))

    best = max(readings, key=merit, default=None)
    return best if best is not None and any(merit(best)) else None


def _most_susceptible(
    readings: Mapping[str, pd.DataFrame], best: str, vocabulary: Vocabulary, label: str, report: Report
) -> pd.DataFrame:
    """A layer may keep its fill in a second column, or have had its names edited and not its codes."""
    chosen = readings[best].fillna({"landform": UNKNOWN})
    ranks = pd.Series(vocabulary.ranks, dtype=float)
    is_mapped = chosen["key"].isin(list(vocabulary.own))
    for column, other in readings.items():
        named = other["landform"].where(~other["landform"].isin(OWN_CLASSES))
        if named.notna().sum() < (other["key"] != "").sum() / 2:
            continue
        least = chosen["landform"].map(ranks).clip(lower=ranks[UNKNOWN])
        if (raises := (named.map(ranks) > least) & ~is_mapped).any():
            chosen = chosen.mask(raises, other, axis=0)
            details = {"count": int(raises.sum()), "column": column, "other": best}
            report(Finding(label, None, "warning", "landform_columns_differ", details))
    return chosen


def _described(
    frame: gpd.GeoDataFrame, reading: pd.DataFrame, source: LandformSource, catalog: Catalog
) -> gpd.GeoDataFrame:
    def attribute(named: str | None, usual: tuple[str, ...]) -> pd.Series:
        found = (vectors.column_named(frame.columns, name) for name in ([named] if named else usual))
        return vectors.texts(frame, next(filter(None, found), None))

    read_soil = soil_reader(catalog)
    materials = attribute(source.material_column, _MATERIAL_COLUMNS)
    years = attribute(source.year_column, _YEAR_COLUMNS)
    soils = {text: read_soil(text) for text in materials.unique()}
    return gpd.GeoDataFrame(
        {
            "source": source.path.name,
            "label": reading["label"],
            "landform": reading["landform"],
            "material": materials.map(
                {t: "unknown" if s.material_assumed else s.soil for t, s in soils.items()}
            ),
            "year": years.map({text: _year(text) for text in years.unique()}).astype(float),
        },
        geometry=frame.geometry,
        crs=JGD2011,
    )


def _year(text: str) -> float | None:
    """The year in ``1975``, ``1970年代``, ``昭和50年`` or ``S50``."""
    text = tidy(text).upper().replace("元年", "1年")
    if western := re.search(r"(?<!\d)(1[5-9]|20)\d\d(?!\d)", text):
        return float(western[0])
    if era := re.search(rf"({'|'.join(_ERA_STARTS)}|^[MTSHR](?=\d))\s*(\d+)?", text):
        return _ERA_STARTS[_ERA_LETTERS.get(era[1], era[1])] + int(era[2] or 1)
    return None
