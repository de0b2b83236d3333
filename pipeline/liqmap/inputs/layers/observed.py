"""Where an earthquake did, and did not, liquefy the ground."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, Report
from liqmap.base.typed_values import is_blank, is_stand_in, number_or_nan, tidy
from liqmap.inputs.layers import vectors
from liqmap.inputs.tables.columns import spellings

_YES = re.compile(
    r"y|yes|true|t|liquefied|[○〇◯◎●⭕✓✔o]|はい|(液状化|発生|被害|噴砂)?(あり|有り?)|液状化(した)?|発生"
    r"|(被害)?[大中小](規模)?|軽微|顕著|minor|moderate|severe"
)
_NO = re.compile(
    r"n|no|false|f|none|not liquefied|[×✕✖✗☓❌x]|いいえ|(液状化|発生|被害|噴砂)?(なし|無し?)"
    r"|非液状化|液状化(せず|しない)"
)
_UNKNOWN = re.compile(r"不明|未調査|unknown|\?")
_OUTCOME_COLUMN = re.compile(r"(non?.?)?liq.*|observed|outcome|.*液状化.*|.*噴砂.*|.*有無|判定(結果)?")
_VERDICT_COLUMN = re.compile(
    r"liquefied|liquefaction|observed|outcome|液状化(の?(有無|判定|発生))?|判定(結果)?"
)
_NEGATED_COLUMN = re.compile(r".*(非液状化|液状化(なし|無し|せず))|(no[nt]?.?|un)liq")


class Observed(NamedTuple):
    parts: gpd.GeoDataFrame  # single parts with the number of their `place`, and `liquefied`
    column: str | None  # that said so; with none, all liquefied


def read_observed(path: Path, column: str | None, report: Report) -> Observed:
    frames, used = [], None
    for number, layer in enumerate(vectors.read_layers(path, report)):
        parts = layer.shapes(report, vectors.POINTS, vectors.LINES, vectors.POLYGONS)
        own = _named_column(layer.columns, column, path) if column else _outcome_column(parts, path)
        texts, used = vectors.texts(parts, own), used or own
        outcomes = texts.map({text: _outcome(text, own) if own else True for text in texts.unique()})
        if len(unread := texts[outcomes == ""]):
            raise InputError("bad_outcome", path=path, column=own, text=unread.iloc[0][:20])
        if count := parts.index[outcomes.isna()].nunique():
            report(Finding(layer.label, None, "warning", "outcome_blank", {"count": count, "column": own}))
        known = parts[["geometry"]].assign(place=(number << 32) + parts.index, liquefied=outcomes.to_numpy())
        frames.append(known.dropna(subset="liquefied").astype({"liquefied": bool}))
    if not any(map(len, frames)):
        raise InputError("no_observations", path=path)
    return Observed(pd.concat(frames, ignore_index=True), used)


def _outcome(typed: str, column: str) -> bool | str | None:
    """None for a blank, and "" for what is not understood. Any number above 0 is a grade of damage."""
    text = tidy(typed).lower()
    if _YES.fullmatch(text) or _NO.fullmatch(text):
        is_yes = bool(_YES.fullmatch(text))
    elif is_blank(text) or _UNKNOWN.fullmatch(text) or is_stand_in(number := number_or_nan(text)):
        return None
    elif number >= 0:
        is_yes = number > 0
    else:
        return ""
    return is_yes != bool(_NEGATED_COLUMN.match(tidy(column).lower()))


def _named_column(columns: list[str], name: str, path: Path) -> str:
    if (column := vectors.column_named(columns, name)) is None:
        raise UsageError("no_outcome_column", path=path, column=name, columns=", ".join(columns))
    return column


def _outcome_column(parts: gpd.GeoDataFrame, path: Path) -> str | None:
    """The column that says which places liquefied, for a user who gave no --column."""
    typed = {name: vectors.texts(parts, name).unique() for name in parts.columns if name != "geometry"}
    named = [name for name in typed if any(map(_OUTCOME_COLUMN.fullmatch, spellings(name)))]
    outcomes = {name: {_outcome(text, name) for text in typed[name]} for name in named}
    found = [name for name in named if False in outcomes[name]]
    # Where some places are ticked and the others left blank, a blank is no more liquefied than a "no".
    found = found or [name for name in named if outcomes[name] == {True, None}][:1]
    # So is a column with a yes beside a mark that is not understood, which then stops the command.
    found = found or [name for name in named if {True, ""} <= outcomes[name] and _says_yes(typed[name])][:1]
    if len(found) > 1:
        raise UsageError("which_outcome", path=path, columns=", ".join(found))
    if found:
        return str(found[0])
    # Yes and no under another heading, or codes such as 1 and 2, may well mean that some did not liquefy.
    unclear = [name for name in named if set(typed[name]) == {"1", "2"}]
    unclear += [name for name in typed if _is_yes_or_no(typed[name])]
    unclear += [
        name for name in named if "" in outcomes[name] and _VERDICT_COLUMN.fullmatch(spellings(name)[2])
    ]
    # A column that is there to give the outcome, and gives none or only "no", vouches for no place.
    unclear += [name for name in named if True not in outcomes[name] and _is_of_outcomes(name, typed[name])]
    unclear += [name for name in typed if "被害" in name and any(map(_NO.fullmatch, typed[name]))]
    if unclear:
        raise UsageError("unclear_outcome", path=path, columns=", ".join(dict.fromkeys(unclear)))
    return None


def _is_of_outcomes(column: str, typed: Iterable[str]) -> bool:
    heading = spellings(column)[2]
    is_asked = _VERDICT_COLUMN.fullmatch(heading) or re.fullmatch("(液状化|噴砂).*有無|噴砂", heading)
    return bool(is_asked) or any(re.search("未確認|られない|られず", text) for text in typed)


def _says_yes(typed: Iterable[str]) -> bool:
    return any(_YES.fullmatch(tidy(text).lower()) or text == "1" for text in typed)


def _is_yes_or_no(typed: Iterable[str]) -> bool:
    texts = {tidy(text).lower() for text in typed}
    if texts - {""} == {"0", "1"}:
        return True
    return any(map(_YES.fullmatch, texts)) and any(map(_NO.fullmatch, texts))
