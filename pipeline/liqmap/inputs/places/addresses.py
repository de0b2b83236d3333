"""Addresses with positions, and the readings of their names, in the layouts that they are published in."""

import json
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.base.grid import Bounds
from liqmap.inputs.files import limits
from liqmap.inputs.layers import tables, vectors
from liqmap.inputs.layers.counting import check_count
from liqmap.inputs.layers.packages import LayerFile, layer_files
from liqmap.inputs.layers.vector_formats import SUFFIXES
from liqmap.inputs.places import registry
from liqmap.inputs.places.mesh_statistics import ESTAT_WATER
from liqmap.inputs.tables.columns import as_text, headed, plain, texts
from liqmap.inputs.tables.frames import Frame

_TOWN = "大字町?丁目名 大字町名 oazacho 町丁目?名 町字名? 町名 大字名? town sname moji"
_WHOLE = "住所 所在地(連結表記)? address"
_HEADINGS = {
    "prefecture": "都道府県名? pref(ecture|name)? kenname",
    "city": "市区?町村名? city(name)? gstname",
    "county": "郡名 county",
    "ward": "政令市区名 ward cssname",
    "town": _TOWN,
    "chome": "丁目名? chome",
    "koaza": "小字(通称)?名? koaza",
    "block": "街区符号(地番)? 地番 番地 block blknum",
    "kana": "大字町?(丁目)?名カナ oazachokana (町名|町字)?(カナ|かな|よみ|ふりがな|フリガナ) kana",
    "romaji": "大字町?(丁目)?名(英字|ローマ字) oazachoroma ローマ字 romaji",
    "city_kana": "市区町村名カナ citykana",
    "postcode": "郵便番号 postcode",
}
_is_key = tables.matcher(f"{_TOWN} {_WHOLE} {registry.TOWN_ID}")
# A heading that only its publisher uses.
_PUBLISHERS = {
    "街区符号地番": "isj",
    "大字町丁目区分コード": "isj",
    "町字id": "abr",
    "machiazaid": "abr",
    "lng": "geolonia",
    "大字町丁目名ローマ字": "geolonia",
    "keycode": "estat",
}
_PARTS = re.compile(
    r"(?:〒?\d{3}-?\d{4})?(?P<prefecture>東京都|北海道|(?:京都|大阪)府|\D{1,3}県)?"
    r"(?P<city>\D{1,4}郡\D{1,5}?[町村]|\D{1,6}?市市?(?:\D{1,4}?区)?|\D{1,4}?区)?"
    r"\s*(?P<whole>.*)"
)
_MUNICIPALITY = re.compile(r"[^\d_ ]+[市区町村]$")
_READINGS, _OF_A_READING = ("kana", "romaji", "city_kana"), "カナ|かな|よみ|英字|ローマ字|コード"
_DELETED = "3"  # 位置参照情報's flag for a block that no longer exists


def read_addresses(path: Path, within: Bounds, report: Report) -> pd.DataFrame:
    """A row has the keys of `_HEADINGS`, `publisher`, `lon` and `lat`. A row of readings has no position.

    An address that was typed in one cell has no `town`, but `whole`: all that follows its municipality.
    """
    frames, placed, kept = [], 0, 0
    for label, table in registry.joined(list(_tables(path, report)), _TOWN):
        if (rows := _addresses(label, table)) is None:
            report(Finding(label, None, "warning", "addresses_unknown"))
            continue
        if "lon" in table:
            if lacking := int((~np.isfinite(rows[["lon", "lat"]])).any(axis=1).sum()):
                report(Finding(label, None, "info", "addresses_unplaced", {"count": lacking}))
            placed += len(rows)
            rows = rows[rows["lon"].between(*within[0::2]) & rows["lat"].between(*within[1::2])]
            kept += len(rows)
        frames.append(rows)
    if not frames:
        raise InputError("no_addresses", path=path)
    if placed and not kept:
        raise InputError("places_miss_area", path=path)
    return pd.concat(frames, ignore_index=True)


def _tables(path: Path, report: Report) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table under its label, with `lon` and `lat` if it has positions."""
    with layer_files(path, (*SUFFIXES, *tables.DELIMITED), report) as files:
        check_count(files, path, limits.LAYER_FEATURES)
        shapes: list[LayerFile] = []
        for file in files:
            if tables.is_table(file):
                for frame in tables.read_tables(file, _is_key, report) or [Frame("", pd.DataFrame(), [], [])]:
                    yield file.label, _positioned(frame, file, report)
            elif file.suffix == ".json" and decode(file.head(2000)).lstrip().startswith("["):
                yield file.label, _positioned(Frame("", _records(file), [], []), file, report)
            else:
                shapes.append(file)
        for layer in vectors.layers_in(shapes, path, report):
            points = shapely.point_on_surface(shapely.make_valid(layer.features.geometry.to_numpy()))
            table = pd.DataFrame(layer.features[layer.columns])
            yield layer.label, table.assign(lon=shapely.get_x(points), lat=shapely.get_y(points))


def _records(file: LayerFile) -> pd.DataFrame:
    text = decode(file.load(limits.TABLE_BYTES))
    try:
        return pd.DataFrame([row for row in json.loads(text) if isinstance(row, dict)]).apply(as_text)
    except ValueError:
        raise InputError("layer_cut_short", path=file.shown) from None


def _positioned(frame: Frame, file: LayerFile, report: Report) -> pd.DataFrame:
    table = frame.cells.reset_index(drop=True)
    if (found := tables.positions_in(frame, file, report)) is None:
        return table.drop(columns="lon", errors="ignore")
    # In Japan the longitude is the larger, whichever column it was typed in.
    return table.assign(lon=found[0].max(axis=1), lat=found[0].min(axis=1))


def _addresses(label: str, table: pd.DataFrame) -> pd.DataFrame | None:
    rows = pd.DataFrame(
        {
            key: texts(table, pattern, "" if key in _READINGS else _OF_A_READING)
            for key, pattern in _HEADINGS.items()
        }
    ).assign(whole="")
    publisher = next((_PUBLISHERS[c] for c in map(plain, map(str, table.columns)) if c in _PUBLISHERS), "")
    if not publisher:  # merged cells are saved to CSV as blanks
        goes_on = (rows["town"] == "") & (rows["chome"] + rows["block"] != "")
        rows["town"] = rows["town"].mask(goes_on).ffill().fillna("")
    if not headed(table, _TOWN):
        whole = texts(table, _WHOLE).map(
            lambda text: re.sub(r"(?<!\d)\s|\s(?!\d)", "", unicodedata.normalize("NFKC", text))
        )
        parts = whole.str.extract(_PARTS).fillna("")
        rows = rows.assign(**{key: rows[key].where(rows[key] != "", parts[key]) for key in parts})
    rows["city"] = rows["city"].where(~rows["city"].str.isdigit(), texts(table, "cityname gstname"))
    rows["prefecture"] = rows["prefecture"].where(~rows["prefecture"].str.isdigit(), texts(table, "prefname"))
    if not (rows["city"] != "").any() and (named := _MUNICIPALITY.search(Path(label).stem)):
        rows["city"] = named[0]
    rows["city"] = rows.pop("county") + rows["city"] + rows.pop("ward")
    # A column of numbers with blanks in it is often saved as 12.0.
    rows["town"] += rows.pop("chome").str.replace(r"^(\d+)(\.0)?$", r"\1丁目", regex=True)
    rows["block"] = rows["block"].str.removesuffix(".0")
    is_gone = (texts(table, "更新後履歴フラグ") == _DELETED) | (texts(table, "廃止日 abltdate") != "")
    rows = rows[(rows["town"] + rows["whole"] != "") & ~is_gone & (texts(table, "hcode") != ESTAT_WATER)]
    if rows.empty or not ("lon" in table or (rows["kana"] != "").any()):
        return None
    return rows.assign(publisher=publisher, lon=table.get("lon", np.nan), lat=table.get("lat", np.nan))
