"""Where each name stands on the map. Which of them fit is decided when a map is drawn."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from liqmap.mapping.places.gazetteer import name_keys

COLUMNS = {"kind": object, "name": object, "easting": float, "northing": float, "angle": float}
_LABEL_OF_LINE = {"river": "waterside", "motorway": "road", "highway": "road", "main_road": "road"}
_ALONG_LINE_M, _SHORTEST_LINE_M, _CHORD_M = 2000, 400, 150
_SAME_THING_M = {"place": 1000, "waterside": 800, "road": 800}
_SAME_FACILITY_M = 300

Label = tuple[str, str, float, float, float]


def labels_of(points: pd.DataFrame, lines: pd.DataFrame) -> list[Label]:
    """Both have `kind`, `name` and a `shape` in metres. Of two that name one thing, the earlier stays."""
    places = shapely.get_coordinates(points["shape"].to_numpy()).tolist()
    level = [
        (kind, name, x, y, 0.0)
        for kind, name, (x, y) in zip(points["kind"], points["name"], places, strict=True)
    ]
    seen: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    kept: list[Label] = []
    every: list[Label] = [*level, *_along(lines)]
    for kind, name, easting, northing, angle in every:
        keys, reach_m = name_keys(name), _SAME_THING_M.get(kind, _SAME_FACILITY_M)
        if all(abs(complex(easting - x, northing - y)) > reach_m for key in keys for x, y in seen[key]):
            kept.append((kind, name, round(easting), round(northing), angle))
            for key in keys:
                seen[key].append((easting, northing))
    return kept


def _along(lines: pd.DataFrame) -> Iterator[Label]:
    """At intervals, turned with the line, and never upside down."""
    named = lines[(lines["name"] != "") & lines["kind"].isin(list(_LABEL_OF_LINE))]
    for (kind, name), parts in named.groupby([named["kind"].map(_LABEL_OF_LINE), "name"])["shape"]:
        for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts.to_numpy()))):
            if line.length < _SHORTEST_LINE_M:
                continue
            count = max(round(line.length / _ALONG_LINE_M), 1)
            middles = (np.arange(count) + 0.5) * line.length / count
            before, at, after = (
                shapely.get_coordinates(shapely.line_interpolate_point(line, middles + step_m))
                for step_m in (-_CHORD_M, 0, _CHORD_M)
            )
            angles = (np.degrees(np.arctan2(*(after - before).T[::-1])) + 90) % 180 - 90
            yield from (
                (kind, name, x, y, angle)
                for (x, y), angle in zip(at.tolist(), angles.round().tolist(), strict=True)
            )
