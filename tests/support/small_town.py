"""A small project whose every log is a CSV file: hills in the west, a plain, an old channel and a lake."""

import hashlib
import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from pyproj import Transformer

import liqmap

TO_DEGREES = Transformer.from_crs(6674, 6668, always_xy=True)
WEST, SOUTH = 16_000, 8_000
HOSTILE = "=1+1</script><img src=x onerror=alert(1)>${alert(2)}{{7*7}}\\frac$"
# Each landform's GSI code and its west, south, east and north in metres from the corner.
LANDFORM = [
    (10101, (0, 0, 1000, 3000)),
    (10701, (1000, 0, 14_000, 3000)),
    (10704, (3000, 0, 3300, 3000)),
    (10806, (14_000, 0, 14_500, 3000)),
]
# Each block's city, town and number, and its place in metres from the corner.
BLOCKS = [
    ("試市", "大手三丁目", "10", 2450, 1250),
    ("試市", "大手三丁目", "1", 2150, 1250),
    ("試市", "大手二丁目", "10", 1850, 1250),
    ("試市", "霞ケ丘", "5", 550, 550),
    ("試市", "𠮷田町", "7", 4050, 1050),
    ("試市", "北", "2", 12_050, 1550),
    ("試市", "北", "2", 12_750, 1550),
    ("試市", "安島", "3", 5150, 2650),
    ("試市", "安島三丁目", "10", 5150, 2050),
    ("試市", "布目", "5", 3550, 550),
    ("隣郡隣町", "布目", "5", 6550, 550),
]
PLACES = """basemap = "osm.geojson"
addresses = ["blocks.csv", "readings.csv"]
shelters = ["shelters.geojson", "sites.geojson"]
"""
PROJECT = """name = "Test town"
language = "en"
[sources]
borings = "logs"
landform = "landform.geojson"
{sources}
[grid]
cell_size_m = 100
{tables}
[[scenario]]
name = "default"
method = "jra2017"
{scenario}
"""


def lon_lat(east_m, north_m):
    return TO_DEGREES.transform(WEST + east_m, SOUTH + north_m)


def box(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return {"type": "Polygon", "coordinates": [[lon_lat(*corner) for corner in corners]]}


def write_features(path, features):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": shape} for properties, shape in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}), encoding="utf-8")


@dataclass
class Town:
    folder: Path

    @classmethod
    def build(cls, folder, borings=24, **settings):
        (folder / "logs").mkdir(parents=True)
        write_features(
            folder / "landform.geojson", [({"code": code}, box(*edges)) for code, edges in LANDFORM]
        )
        town, random = cls(folder), np.random.default_rng(1)
        town.configure(**settings)
        for number in range(borings):
            east_m, north_m = random.uniform(1100, 5500), random.uniform(100, 2900)
            town.add(f"B{number}", east_m, north_m, n_value=round(2 + east_m / 300 + random.uniform(0, 4)))
        return town

    def configure(self, sources="", tables="", scenario="pga_gal = 300"):
        text = PROJECT.format(sources=sources, tables=tables, scenario=scenario)
        (self.folder / "liqmap.toml").write_text(text, encoding="utf-8")

    def add(self, name, east_m, north_m, n_value=8, water_m=1.5, depth_m=20, file=None):
        lon, lat = lon_lat(east_m, north_m)
        rows = {"boring": name, "lon": lon, "lat": lat, "water_table_m": water_m, "layer_bottom_m": depth_m}
        rows |= {"soil": "砂", "depth_m": range(1, depth_m, 2), "n_value": n_value}
        pd.DataFrame(rows).to_csv(self.log(file or name), index=False)

    def log(self, name):
        return self.folder / "logs" / f"{name}.csv"

    def run(self, **options):
        return liqmap.run(self.folder, **options)

    @property
    def current(self):
        return self.folder / "output" / "current"

    def remove_link(self):
        """Where the disk has no links, `current` is a copy."""
        try:
            self.current.unlink()
        except OSError:
            shutil.rmtree(self.current)

    @property
    def current_id(self):
        return self.json("manifest.json")["id"]

    @property
    def status(self):
        return json.loads((self.folder / "status.json").read_bytes())

    @property
    def pinned_model(self):
        return json.loads((self.folder / "model.json").read_bytes())

    def is_whole(self):
        """Whether every file that a reader of `current` sees has the checksum that its manifest gives."""
        return all(
            (path := self.current / name).is_file()
            and hashlib.sha256(path.read_bytes()).hexdigest() == digest
            for name, digest in self.json("manifest.json")["outputs"].items()
        )

    def copied(self, folder):
        return Town(shutil.copytree(self.folder, folder, symlinks=True))

    def rebuilt(self, folder):
        """A copy with the same inputs and pinned model, mapped from nothing."""
        copy = Town(shutil.copytree(self.folder, folder, ignore=shutil.ignore_patterns("output", "cache")))
        copy.run(full=True, force=True)
        return copy

    def json(self, name):
        return json.loads((self.current / name).read_text(encoding="utf-8"))

    def features(self, name):
        return pd.DataFrame([feature["properties"] for feature in self.json(f"{name}.geojson")["features"]])

    def findings(self):
        return pd.read_csv(self.current / "findings.csv", encoding="utf-8-sig")

    def raster(self, name):
        with rasterio.open(self.current / f"{name}.tif") as raster:
            return raster.read(1)

    def at(self, name, east_m, north_m):
        with rasterio.open(self.current / f"{name}.tif") as raster:
            return next(raster.sample([(WEST + east_m, SOUTH + north_m)]))[0]

    def results(self):
        """The checksum of every output that holds no date and no comparison with another release."""
        dated = (
            "index.html",
            "report.html",
            "changes.html",
            "changes.geojson",
            ".gpkg",
            ".png",
            ".pdf",
            ".xlsx",
            ".parquet",
            "atlas.json",
        )
        return {
            name: digest
            for name, digest in self.json("manifest.json")["outputs"].items()
            if not name.endswith(dated)
        }

    def write_raster(self, name, value_at):
        """A raster over the town with a margin, from a function of easting."""
        east_m = np.arange(-1000, 16_000, 100) + 50
        values = np.tile(value_at(east_m), (50, 1)).astype("float32")
        transform = rasterio.Affine(100, 0, WEST - 1000, 0, -100, SOUTH + 4000)
        profile = {"width": len(east_m), "height": 50, "count": 1, "dtype": "float32", "crs": "EPSG:6674"}
        with rasterio.open(self.folder / name, "w", transform=transform, **profile) as raster:
            raster.write(values, 1)

    def write_places(self):
        """Streets, names, addresses and shelters, in their publishers' layouts. Gives their keys."""

        def line(*points):
            return {"type": "LineString", "coordinates": [lon_lat(*point) for point in points]}

        def point(*at):
            return {"type": "Point", "coordinates": lon_lat(*at)}

        basemap = [
            ({"class": "primary", "name": "本通り"}, line((0, 1800), (14_000, 1800))),
            ({"class": "minor", "name": ""}, line((2300, 0), (2300, 3000))),
            ({"class": "rail", "name": ""}, line((0, 2300), (14_000, 2300))),
            ({"subclass": "station", "name": "中央"}, point(2600, 2300)),
            ({"subclass": "library", "name": HOSTILE}, point(2350, 1000)),
            *(
                ({"subclass": "post_office", "name": f"第{n}郵便局"}, point(2600 + 9 * n, 1400))
                for n in range(30)
            ),
        ]
        write_features(self.folder / "osm.geojson", basemap)
        rows = [("試県", city, town, block, *lon_lat(*at)[::-1]) for city, town, block, *at in BLOCKS]
        columns = ["都道府県名", "市区町村名", "大字・丁目名", "街区符号・地番", "緯度", "経度"]
        pd.DataFrame(rows, columns=columns).to_csv(self.folder / "blocks.csv", index=False)
        readings = (
            "大字・町名,大字・町名_カナ,丁目名,郵便番号\n大手,オオテ,三丁目,9100005\n霞ケ丘,カスミガオカ,,\n"
        )
        (self.folder / "readings.csv").write_text(readings, encoding="cp932")
        shelters = [
            ({"施設・場所名": "大手小学校", "受入対象者": ""}, point(2750, 1250)),
            ({"施設・場所名": "福祉の家", "受入対象者": "要配慮者"}, point(2460, 1250)),
        ]
        write_features(self.folder / "shelters.geojson", shelters)
        sites = [
            ({"施設・場所名": "北公園", "地震": "1", "洪水": ""}, point(2450, 1650)),
            ({"施設・場所名": "高台ビル", "地震": "", "洪水": "1"}, point(2450, 1270)),
        ]
        write_features(self.folder / "sites.geojson", sites)
        return PLACES
