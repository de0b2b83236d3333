"""Whether a place in a list is open to everyone and serves in an earthquake, and what says so.

A row's own cells outrank the subheading above it, which outranks the title, and then the file's name.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

import pandas as pd

from liqmap.base.typed_values import tidy
from liqmap.inputs.layers.vectors import VectorLayer
from liqmap.inputs.tables.columns import STACKED, all_headed, as_text, plain
from liqmap.mapping.places.town import OTHER_DISASTER, SHELTER, SITE, WELFARE

UNCLEAR = "unclear"

_QUAKE = "地震(?!火災|による|に伴う)|震災|quake"
_OTHERS = (
    "洪水|水害|津波|高潮|土砂|[崖山]崩れ|がけ崩れ|土石流|地[す滑]べ?り|火事|火災|内水|浸水|氾濫|"
    "火山|噴火|台風|大雨|豪雨|原子力|flood|tsunami|surge|landslide|fire|volcan|typhoon|storm"
)
_EXCEPTED = (
    r"(時|の[際時]|発生時|の場合)?[はをにの:]*[^、。,;]{0,6}?"
    r"(除[くき外]|以外|不[可適]|対象外|[非未]対応|ない|ません|[×✕✖])"
)
_NOT_FOR_QUAKES = re.compile(
    rf"({_QUAKE})([・、,及び]+({_OTHERS}))*(?![^、。,;]{{0,6}}({_OTHERS}|[○〇◯])){_EXCEPTED}"
    r"|(except|excluding|not|non|other than)\W(\w+ ){0,3}earthquake|耐震性?[はが]?(なし|無|不足)|未耐震"
)
_ONLY_FOR_OTHERS = re.compile(rf"({_OTHERS})[^、。,;]{{0,4}}(のみ|専用|に限)|({_OTHERS})s? only")
_FOR_ALL_DISASTERS = re.compile(rf"全て|すべて|全災害|全般|\ball\b|({_OTHERS}){_EXCEPTED}")
_CLOSED = re.compile(r"閉鎖|廃止|休止|指定(解除|取消)|^(現在)?[使利]用(不可|停止|できません)|\bclosed\b")
_YES = re.compile(
    r"(1(\.0+)?|[○◯〇◎●⚪⭕可有適レ✓✔☑]\ufe0f?|あり|有り|対象|対応|該当|指定|はい|([使利]用|開設)可|true|yes|y|ok)能?"
    r"(\((?!.*(不[可適]|除|以外|未|ない|[×✕?])).*|[※*]\d?)?"
)
_NO = re.compile(
    r"-?0(\.0+)?|-1|[-×x✕✖✗☓❌ー―‐−/無否]\ufe0f?|.{0,2}不[可適].*|なし|無し|対象外|非該当|いいえ|false|no|n|ng"
)

_WELFARE = re.compile(r"福祉(?![課部局])|要配慮|要援護|[二2]次避難|welfare|special needs")
_NAMED_AS_WELFARE = re.compile(
    r"福祉避難(所|施設)(?!.{0,6}(併設|兼|含む|除く|以外|ではな|あり))|welfare shelter"
)
_FOR_SOME_ONLY = re.compile(
    "要配慮|要支援|要援護|配慮を要|介護|高齢|障[害が碍]|妊|乳幼児|利用者|入所|通所|在校|在園|医療|特定|elderly|disab|special"
)
_FOR_ALL = re.compile("一般|全て|すべて|誰でも|どなた|含む|住民(?![のでに])|every|general")
_SITE = re.compile(
    r"避難場所|避難地|集合場所|一時避難|広域避難(?!所)|避難(ビル|タワー)|(?<![a-z])(site|area)s?(?![a-z])"
)
_SHELTER = re.compile(r"(?<!一時)避難(所|施設)|収容|^一般$|shelter|evacuation cent")
_WELFARE_ID = re.compile(r"e\d{10}12\d")  # general shelters end in 11x: inferred from GSI's lists

# The columns that may bear on a verdict: their headings, and words that rule a heading out.
_OF_A_NUMBER = "受入|収容|人数|人員|面積|想定|震度|区域|到達|高さ|深|capacity|height|depth"
_COLUMNS = {
    "id": ("共通id commonid", ""),
    "takes": ("受け?入れ?対象.* (利用)?対象者 eligib.*", ""),
    "welfare": ("(指定)?福祉(避難所.*)? welfare.*", f"名|住所|{_OF_A_NUMBER}"),
    "shelter": ("(指定)?(一般)?避難所(との重複)? .*(duplicat|overlap).* (designated)?shelter", ""),
    "site": ("(指定)?(緊急)?避難場所", ""),
    "marks": (f".*({_QUAKE}|{_OTHERS}).* p2000[789] p2001[01]", _OF_A_NUMBER),
    "any_disaster": ("p20012", ""),
    "disasters": (".*(災害|異常な?現象).* .*(disaster|hazard).*", _OF_A_NUMBER),
    "category": (
        ".*(種別|区分|種類|分類|類型|ジャンル|カテゴリー?)名?\\d* .*(kind|type|category|genre)\\d* p20004",
        "",
    ),
    "remarks": (
        "(備考|摘要|注意事項|特記事項|状況|状態|その他.*)\\d* (remark|note|comment|status)s?\\d*",
        "",
    ),
}


class Cell(NamedTuple):
    heading: str
    text: str  # tidy, and in lower case

    @property
    def is_yes(self) -> bool:
        return bool(_YES.fullmatch(plain(self.text)))

    @property
    def is_no(self) -> bool:
        return bool(_NO.fullmatch(plain(self.text)))

    def __str__(self) -> str:
        return f"{self.heading.strip()} = “{self.text[:40]}”" if self.heading else f"“{self.text[:40]}”"


Row = dict[str, list[Cell]]  # by what the cells speak of


def verdicts(table: pd.DataFrame, names: pd.Series, layer: VectorLayer) -> pd.DataFrame:
    """`verdict` and `evidence`, under the table's index: twice for a place that is a site and a shelter."""
    columns = _columns(table)
    cells = {c: as_text(table[c]).map(tidy).astype(str).str.lower() for own in columns.values() for c in own}
    # Only a column that names a kind of refuge somewhere says what each row is. P20 lists nothing else.
    kinds = [
        c for c in columns["category"] if plain(c) != "p20004" and any(map(_kinds_in, cells[c].unique()))
    ]
    for column in kinds if len(kinds) == 1 else []:  # merged cells are saved to CSV as blanks
        cells[column] = cells[column].where(cells[column] != "").ffill().fillna("")
    texts = {column: own.tolist() for column, own in cells.items()}
    starts = [start for start, _ in layer.captions]
    of_file = [Cell("", tidy(text).lower()) for text in (layer.name, PurePosixPath(layer.label).name)]
    captions = [Cell("", tidy(text).lower()) for _, text in layer.captions]
    rows: list[Row] = []
    for place, (number, name) in enumerate(names.items()):
        row = {role: [Cell(c, texts[c][place]) for c in own] for role, own in columns.items()}
        row["kinds"] = [cell for cell in row["category"] if cell.heading in kinds and cell.text]
        row["context"] = [*reversed(captions[: bisect_right(starts, int(str(number)))]), *of_file]
        rows.append(row | {"name": [Cell("", tidy(name).lower())]})
    marks_shelters = any(c.text for row in rows if _kinds(row)[0] == [SHELTER] for c in row["quake"])
    found = [
        (number, verdict, str(evidence))
        for number, row in zip(table.index, rows, strict=True)
        for verdict, evidence in _judged(row, marks_shelters)
    ]
    return pd.DataFrame(found, columns=["number", "verdict", "evidence"]).set_index("number")


def _columns(table: pd.DataFrame) -> dict[str, list[str]]:
    """Each column serves the first role that it fits."""
    columns: dict[str, list[str]] = {}
    for role, (pattern, unless) in _COLUMNS.items():
        taken = {column for own in columns.values() for column in own}
        columns[role] = [column for column in all_headed(table, pattern, unless) if column not in taken]
    marks = columns.pop("marks")
    own = {
        c: next(p for p in map(plain, [*reversed(c.split(STACKED)), c]) if _is_mark_heading(p)) for c in marks
    }
    quake = [c for c in marks if own[c] == "p20007" or _serves(own[c])]
    # Beside a column for earthquakes alone, 地震・津波 is about the tsunami.
    quake = [c for c in quake if not re.search(_OTHERS, own[c])] or quake
    return columns | {"quake": quake, "others": [c for c in marks if c not in quake]}


def _is_mark_heading(text: str) -> bool:
    return bool(re.search(f"{_QUAKE}|{_OTHERS}|p200", text))


def _serves(text: str) -> bool | None:
    """Whether words about disasters take in earthquakes. None if they name no disaster."""
    if _NOT_FOR_QUAKES.search(text):
        return False
    if re.search(_QUAKE, text):
        return True
    return bool(re.search(f"({_OTHERS}){_EXCEPTED}", text)) if re.search(_OTHERS, text) else None


def _kinds_in(text: str) -> list[str]:
    if _WELFARE.search(text):
        return [WELFARE]
    return [kind for kind, words in ((SITE, _SITE), (SHELTER, _SHELTER)) if words.search(text)]


def _judged(row: Row, marks_shelters: bool) -> Iterator[tuple[str, Cell]]:
    kinds, evidence = _kinds(row)
    if restricted := _restriction(row):
        yield WELFARE, restricted
    elif kinds in ([WELFARE], [UNCLEAR]):
        yield kinds[0], evidence
    elif refusal := _against_earthquakes(row, kinds == [SHELTER] and not marks_shelters):
        yield refusal
    else:
        mark = next((cell for cell in row["quake"] if cell.is_yes), None)
        is_by_disaster = bool(row["quake"] or row["others"])  # as only sites are designated
        for kind in kinds or [SITE if is_by_disaster else SHELTER]:
            yield kind, evidence if evidence.heading or not mark else mark


def _restriction(row: Row) -> Cell | None:
    """What says that a place takes only people who need care."""
    found = [
        *(cell for cell in row["id"] if _WELFARE_ID.fullmatch(cell.text)),
        *(cell for cell in row["category"] if _WELFARE.search(cell.text)),
        *(cell for cell in row["welfare"] if cell.text and not cell.is_no),
        *(c for c in row["takes"] if _FOR_SOME_ONLY.search(c.text) and not _FOR_ALL.search(c.text)),
    ]
    if not any(cell.text for cell in row["id"]):  # GSI lists a place that is both twice, once as each
        found += [cell for cell in row["name"] + row["remarks"] if _NAMED_AS_WELFARE.search(cell.text)]
    return next(iter(found), None)


def _kinds(row: Row) -> tuple[list[str], Cell]:
    """What kinds of refuge a place is said to be; none if nothing says."""
    stated = [(kinds, cell) for cell in row["category"] if (kinds := _kinds_in(cell.text))]
    flagged = [(kind, cell) for kind in (SITE, SHELTER) for cell in row[kind] if cell.is_yes]
    if not row[SITE] and not stated and flagged and (row["quake"] or row["others"]):
        flagged.insert(0, (SITE, flagged[0][1]))  # a list of sites that says which are shelters too
    if stated or flagged:
        kinds = [*(kind for own, _ in stated for kind in own), *(kind for kind, _ in flagged)]
        return list(dict.fromkeys(kinds)), stated[0][1] if stated else flagged[0][1]
    if row["kinds"] or (row[SITE] and row[SHELTER]):  # such as a water station, in a list of many things
        return [UNCLEAR], (row["kinds"] + row[SHELTER])[0]
    for cell in row["context"]:
        text = re.sub(r"福祉避難所[をは]?(除く|以外|含[むま])", "", cell.text)
        general = _kinds_in(re.sub(r"(指定)?福祉避難(所|施設)|welfare.?shelter|福祉|welfare", "", text))
        if _WELFARE.search(text) and (cell in row["context"][-2:] or _NAMED_AS_WELFARE.search(text)):
            is_told_apart = general and (row["welfare"] or row["takes"] or row["id"])
            if not is_told_apart:
                return [UNCLEAR if general else WELFARE], cell
        if general == [SITE]:
            return general, cell
        if general == [SHELTER]:
            return [] if row["quake"] or row["others"] else general, cell
    return [], row["context"][-1]


def _against_earthquakes(row: Row, may_be_unmarked: bool) -> tuple[str, Cell] | None:
    """A shelter is not designated by disaster, so in some lists its marks are all blank."""
    for cell in row["remarks"] + row["name"]:
        is_for_others = _ONLY_FOR_OTHERS.search(cell.text) and not re.search(_QUAKE, cell.text)
        if _NOT_FOR_QUAKES.search(cell.text) or _CLOSED.search(cell.text) or is_for_others:
            return OTHER_DISASTER, cell
    if any(cell.is_yes for cell in row["any_disaster"]):
        return None
    for cell in row["quake"]:
        if cell.text and not cell.is_yes:
            return OTHER_DISASTER if cell.is_no else UNCLEAR, cell
    in_words = [(cell, _serves(cell.text)) for cell in row["disasters"] + row["category"]]
    if not any(serves for _, serves in in_words):
        for cell, serves in in_words:
            if serves is False:
                return OTHER_DISASTER, cell
    if any(cell.is_yes for cell in row["quake"]) or any(serves for _, serves in in_words):
        return None
    for cell in row["disasters"]:
        if _FOR_ALL_DISASTERS.search(cell.text):
            return None
        if cell.text or not may_be_unmarked:
            return UNCLEAR, cell
    marked = [cell for cell in row["others"] if cell.is_yes]
    if marked or ((row["quake"] or row["others"]) and not may_be_unmarked):
        return OTHER_DISASTER, (row["quake"] + marked + row["others"])[0]
    if re.search(rf"({_OTHERS})(一時|緊急)?避難", row["name"][0].text):
        return OTHER_DISASTER, row["name"][0]
    for cell in row["context"]:
        if (serves := _serves(cell.text)) is not None:
            return None if serves else (OTHER_DISASTER, cell)
    return None
