"""Base map layers of any publisher, sorted by basemap-kinds.csv into the kinds that are drawn."""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd
import shapely
from pydantic import field_validator

from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Level, Report
from liqmap.base.grid import Bounds
from liqmap.inputs.layers import vectors
from liqmap.inputs.tables.columns import as_text, headed, plain, texts

LINE_KINDS = ("stream", "river", "coast", "street", "main_road", "highway", "motorway", "railway")
AREA_KINDS = ("water", "building")
POINT_KINDS = (
    *("city", "station", "town_hall", "place", "waterside", "nature"),
    *("school", "hospital", "public", "facility"),
)
_LEFT_OUT = "none"
_SHAPES = ("point", "line", "area")
_LAYER = "(layer)"
_NAMES = (
    "name:?ja name knj vttext annochar 名称 名前 施設名称? 駅名 地名 路線名 河川名 "
    "n02005 n05011 n02003 n06007 w05004 w09001 p04002 p05003 p34003 p17001 p18001 p30005 "
    "(?!都道府県|市区?町村|pref|city|gst|ken).*(名称?|name)"
)
_ADDRESS = r".*\d.*"


class KindRule(Row):
    """Each cell but `kind` and `publisher` holds patterns, in which * and ? stand for any characters."""

    kind: str
    shape: str
    columns: str
    values: str
    publisher: str = ""

    @field_validator("kind")
    @classmethod
    def _is_drawn(cls, kind: str) -> str:
        if kind not in (kinds := (*LINE_KINDS, *AREA_KINDS, *POINT_KINDS, _LEFT_OUT)):
            raise ValueError(", ".join(kinds))
        return kind


def read_basemap(path: Path, within: Bounds, catalog: Catalog, report: Report) -> pd.DataFrame:
    """`kind`, `name`, `kana`, `publisher` and `shape` of each feature that touches `within`."""
    rules, frames = catalog.rows("basemap-kinds", KindRule), []
    for layer in vectors.read_layers(path, report):
        if len(features := layer.touching(within)):
            frames.append(_classified(features, layer, rules, report))
    if not frames:
        raise InputError("places_miss_area", path=path)
    return pd.concat(frames, ignore_index=True)


def _classified(
    features: pd.DataFrame, layer: vectors.VectorLayer, rules: list[KindRule], report: Report
) -> pd.DataFrame:
    shapes, table = features["geometry"].to_numpy().copy(), pd.DataFrame(features[layer.columns])
    cells = {plain(column): as_text(table[column]) for column in layer.columns}
    cells[_LAYER] = pd.Series(f"{PurePosixPath(layer.label).name} {layer.name}", index=table.index)
    dimension = shapely.get_dimensions(shapes)
    kind, publisher = (np.full(len(table), "", dtype=object) for _ in range(2))
    for rule in rules:
        is_open = (kind == "") & np.isin(dimension, [n for n, s in enumerate(_SHAPES) if s in rule.shape])
        for matches in _matching(rule, cells) if is_open.any() else []:
            kind[is_open & matches], publisher[is_open & matches] = rule.kind, rule.publisher
    if unknown := int((kind == "").sum()):
        level: Level = "info" if unknown < len(kind) else "warning"
        report(Finding(layer.label, None, level, "basemap_unknown", {"count": unknown}))
    if "rdedg" in f"{layer.label} {layer.name}".lower() and (kind == "street").any():
        report(Finding(layer.label, None, "info", "road_edges"))
    if "osm" in layer.label.lower() or "osmid" in cells:
        publisher[:] = "osm"
    # A station may be a length of track, and a school its grounds.
    as_point = np.isin(kind, POINT_KINDS)
    shapes[as_point] = shapely.centroid(shapes[as_point])
    found = pd.DataFrame(
        {
            "kind": kind,
            "name": _names(table),
            "kana": texts(table, "kana name:?ja-?(hira|kana) .*(かな|カナ|よみ)"),
            "publisher": publisher,
            "shape": shapes,
        }
    )
    return found[~np.isin(kind, ("", _LEFT_OUT))]


def _matching(rule: KindRule, cells: dict[str, pd.Series]) -> Iterator[np.ndarray]:
    def fits(text: str, patterns: str) -> bool:
        return any(fnmatchcase(text, plain(pattern)) for pattern in patterns.split())

    for column, values in cells.items():
        if fits(column, rule.columns):
            known = [v for v in values.unique() if fits(plain(v).lstrip("0") or v, rule.values)]
            yield values.isin(known).to_numpy()


def _names(table: pd.DataFrame) -> pd.Series:
    """国土数値情報 numbers its columns anew with each edition: its name is the first text that varies."""
    if headed(table, _NAMES):
        names = texts(table, _NAMES)
        return names.where(names != "", texts(table, "name")).replace("名称不明", "")
    for column in table.filter(regex=r"^[Pp]\d\d_\d{3}$"):
        cells = as_text(table[column])
        if cells.nunique() > len(cells) / 2 and cells.str.fullmatch(_ADDRESS).mean() < 0.5:
            return cells
    return pd.Series("", index=table.index, dtype=object)
