"""The grammar of a Japanese soil name.

The last noun of a phrase is the soil, and what precedes it modifies it: 砂質シルト is silt and
シルト質砂 is sand. A name of several phrases (互層, 砂・シルト) takes its most liquefiable one. The words
are in soil-words.csv, and so are the symbols, which count only as a whole name.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from liqmap.base.catalog import Catalog, Row
from liqmap.base.typed_values import allows_young_age, tidy

_MOST_LIQUEFIABLE_FIRST = ("sand", "gravel", "silt", "clay", "organic", "rock")
_FINE = frozenset({"silt", "clay"})
_COARSE = frozenset({"sand", "gravel"})
_KATAKANA = str.maketrans({code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)})
_SPACE_IN_WORD = re.compile(r"\s+(?=[質状混交]|マジリ|岩(?![片塊屑砕ズ盤]))")
_LONG_VOWEL = re.compile(r"(?<=[ロピャ])[-一~](?=[ムト])")  # ロ-ム, ピ一ト
_SEPARATOR = r"[・、,/~〜&+;:()\[\]【】\s-]"


class Word(Row):
    word: str
    role: Literal[
        "noun", "major", "minor", "adjective", "with", "and", "interbedded",
        "earth", "fill", "deposit", "pavement", "old", "neutral", "symbol",
    ]  # fmt: skip
    soil: Literal["gravel", "sand", "silt", "clay", "organic", "rock", ""] = ""
    group: str = ""


class SoilName(NamedTuple):
    soil: str
    group: str
    fill: bool
    material_assumed: bool  # the name tells how the layer formed, but not of what
    old: bool


@dataclass
class _Phrase:
    soil: str
    major: set[str] = field(default_factory=set)  # 質: 15 to 50% of the soil
    minor: set[str] = field(default_factory=set)  # 混じり: 5 to 15%


@cache
def soil_reader(catalog: Catalog) -> Callable[[str], SoilName]:
    """A function from a layer's name to its class."""
    rows = catalog.rows("soil-words", Word)
    words = {_spelling(word.word): word for word in rows if word.role != "symbol"}
    symbols = {_spelling(word.word): word for word in rows if word.role == "symbol"}
    longest_first = sorted(words, key=len, reverse=True)
    tokens = re.compile("|".join([*map(_pattern, longest_first), _SEPARATOR]))

    @lru_cache(maxsize=20_000)
    def read(name: str) -> SoilName:
        spelt = _spelling(name)
        if symbol := symbols.get(spelt.strip("()[]{}").rstrip("0123456789-")):
            return SoilName(symbol.soil, symbol.group, False, False, False)
        found = ("".join(token.split()) for token in tokens.findall(spelt))
        soil = _classify([words.get(token) or _separator(token) for token in found])
        # 盛土(洪積砂) is fill, and as young as any.
        return soil._replace(old=soil.old and not soil.fill and not allows_young_age(name))

    return read


@cache
def _separator(mark: str) -> Word:
    return Word(word=mark, role="and")


def _spelling(text: str) -> str:
    text = _LONG_VOWEL.sub("ー", tidy(text).lower().translate(_KATAKANA))
    # A space parts two soils, but not a noun from its ending: 礫 混じり, 砂 岩.
    return _SPACE_IN_WORD.sub("", text)


def _pattern(word: str) -> str:
    if word.isascii():
        return rf"(?<![a-z]){re.escape(word)}(?![a-z])"
    return r"\s*".join(map(re.escape, word))  # logs pad words with spaces to fill a column: 空 洞


def _classify(words: list[Word]) -> SoilName:
    roles = {word.role: word for word in words}
    fill, old = "fill" in roles, "old" in roles
    phrases = _phrases(words, interbedded="interbedded" in roles)
    origin = roles.get("fill") or roles.get("deposit") or roles.get("earth")
    soils = [phrase for phrase in phrases if phrase.soil != "rock"]
    if soils:
        named = [(phrase.soil, _group(phrase, fill)) for phrase in soils]
        soil, group = min(
            named, key=lambda part: (_MOST_LIQUEFIABLE_FIRST.index(part[0]), _fineness(part[1]))
        )
        return SoilName(soil, group, fill, False, old)
    if "pavement" in roles and not phrases and origin is None:  # コンクリート片混り埋土 is fill
        return SoilName("rock", "pavement", True, False, False)
    if phrases and origin is None:
        return SoilName("rock", "rock", False, False, old)
    if phrases and fill:
        return SoilName("gravel", "gravel", True, False, False)  # fill made of broken rock
    if origin is not None:
        return SoilName(origin.soil, origin.group, fill, True, old)
    return SoilName("unknown", "unknown", False, False, old)


def _phrases(words: list[Word], interbedded: bool) -> list[_Phrase]:
    phrases: list[_Phrase] = []
    major: set[str] = set()
    minor: set[str] = set()
    bare_run = 0  # unmodified nouns just before: in 玉石・シルト混り砂礫 they share the 混り
    after_with = False
    for place, (word, following) in enumerate(zip(words, [*words[1:], None], strict=False)):
        next_role = following.role if following else None
        if word.role == "and" and (interbedded or word.word not in ("・", "、", ",")):
            bare_run = 0
        elif word.role == "with":
            after_with = True
        elif word.role == "adjective":
            major.add(word.soil)
        elif word.role == "earth" and major:  # シルト質土 is silt
            phrases.append(_Phrase(min(major), set(), minor))
            major, minor = set(), set()
        elif word.role != "noun":
            continue
        elif next_role == "minor" or (after_with and phrases):
            trails = after_with or not any(w.role in ("noun", "earth", "fill") for w in words[place + 1 :])
            shared = [phrases.pop() for _ in range(0 if trails else bare_run)]
            minor |= {word.soil} | {phrase.soil for phrase in shared}
            bare_run = 0
        elif next_role == "major" or _qualifies(following, interbedded):
            major.add(word.soil)
        else:
            bare_run = 0 if major or minor or word.soil == "rock" else bare_run + 1
            phrases.append(_Phrase(word.soil, major, minor))
            major, minor = set(), set()
    if phrases:  # modifiers may also trail: 砂(シルト質)
        phrases[-1].major |= major
        phrases[-1].minor |= minor
    elif major & _COARSE:  # シルト質 alone names no silt: its noun was cut off or misspelt
        phrases.append(_Phrase(max(major & _COARSE)))
    return phrases


def _qualifies(following: Word | None, interbedded: bool) -> bool:
    """Whether a noun only describes the next one, as in 火山礫凝灰岩. In 砂シルト互層 both are soils."""
    return (
        following is not None and following.role == "noun" and (following.soil == "rock" or not interbedded)
    )


def _group(phrase: _Phrase, fill: bool) -> str:
    soil = phrase.soil
    if soil in _COARSE:
        if phrase.major & _FINE:
            return f"{soil}_much_fines"
        return f"{soil}_some_fines" if phrase.minor & _FINE else soil
    if soil == "organic":
        return soil
    mixed = (phrase.major | phrase.minor) & _COARSE
    if fill:
        return f"{soil}_fill"
    if "sand" in phrase.major:
        return f"{soil}_much_sand"
    if "gravel" in mixed:
        return f"{soil}_gravelly"
    return f"{soil}_some_sand" if mixed else soil


def _fineness(group: str) -> int:
    """Orders the groups of one soil, the most liquefiable first."""
    endings = ("much_sand", "gravelly", "some_sand", None, "some_fines", "much_fines")
    return next(
        (rank for rank, end in enumerate(endings) if end and group.endswith(end)), endings.index(None)
    )
