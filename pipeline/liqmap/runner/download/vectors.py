"""GeoJSON tiles, joined into layers of a GeoPackage."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from liqmap.base.grid import JGD2011

# All that the readers of landform and base maps look at. GSI's other attributes would triple the file.
_COLUMNS = ("code", "ftCode", "annoCtg", "rdCtg", "type", "rnkWidth", "name", "knj", "kana")
_FIXED_DATE = "2000-01-01T00:00:00.000Z"  # the same tiles give the same file, and so no new release


def features_of(tile: bytes) -> list[dict[str, Any]]:
    content = json.loads(tile)
    features = content.get("features") if isinstance(content, dict) else None
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise ValueError("not a GeoJSON FeatureCollection")
    return features


def covered_share(tile: bytes | None, edges: shapely.Geometry) -> float:
    """How much of a tile, whose `edges` are in degrees, its polygons cover. They do not overlap."""
    shapes = shapely.from_geojson([row[0] for row in _rows([tile] if tile else [])], on_invalid="ignore")
    return float(
        np.nansum(shapely.area(shapely.clip_by_rect(shapely.make_valid(shapes), *edges.bounds))) / edges.area
    )


def add_layer(path: Path, name: str, tiles: Iterable[bytes], code_column: str = "code") -> None:
    """A feature that several tiles hold whole is written once. Tiles with no features add no layer."""
    table = pd.DataFrame(list(dict.fromkeys(_rows(tiles))), columns=["geometry", *_COLUMNS])
    if table.empty:
        return
    shapes = shapely.from_geojson(table.pop("geometry").to_numpy(object), on_invalid="ignore")
    table = table.rename(columns={"code": code_column})
    frame = gpd.GeoDataFrame(table.dropna(axis="columns", how="all"), geometry=shapes, crs=JGD2011)
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _FIXED_DATE})
    try:
        pyogrio.write_dataframe(frame, path, layer=name, driver="GPKG")
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})


def _rows(tiles: Iterable[bytes]) -> Iterator[tuple[str | None, ...]]:
    for tile in tiles:
        for feature in features_of(tile):
            values = map((feature.get("properties") or {}).get, _COLUMNS)
            if shape := feature.get("geometry"):
                yield json.dumps(shape), *(None if value is None else str(value) for value in values)
