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
from liqmap.inputs.tables.columns import STACKED, all_headed, as_text, plain, spellings
from liqmap.mapping.places.town import OTHER_DISASTER, SHELTER, SITE, WELFARE

UNCLEAR = "unclear"

_QUAKE = "地震(?!火災|による|に伴う)|震災|quake|^[地震]$"
_OTHERS = (
    "洪水|水害|津波|高潮|土砂|[崖山]崩れ|がけ崩れ|土石流|地[す滑]べ?り|火事|火災|内水|浸水|氾濫|"
    "火山|噴火|台風|大雨|豪雨|原子力|flood|tsunami|surge|landslide|fire|volcan|typhoon|storm|^[洪津]$"
)
_EXCEPTED = (
    r"(時|の[際時]|発生時|の場合)?[はをにの:]*[^、。,;]{0,6}?"
    r"(除[くき外]|以外|不[可適]|対象外|[非未]対応|ない|ません|[×✕✖])"
)
_NOT_FOR_QUAKES = re.compile(
    rf"({_QUAKE})([・、,及び]+({_OTHERS}))*(?![^、。,;]{{0,6}}({_OTHERS}|[○〇◯])){_EXCEPTED}"
    r"|(except|excluding|not|non|other than)\W(\w+ ){0,3}earthquake|耐震性?[はが]?(なし|無|不足)|未耐震"
)
_ONLY_FOR_OTHERS = re.compile(rf"({_OTHERS})[^、。,;]{{0,4}}(のみ|専用|に限|に開設)|({_OTHERS})s? only")
_FOR_ALL_DISASTERS = re.compile(rf"全て|すべて|全災害|全般|\ball\b|({_OTHERS}){_EXCEPTED}")
_CLOSED = re.compile(
    r"閉鎖|廃止|休止|指定(解除|取消)|(開設|指定|完成)予定|^旧避難|\bclosed\b|"
    r"(^(現在)?|(工事|改修|建て?替|解体|老朽|当面).{0,8})([使利]用|避難|開設)は?(不可|停止|中止|できません|できない)"
)
# A heading under which a mark or a disaster's name means no. 可・不可 offers both.
_UNFIT = re.compile("できない|使えない|適さない|対象外|(?<![可適])不[可適]|unsuitable|unusable|unavailable")
_HOW_TO_MARK = re.compile(r"\([^)]*([○〇◯]|[可適]/?不[可適]).*")  # in a heading: 地震(○:可 ×:不可)
_YES = re.compile(
    r"(1(\.0+)?|[○◯〇◎●⚪⭕可有適レ✓✔☑]\ufe0f?|あり|有り|対象|対応|該当|指定|はい|([使利]用|開設)可|true|yes|y|ok)能?"
    # In brackets, only which part of the place serves, or for how many.
    r"(\((?!.*(不[可適]|除|以外|未|ない|要|工事|[×✕?])).*([階館室舎庭場]|屋[内外上]|グラ|\d[f人名)]).*|[※*]\d?)?"
)
_NO = re.compile(
    r"-?0(\.0+)?|-1|[-×x✕✖✗☓❌ー―‐−/無否]\ufe0f?|.{0,2}不[可適].*|なし|無し|対象外|非該当|いいえ|false|no|n|ng"
)

_WELFARE = re.compile(r"福祉(?![課部局])|要配慮|要援護|[二2]次避難|welfare|special needs")
_NAMED_AS_WELFARE = re.compile(
    r"福祉避難(所|施設)(?!.{0,6}(併設|兼|含む|除く|以外|ではな|あり))|\(福祉\)|welfare shelter"
)
_FOR_SOME_ONLY = re.compile(
    "要配慮|要支援|要援護|配慮を要|介護|高齢|障[害が碍]|妊|乳幼児|利用者|入所|通所|在校|在園|医療|特定|elderly|disab|special"
)
_SAID_FOR_SOME_ONLY = re.compile(
    rf"({_FOR_SOME_ONLY.pattern})[^、。,;]{{0,8}}?"
    r"(のみ|専?用|に限る?|限定|向け|が対象| only)($|[、。,;)]|の?(施設|避難|受))"
)
_CARE_HOME = re.compile(
    "老人ホーム|特養|老健|養護老人|老人保健|介護|デイサービス|グループホーム|ケアハウス|"
    "(高齢者|障[害が碍]い?者|要配慮者).{0,4}施設|(nursing|care) home"
)
_NO_REFUGE = re.compile("帰宅困難|一時滞在|(ペット|母子)(専用)?避難|クーリング|暑熱|cooling")
_OTHER_LIST = re.compile(rf"公共施設|(?<![a-z])aed(?![a-z])|給水|{_CARE_HOME.pattern}")
_KEY = r"[※*★☆●◎■◆]\d?"
_LEGEND = re.compile(rf"({_KEY})(?:印|付き)?(?:の施設)?[\sは:=…、]*([^※*★☆●◎■◆○〇×△]+)")
_FOR_ALL = re.compile("一般|全て|すべて|誰でも|どなた|含む|住民(?![のでに])|every|general")
_SITE = re.compile(
    r"避難場所|避難地|集合場所|一時避難|広域避難(?!所)|避難(ビル|タワー)|(?<![a-z])(site|area)s?(?![a-z])"
)
_SHELTER = re.compile(r"(?<!一時)避難(所|施設)|収容|^一般$|shelter|evacuation cent")
_WELFARE_ID = re.compile(r"e\d{10}12\d")  # general shelters end in 11x: inferred from GSI's lists

# The columns that may bear on a verdict: their headings, and words that rule a heading out.
_OF_A_NUMBER = "収容|数|人員|面積|想定|震度(?!\\d)|区域|到達|高さ|深|capacity|height|depth"
_COLUMNS = {
    "id": ("共通id commonid", ""),
    "takes": ("受け?入れ?対象.* (利用)?対象者 eligib.*", ""),
    "welfare": (
        "(指定)?福祉(避難所.*)? 要(配慮|援護)者(専用|のみ) welfare.*",
        f"名|住所|受入|{_OF_A_NUMBER}",
    ),
    "closed": ("(廃止|休止|閉鎖|指定の?(解除|取消し?))(済み?|フラグ|(年月)?日)? closed", ""),
    "usable": ("([使利]用|開設)の?可否 耐震(性|化)?(の?有無)?", f"{_QUAKE}|{_OTHERS}|ペット|トイレ|車"),
    "room": (f".*({_QUAKE}).*((収容|受入).*[数員]|capacity)", "屋[内外]"),
    "shelter": ("(指定)?(一般)?避難所(との重複)? .*(duplicat|overlap).* (designated)?shelter", ""),
    "site": ("(指定)?(緊急)?避難場所", ""),
    "marks": (f".*({_QUAKE}|{_OTHERS}).* p2000[789] p2001[01]", _OF_A_NUMBER),
    "any_disaster": ("p20012", ""),
    "disasters": (".*(災害|異常な?現象).* .*(disaster|hazard).*", _OF_A_NUMBER),
    "category": (
        ".*(種別|区分|種類|分類|類型|ジャンル|カテゴリー?)名?\\d* "
        ".*(kind|type|category|genre)\\d* p20004 対象",
        "",
    ),
    "remarks": (
        "(備考|摘要|注意事項|特記事項|(開設|指定|[使利]用)?状況|状態|その他.*)\\d* "
        "(remark|note|comment|status)s?\\d*",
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
    """`verdict`, `evidence` and whether it `is_assumed`, under the table's index.

    A place that is a site and a shelter comes twice.
    """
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
    legend = [Cell(*entry) for caption in captions for entry in _LEGEND.findall(caption.text)]
    ticked = {c for c in columns[SITE] + columns[SHELTER] if any(texts[c]) and "重複" not in c}
    rows: list[Row] = []
    for place, (number, name) in enumerate(names.items()):
        row = {role: [Cell(c, texts[c][place]) for c in own] for role, own in columns.items()}
        row["kinds"] = [cell for cell in row["category"] if cell.heading in kinds and cell.text]
        row["context"] = [*reversed(captions[: bisect_right(starts, int(str(number)))]), *of_file]
        row["name"] = [Cell("", tidy(name).lower())]
        keys = re.findall(_KEY, " ".join(c.text for c in row["name"] + row["quake"] + row["remarks"]))
        row["remarks"] += [entry for entry in legend if entry.heading in keys]
        row["unticked"] = [cell for cell in row[SITE] + row[SHELTER] if cell.heading in ticked]
        rows.append(row)
    marks_shelters = any(c.text for row in rows if _kinds(row)[0] == [SHELTER] for c in row["quake"])
    found = [
        (number, verdict, str(evidence), _is_assumed(row, verdict))
        for number, row in zip(table.index, rows, strict=True)
        for verdict, evidence in _judged(row, marks_shelters)
    ]
    return pd.DataFrame(found, columns=["number", "verdict", "evidence", "is_assumed"]).set_index("number")


def _columns(table: pd.DataFrame) -> dict[str, list[str]]:
    """Each column serves the first role that it fits."""
    columns: dict[str, list[str]] = {}
    for role, (pattern, unless) in _COLUMNS.items():
        taken = {column for own in columns.values() for column in own}
        columns[role] = [column for column in all_headed(table, pattern, unless) if column not in taken]
    named = [*columns["marks"], *columns["disasters"]]
    columns["unfit"] = [c for c in named if _UNFIT.search(re.sub("[/・]", "", spellings(c)[2]))]
    columns["disasters"] = [c for c in columns["disasters"] if c not in columns["unfit"]]
    marks = [c for c in columns.pop("marks") if c not in columns["unfit"]]
    own = {
        c: _HOW_TO_MARK.sub("", next(filter(_is_mark_heading, map(plain, [*reversed(c.split(STACKED)), c]))))
        for c in marks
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
    elif refusal := _out_of_use(row) or _against_earthquakes(row, kinds == [SHELTER] and not marks_shelters):
        yield refusal
    elif doubt := _doubt(row, kinds, evidence):
        yield UNCLEAR, doubt
    else:
        mark = next((cell for cell in row["quake"] if cell.is_yes), None)
        is_by_disaster = bool(row["quake"] or row["others"])  # as only sites are designated
        for kind in kinds or [SITE if is_by_disaster else SHELTER]:
            yield kind, evidence if evidence.heading or not mark else mark


def _is_assumed(row: Row, verdict: str) -> bool:
    """Offered only because the user gave the list as one of shelters. Sites are designated by disaster."""
    if verdict not in (SHELTER, SITE) or any(cell.is_yes for cell in row["quake"] + row["any_disaster"]):
        return False
    if any(cell.text for cell in row["disasters"] + row["id"]):
        return False
    if any(_serves(cell.text) for cell in row["category"] + row["context"]):
        return False
    return SHELTER not in _kinds(row)[0]


def _doubt(row: Row, kinds: list[str], evidence: Cell) -> Cell | None:
    """What suggests that a place is not for every resident, where its own row does not say that it is."""
    if any(cell.text for cell in row["id"]) or any(_FOR_ALL.search(cell.text) for cell in row["takes"]):
        return None
    named = [*row["takes"], *row["category"], evidence]
    found = [c for c in named if _NO_REFUGE.search(c.text) and len(re.findall("避難|滞在", c.text)) < 2]
    if not kinds:
        found += [c for c in row["context"] if _NO_REFUGE.search(c.text) or _OTHER_LIST.search(c.text)]
    if not evidence.heading and kinds != [SITE]:
        found += [cell for cell in row["name"] + row["category"] if _CARE_HOME.search(cell.text)]
        found += [c for c in row["category"] if c.heading == "対象" and _FOR_SOME_ONLY.search(c.text)]
    if not evidence.heading:
        # A list of one kind may tick those that are the other kind too.
        listed = kinds or [SITE] * bool(row["quake"] or row["others"])
        found += [c for c in row["unticked"] if not listed or c in row[listed[0]]]
    return next(iter(found), None)


def _restriction(row: Row) -> Cell | None:
    """What says that a place takes only people who need care."""
    found = [
        *(cell for cell in row["id"] if _WELFARE_ID.fullmatch(cell.text)),
        *(cell for cell in row["category"] if _WELFARE.search(cell.text)),
        *(cell for cell in row["welfare"] if cell.text and not cell.is_no),
        *(c for c in row["takes"] if _FOR_SOME_ONLY.search(c.text) and not _FOR_ALL.search(c.text)),
        *(c for c in row["remarks"] if _SAID_FOR_SOME_ONLY.search(c.text) and not _FOR_ALL.search(c.text)),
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


def _out_of_use(row: Row) -> tuple[str, Cell] | None:
    """What rules a place out, whatever its marks say."""
    for cell in row["remarks"] + row["name"]:
        is_for_others = _ONLY_FOR_OTHERS.search(cell.text) and not re.search(_QUAKE, cell.text)
        if _NOT_FOR_QUAKES.search(cell.text) or _CLOSED.search(cell.text) or is_for_others:
            return OTHER_DISASTER, cell
    found = [
        *(cell for cell in row["category"] if _CLOSED.search(cell.text)),
        *(cell for cell in row["closed"] if cell.text and not cell.is_no),
        *(cell for cell in row["usable"] + row["room"] if cell.is_no or cell.text.startswith("未")),
    ]
    for cell in row["unfit"]:
        heading = plain(cell.heading)
        if re.search(_QUAKE, heading):  # a × too may be the tick
            found += [cell] * (plain(cell.text) not in ("", "-", "0"))
        elif not re.search(_OTHERS, heading) and re.search(f"{_QUAKE}|全て|すべて", cell.text):
            found.append(cell)
    return (OTHER_DISASTER, found[0]) if found else None


def _against_earthquakes(row: Row, may_be_unmarked: bool) -> tuple[str, Cell] | None:
    """A shelter is not designated by disaster, so in some lists its marks are all blank."""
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
