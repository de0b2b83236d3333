"""The waterfront layer: lines of quays and revetments, with their height and the depth of water."""

import re
from pathlib import Path

import geopandas as gpd
import pandas as pd

from liqmap.base import typed_values
from liqmap.base.errors import InputError
from liqmap.base.findings import Report, unreported
from liqmap.inputs.layers import vectors

# Shapefiles cut names at ten bytes.
_COLUMNS = {
    "wall_height_m": r"wall_heigh(t(_m)?)?|height(_m)?|護岸高さ?|壁高|高低差",
    "water_depth_m": r"water_dept(h(_m)?)?|depth(_m)?|(前面)?水深",
    "wall_type": r"wall_type|type|構造(形式)?|形式",
}
_MOST_M = 100


def read_waterfront(path: Path, report: Report = unreported) -> gpd.GeoDataFrame:
    """Lines with `wall_height_m` and `water_depth_m` (NaN where unstated) and `gravity_wall`."""
    frame = vectors.read_features(path, report, vectors.LINES, vectors.POLYGONS)

    def texts(name: str) -> pd.Series:
        names = {
            re.sub(r"\s*\(m\)", "", typed_values.tidy(column).lower()): column for column in frame.columns
        }
        column = next((column for key, column in names.items() if re.fullmatch(_COLUMNS[name], key)), None)
        return vectors.texts(frame, column)

    def metres(name: str, text: str) -> float:
        try:
            value = abs(typed_values.number(text, "m"))  # charts give depths as negative
        except ValueError:
            value = float("inf")
        if value > _MOST_M:
            raise InputError("bad_attribute", path=path, column=name, text=text[:40])
        return value

    sizes = {
        name: [metres(name, text) for text in texts(name)] for name in ("wall_height_m", "water_depth_m")
    }
    lines = frame.geometry.where(frame.geom_type != "Polygon", frame.boundary)
    gravity = texts("wall_type").str.contains("gravity|重力|ケーソン|caisson", case=False)
    return gpd.GeoDataFrame(sizes | {"gravity_wall": gravity}, geometry=lines, crs=frame.crs)
