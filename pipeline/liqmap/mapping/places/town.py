"""A town's base map, names, addresses and shelters, as the few tables that a cache and a release keep."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from liqmap.base.arrays import Floats
from liqmap.base.findings import Finding
from liqmap.base.grid import Grid
from liqmap.base.packing import Tables, findings_from, findings_table
from liqmap.base.tables import table_of
from liqmap.mapping.places import labels
from liqmap.mapping.places.gazetteer import (
    TOWN,
    Block,
    City,
    Entry,
    Gazetteer,
    build_gazetteer,
    keyed_blocks,
    metres_between,
)
from liqmap.mapping.places.spelling import shorthands
from liqmap.mapping.places.whole_addresses import divided

# The kinds of refuge that a resident may be sent to after an earthquake.
# A shelter is where people stay, and a site where they first flee to.
REFUGES = SHELTER, SITE = "shelter", "site"
# A resident must not be sent to these after an earthquake.
WELFARE, OTHER_DISASTER = "welfare", "other_disaster"
REFUGES_SHOWN = 2  # of each kind
_SPELLING = (
    2  # the edition of the rules for keys. A release made with another is keyed anew when it is searched
)
_SIMPLIFIED_M = 0.7
HOME_SQUARE_M = 100
_NAMED = ["kind", "name", "kana", "lon", "lat"]
_FRAGMENT = r"|[(（].*[)）]"  # GSI labels a town's second chōme as （二） alone


@dataclass(frozen=True)
class PlaceLayers:
    """As the readers give them, in longitude and latitude. A layer that is not there has no rows."""

    basemap: pd.DataFrame
    addresses: pd.DataFrame
    shelters: pd.DataFrame
    municipalities: list[str]  # that the boundary names
    publishers: list[str]
    findings: list[Finding]


@dataclass(frozen=True)
class Places:
    tables: Tables

    @cached_property
    def shapes(self) -> pd.DataFrame:
        """`kind` and `shape` of each single line and polygon, in the grid's CRS."""
        table = self.tables["shapes"]
        return pd.DataFrame({"kind": table["kind"], "shape": shapely.from_wkb(table["wkb"].to_numpy(object))})

    @property
    def labels(self) -> pd.DataFrame:
        return self.tables["labels"]

    @property
    def shelters(self) -> pd.DataFrame:
        return self.tables["shelters"]

    @property
    def homes(self) -> Floats:
        """The middle of each 100 m square that has an address, a building or a town's name."""
        return np.asarray(self.tables["homes"].to_numpy(dtype=float))

    @cached_property
    def about(self) -> dict[str, Any]:
        """`cities` and `entries` of the gazetteer, `municipalities` and `publishers`."""
        return dict(json.loads(self.tables["about"]["json"][0]))

    @property
    def blocks_as_json(self) -> dict[int, str]:
        return dict(zip(self.tables["blocks"]["town"].tolist(), self.tables["blocks"]["json"], strict=True))

    @cached_property
    def gazetteer(self) -> Gazetteer:
        cities, entries = self.about["cities"], self.about["entries"]
        blocks = _Blocks(self.blocks_as_json, is_outdated=self.about.get("spelling") != _SPELLING)
        entries = [Entry(*entry) for entry in entries]
        if blocks.is_outdated:
            entries = [entry._replace(keys=[*{*entry.keys, *shorthands(entry.name)}]) for entry in entries]
        return Gazetteer([City(*city) for city in cities], entries, blocks)

    @property
    def findings(self) -> list[Finding]:
        return findings_from(self.tables["findings"])

    @property
    def refuges(self) -> pd.DataFrame:
        """Those offered to residents. One `is_assumed` if its list says nothing of earthquakes."""
        columns = ["name", "kind", "is_assumed", "address", "lon", "lat"]
        return self.shelters[self.shelters["kind"].isin(REFUGES)].reindex(columns=columns, fill_value=False)

    def nearest_refuges(self, lon: float, lat: float, each: int) -> list[dict[str, Any]]:
        rows = self.refuges.to_dict("records")
        for row in rows:
            row["distance_m"] = round(metres_between((lon, lat), (row["lon"], row["lat"])))
        rows.sort(key=lambda row: row["distance_m"])
        return [row for kind in REFUGES for row in [r for r in rows if r["kind"] == kind][:each]]


class _Blocks(Mapping[int, Mapping[str, Block]]):
    """A search needs those of a few towns, so each town's are parsed when they are asked for."""

    def __init__(self, texts: Mapping[int, str], is_outdated: bool) -> None:
        self.is_outdated = is_outdated
        self._texts, self._parsed = texts, dict[int, Mapping[str, Block]]()

    def __getitem__(self, town: int) -> Mapping[str, Block]:
        if town not in self._parsed:
            blocks = json.loads(self._texts[town])
            self._parsed[town] = _keyed_anew(blocks) if self.is_outdated else blocks
        return self._parsed[town]

    def __iter__(self) -> Iterator[int]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)


def _keyed_anew(blocks: Mapping[str, Block]) -> dict[str, Block]:
    return keyed_blocks(
        ("", name, point) if re.search(r"\d", name) else (name, "", point)
        for name, points in blocks.values()
        for point in points
    )


def arrange_places(layers: PlaceLayers, grid: Grid) -> Places:
    basemap, shelters = layers.basemap, layers.shelters.drop_duplicates(["name", "kind", "lon", "lat"])
    is_point = shapely.get_dimensions(basemap["shape"].to_numpy()) == 0
    shapes, named = _drawn(basemap[~is_point], grid), _named(basemap[is_point], shelters)
    gazetteer = build_gazetteer(divided(layers.addresses), named)
    points = _labelled(named, gazetteer)
    points["shape"] = shapely.points(_projected(points, grid))
    about = {
        "spelling": _SPELLING,
        "cities": gazetteer.cities,
        "entries": gazetteer.entries,
        "municipalities": layers.municipalities,
        "publishers": layers.publishers,
    }
    blocks = [(town, _json(within)) for town, within in gazetteer.blocks.items()]
    return Places(
        {
            "shapes": pd.DataFrame(
                {"kind": shapes["kind"], "wkb": shapely.to_wkb(shapes["shape"].to_numpy())}
            ),
            "labels": table_of(labels.COLUMNS, labels.labels_of(points, shapes)),
            "shelters": shelters[["name", "kind", "is_assumed", "address", "city", "lon", "lat"]].astype(
                {"is_assumed": bool}
            ),
            "homes": _homes(layers.addresses, points, shapes, grid),
            "about": pd.DataFrame({"json": [_json(about)]}),
            "blocks": table_of({"town": np.int64, "json": object}, blocks),
            "findings": findings_table(layers.findings),
        }
    )


def _json(content: object) -> str:
    return json.dumps(content, ensure_ascii=False, separators=(",", ":"))


def _projected(table: pd.DataFrame, grid: Grid) -> Floats:
    return grid.project(*table[["lon", "lat"]].to_numpy(dtype=float).T)


def _drawn(features: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    """Single lines and polygons in the grid's CRS, cut at its edge."""
    shapes = shapely.transform(features["shape"].to_numpy(), lambda points: grid.project(*points.T))
    frame, dimensions = shapely.box(*grid.bounds), shapely.get_dimensions(shapes)
    crosses = ~shapely.contains_properly(frame, shapely.envelope(shapes))
    shapes[crosses] = shapely.intersection(shapely.make_valid(shapes[crosses]), frame)
    rows = np.arange(len(shapes))
    for _ in range(2):  # a collection may hold a shape of several parts
        shapes, owners = shapely.get_parts(shapes, return_index=True)
        rows = rows[owners]
    shapes = shapely.simplify(shapes, _SIMPLIFIED_M, preserve_topology=False)
    table = features[["kind", "name"]].iloc[rows].assign(shape=shapes)
    return table[(shapely.get_dimensions(shapes) == dimensions[rows]) & ~shapely.is_empty(shapes)]


def _named(points: pd.DataFrame, shelters: pd.DataFrame) -> pd.DataFrame:
    """Everything with a name and one position. A shelter's name goes before that of its school."""
    shapes = points["shape"].to_numpy()
    points = points.assign(lon=shapely.get_x(shapes), lat=shapely.get_y(shapes))
    points = points[~points["name"].str.fullmatch(_FRAGMENT).astype(bool)]
    names = [
        f"{name}駅" if kind == "station" and not re.search(r"[駅停場a-zA-Z]$", name) else name
        for kind, name in zip(points["kind"], points["name"], strict=True)
    ]
    kinds: Sequence[str] = ("shelter", "site", "station", "town_hall", "school", "hospital", "public")
    named = pd.concat([shelters[_NAMED], points.assign(name=names)[_NAMED]], ignore_index=True)
    rank = named["kind"].map({kind: place for place, kind in enumerate(kinds)}).fillna(len(kinds))
    ranked = named.assign(rank=rank, unread=named["kana"] == "").sort_values(
        ["rank", "unread"], kind="stable"
    )
    return ranked[_NAMED]


def _labelled(named: pd.DataFrame, gazetteer: Gazetteer) -> pd.DataFrame:
    """The points that are named on the map. A city's name stands once: amid its towns, or else its labels."""
    cities = {place: city.name for place, city in enumerate(gazetteer.cities)}
    towns = pd.DataFrame(
        [(e.name, cities.get(e.city), e.lon, e.lat) for e in gazetteer.entries if e.kind in (TOWN, "place")],
        columns=["name", "city", "lon", "lat"],
    )
    spread = towns.assign(name=towns["city"]) if cities else named[named["kind"] == "city"]
    middles = spread[["lon", "lat"]].astype(float).groupby(spread["name"]).median().reset_index()
    others = named[~named["kind"].isin(("city", "place", "welfare", "other_disaster"))]
    return pd.concat([middles.assign(kind="city"), others, towns.assign(kind="place")], ignore_index=True)


def _homes(addresses: pd.DataFrame, points: pd.DataFrame, shapes: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    buildings = shapely.centroid(shapes.loc[shapes["kind"] == "building", "shape"].to_numpy())
    settled = points[points["kind"].isin(("place", "school", "station", *REFUGES))]
    found = [_projected(table, grid) for table in (addresses.dropna(subset="lon"), settled)]
    squares = np.vstack([*found, shapely.get_coordinates(buildings)]) // HOME_SQUARE_M
    centres = (np.unique(squares, axis=0) + 0.5) * HOME_SQUARE_M
    return pd.DataFrame(centres, columns=["easting", "northing"])
