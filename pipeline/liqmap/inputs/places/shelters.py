"""Shelters and evacuation sites: GSI's lists, 国土数値情報 P20, or a town's own open data."""

from pathlib import Path

import pandas as pd
import shapely

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Level, Report
from liqmap.base.grid import Bounds
from liqmap.inputs.layers import vectors
from liqmap.inputs.places import shelter_evidence
from liqmap.inputs.tables.columns import as_text, headed, plain, texts
from liqmap.mapping.places.town import OTHER_DISASTER, SHELTER, SITE, WELFARE

_NAME = (
    "施設場所名 名称 施設名称? 避難場?所名称? p20002 name (facility|shelter|site)name "
    ".*(施設|避難場?所|場所)等?の?名称? "
    "施設|(指定)?(緊急)?避難(場?所|施設|先)|facility|shelter .*(名称?|name)"
)
_NOT_ITS_NAME = (
    "管理|担当|責任|設置者|所有|代表|団体|都道府県|市区?町村|manager|owner|operator|contact|pref|city"
)
_PUBLISHERS = {"施設場所名": "gsi_shelters", "p20002": "mlit"}  # by a heading that only they use
_MOST_NAMED = 5
# What is told of each verdict, and the kind that it gives.
_TOLD: dict[str, tuple[Level, str, str]] = {
    SHELTER: ("info", "taken_as_shelters", SHELTER),
    SITE: ("info", "taken_as_sites", SITE),
    WELFARE: ("info", "taken_as_welfare", WELFARE),
    OTHER_DISASTER: ("info", "taken_as_other_disaster", OTHER_DISASTER),
    shelter_evidence.UNCLEAR: ("warning", "shelter_mark_unknown", OTHER_DISASTER),
}


def read_shelters(path: Path, within: Bounds, report: Report) -> pd.DataFrame:
    """Of each `within`: `name`, `kana`, `address`, `city`, `kind`, `is_assumed`, `publisher` and position."""
    if not (frames := [_rows(layer, report) for layer in vectors.read_layers(path, report)]):
        raise InputError("no_shelter_positions", path=path)
    rows = pd.concat(frames, ignore_index=True)
    inside = rows["lon"].between(*within[0::2]) & rows["lat"].between(*within[1::2])
    if not inside.any():
        raise InputError("places_miss_area", path=path)
    # In a prefecture's list most lie outside. In the town's own, one that does is a slip.
    if 0.5 < inside.mean() < 1:
        report(Finding(path.name, None, "warning", "shelters_outside", _listed(rows.loc[~inside, "name"])))
    rows = rows[inside]
    for (label, verdict), own in rows.groupby(["label", "verdict"], sort=False):
        level, code, _ = _TOLD[str(verdict)]
        details = _listed(own["name"]) | {"evidence": _few(own["evidence"].drop_duplicates(), "; ")}
        report(Finding(str(label), None, level, code, details))
    for label, own in rows[rows["is_assumed"]].groupby("label", sort=False):
        report(Finding(str(label), None, "warning", "shelters_assumed", _listed(own["name"])))
    rows = rows.assign(kind=rows["verdict"].map({verdict: told[2] for verdict, told in _TOLD.items()}))
    counts = {kind: int((rows["kind"] == kind).sum()) for kind in (SHELTER, SITE, WELFARE, OTHER_DISASTER)}
    report(Finding(path.name, None, "info", "shelters_read", counts))
    return rows.drop(columns=["label", "verdict", "evidence"])


def _few(cells: pd.Series, between: str) -> str:
    return between.join([*cells[:_MOST_NAMED], "…"] if len(cells) > _MOST_NAMED else cells)


def _listed(names: pd.Series) -> dict[str, object]:
    return {"count": len(names), "names": _few(names, ", ")}


def _rows(layer: vectors.VectorLayer, report: Report) -> pd.DataFrame:
    """A place that is both a site and a shelter has a row as each."""
    table, headings = pd.DataFrame(layer.features[layer.columns]), set(map(plain, layer.columns))
    if not (named := headed(table, _NAME, _NOT_ITS_NAME)):
        raise InputError("no_shelter_names", path=layer.label, columns=", ".join(layer.columns))
    points, names = shapely.centroid(layer.features.geometry.to_numpy()), as_text(table[named])
    if unnamed := int((names == "").sum()):
        report(Finding(layer.label, None, "warning", "shelters_unnamed", {"count": unnamed}))
    rows = pd.DataFrame(
        {
            "name": names,
            "kana": texts(table, "(名称)?(カナ|かな|よみ|ふりがな|フリガナ) (name)?kana"),
            "address": texts(table, "住所 所在地(連結表記)? p20003 (full)?address"),
            "city": texts(table, "都道府県名及び市町村名 市区?町村名 地方公共団体名 所在地市区町村 city"),
            "publisher": next((name for own, name in _PUBLISHERS.items() if own in headings), ""),
            "lon": shapely.get_x(points),
            "lat": shapely.get_y(points),
            "label": layer.label,
        }
    )
    verdicts = shelter_evidence.verdicts(table.drop(columns=named), names, layer)
    return rows.join(verdicts).query("name != ''")
