"""One spelling for every way that a name or an address is typed.

The rules are data, and their patterns mean the same to Python and to JavaScript, so that the web map
applies these very rules.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import islice, product

_KANJI = "[々㐀-鿿]"
_NUMERALS = "〇一二三四五六七八九"
_NUMERAL = f"[{_NUMERALS}十百千]"
_POWERS = {"十": 10, "百": 100, "千": 1000}
_HIRAGANA = {chr(code): chr(code - 0x60) for code in range(ord("ァ"), ord("ヶ") + 1)}
# The first of each group stands for the others.
_ALIKE = (
    "あぁ いぃゐ うぅ えぇゑ おぉ やゃ ゆゅ よょ わゎ つっ けゖゕが の之乃 じぢ ずづ -‐‑‒–—―−─━ー "
    "沢澤 島嶋嶌 崎﨑碕嵜 高髙 竜龍 辺邊邉 浜濱濵 館舘 富冨 吉𠮷 淵渕 桧檜 曽曾 国國 広廣 桜櫻 "
    "条條 瀬瀨 徳德 恵惠 斉斎齊齋 真眞 万萬 栄榮 寿壽 蔵藏 豊豐 円圓 滝瀧 岳嶽 峰峯 薮藪 篭籠 "
    "釜竈 柳栁 桑桒 土𡈽 黒黑 横橫 緑綠 鴬鶯 芦蘆 槙槇 曳曵 駅驛 学學 会會 関關 宝寶 与與 来來"
)
_SAME = {other: group[0] for group in _ALIKE.split() for other in group[1:]}
FOLDED = _SAME | {kana: _SAME.get(plain, plain) for kana, plain in _HIRAGANA.items()}

# Each pattern and what replaces it, in order.
TIDYING = (
    ("[\ufe00-\ufe0f\U000e0100-\U000e01ef\u200b\ufeff]", ""),
    (r"^\s*(日本[、,\s]*)?[〒〶]?\s*[0-9]{3}\s?-?\s?[0-9]{4}(?![0-9])", ""),
    (r"(?<=[0-9])[\s,、.・/一]+(?=[0-9])", "-"),
    (r"[\s,、。・]", ""),
    ("高等学校", "高校"),
    ("(?<=.)大学$", "大"),
)
# Numerals that count something. Those of a name, as in 三国町, stay.
COUNTING = (
    f"{_NUMERAL}+(?=丁|ちようめ|番|号|条|線|地割|字|区|-|の({_NUMERAL}|[0-9])|\\)$)"
    f"|(?<=[-の目番地]){_NUMERAL}+$"
)
# 丁 marks a chōme and 番 a block, where the text says which a number is; a dash may be anything.
NUMBERING = (
    (r"\((?=[0-9]+\)$)", ""),
    (r"(?<=[0-9])(丁目|ちようめ|丁|\)$)[-の]?", "丁"),
    (r"(?<=[0-9])(番地|ばんち(?!よう)|番(?![町丁])|ばん(?!ち))[-の]?", "番"),
    (r"(?<=[0-9])(号|ごう)-?", "号"),
    (r"(?<=[0-9])の(?=[0-9])", "-"),
    (r"(?<=[0-9])あざ", "字"),
    (r"大字|小字|(?<![0-9])字|第(?=[0-9]+地割)", ""),
    (r"(?<![0-9])0+(?=[0-9])", ""),
    (r"-+", "-"),
    (f"(?<={_KANJI})[けのつ](?={_KANJI})", ""),
)
# Where a name has a number, the word that says what it counts. People type a dash for it.
_COUNTED = re.compile(r"(?<=[0-9])(条通り?|番[町丁]|の町|町目|地割|[丁条線区号部字番])")
_ONE_NUMBER = re.compile("(.?百)?([^一十]?十)?[^十]?")
_MOST_FORMS = 64
_TABLE = str.maketrans(FOLDED)


def folded(text: str) -> str:
    """With one form of each character, and no postcode or spaces."""
    return _replaced(unicodedata.normalize("NFKC", text).lower().translate(_TABLE), TIDYING)


@lru_cache(maxsize=1 << 16)
def spelled(text: str) -> str:
    """Also with one form of each number, and without what comes and goes: 大字, 字, and ヶ between kanji."""
    return _replaced(re.sub(COUNTING, lambda match: str(_number(match[0])), folded(text)), NUMBERING)


def shorthands(name: str) -> list[str]:
    """The keys of a name, as listed first: 里塚一条二丁目 is also 里塚1-2-, and 北一条西二丁目 北1西2-."""
    listed = folded(name)
    forms = [listed]
    for run in re.finditer(f"{_NUMERAL}+", listed):
        # The first numerals may belong to the name, as in 金田一三丁目. A numeral that ends it needs a dash.
        head, tail = listed[: run.start()], listed[run.end() :] or "字"
        starts = [0] if _ONE_NUMBER.fullmatch(run[0]) else range(len(run[0]))
        forms += [f"{head}{run[0][:at]}{_number(run[0][at:])}{tail}" for at in starts]
    keys = dict.fromkeys(map(spelled, forms))
    for key in list(keys):
        parts = _COUNTED.split(key)
        choices = [
            _for_counter(part, parts[place + 1]) if place % 2 else (part,) for place, part in enumerate(parts)
        ]
        keys |= dict.fromkeys(map("".join, islice(product(*choices), _MOST_FORMS)))
    return [key for key in keys if key]


def _for_counter(counter: str, following: str) -> tuple[str, ...]:
    shorter = {"条通": ("条",), "条通り": ("条通", "条"), "番町": ("番",), "番丁": ("番町",)}.get(counter, ())
    return (counter, "-", *shorter, *([""] if re.match("[東西南北]", following) else []))


def for_the_browser() -> dict[str, object]:
    return {"folded": FOLDED, "tidying": TIDYING, "counting": COUNTING, "numbering": NUMBERING}


def _replaced(text: str, rules: tuple[tuple[str, str], ...]) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text)
    return text


def _number(numerals: str) -> int:
    """二十三 and 二三 are both 23."""
    total = digits = 0
    for numeral in numerals:
        if numeral in _POWERS:
            total, digits = total + (digits or 1) * _POWERS[numeral], 0
        else:
            digits = 10 * digits + _NUMERALS.index(numeral)
    return total + digits
