"""All that can be searched for, under the keys that `spelling` gives. The web map gets the same index."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from math import cos, hypot, radians
from typing import NamedTuple

import pandas as pd

from liqmap.mapping.places.spelling import folded, shorthands, spelled

TOWN = "town"
METRES_A_DEGREE = 111_000
_CHOME = re.compile(r"(.+?)([0-9]+)丁")
_WRITTEN_CHOME = re.compile(r"([0-9０-９]+|[一二三四五六七八九十]+)丁目?$|[(（].[)）]$")
_FOUNDER = re.compile(r"^.{0,5}?[都道府県市区町村国私]立")
_CITY_AND_READING = re.compile("(.{2,})市 (.+)し")
_SAME_THING_M = {"place": 3000, "nature": 3000, "waterside": 30_000}
_SAME_FACILITY_M = 400
LETTERED = "#"  # after the key of a block whose number ends in letters, as 12乙 does
TWIN = "|"  # after a key, for each further 小字 that has it: ほ and ホ are two places


class Entry(NamedTuple):
    """A town (大字 or 丁目), or anything else that has a name."""

    name: str
    kind: str
    city: int  # a place in `Gazetteer.cities`; -1 for none
    lon: float
    lat: float
    keys: list[str]  # by which it is found
    hints: list[str]  # any part of which suggests it; the first is its name without its chōme

    @property
    def reading(self) -> str:
        """To sort by: its kana if it has any, and otherwise its name."""
        return next((hint for hint in self.hints if re.fullmatch("[ぁ-ん-]+", hint)), self.hints[0])


class City(NamedTuple):
    name: str
    keys: list[str]  # each way that an address may begin with it


# The name of a block or a 小字, then the longitude and latitude of its points, the most central first.
# A block's key ends in a digit or in `LETTERED`, and that of a 小字 does not.
Block = tuple[str, list[tuple[float, float]]]


@dataclass(frozen=True)
class Gazetteer:
    cities: list[City]
    entries: list[Entry]
    blocks: Mapping[int, Mapping[str, Block]]  # by a town's place in `entries`, then by key


def metres_between(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Of two positions in degrees, over the short distances within a town."""
    return METRES_A_DEGREE * hypot((first[0] - second[0]) * cos(radians(first[1])), first[1] - second[1])


def stem_of(town: str) -> str:
    return _WRITTEN_CHOME.sub("", town) or town


def build_gazetteer(addresses: pd.DataFrame, named: pd.DataFrame) -> Gazetteer:
    """`named` has `name`, `kana`, `kind`, `lon` and `lat`, with the better source of a name first."""
    readings = _readings(addresses, named)
    placed = addresses.dropna(subset="lon")
    placed = placed.assign(city=_one_name_a_city(placed), key=placed["town"].map(_identity))
    placed["key"] += _told_apart(placed)
    cities = {city: _city(city, rows, readings) for city, rows in placed.groupby("city") if city}
    place_of = {city: place for place, city in enumerate(cities)}
    postcodes = _postcodes(addresses)

    towns: defaultdict[tuple[str, str], list[tuple[str, str, str, float, float]]] = defaultdict(list)
    for city, key, *row in (
        placed[["city", "key", "town", "koaza", "block", "lon", "lat"]].to_numpy().tolist()
    ):
        towns[city, key].append(tuple(row))
    entries: list[Entry] = []
    blocks = {}
    for (city, _), rows in sorted(towns.items()):
        name = max(rows, key=lambda row: (bool(row[2]), row[0]))[0]  # as the list of blocks spells it
        own = [(lon, lat) for _, koaza, block, lon, lat in rows if not koaza and not block]
        middle = _central_first(own or [row[3:] for row in rows])[0]
        # A town's published point may lie on its hill. The nearest block lies among its houses.
        houses = [row[3:] for row in rows if row[2]] or [middle]
        lon, lat = (round(degrees, 6) for degrees in min(houses, key=partial(metres_between, middle)))
        keys, hints = _town_keys(name, readings[folded(stem_of(name))])
        if within := keyed_blocks((koaza, block, (lon, lat)) for _, koaza, block, lon, lat in rows):
            blocks[len(entries)] = within
        codes = postcodes[_identity(name)] or postcodes[_identity(stem_of(name))]
        entries.append(Entry(name, TOWN, place_of.get(city, -1), lon, lat, keys, hints + codes))
    entries += _other_entries(named, entries, readings)
    return Gazetteer(list(cities.values()), entries, blocks)


def _identity(town: str) -> str:
    """大手三丁目 and 大手３丁目 are one town, and so are 霞ケ丘 and 霞ヶ丘; 三ツ屋 and 三屋 are two."""
    chome = _CHOME.fullmatch(spelled(town))
    return folded(stem_of(town)).removeprefix("大字") + (f" {int(chome[2]):03}" if chome else "")


def _told_apart(placed: pd.DataFrame) -> pd.Series:
    """Two spellings are one town, unless one list gives each a point: 大字本町 may lie far from 本町."""
    own = placed[(placed["koaza"] == "") & (placed["block"] == "")]
    spellings = own.groupby(["city", "key", "publisher"])["town"]
    further = set(
        own.loc[own["town"] != spellings.transform("min"), ["city", "town"]].itertuples(False, None)
    )
    pairs = zip(placed["city"], placed["town"], strict=True)
    return pd.Series(
        [f" {town}" if (city, town) in further else "" for city, town in pairs], placed.index, str
    )


def _one_name_a_city(placed: pd.DataFrame) -> pd.Series:
    """One source says 吉田郡永平寺町 and another 永平寺町; a third names no city at all."""
    names = sorted(set(placed["city"]) - {""})
    full = {
        name: max((other for other in names if other.endswith(f"郡{name}")), default=name) for name in names
    }
    cities = placed["city"].map(full).astype(object)
    homes = (
        cities.dropna()
        .groupby(placed["town"].map(_identity))
        .agg(lambda c: c.iloc[0] if c.nunique() == 1 else "")
    )
    return cities.fillna(placed["town"].map(_identity).map(homes)).fillna("")


def _readings(addresses: pd.DataFrame, named: pd.DataFrame) -> defaultdict[str, list[str]]:
    """The kana and romaji of each name, without its chōme."""
    pairs = [addresses[pair] for pair in (["town", "kana"], ["town", "romaji"], ["city", "city_kana"])]
    readings: defaultdict[str, set[str]] = defaultdict(set)
    for table in (*pairs, named.loc[named["kind"].isin(("city", "place")), ["name", "kana"]]):
        for name, reading in table[table.iloc[:, 1] != ""].drop_duplicates().to_numpy():
            without_chome = re.sub(r"[0-9]+(ちようめ|-?chome)?$|\(.*\)$", "", folded(reading))
            readings[folded(stem_of(name))].add(without_chome)
            if city := _CITY_AND_READING.fullmatch(f"{folded(name)} {without_chome}"):
                readings[city[1]].add(city[2])  # 福井市 tells how 福井駅 is read
    return defaultdict(list, {name: sorted(found - {""}) for name, found in readings.items()})


def _postcodes(addresses: pd.DataFrame) -> defaultdict[str, list[str]]:
    codes: defaultdict[str, list[str]] = defaultdict(list)
    rows = addresses.loc[addresses["postcode"] != "", ["town", "postcode"]].drop_duplicates()
    for town, code in rows.to_numpy():
        codes[_identity(town)].append("〒" + re.sub(r"\D", "", code).zfill(7))
    return codes


def _city(name: str, rows: pd.DataFrame, readings: Mapping[str, list[str]]) -> City:
    short = re.sub(r"^.+?郡(?=.+[町村]$)", "", name)
    forms = {
        name,
        short,
        re.sub(r"^.+?市(?=.+区$)", "", name),
        re.sub(r"(?<=.市).+区$", "", name),
        *readings[folded(name)],
        *readings[folded(short)],
    }
    prefectures = {"", *rows["prefecture"].unique()}
    # The empty form is for an address that goes from the prefecture straight to the town.
    keys = {spelled(prefecture + form) for prefecture in prefectures for form in (*forms, "")}
    return City(short, sorted(keys - {""}))


def _town_keys(name: str, readings: list[str]) -> tuple[list[str], list[str]]:
    stem, chome = folded(stem_of(name)), _CHOME.fullmatch(spelled(name))
    number = f"{chome[2]}丁" if chome else ""
    keys = {key for form in (name, *(reading + number for reading in readings)) for key in shorthands(form)}
    return sorted(keys), list(dict.fromkeys([stem, folded(name), *readings]))


def keyed_blocks(rows: Iterable[tuple[str, str, tuple[float, float]]]) -> dict[str, Block]:
    """From each point's 小字 and block. A block in a 小字 is found with that name, and also without it."""
    found: defaultdict[str, dict[str, Block]] = defaultdict(dict)
    for koaza, block, point in rows:
        names = [(name, [_block_key(name)]) for name in (koaza + block, block) if block]
        for name, keys in dict([*names, (koaza, _koaza_keys(koaza))]).items():
            for key in filter(None, keys):
                found[key].setdefault(_kana_of(name), (name, []))[1].append(point)
    return {
        key + TWIN * place: (name, _central_first(points))
        for key, twins in sorted(found.items())
        for place, (name, points) in enumerate(twins.values())
    }


def with_dashes(text: str) -> str:
    return re.sub("(?<=[0-9])[番丁号字]", "-", text).strip("-")


def _block_key(name: str) -> str:
    key = with_dashes(spelled(name))
    return key + LETTERED if re.search("[0-9].*[^0-9]$", key) else key


@lru_cache(maxsize=1 << 12)
def _koaza_keys(koaza: str) -> list[str]:
    """Its first letter may come and go after a town's last kanji, as ツ does in 町ツ辰."""
    keys = [*shorthands(koaza), spelled(f"町{koaza}")[1:]]
    return list(dict.fromkeys(re.sub("(?<=[0-9])$", "-", key) for key in keys))


def _kana_of(name: str) -> str:
    """What tells apart two names with one key: their kana, and a number's counter."""
    text = unicodedata.normalize("NFKC", name).replace("ヶ", "ケ")
    return "".join(re.findall("[ぁ-ヺ]|(?<=[一二三四五六七八九十])(?:地割|丁目|[区号部字条線])", text))


def _central_first(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    distinct = sorted({(round(lon, 6), round(lat, 6)) for lon, lat in points})
    middle = sum(p[0] for p in distinct) / len(distinct), sum(p[1] for p in distinct) / len(distinct)
    return sorted(distinct, key=lambda point: metres_between(point, middle))


def _other_entries(
    named: pd.DataFrame, towns: list[Entry], known: Mapping[str, list[str]]
) -> Iterator[Entry]:
    """Each thing once, though several layers name it. With no addresses, the map's places are the towns."""
    seen: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for town in towns:
        # A map leaves out the chōme, or the former municipality that 春江町江留上 begins with.
        for name in (town.name, stem_of(town.name)):
            key = spelled(name)
            for start in range(max(len(key) - 1, 1)):
                seen[key[start:]].append((town.lon, town.lat))
    for name, kana, kind, lon, lat in named[["name", "kana", "kind", "lon", "lat"]].to_numpy().tolist():
        keys, reach_m = name_keys(name), _SAME_THING_M.get(kind, _SAME_FACILITY_M)
        if kind == "city" or any(
            metres_between((lon, lat), at) < reach_m for key in keys for at in seen[key]
        ):
            continue
        for key in keys:
            seen[key].append((lon, lat))
        readings = [folded(kana)] if kana else []
        if kind == "station" and not kana:
            readings = [f"{reading}えき" for reading in _of_station(folded(name).removesuffix("駅"), known)]
        if kind == "place" and not towns:
            kind, (keys, hints) = TOWN, _town_keys(name, readings)
        else:
            keys, hints = [*keys, *map(spelled, readings)], [folded(name), *readings]
        yield Entry(name, kind, -1, round(lon, 6), round(lat, 6), keys, hints)


def _of_station(name: str, known: Mapping[str, list[str]]) -> list[str]:
    """A station is read as the town or the city that it is named after."""
    of_town = [re.sub("(ちよう|まち)$", "", reading) for reading in known[f"{name}町"]]
    return [reading for reading in known[name] or of_town if not reading.isascii()]


def name_keys(name: str) -> list[str]:
    """福井市立国見小学校 is also 国見小学校."""
    bare = re.sub(r"^.{1,4}?[市町村](?=.+(学校|公民館)$)", "", _FOUNDER.sub("", name))
    return list(dict.fromkeys(filter(None, (spelled(name), spelled(bare)))))
