"""What people type into a table besides its values: dittos, totals, notes, and the marks on headings."""

import re
from functools import lru_cache

from liqmap.base.typed_values import tidy

_DITTO = re.compile(
    r"\(?(〃|々|仝|ゝ|ヽ|[\"”“]|′′|''|//|↑|↓|[同仝]\s*[上前]?|上と同じ|上に同じ|同じ|ditto|do\.)\)?", re.I
)
_SUM = re.compile(
    r"(^|\s|\d|全体?|の|[都道府県市区町村域])[(【<]?([合小総集累]?\s*計|総\s*数)[)】>]?\s*:?$"
    r"|^((sub|grand )?totals?|sum)\.?:?$",
    re.IGNORECASE,
)
_STATISTIC = re.compile(
    r"(^|\s|\d|全体?|の)(計|平\s*均|最\s*[大小]|中央|標準偏差|[件個本]\s*数)(N?値)?\s*:?$"
    r"|^(average|mean|max|min)\.?:?$",
    re.IGNORECASE,
)
FOOTNOTE = re.compile(
    r"[※*#]|\(?(注(?![^\s\d:).意記釈])|備考|凡例|出典|以上$|以下余白|掘り?止|掘進(完|終)了|孔底|notes?\b|source\b)",
    re.I,
)
BULLET = re.compile("[・●■◆☆★]")
_NUMBERING = re.compile(r"^\s*([①-⑳㉑-㉟❶-❿⑴-⒛]|[(（]?\d{1,2}[)）.．:：、_]\s*(?=\D))")
_STAR = re.compile(
    r"[(\[【<]?[※*]?(必須|任意)(項目|入力)?[)\]】>]?|\((required|optional)\)|※.*?(?=\(|$)|\*\d?|[★☆◎●]"
)


@lru_cache(maxsize=20_000)  # cells repeat, and every one is asked
def is_ditto(text: str) -> bool:
    return bool(_DITTO.fullmatch(text))


def says_sum(text: str) -> bool:
    return bool(_SUM.search(text))


@lru_cache(maxsize=20_000)
def says_statistic(text: str) -> bool:
    """A sum, a mean or the like. In a list of places, 中央 is a town and no median."""
    return says_sum(text) or bool(_STATISTIC.search(text))


def unmarked(heading: str) -> str:
    """Tidy and in lower case, less its number and its star: ①孔名※必須 is 孔名."""
    text = tidy(_NUMBERING.sub("", heading[:200])).lower()
    return _STAR.sub("", text.lstrip("※")).strip()
