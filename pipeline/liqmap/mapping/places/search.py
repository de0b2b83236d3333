"""Finds an address, place or facility as people type them. `finder.js` is its twin in the browser."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from liqmap.mapping.places.gazetteer import LETTERED, TOWN, TWIN, Gazetteer, metres_between, with_dashes
from liqmap.mapping.places.spelling import folded, spelled

MOST_CANDIDATES = 10
WIDE_BLOCK_M = 100  # a number whose points lie farther from its centre may span classes
# These mean the same to Python and to JavaScript, and the web map is given them.
PATTERNS = {
    "postcode": "^〒?([0-9]{3})-?([0-9]{4})$",
    "prefecture": "^(?:東京都|北海道|京都府|大阪府|[^0-9]{2,3}県|[ぁ-ん]{2,5}けん)",
    "county": "^([^0-9]{2,3}[都道府県])?[^0-9]{1,4}?郡",
    "cityInKana": "^[ぁ-ん]{2,}(?:し|く|ちよう|まち|むら)$",
    "formerMunicipality": "^[^0-9]+?郡(.+?)([町村])([^0-9].*)$",
    # In Kyoto the way from a crossing goes before the town: 大和大路通三条下る東入.
    "street": "^[^-番]+(?:[上下]け?る|[東西南北]入る?)(?:[0-9]+丁|.筋目)?",
    "blockAndHouse": "^[0-9]+(?:番|-[0-9])",
    # What may follow the name of a 小字, as in イ15, イの15 and イ部15.
    "afterKoaza": "^(?:の?部|の)?(?=[-0-9]|$)",
}
(
    _POSTCODE,
    _PREFECTURE,
    _COUNTY,
    _CITY_IN_KANA,
    _FORMER_MUNICIPALITY,
    _STREET,
    _BLOCK_AND_HOUSE,
    _AFTER_KOAZA,
) = map(re.compile, PATTERNS.values())

Precision = Literal["block", "town", "place"]


@dataclass(frozen=True)
class Match:
    name: str
    kind: str
    precision: Precision
    points: list[tuple[float, float]]  # the first is the most central
    entry: int  # its place in the gazetteer
    lacks_number: bool = False  # a block was typed, but is not in the list

    @property
    def spread_m(self) -> float:
        """How far the same number reaches from its central point."""
        return max(metres_between(self.points[0], point) for point in self.points)


class Found(NamedTuple):
    """With no match, the candidates are what the text may mean; with one, its less likely readings."""

    match: Match | None
    candidates: list[Match]
    lacking: Literal["postcode", "reading", ""] = ""  # what the lists may lack, where nothing was found


class _Reading(NamedTuple):
    """One way to read a text as an address."""

    entry: int
    rest: str  # what follows the town, or its 小字 if that is all that was found in it
    block: str | None  # the key of a block or of a 小字
    by_dash: bool  # whether a dash was taken for the last word of the name, such as 丁目

    @property
    def is_numbered(self) -> bool:
        return _is_numbered(self.block)

    @property
    def is_guess(self) -> bool:
        """本町3-10 may be lot 3 of 本町 as well as block 10 of 本町三丁目. 本町3-10-1 has a chōme's form."""
        return self.by_dash and not self.is_numbered and not _BLOCK_AND_HOUSE.match(self.rest)


class Finder:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer = gazetteer
        self._knows_prefecture = any(_PREFECTURE.match(key) for city in gazetteer.cities for key in city.keys)
        self._by_key: defaultdict[str, list[int]] = defaultdict(list)
        for place, entry in enumerate(gazetteer.entries):
            for key in entry.keys:
                self._by_key[key].append(place)

    def find(self, typed: str) -> Found:
        entries, text = self._gazetteer.entries, spelled(typed)
        named = [
            place
            for rest, _ in self._after_city(text)
            for place in self._by_key.get(rest.removeprefix("立"), [])
            if entries[place].kind != TOWN
        ]
        readings = self._as_typed(self._likeliest(list(self._readings(text, typed))), typed)
        # A name that merely begins like a town is not that town, and a town goes before its own label.
        readings = [one for one in readings if not (named and (one.block or one.rest.strip("-")))]
        named = [place for place in named if not (readings and entries[place].kind == "place")]
        matches = [self._match(r.entry, r.block, r.rest) for r in readings]
        matches += [self._match(place, None) for place in dict.fromkeys(named)]
        if len(matches) == 1:
            # 大手3丁目 福井市役所 is found as the town, and offers the building.
            words = "".join(r.rest for r in readings if r.block is None)
            return Found(matches[0], [one for one in self._named_in(words, None) if one.kind != TOWN])
        if first := self._only_one_in_full(readings) or _town_of_all(readings):
            return Found(matches.pop(readings.index(first)), matches)
        candidates = (matches or self._suggestions(typed))[:MOST_CANDIDATES]
        if candidates:
            return Found(None, candidates)
        is_kana = re.match("[ぁ-ん]{2}", text)
        return Found(None, [], "postcode" if _postcode_in(typed) else "reading" if is_kana else "")

    def _only_one_in_full(self, readings: list[_Reading]) -> _Reading | None:
        """安島3-10-1 has the very form of chōme, block and house, though 安島 also has a block 3."""
        in_full = [
            one
            for one in readings
            if one.is_numbered
            and self._gazetteer.entries[one.entry].name.endswith("丁目")
            and re.match(f"{re.escape(one.block or '')}[-番][0-9]", one.rest)
        ]
        if len(in_full) != 1:
            return None
        others = [other for other in readings if other != in_full[0]]
        return in_full[0] if all(len(other.rest) > len(in_full[0].rest) for other in others) else None

    def _after_city(self, text: str) -> Iterator[tuple[str, int | None]]:
        """Each way to take a city from the start. A list need not name its prefecture or its counties."""
        cities = self._gazetteer.cities
        starts = [text] if self._knows_prefecture else [text, _PREFECTURE.sub("", text)]
        yield from ((start, None) for start in dict.fromkeys(starts))
        for start in dict.fromkeys([*starts, *(_COUNTY.sub(r"\1", start) for start in starts)]):
            for place, city in enumerate(cities):
                yield from ((start[len(key) :], place) for key in city.keys if start.startswith(key))

    def _readings(self, text: str, typed: str) -> Iterator[_Reading]:
        for address, city in self._after_city(f"{text}-"):
            street = _STREET.match(address)
            for start in (0, street.end()) if street else (0,):
                for end in range(start + 1, len(address) + 1):
                    for place in self._by_key.get(address[start:end], []):
                        entry = self._gazetteer.entries[place]
                        if entry.kind != TOWN or (city is not None and entry.city not in (city, -1)):
                            continue
                        has_street = street and self._city_name(place).startswith("京都市")
                        if (has_street and street and end <= street.end()) or (start and not has_street):
                            continue
                        yield from self._within(place, address[end:], address[end - 1] == "-", typed)

    def _within(self, town: int, rest: str, by_dash: bool, typed: str) -> Iterator[_Reading]:
        """The readings of what follows a town's name."""
        if block := self._block(town, rest):
            yield from (_Reading(town, rest, key, by_dash) for key in self._twins(town, block))
            return
        blocks, words = self._gazetteer.blocks.get(town, {}), rest.lstrip("-")
        for end in range(len(words), 0, -1):
            koaza, after = words[:end], _AFTER_KOAZA.match(words[end:])
            if after and koaza in blocks and not _is_numbered(koaza):
                for key in self._twins(town, koaza):
                    yield _Reading(town, words[end + after.end() :], key, koaza.endswith("-"))
        # Other words may follow only a name that is surely whole: 北 is not the start of 北海道.
        is_whole = self._gazetteer.entries[town].name.endswith(("町", "丁目")) or re.search(
            "(?<!大)字", typed
        )
        if not re.match("[0-9]+[丁条]", rest) and (is_whole or re.match("[-0-9]|$", rest)):
            yield _Reading(town, rest, None, by_dash)

    def _block(self, town: int, rest: str) -> str | None:
        """The key of the numbered block with which `rest` begins."""
        blocks, text = self._gazetteer.blocks.get(town, {}), with_dashes(rest)
        starts = (text[:end] for end in range(len(text), 0, -1) if not re.match("[0-9]{2}", text[end - 1 :]))
        keys = (start if start[-1].isdecimal() else start + LETTERED for start in starts)
        block = next((key for key in keys if key in blocks), None)
        # A number that counts chōme or the like is no block, unless the list has it before a dash.
        return None if re.match("[0-9]+(丁|条|線|地割)", rest) and (block or "").isdecimal() else block

    def _twins(self, town: int, key: str) -> Iterator[str]:
        while key in self._gazetteer.blocks[town]:
            yield key
            key += TWIN

    def _likeliest(self, readings: list[_Reading]) -> list[_Reading]:
        """Drops a reading only for one that explains more of the text. What is left is in real doubt."""

        def yields_to(one: _Reading, other: _Reading) -> bool:
            if len(one.rest) <= len(other.rest):
                # 安島3 is that town's block 3 sooner than the whole of 安島三丁目.
                return one.rest == "" and other.rest != "" and other.is_numbered and one.by_dash
            if one.is_numbered:
                return False
            has_blocks = any(map(_is_numbered, self._gazetteer.blocks.get(one.entry, {})))
            return has_blocks or not (other.is_guess and re.match("[0-9]", one.rest))

        left = [one for one in readings if not any(yields_to(one, other) for other in readings)]
        return list({self._name(one.entry, one.block): one for one in left}.values())

    def _as_typed(self, readings: list[_Reading], typed: str) -> list[_Reading]:
        """Of readings that explain as much, those whose names were typed most nearly as they are listed."""
        plain, loose = "".join(unicodedata.normalize("NFKC", typed).split()), folded(typed)

        def likeness(one: _Reading) -> tuple[int, bool]:
            entry = self._gazetteer.entries[one.entry]
            town = unicodedata.normalize("NFKC", entry.name)
            part = unicodedata.normalize("NFKC", self._label(one.entry, one.block))
            is_listed = [town + part in plain, town in plain, bool(part) and part in plain]
            exactness = len(town + part) if is_listed[0] else sum(is_listed) - 3
            return 0 if one.by_dash else exactness, entry.hints[0] in loose

        return [
            one
            for one in readings
            if not any(likeness(other) > likeness(one) for other in readings if other.rest == one.rest)
        ]

    def _suggestions(self, typed: str) -> list[Match]:
        if postcode := _postcode_in(typed):
            return self._holding(postcode, "", None)
        text = folded(typed)
        rests = list(self._after_city(text))
        address = min((rest for rest, _ in rests if rest), key=len, default="")
        cities = {city for rest, city in rests if rest == address}
        city = cities.pop() if len(cities) == 1 else None  # a prefecture alone fits every city
        # After a merger, 松岡町春日 may have stayed so, or have become 松岡春日 or 春日.
        if former := _FORMER_MUNICIPALITY.fullmatch(address):
            name, kind, rest = former.groups()
            for today in (name + kind + rest, name + rest, rest):
                if found := self._holding(*_words_and_numbers(today), city):
                    return found
        forms = dict.fromkeys((address, re.sub("(?<=..)[町村](?=[^0-9])", "", address, count=1)))
        found = [one for form in forms for one in self._holding(*_words_and_numbers(form), city)]
        found += self._named_in(address, city)
        for end in range(len(address) - 1 if city is None else 0):
            if not found and _CITY_IN_KANA.match(address[:end]):  # no list tells how the city is read
                found = self._holding(*_words_and_numbers(address[end:]), None)
        if not any(one.kind == TOWN for one in found):
            found += self._one_letter_from(*_words_and_numbers(address), city)
        # Where numbers were typed, a town that they fit goes before a post office that bears its name.
        return sorted({one.entry: one for one in found}.values(), key=lambda one: one.precision != "block")

    def _holding(self, words: str, numbers: str, city: int | None) -> list[Match]:
        """Names that hold the words: those that begin with them first, then towns, then the shorter."""
        ranked = []
        for place, entry in enumerate(self._gazetteer.entries if re.match("[^0-9]", words) else []):
            fits = [(at > 0, len(hint)) for hint in entry.hints if (at := hint.find(words)) >= 0]
            if fits and (city is None or entry.city in (city, -1)):
                is_within, length = min(fits)
                ranked.append((is_within, entry.kind != TOWN, length, place))
        return self._best_first([(place, numbers) for *_, place in sorted(ranked)])

    def _named_in(self, text: str, city: int | None) -> list[Match]:
        """What the text names among other words, as in JR福井駅前. The longer name first."""
        spots = [
            (place, text.find(entry.hints[0]) + len(entry.hints[0]), len(entry.hints[0]))
            for place, entry in enumerate(self._gazetteer.entries if len(text) > 1 else [])
            if len(entry.hints[0]) > 1
            and entry.hints[0] in text
            and (city is None or entry.city in (city, -1))
        ]
        spots.sort(key=lambda spot: -spot[2])
        return self._best_first([(place, spelled(f"町{text[end:]}")[1:]) for place, end, _ in spots])

    def _one_letter_from(self, words: str, numbers: str, city: int | None) -> list[Match]:
        """Names that a wrong, missing or extra character would explain: 王手 for 大手."""
        near = [
            place
            for place, entry in enumerate(self._gazetteer.entries if re.match("[^0-9]{2}", words) else [])
            if (city is None or entry.city in (city, -1))
            and any(_is_one_letter_from(words, hint) for hint in entry.hints)
        ]
        return self._best_first([(place, numbers) for place in near])

    def _best_first(self, numbered: list[tuple[int, str]]) -> list[Match]:
        found = [self._with_numbers(place, numbers) for place, numbers in numbered[: 10 * MOST_CANDIDATES]]
        return [match for _, match in sorted(found, key=lambda pair: not pair[0])]

    def _with_numbers(self, place: int, numbers: str) -> tuple[bool, Match]:
        """Whether the numbers that were typed fit this entry, and the block that they give in it."""
        if chome := re.search("([0-9]+)丁$", spelled(self._gazetteer.entries[place].name)):
            if not (typed := re.match(f"{chome[1]}([-丁]|$)", numbers)):
                return False, self._match(place, None)
            numbers = numbers[typed.end() :]
        block = self._block(place, numbers)
        return bool(chome or block), self._match(place, block)

    def _city_name(self, place: int) -> str:
        city = self._gazetteer.entries[place].city
        return self._gazetteer.cities[city].name if city >= 0 else ""

    def _label(self, place: int, block: str | None) -> str:
        return self._gazetteer.blocks[place][block][0] if block else ""

    def _name(self, place: int, block: str | None) -> str:
        return self._city_name(place) + self._gazetteer.entries[place].name + self._label(place, block)

    def _match(self, place: int, block: str | None, rest: str = "") -> Match:
        entry, name = self._gazetteer.entries[place], self._name(place, block)
        points = self._gazetteer.blocks[place][block][1] if block else [(entry.lon, entry.lat)]
        if _is_numbered(block):
            return Match(name, entry.kind, "block", points, place)
        precision: Precision = "town" if entry.kind == TOWN else "place"
        return Match(name, entry.kind, precision, points, place, bool(re.search("[0-9]", rest)))


def _is_numbered(key: str | None) -> bool:
    return (key or "").rstrip(TWIN).endswith((*"0123456789", LETTERED))


def _town_of_all(readings: list[_Reading]) -> _Reading | None:
    """Where the doubt is whether 15-1 is a lot or lies in 第十五地割, the town itself is right either way."""
    if len({one.entry for one in readings}) != 1:
        return None
    return next((one for one in readings if one.block is None), None)


def _postcode_in(typed: str) -> str:
    postcode = _POSTCODE.match(re.sub(r"\s", "", unicodedata.normalize("NFKC", typed)).replace("ー", "-"))
    return f"〒{postcode[1]}{postcode[2]}" if postcode else ""


def _is_one_letter_from(typed: str, name: str) -> bool:
    shorter, longer = sorted((typed, name), key=len)
    if len(longer) - len(shorter) > 1 or len(shorter) < 2:
        return False
    at = next((at for at, letter in enumerate(shorter) if letter != longer[at]), len(shorter))
    return shorter[at + (len(shorter) == len(longer)) :] == longer[at + 1 :]


def _words_and_numbers(address: str) -> tuple[str, str]:
    words = re.sub("(?<=..)町?[0-9].*|(?<=.)[0-9].*|(?<=..)町$|^大字", "", address)
    return words, spelled(re.sub("^.[^0-9]*", "", address))
