"""Lab results in XML: a delivery's summary lists and grain-size sheets, and those inside a 1.10 log."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isnan
from pathlib import PurePosixPath

from lxml import etree

from liqmap.base.findings import Finding
from liqmap.base.typed_values import NAN, number_or_nan, tidy
from liqmap.inputs.logs.log import Log, Sample, has_values
from liqmap.inputs.logs.plausible_values import PLAUSIBLE, is_stand_in
from liqmap.inputs.logs.reader import Item, LabResult
from liqmap.inputs.logs.xml.records import Records

_HOLE_NUMBER = re.compile(r"(?:BED|BRG|STB)(\d+)$", re.IGNORECASE)
_DELIVERY_FOLDER = re.compile(r"DATA|TEST|BRG\d+", re.IGNORECASE)

# The tag of each quantity in a summary list; the other forms are given by how they differ.
_QUANTITIES = (
    *("上端深度", "下端深度", "礫分", "砂分", "シルト分", "粘土分"),
    *("塑性指数", "D50", "D10", "湿潤密度", "一軸圧縮強さ"),
)
_INLINE_ENDINGS = [f"粒度_{name[:-1]}" if name.endswith("分") else name for name in _QUANTITIES]
_SHEET_TAGS = {
    "通過率": "粒径加積曲線_ふるい通過百分率75",
    "シルト分": "粒径加積曲線_シルト分",
    "粘土分": "粒径加積曲線_粘土分",
    "D50": "粒径加積曲線_粒径50",
    "D10": "粒径加積曲線_粒径10",
}


def stem(source: str) -> str:
    return source.rpartition("/")[2].rpartition(".")[0]


def delivery_key(source: str, hole: str) -> str:
    """What DATA/BED0003.XML shares with TEST/BRG0003 of the same delivery; "" when `hole` has no number."""
    number = _HOLE_NUMBER.search(hole)
    folders = source.split("/")[:-1]
    while folders and _DELIVERY_FOLDER.fullmatch(folders[-1]):
        folders.pop()
    return f"{'/'.join(folders)}#{int(number[1])}" if number else ""


def read_list(root: etree._Element, source: str) -> Iterator[Item]:
    """2.10 names the hole under each sample; later versions name it once, in the header."""
    header_hole = root.findtext("標題情報//フォルダ名") or stem(source)
    entries = [
        (entry.findtext(".//フォルダ名") or header_hole, _texts(entry, {})) for entry in root.iter("試験情報")
    ]
    return _results(source, entries, from_list=True)


def read_grain_size_sheet(root: etree._Element, source: str) -> Iterator[Item]:
    hole = root.findtext("標題情報//フォルダ名") or PurePosixPath(source).parent.name
    return _results(source, [(hole, _texts(root, _SHEET_TAGS))], from_list=False)


def read_inline(log: Log, records: Records) -> None:
    for record in records.rows("土質試験結果", *_INLINE_ENDINGS):
        texts = dict(zip(_QUANTITIES, record, strict=True))
        sample = _sample(texts, lambda **details: log.note("warning", "impossible_lab_value", **details))
        log.samples += [sample] if sample else []


def _texts(element: etree._Element, renamed: Mapping[str, str]) -> dict[str, str]:
    return {
        name: element.findtext(f".//{renamed.get(name, name)}") or "" for name in (*_QUANTITIES, *renamed)
    }


def _results(
    source: str, entries: Sequence[tuple[str, Mapping[str, str]]], from_list: bool
) -> Iterator[Item]:
    items: list[Item] = []

    def report(**details: object) -> None:
        items.append(Finding(source, None, "warning", "impossible_lab_value", details))

    for hole, texts in entries:
        if sample := _sample(texts, report):
            items.append(LabResult(source, delivery_key(source, hole.strip()), from_list, sample))
    yield from items or [Finding(source, None, "info", "lab_without_values")]


def _sample(texts: Mapping[str, str], report: Callable[..., None]) -> Sample | None:
    """An impossible value is reported and left out; the sample's other values stand."""
    values = {name: NAN if (v := number_or_nan(text)) == -1 else v for name, text in texts.items()}
    top_m, bottom_m = values["上端深度"], values["下端深度"]
    if not top_m >= 0:
        return None
    measured = {
        "fines_pct": _fines_pct(values),
        # Where no sedimentation test was run, both fields may hold the sum of silt and clay.
        "clay_pct": NAN
        if values["粘土分"] == values["シルト分"] or isnan(values["シルト分"])
        else values["粘土分"],
        "plasticity_index": 0 if tidy(texts["塑性指数"]).upper() == "NP" else values["塑性指数"],
        "d50_mm": values["D50"] or NAN,
        "d10_mm": values["D10"] or NAN,
        "wet_density_g_cm3": values["湿潤密度"] or NAN,
        "qu_kpa": values["一軸圧縮強さ"] or NAN,
    }
    for name, value in measured.items():
        least, most = PLAUSIBLE[name]
        if not isnan(value) and (not least <= value <= most or is_stand_in(name, value)):
            report(quantity=name, value=f"{value:g}", depth_m=f"{top_m:g}")
            measured[name] = NAN
    sample = Sample(top_m, bottom_m if bottom_m >= top_m else top_m, **measured)
    return sample if has_values(sample) else None


def _fines_pct(values: Mapping[str, float]) -> float:
    """100 less gravel and sand, since the silt and clay fields are often blank or both hold their sum."""
    gravel, sand, silt, clay = (values[name] for name in ("礫分", "砂分", "シルト分", "粘土分"))
    if not isnan(passing := values.get("通過率", NAN)):
        return passing
    if not isnan(sand) and not isnan(gravel) and (gravel or sand or silt > 0 or clay > 0):
        fines = round(100 - gravel - sand, 4)
        return 0.0 if -0.5 <= fines < 0 else fines  # the fractions are rounded
    if not isnan(sand) and isnan(gravel) and abs(sand + silt + clay - 100) <= 0.5:
        return round(100 - sand, 4)
    return round(silt + clay, 4) if silt != clay else NAN
