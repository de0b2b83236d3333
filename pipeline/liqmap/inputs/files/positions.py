"""Datums and plane coordinates, brought to JGD2011 longitude and latitude."""

import re
from functools import cache
from math import isfinite
from pathlib import Path

import numpy as np
from pyproj import Transformer

from liqmap.base.arrays import Floats
from liqmap.base.grid import JGD2011, ZONES, transformer, zone_epsg
from liqmap.base.typed_values import NAN, tidy

TOKYO_DATUM = 4301
JAPAN = (122.0, 20.0, 154.5, 46.0)  # west, south, east, north
# Remote islands were tied to the Tokyo Datum by the stars, and lie up to 650 m off it. These corrections are
# derived from GSI's TKY2JGD.par by benchmarks/tokyo_datum.py.
ISLANDS = Path(__file__).with_name("tokyo_datum_islands.csv")

SEXAGESIMAL = re.compile(r"度\W?分\W?秒|60進|dms|d+\.mmss")  # in a heading

_OF_SOME_ONLY = re.compile(r"のみ|だけ|一部|以外|only|some")
_OFF_AN_ISLAND_DEGREES = 0.02
_WORLD = re.compile(r"jgd ?\d*|wgs ?\d*|世界測地系?|(日本測地系|測地系|測地成果) ?20\d\d|新(日本)?測地系?")
_TOKYO = re.compile(r"^tokyo$|tokyo datum|日本測地|東京測地|旧測地|旧座標|ベッセル|bessel")
# What a position was converted from is not its datum.
_CONVERTED_FROM = re.compile(r"[^\s、。,]*(から|より|→|⇒|->|を(?=\S*変換))|\bfrom (the )?\w+( datum)?")
_NEGATED = re.compile(
    r"[でじ][はゃ]?な[いく]|\bnot\b|未変換|変換(前|して[いお]|され|が必要|予定|する)(?!た|てい[るま]す?$)"
)
_SHORT_NAMES = dict.fromkeys(("4301", "旧"), TOKYO_DATUM)
_SHORT_NAMES |= dict.fromkeys(("4326", "4612", "6668", "新", "世界"), JGD2011)
_TOKYO_ZONE_BASE = 30160
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix".split()  # noqa: SIM905
_ZONE_IN_TEXT = re.compile(r"(?<![a-z0-9])([ivx]+|\d{1,2})\s*系|zone\s*([ivx]+|\d{1,2})\b|epsg:?\s*(\d{4})")


def datum_epsg(text: str) -> int | None:
    """The datum that a 測地系 code or name stands for."""
    if code := re.fullmatch(r"0?([0-3])(\.0)?", tidy(text)):
        return TOKYO_DATUM if code[1] == "0" else JGD2011
    return _SHORT_NAMES.get(tidy(text).upper().removeprefix("EPSG:")) or datum_named(text)


def datum_named(text: str) -> int | None:
    """The datum that text names. JGD2000, JGD2024 and WGS 84 are within metres of JGD2011."""
    text = tidy(text).lower()
    left = _CONVERTED_FROM.sub("", text)
    world, tokyo = bool(_WORLD.search(left)), _names_tokyo(left)
    if (world and tokyo) or _NEGATED.search(text):
        return None
    return TOKYO_DATUM if tokyo else JGD2011 if world or _names_tokyo(text) else None


def datum_of_all(note: str) -> int | None:
    """The datum that a note gives for a whole table."""
    return None if _OF_SOME_ONLY.search(note) else datum_named(note)


def may_mean_tokyo(text: str) -> bool:
    """Whether text speaks of the Tokyo Datum, other than as what the positions were converted from."""
    return _names_tokyo(tidy(text).lower()) and datum_named(text) != JGD2011


def _names_tokyo(text: str) -> bool:
    return bool(_TOKYO.search(_WORLD.sub("", text)))


def in_japan(lon: float, lat: float) -> bool:
    west, south, east, north = JAPAN
    return west <= lon <= east and south <= lat <= north


def to_jgd2011(lon: float, lat: float, datum: int | None) -> tuple[float, float]:
    if datum != TOKYO_DATUM or not in_japan(lon, lat):
        return lon, lat
    east_s, north_s = _island_correction_s(lon, lat)
    lon, lat = nationwide_shift().transform(lon, lat)
    lon, lat = lon + east_s / 3600, lat + north_s / 3600
    return (lon, lat) if isfinite(lon + lat) else (NAN, NAN)


def from_plane(northing: float, easting: float, zone: int, datum: int | None) -> tuple[float, float]:
    """In Japan's plane rectangular zones X is the northing and Y the easting."""
    degrees = TOKYO_DATUM if datum == TOKYO_DATUM else JGD2011
    lon, lat = transformer(plane_epsg(zone, datum), degrees).transform(easting, northing)
    return to_jgd2011(lon, lat, datum)


def plane_epsg(zone: int, datum: int | None) -> int:
    return _TOKYO_ZONE_BASE + zone if datum == TOKYO_DATUM else zone_epsg(zone)


def zone_in(text: str) -> int | None:
    """The zone that text states: ``6``, ``VI``, ``第Ⅵ系``, ``zone 6`` or ``EPSG:6674``."""
    text = tidy(text).lower().removesuffix(".0")
    stated = _ZONE_IN_TEXT.search(text)
    word = next(filter(None, stated.groups())) if stated else text
    zone = _ROMAN.index(word) + 1 if word in _ROMAN else int(word) if re.fullmatch(r"[0-9]{1,4}", word) else 0
    zone -= JGD2011 if zone > JGD2011 else 0
    return zone if zone in ZONES else None


def _island_correction_s(lon: float, lat: float) -> tuple[float, float]:
    """Seconds of arc east and north, on top of the nationwide shift."""
    west, south, east, north, east_s, north_s = _islands()
    away = np.hypot(lon - np.clip(lon, west, east), lat - np.clip(lat, south, north))
    nearest = away.argmin()
    if away[nearest] >= _OFF_AN_ISLAND_DEGREES:
        return 0, 0
    return float(east_s[nearest]), float(north_s[nearest])


@cache
def _islands() -> Floats:
    return np.loadtxt(ISLANDS, delimiter=",", skiprows=1, unpack=True)


@cache
def nationwide_shift() -> Transformer:
    # PROJ's ballpark fallback would leave the point where it is, some 400 m off.
    return Transformer.from_crs(TOKYO_DATUM, JGD2011, always_xy=True, allow_ballpark=False)
