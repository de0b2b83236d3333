"""A log that comes twice is one boring."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import isnan
from typing import Any

import numpy as np
import pandas as pd
from pyproj import Geod

from liqmap.base.arrays import Bools, Ints
from liqmap.base.findings import Finding
from liqmap.geotech.logs import Logs, by_boring

_SAME_PLACE_M = 1.0
_DENSE_N = 50  # holes in rock all read 50, so such values do not tell two logs apart


def find_originals(logs: Logs, preferred: Bools) -> Ints:
    """For each boring, the row that stands for it: its own, or that of the log that it repeats.

    Of two copies the `preferred` one stands, then the one with a position, then the first.
    """
    tests = _per_boring(logs.tests, len(logs), ("depth_m", "n_value"))
    layers = _per_boring(logs.layers, len(logs), ("bottom_m", "soil"))
    borings = list(logs.borings.itertuples())
    originals = np.arange(len(logs))
    holders: dict[Hashable, int] = {}
    for row in np.lexsort((logs.borings["lon"].isna(), ~preferred)).tolist():
        marks = list(_marks(borings[row], tests[row], layers[row]))
        earlier = (holders[mark] for mark in marks if mark in holders)
        originals[row] = next((e for e in earlier if borings[e].source != borings[row].source), row)
        for mark in marks:
            holders.setdefault(mark, int(originals[row]))
    return originals


def merge_copies(logs: Logs, originals: Ints) -> Logs:
    """Gives each original the lab results and water readings of its copies. The copies keep none."""

    def moved(part: pd.DataFrame) -> pd.DataFrame:
        owners = originals[part["boring"].to_numpy()]
        if len(part) <= 1:  # nothing to merge, and most logs have no sample or velocity
            return part.assign(boring=owners)
        own_first = np.argsort(owners != part["boring"].to_numpy(), kind="stable")
        values = part.columns.difference(["row"])
        return by_boring(part.assign(boring=owners).iloc[own_first].drop_duplicates(values))

    return replace(
        logs, samples=moved(logs.samples), water=moved(logs.water), velocities=moved(logs.velocities)
    )


def copy_findings(logs: Logs, originals: Ints) -> Iterator[Finding]:
    source, ids, lon, lat = (logs.borings[name].to_numpy() for name in ("source", "id", "lon", "lat"))
    for row in np.flatnonzero(originals != np.arange(len(logs))):
        original = originals[row]
        details: dict[str, object] = {"original": source[original]}
        yield Finding(source[row], ids[original], "info", "duplicate", details)
        apart_m = Geod(ellps="GRS80").inv(lon[row], lat[row], lon[original], lat[original])[2]
        if apart_m > _SAME_PLACE_M:
            details = details | {"distance_m": round(apart_m)}
            yield Finding(source[row], ids[original], "warning", "duplicate_position_differs", details)


def _per_boring(
    part: pd.DataFrame, count: int, columns: tuple[str, str]
) -> list[tuple[tuple[Any, ...], ...]]:
    values = (part[column].to_numpy() for column in columns)
    rows = list(
        zip(*((own if own.dtype == object else own.round(2)).tolist() for own in values), strict=True)
    )
    edges = np.searchsorted(part["boring"].to_numpy(), np.arange(count + 1))
    return [tuple(rows[start:end]) for start, end in pairwise(edges)]


def _marks(boring: Any, tests: tuple[tuple[Any, ...], ...], layers: Hashable) -> Iterator[Hashable]:
    """Each mark is enough to call two logs the same. The plainer the tests, the more else must agree."""
    place = (round(boring.lon, 5), round(boring.lat, 5)) if not isnan(boring.lon + boring.lat) else None
    elevation = None if isnan(boring.elevation_m) else boring.elevation_m
    variety = len({n_value for _, n_value in tests if n_value < _DENSE_N})
    # In a table the user's own names say which borings are different.
    scope = boring.name if boring.format == "table" else None
    yield "whole", place, boring.name, tests, layers
    if tests and place:
        yield "place", scope, place, tests, layers
        if variety >= 2:
            yield "relogged", place, boring.name, tests
    if tests and boring.name and elevation is not None:
        yield "name", boring.name, elevation, tests, layers
    if variety >= 3 and elevation is not None:
        yield "elevation", scope, elevation, tests, layers
    if variety >= 6:
        yield "tests", scope, tests, layers
