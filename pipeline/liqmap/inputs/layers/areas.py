"""The map's boundary with its districts, and the sites that have liquefied before."""

import re
from collections.abc import Iterable
from pathlib import Path

import geopandas as gpd
import pandas as pd

from liqmap.base.errors import InputError
from liqmap.base.findings import Report, unreported
from liqmap.base.messages import Language, say
from liqmap.base.typed_values import tidy
from liqmap.inputs.layers import vectors

# In order of preference: e-Stat's small areas, plain names, then the national N03 boundaries.
_NAME_COLUMNS = (
    r"s_name|moji",
    r"name|名称|名前|district|(?!市区町村).*(地区|町|字|区|丁目)名?",
    r"n03_004",
    r".*name|.*名",
)
_CODE_COLUMNS = (
    r"key_code|n03_007",
    r"district_co(de)?",
    r"(area_|town_)?code|(?!.*(県|市町村|市区町村)).*コード",
)
_TOWN_COLUMNS = (
    r"city_name|市区?町村名",
    r"css_name",
    r"gst_name",
    r"n03_003",
    r"pref_name|ken_name|n03_001",
)
_CODE_DIGITS = {"n03_007": (5,), "key_code": (5, 9, 11)}  # a column of numbers loses Hokkaido's leading 0
# From 2024, N03 ships each prefecture's outline beside its municipalities.
_N03_OUTLINE = re.compile(r"N03.*_(sub)?prefecture", re.IGNORECASE)


def read_boundary(
    path: Path, name_column: str | None = None, report: Report = unreported, language: Language = "en"
) -> gpd.GeoDataFrame:
    """Polygons with their `district` and `district_code`; "" where the file gives none."""
    layers = list(vectors.read_layers(path, report))
    layers = [layer for layer in layers if not _N03_OUTLINE.fullmatch(layer.name)] or layers
    frames = [frame for layer in layers if len(frame := layer.shapes(report, vectors.POLYGONS))]
    if not frames:
        raise InputError("no_features", path=path)
    if name_column is not None:
        columns = dict.fromkeys(c for frame in frames for c in frame.columns.drop("geometry"))
        vectors.required_column(list(columns), name_column, path)
    areas = pd.concat([_districts(frame, name_column) for frame in frames], ignore_index=True)
    names, towns = areas["district"], areas.pop("town")
    if (names != "").any() or areas["district_code"].nunique() > 1:
        # In areas.csv a row with no name is the whole area.
        names = names.where(names != "", say("terms.unnamed_district", language))
    is_shared = (towns.groupby(names).transform("nunique") > 1) & (towns != "") & (names != "")
    return areas.assign(district=names.where(~is_shared, names + " (" + towns + ")"))


def read_liquefied_sites(path: Path, report: Report = unreported) -> gpd.GeoSeries:
    return vectors.read_features(path, report, vectors.POINTS, vectors.LINES, vectors.POLYGONS).geometry


def _districts(frame: gpd.GeoDataFrame, name_column: str | None) -> gpd.GeoDataFrame:
    frame = frame.reset_index(drop=True)
    usual = _first_filled(frame, _NAME_COLUMNS)
    chosen = vectors.column_named(frame.columns.drop("geometry"), name_column) if name_column else usual
    names, codes = _texts(frame, chosen), _codes(frame)
    towns = _texts(frame, None)
    if name_column is None or (chosen == usual and str(chosen).lower() in ("s_name", "moji")):
        names = _with_wards(frame, names) if str(chosen).lower() == "n03_004" else names
        for pattern in _TOWN_COLUMNS:
            towns = towns.where(towns != "", _texts(frame, _first_filled(frame, [pattern])))
    else:  # the user's column gathers polygons, and a code stands only if they all share it
        codes = codes.where(codes.groupby(names).transform("nunique") == 1, "")
    return frame[["geometry"]].assign(district=names, district_code=codes, town=towns)


def _with_wards(frame: gpd.GeoDataFrame, names: pd.Series) -> pd.Series:
    """From 2024 a ward is in N03_005, under its city; before, it was in N03_004 with its city in N03_003."""
    wards = _texts(frame, _first_filled(frame, ["n03_005"]))
    return wards if names.nunique() == 1 and (wards != "").all() else names + wards


def _codes(frame: gpd.GeoDataFrame) -> pd.Series:
    column = _first_filled(frame, _CODE_COLUMNS)
    codes = _texts(frame, column).map(tidy).astype(str)
    lost_zero = (codes.str.len() + 1).isin(_CODE_DIGITS.get(str(column).lower(), ())) & codes.str.isdigit()
    return codes.where(~lost_zero, "0" + codes)


def _first_filled(frame: gpd.GeoDataFrame, patterns: Iterable[str]) -> str | None:
    matching = (c for pattern in patterns for c in frame.columns if re.fullmatch(pattern, tidy(c).lower()))
    return next((column for column in matching if (_texts(frame, column) != "").any()), None)


def _texts(frame: gpd.GeoDataFrame, column: str | None) -> pd.Series:
    return vectors.texts(frame, column).str.strip()
