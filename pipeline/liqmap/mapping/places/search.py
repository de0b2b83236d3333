"""Finds an address, place or facility as people type them. `map_finder.js` is its twin in the browser."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from liqmap.mapping.places.gazetteer import TOWN, Gazetteer, metres_between
from liqmap.mapping.places.spelling import folded, spelled

MOST_CANDIDATES = 10
WIDE_BLOCK_M = 100  # a number whose points lie farther from its centre may span classes
_POSTCODE = re.compile(r"〒?([0-9]{3})-?([0-9]{4})")
_FORMER_MUNICIPALITY = re.compile("[^0-9]+?郡(.+?)([町村])([^0-9].*)")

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


class _Reading(NamedTuple):
    """One way to read a text as an address."""

    entry: int
    rest: str  # what follows the town
    block: str | None


class Finder:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer = gazetteer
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
        readings = self._likeliest(list(self._readings(text, typed)), folded(typed))
        # A name that merely begins like a town is not that town, and a town goes before its own label.
        readings = [reading for reading in readings if not (named and reading.rest.strip("-"))]
        named = [place for place in named if not (readings and entries[place].kind == "place")]
        matches = [self._match(r.entry, r.block, r.rest) for r in readings]
        matches += [self._match(place, None) for place in dict.fromkeys(named)]
        if len(matches) == 1:
            # 大手3丁目 福井市役所 is found as the town, and offers the building.
            words = "".join(r.rest for r in readings if r.block is None)
            return Found(matches[0], [one for one in self._named_in(words, None) if one.kind != TOWN])
        if in_full := self._only_one_in_full(readings):
            return Found(matches.pop(readings.index(in_full)), matches)
        return Found(None, (matches or self._suggestions(typed))[:MOST_CANDIDATES])

    def _only_one_in_full(self, readings: list[_Reading]) -> _Reading | None:
        """安島3-10-1 has the very form of chōme, block and house, though 安島 also has a block 3."""
        in_full = [
            one
            for one in readings
            if one.block
            and self._gazetteer.entries[one.entry].name.endswith("丁目")
            and re.match(f"{re.escape(one.block)}[-番][0-9]", one.rest)
        ]
        if len(in_full) != 1:
            return None
        others = [other for other in readings if other != in_full[0]]
        return in_full[0] if all(len(other.rest) > len(in_full[0].rest) for other in others) else None

    def _after_city(self, text: str) -> Iterator[tuple[str, int | None]]:
        yield text, None
        for place, city in enumerate(self._gazetteer.cities):
            yield from ((text[len(key) :], place) for key in city.keys if text.startswith(key))

    def _readings(self, text: str, typed: str) -> Iterator[_Reading]:
        for address, city in self._after_city(f"{text}-"):
            for end in range(1, len(address) + 1):
                for place in self._by_key.get(address[:end], []):
                    entry, rest = self._gazetteer.entries[place], address[end:]
                    if entry.kind != TOWN or (city is not None and entry.city not in (city, -1)):
                        continue
                    block = self._block(place, rest)
                    # Other words may follow only a name that is surely whole: 北 is not the start of 北海道.
                    is_whole = entry.name.endswith(("町", "丁目")) or re.search("(?<!大)字", typed)
                    if re.match("[0-9]+丁", rest):  # a chōme, unless the list has it as a dash
                        is_read = "-" in (block or "")
                    else:
                        is_read = bool(block or is_whole or re.match("[-0-9]|$", rest))
                    if is_read:
                        yield _Reading(place, rest, block)

    def _block(self, town: int, rest: str) -> str | None:
        blocks, rest = self._gazetteer.blocks.get(town, {}), re.sub("[番丁]", "-", rest).lstrip("-")
        starts = (rest[:end] for end in range(len(rest), 0, -1) if not re.match("[0-9]{2}", rest[end - 1 :]))
        return next((start for start in starts if start in blocks), None)

    def _likeliest(self, readings: list[_Reading], typed: str) -> list[_Reading]:
        """Drops a reading only for one that explains more of the text. What is left is in real doubt."""

        def yields_to(one: _Reading, other: _Reading) -> bool:
            if len(one.rest) > len(other.rest):
                return one.block is None
            # 安島3 is that town's block 3 sooner than the whole of 安島三丁目.
            return len(one.rest) < len(other.rest) and one.rest == "" and other.block is not None

        left = [one for one in readings if not any(yields_to(one, other) for other in readings)]
        as_typed = [one for one in left if self._gazetteer.entries[one.entry].hints[0] in typed]
        return list({one.entry: one for one in as_typed or left}.values())

    def _suggestions(self, typed: str) -> list[Match]:
        if postcode := _POSTCODE.fullmatch("".join(unicodedata.normalize("NFKC", typed).split())):
            return self._holding(f"〒{postcode[1]}{postcode[2]}", "", None)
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

    def _match(self, place: int, block: str | None, rest: str = "") -> Match:
        entry = self._gazetteer.entries[place]
        name = (self._gazetteer.cities[entry.city].name if entry.city >= 0 else "") + entry.name
        label, points = self._gazetteer.blocks[place][block] if block else ("", [(entry.lon, entry.lat)])
        if re.search("[0-9]", block or ""):
            return Match(name + label, entry.kind, "block", points, place)
        precision: Precision = "town" if entry.kind == TOWN else "place"
        return Match(name + label, entry.kind, precision, points, place, bool(re.search("[0-9]", rest)))


def _words_and_numbers(address: str) -> tuple[str, str]:
    words = re.sub("(?<=..)町?[0-9].*|(?<=.)[0-9].*|(?<=..)町$|^大字", "", address)
    return words, spelled(re.sub("^.[^0-9]*", "", address))
