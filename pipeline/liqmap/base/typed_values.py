"""Values as people type them: full-width digits, units, 136°12′00″, GL-1.5m, 50/12."""

import math
import re
import unicodedata
from functools import lru_cache

NAN = math.nan
BRACKETED = re.compile(r"[(\[【〔<](.*?)[)\]】〕>]")
ANY_DATUM = "el"  # 標高 and EL do not say above what

_DASHES = str.maketrans(dict.fromkeys("−–—―‐‑‒─━", "-") | dict.fromkeys("\u200b\u200e\u2060\ufeff"))
_BLANKS = frozenset({"", "-", "--", "---", "ー", "/", "*", "na", "n/a", "#n/a", "nan", "null", "none"})
_NOT_KNOWN = frozenset({"不明", "未測定", "未実施", "未確認", "欠測", "なし", "無し", "無"})
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_OLD_AGE = re.compile(
    "更新|洪積|鮮新|中新|漸新|始新|暁新|第三紀|白亜|ジュラ|三畳|ペルム|石炭|中生|古生|pleistocene"
)
_YOUNG_AGE = re.compile(r"完新|沖積|現世|holocene|以降|以後|非|ない|不明|[?？]|\bnot?\b|post")
_ANGLE = re.compile(r"(\d+)[°度d:\s-]+(\d+(?:\.\d+)?)(?:[′分m:\s-]+(\d+(?:\.\d+)?)?[′秒s\s]*(\d*))?")
_ANGLE_MARKS = str.maketrans(dict.fromkeys("º˚゜ﾟ∘", "°") | dict.fromkeys("'’‘´`＇\"”“〃゛˝ﾞ＂", "′"))
# 1361236.5 and 136.12.36.5
_PACKED_ANGLE = re.compile(r"(\d{2,3})(?:(\d\d)(\d\d(?:\.\d+)?)|\.(\d\d?)\.(\d\d?(?:\.\d+)?))")
_QUALIFIERS = re.compile(
    r"^(約|およそ|推定|≒|≈|ca\.|approx\.?|['*※▽▼∇])\s*|\s*(程度|前後|付近|[くぐ]らい|[?*]+|[※*]\d?|\(推定値?\))$"
)
_DECIMAL_MARK = re.compile(r"(?<=\d)[・。、](?=\d)")
_TO = re.compile(r"\s*(?:[~〜]|から|(?<=[\dm])\s*[-ー](?=\s*\d))\s*")
_AT_LEAST = re.compile(r"^(>=?|≧|≥)\s*|\s*(以上|超え?|\+|<|≦|≤|↑)$")
_AT_MOST = re.compile(r"^(<=?|≦|≤)\s*|\s*(未満|以下)$")
_SMALL_BOUND = 10
_LOCAL_DATUM = re.compile(r"(?<![a-z])([taoyks]\.?\s?p|c?d\.?l|k\.?b\.?m)(?![a-ln-z]|m[a-z])\.?")
_ANY_DATUM = re.compile(
    r"(?<![a-z])(e\.?l|a?msl|asl|elev(ation)?)(?![a-ln-z]|m[a-z])\.?|標高|海抜|絶対高|平均海水?面|sea level"
)
_METRES_AND_CM = re.compile(r"(?<![\d.])(\d+)\s*m\s*(\d\d?(?=\s*cm)|\d\d$)\s*(?:cm)?")
_NINES = re.compile(r"-9\.9+|-?9{2,}(\.9+)?")
_DATE = re.compile(
    r"\d{4}([-/.])\d+\1\d+.*|[rhs]\d+([./])\d+\2\d+|(\D{0,2}\d+年)?\d+月\d+日|[a-z]{3}-\d+|\d+-[a-z]{3}", re.I
)
_DAY = re.compile(r"(0?[1-9]|1[0-2])/(0?[1-9]|[12]\d|3[01])")
# XML, and so a workbook or a page, cannot hold these.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HALVES = re.compile(r"\s*[,、/;]\s*|(?<=[\dNE秒″\"′'])\s+(?=[東北NE]|\d{2,3}[.°度])|(?<=\S)(?=東経|北緯)")


def printable(text: str) -> str:
    """Text less the characters that no document can hold."""
    return _UNPRINTABLE.sub("", text)


def is_stand_in(value: float) -> bool:
    """Whether a number is of those that people and programs write for "no value": 99.9, -999, -32768."""
    return bool(_NINES.fullmatch(f"{value:.10g}")) or abs(value) in (32767, 32768)


def is_date(text: str, may_be_fraction: bool = False) -> bool:
    """Whether tidy text is a date. Under N, 3/30 is blows over a penetration."""
    return bool(_DATE.fullmatch(text) or (not may_be_fraction and _DAY.fullmatch(text)))


def in_metres(text: str) -> str:
    """Tidy text with 1m50cm as 1.5m."""
    return _METRES_AND_CM.sub(lambda found: f"{found[1]}.{found[2]:0>2}m", text)


def halves_of_position(text: str) -> tuple[str, str]:
    """The longitude and the latitude that were typed in one cell, in either order."""
    halves = _HALVES.split(tidy(text).strip("()[] "))
    if len(halves) != 2:
        return text, text
    first, second = halves  # in Japan the longitude is the larger
    return (first, second) if degrees_or_nan(first) > degrees_or_nan(second) else (second, first)


def tidy(text: str) -> str:
    """Text with full-width letters, half-width kana and odd dashes in their ordinary forms."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES).strip()


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def name_key(name: str) -> str:
    """What the spellings of one name share: B-1, b - 1, Bー1, B1 and B-01. But 1-1 is not 11."""
    return " ".join(
        part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_ー]+|['′+]", tidy(name).casefold())
    )


def unqualified(text: str) -> str:
    """Tidy text less the marks of an estimate or a footnote: ``約5``, ``5程度``, ``(5)``, ``5※``."""
    text = _DECIMAL_MARK.sub(".", _QUALIFIERS.sub("", in_metres(text)))
    inner = BRACKETED.fullmatch(text)
    return inner[1].strip() if inner else text


@lru_cache(maxsize=20_000)
def ends(text: str, may_be_range: bool = True) -> tuple[str, str]:
    """The two ends of a range such as ``1.15~1.45``; for any other text, "" and the text."""
    parts = _TO.split(text) if may_be_range else []
    if len(parts) != 2 or not parts[1]:
        return "", text
    return parts[0], parts[1].lstrip("-") if parts[0].lower().startswith("g") else parts[1]  # GL-1.15~-1.45


def least(text: str) -> float:
    """The least number that text allows: 50 for ``>50``, 3 for ``3~5``, and 0 for ``1未満``."""
    start, end = ends(text)
    if start:
        return min(number(start), number(end))
    if _AT_MOST.search(text) and number(_AT_MOST.sub("", text)) <= _SMALL_BOUND:
        return 0.0
    return number(_AT_LEAST.sub("", text))


def height_datum(text: str) -> str:
    """The zero of heights that lower-case text names, such as "tp" or "op"; "" when it names none."""
    if local := _LOCAL_DATUM.search(text):
        return re.sub(r"[.\s]", "", local[1])
    return ANY_DATUM if _ANY_DATUM.search(text) else ""


def height(text: str) -> float:
    """An elevation, perhaps after the name of its zero: ``T.P.+8.5``, ``EL=8.5``, ``H=8.5``."""
    text = _ANY_DATUM.sub("", _LOCAL_DATUM.sub("", tidy(text).lower())).replace("()", "")
    return number(re.sub(r"^(g?h)?[\s=:±]*", "", text).strip(), "m")


def is_blank(text: str) -> bool:
    """Whether tidy text says that there is no value."""
    return text.lower() in _BLANKS or text in _NOT_KNOWN


def number(text: str, unit: str = "") -> float:
    """A number, perhaps followed by `unit`; NaN for a blank. Raises ValueError for anything else."""
    text = tidy(text).lower()
    if is_blank(text):
        return NAN
    text = re.sub(r"^([+-]) +", r"\1", text.removeprefix("'").removesuffix(unit).rstrip())
    if text[:1] in ("▲", "△", "ー"):
        text = "-" + text[1:]
    # No depth, count or percentage here has thousands, so a comma is a decimal mark.
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


@lru_cache(maxsize=20_000)  # logs repeat a few depths and counts without end
def number_or_nan(text: str | None) -> float:
    """A number, or NaN when the text is none."""
    if not text:
        return NAN
    try:
        value = float(text)
    except ValueError:
        try:
            return number(text, "m")
        except ValueError:
            return NAN
    return value if math.isfinite(value) else NAN


def coordinate(text: str, decimal_comma: bool) -> float:
    """A plane coordinate in metres, perhaps with thousands separators."""
    text = tidy(text).replace(" ", "")
    if "," in text and "." in text:
        decimal_comma = text.rfind(",") > text.rfind(".")
    elif not re.fullmatch(r"[+-]?\d{1,3}(,\d{3})+m?", text):
        return number(text, "m")
    return number(text.replace("." if decimal_comma else ",", ""), "m")


def degrees(text: str, is_packed: bool = False) -> float:
    """Decimal degrees from ``136.2``, ``136°12′00″``, ``東経136度12分00秒`` or ``36:06:00N``.

    Where it `is_packed`, 136.1236 is 136°12′36″.
    """
    text = tidy(text.translate(_ANGLE_MARKS)).lower().lstrip("′")
    if is_blank(text):
        return NAN
    text = re.sub(r"^(東経|北緯|[en])\s*|\s*[en]$", "", text)
    if is_packed and (digits := re.fullmatch(r"(\d{2,3})\.(\d\d)(\d\d)(\d+)", text + "0000")):
        return sexagesimal(float(digits[1]), float(digits[2]), float(f"{digits[3]}.{digits[4]}"))
    if packed := _PACKED_ANGLE.fullmatch(text):
        return sexagesimal(*map(float, filter(None, packed.groups())))
    try:
        return number(text.rstrip("°度"))
    except ValueError:
        if not (angle := _ANGLE.fullmatch(text.replace(",", "."))):
            raise
    whole, minutes, seconds, fraction = angle.groups()
    # Surveyors put the fraction after the seconds mark: 36°06′00″25.
    return sexagesimal(
        float(whole), float(minutes), float(f"{seconds or 0}.{fraction}" if fraction else seconds or 0)
    )


def degrees_or_nan(text: str, is_packed: bool = False) -> float:
    try:
        return degrees(text, is_packed)
    except ValueError:
        return NAN


def sexagesimal(whole: float, minutes: float, seconds: float) -> float:
    if not (0 <= minutes <= 60 and 0 <= seconds <= 60):
        raise ValueError(f"{whole:g}°{minutes:g}′{seconds:g}″")
    return whole + minutes / 60 + seconds / 3600


def depth(text: str, unit: str = "m") -> float:
    """A depth below ground: ``1.5``, ``1.5m`` and ``GL-1.5m`` are the same, and ``GL+0.3`` is -0.3."""
    from_ground = re.fullmatch(r"g\.?l\.?\s*=?\s*([-+±ー]?)\s*(.+)", tidy(text).lower())
    if not from_ground:
        return number(text, unit)
    value = number(from_ground[2], unit)
    return -value if from_ground[1] == "+" else value


def names_old_age(text: str) -> bool:
    """Whether a geological age is Pleistocene or older. 更新世～完新世 is not, nor is a guess."""
    return bool(_OLD_AGE.search(text.lower())) and not allows_young_age(text)


def allows_young_age(text: str) -> bool:
    return bool(_YOUNG_AGE.search(text.lower()))
