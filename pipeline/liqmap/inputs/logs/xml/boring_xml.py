"""Boring exchange XML (ボーリング交換用データ), DTD 1.10 to 5.00.

The tags decide the version, since files declare one and use another. Only the elements named here are read,
which keeps engineers' names and telephone numbers out of everything downstream.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from math import isnan

from lxml import etree

from liqmap.base.decoding import UNREADABLE
from liqmap.base.findings import SetAside
from liqmap.base.typed_values import NAN, names_old_age, number_or_nan, sexagesimal
from liqmap.inputs.files import limits, positions
from liqmap.inputs.logs.log import Layer, Log, Velocity
from liqmap.inputs.logs.plausible_values import PLAUSIBLE
from liqmap.inputs.logs.reader import Item
from liqmap.inputs.logs.xml import lab_xml, spt_records, water_records
from liqmap.inputs.logs.xml.records import Records

Record = dict[str, str]

# A layer's element, then the endings of its bottom depth and of its names.
_LAYER_TAGS = {
    "地質区分": ("深度", "地質名称1", "地質名称2"),
    "土質岩種区分": ("下端深度", "土質岩種区分1", "土質岩種区分2"),
    "岩石土区分": ("下端深度", "岩石土名"),
    "工学的地質区分名現場土質名": ("下端深度", "工学的地質区分名現場土質名"),
}
_MILLIMETRE_ERA_LAYER = "工学的地質区分名現場土質名"
_RECORD_TAGS = (
    *("調査基本情報", "経度緯度情報", "ボーリング基本情報", *_LAYER_TAGS),
    *("標準貫入試験", "孔内水位", "地質時代", "土質試験結果", "S波試験"),
)
_PLACE_TAGS = (*(f"{axis}_{part}" for axis in ("経度", "緯度") for part in "度分秒"), "測地系")
# 2.10 gives an age by its code alone: the Pleistocene, the Tertiary or the Mesozoic.
_OLD_AGE_CODE = re.compile(r"112\d\d|12\d{3}|2\d{4}")
# Up to here a depth along the hole is within 6% of the true depth.
_MOST_INCLINATION_DEGREES = 20
_NO_VALUE = (-99.99, -99.9, 999.99)


def read(root: etree._Element, source: str) -> Iterator[Item]:
    records = Records(root, _RECORD_TAGS)
    survey = records.first("調査基本情報", "ボーリング名", "調査名", "ボーリング連番")
    hole = records.first("ボーリング基本情報", "孔口標高", "掘進角度", "角度")
    name = unicodedata.normalize("NFC", " ".join(survey["ボーリング名"].split()))[: limits.NAME_LENGTH]
    log = Log("", name, source, "xml", delivery=lab_xml.delivery_key(source, lab_xml.stem(source)))
    try:
        _read_position(log, records.first("経度緯度情報", *_PLACE_TAGS))
        log.elevation_m = _elevation(hole["孔口標高"])
        log.id = _preferred_id(log, survey)
        layer_tag = _read_layers(log, records)
        spt_records.read(log, records, millimetre_era=layer_tag == _MILLIMETRE_ERA_LAYER)
        _check_angle(log, number_or_nan(hole["掘進角度"] or hole["角度"]))
        water_records.read(log, records)
        lab_xml.read_inline(log, records)
        _read_velocities(log, records)
        yield log.finish()
    except SetAside as fault:
        yield fault.finding(source, log.id or name or None)


def _preferred_id(log: Log, survey: Record) -> str:
    """The name, and a hash that stays the same when the file is renamed or a test is corrected."""
    identity = (log.name, survey["調査名"], survey["ボーリング連番"], f"{log.lon:.5f} {log.lat:.5f}")
    return f"{log.name or 'boring'}-{hashlib.sha256(repr(identity).encode()).hexdigest()[:6]}"


def _read_position(log: Log, place: Record) -> None:
    """A position that cannot be read is left as NaN: a corrections file may still supply one."""
    lon, lat = _angle(place, "経度"), _angle(place, "緯度")
    datum = positions.datum_epsg(place["測地系"])
    if datum is None and not isnan(lon + lat):
        log.note("warning", "datum_assumed")
    log.lon, log.lat = positions.to_jgd2011(lon, lat, datum)
    if datum == positions.TOKYO_DATUM:
        log.note("info", "tokyo_datum")


def _angle(place: Record, axis: str) -> float:
    texts = [place[f"{axis}_{part}"] for part in "度分秒"]
    whole, minutes, seconds = map(number_or_nan, texts)
    if not any(texts[1:]) and whole % 1:  # decimal degrees
        return whole
    try:
        return sexagesimal(whole, minutes, seconds if texts[2] else 0)
    except ValueError:
        return NAN


def _elevation(text: str) -> float:
    elevation_m = number_or_nan(text)
    return elevation_m if -500 < elevation_m < 4000 and elevation_m not in _NO_VALUE else NAN


def _check_angle(log: Log, angle: float) -> None:
    """0 is straight down. A penetration test needs an upright hole, so 90 or 180 with tests is a slip."""
    if not 0 < abs(angle) < 360 or angle in _NO_VALUE:
        return
    if abs(angle) <= _MOST_INCLINATION_DEGREES:
        log.note("warning", "slightly_inclined", angle=f"{angle:g}")
    elif abs(angle) in (90, 180) and log.tests:
        log.note("warning", "angle_read_as_vertical", angle=f"{angle:g}")
    else:
        raise SetAside("inclined", angle=f"{angle:g}", limit=_MOST_INCLINATION_DEGREES)


def _read_layers(log: Log, records: Records) -> str:
    """Adds the layers, and gives their tag, which tells the version."""
    tag = max(_LAYER_TAGS, key=lambda tag: len(records.elements[tag]))
    old_spans = _old_spans(records)
    top_m = 0.0
    for place, record in enumerate(records.rows(tag, *_LAYER_TAGS[tag])):
        name = record[1].strip() if len(record) == 2 else _joined(*map(str.strip, record[1:]))
        name = name or _symbol(records.elements[tag][place])
        name, bottom_m = name[: limits.NAME_LENGTH], number_or_nan(record[0])
        if not isnan(bottom_m):
            middle_m, top_m = (top_m + bottom_m) / 2, bottom_m
            old = bool(old_spans) and any(top <= middle_m <= bottom for top, bottom in old_spans)
            log.layers.append(Layer(bottom_m, name, old))
        elif name or record[0].strip():
            raise SetAside("layer_without_depth", name=name)
    if UNREADABLE in log.name + "".join([layer.name for layer in log.layers]):
        log.note("warning", "unreadable_characters")
    return tag


def _joined(first: str, second: str) -> str:
    """A layer's two names as one. In 砂・礫混り粘土, 砂 would be read as an admixture, so / parts those."""
    return ("/" if "混" in second else "・").join(filter(None, (first, second)))


def _symbol(layer: etree._Element) -> str:
    """What stands in for a name that was left out."""
    symbols = (child.text or "" for child in layer if child.tag.rstrip("12").endswith("記号"))
    return "/".join(filter(None, map(str.strip, symbols)))


def _old_spans(records: Records) -> list[tuple[float, float]]:
    ages = records.rows("地質時代", "上端深度", "下端深度", "地質時代名", "時代名", "コード")
    return [
        (number_or_nan(top), number_or_nan(bottom))
        for top, bottom, name, older_name, code in ages
        if _is_old((name + older_name).strip(), code.strip())
    ]


def _is_old(words: str, code: str) -> bool:
    return names_old_age(words) if words else bool(_OLD_AGE_CODE.fullmatch(code))


def _read_velocities(log: Log, records: Records) -> None:
    least, most = PLAUSIBLE["vs_m_s"]
    for record in records.rows("S波試験", "上端深度", "下端深度", "速度"):
        span = Velocity(*map(number_or_nan, record))
        if 0 <= span.top_m < span.bottom_m <= limits.DEPTH_M and least <= span.vs_m_s <= most:
            log.velocities.append(span)
        elif span.vs_m_s > 0:
            details = {"quantity": "vs_m_s", "value": f"{span.vs_m_s:g}", "depth_m": f"{span.top_m:g}"}
            log.note("warning", "impossible_lab_value", **details)
