"""Shelters and evacuation sites: GSI's lists, 国土数値情報 P20, or a town's own open data."""

import re
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd
import shapely

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.base.grid import Bounds
from liqmap.inputs.layers import vectors
from liqmap.inputs.places.columns import headed, plain, texts
from liqmap.mapping.places.town import OTHER_DISASTER, SHELTER, SITE, WELFARE

_NAME = "施設場所名 名称 施設名称? 避難場?所名称? p20002 name (?!都道府県|市区?町村).*(名称?|name)"
_EARTHQUAKE = "(?!.*(受入|収容|人数|津波)).*地震.* p20007 earthquake"
_ANY_DISASTER = "p20012"
_OTHER_DISASTERS = "洪水|水害|津波|高潮|土砂|崖崩れ|火事|火災|内水|火山|p2000[89]|p2001[01]"
_YES = r"(1(\.0+)?|[○◯〇◎●△可有適✓✔]|あり|対象|該当|true|yes|y)(\(.*|能)?"
_NO = r"|-?0(\.0+)?|-1|[-×x✕✖ー―無否]|不[可適].*|なし|対象外|false|no|n"
_FOR_SOME_ONLY = "要配慮|要支援|要援護|介護|高齢|障[害が]|妊|乳幼児|利用者|入所|通所|在校|医療"
_PUBLISHERS = {"施設場所名": "gsi_shelters", "p20002": "mlit"}  # by a heading that only they use
_MOST_NAMED = 5


def read_shelters(path: Path, within: Bounds, report: Report) -> pd.DataFrame:
    """`name`, `kana`, `address`, `city`, `kind`, `publisher`, `lon` and `lat` of each that lies `within`."""
    if not (frames := [_rows(layer, report) for layer in vectors.read_layers(path, report)]):
        raise InputError("no_shelter_positions", path=path)
    rows = pd.concat(frames, ignore_index=True)
    inside = rows["lon"].between(*within[0::2]) & rows["lat"].between(*within[1::2])
    if not inside.any():
        raise InputError("places_miss_area", path=path)
    # In a prefecture's list most lie outside. In the town's own, one that does is a slip.
    if 0.5 < inside.mean() < 1:
        report(Finding(path.name, None, "warning", "shelters_outside", _listed(rows.loc[~inside, "name"])))
    counts = {
        kind: int((rows.loc[inside, "kind"] == kind).sum())
        for kind in (SHELTER, SITE, WELFARE, OTHER_DISASTER)
    }
    report(Finding(path.name, None, "info", "shelters_read", counts))
    return rows[inside]


def _listed(names: pd.Series) -> dict[str, object]:
    shown = [*names[:_MOST_NAMED], "…"] if len(names) > _MOST_NAMED else names
    return {"count": len(names), "names": ", ".join(shown)}


def _rows(layer: vectors.VectorLayer, report: Report) -> pd.DataFrame:
    table, headings = pd.DataFrame(layer.features[layer.columns]), set(map(plain, layer.columns))
    if not headed(table, _NAME):
        raise InputError("no_shelter_names", path=layer.label, columns=", ".join(layer.columns))
    points, names = shapely.centroid(layer.features.geometry.to_numpy()), texts(table, _NAME)
    if unnamed := int((names == "").sum()):
        report(Finding(layer.label, None, "warning", "shelters_unnamed", {"count": unnamed}))
    if (unclear := ~texts(table, _EARTHQUAKE).map(plain).str.fullmatch(f"{_YES}|{_NO}")).any():
        report(Finding(layer.label, None, "warning", "shelter_mark_unknown", _listed(names[unclear])))
    rows = pd.DataFrame(
        {
            "name": names,
            "kana": texts(table, "(名称)?(カナ|かな|よみ|ふりがな|フリガナ) kana"),
            "address": texts(table, "住所 所在地(連結表記)? p20003 address"),
            "city": texts(table, "都道府県名及び市町村名 市区?町村名 地方公共団体名"),
            "kind": _kinds(table, f"{PurePosixPath(layer.label).name} {layer.name}".lower()),
            "publisher": next((name for own, name in _PUBLISHERS.items() if own in headings), ""),
            "lon": shapely.get_x(points),
            "lat": shapely.get_y(points),
        }
    )
    is_both = _is_marked(table, "指定避難所(との重複)?") & (rows["kind"] == SITE)
    return pd.concat([rows, rows[is_both].assign(kind=SHELTER)]).query("name != ''")


def _is_marked(table: pd.DataFrame, heading: str) -> pd.Series:
    return texts(table, heading).map(plain).str.fullmatch(_YES).astype(bool)


def _kinds(table: pd.DataFrame, layer_name: str) -> pd.Series:
    stated = texts(table, "(施設|避難所)?の?(種別|区分|種類|分類) p20004 kind type")
    says_shelter = stated.str.contains("避難所|避難施設|shelter", case=False)
    headings = [plain(column) for column in table.columns]
    of_others = [heading for heading in headings if re.search(_OTHER_DISASTERS, heading)]
    has_marks = bool(of_others) or any(re.fullmatch(_EARTHQUAKE.replace(" ", "|"), h) for h in headings)

    # A shelter is not designated by disaster, so its marks may all be blank. A site needs the mark.
    is_unmarked = texts(table, _EARTHQUAKE) == ""
    for heading in of_others:
        is_unmarked &= ~_is_marked(table, re.escape(heading))
    is_for_earthquakes = _is_marked(table, _EARTHQUAKE) | _is_marked(table, _ANY_DISASTER)
    is_for_earthquakes |= (says_shelter & is_unmarked) | (not has_marks)
    in_words = stated + texts(table, "(対象|対応)(とす)?る?(災害|異常.*) 災害(種別|の種類|区分)") + layer_name
    is_for_earthquakes &= ~in_words.str.contains(_OTHER_DISASTERS) | in_words.str.contains("地震")

    is_site = stated.str.contains("場所|避難地|site", case=False)
    is_site |= has_marks or bool(re.search("避難場所|site", layer_name))
    conditions = [_is_welfare(table, stated, layer_name), ~is_for_earthquakes, says_shelter, is_site]
    kinds = np.select(conditions, [WELFARE, OTHER_DISASTER, SHELTER, SITE], SHELTER)
    return pd.Series(kinds, table.index, object)


def _is_welfare(table: pd.DataFrame, stated_kind: pd.Series, layer_name: str) -> pd.Series:
    """Whether each takes only people who need care."""
    takes = texts(table, "受入対象者?")
    return (
        stated_kind.str.contains("福祉|welfare", case=False)
        | _is_marked(table, "(指定)?福祉避難所.*")
        | (takes.str.contains(_FOR_SOME_ONLY) & ~takes.str.contains("一般|住民"))
        | ("福祉" in layer_name)
    )
