"""Boring exchange XML (ボーリング交換用データ), DTD 1.10 to 5.00.

The tags decide the version, since files declare one and use another. Only the elements named here are read,
which keeps engineers' names and telephone numbers out of everything downstream.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from math import isnan
from pathlib import PurePosixPath

from lxml import etree

from liqmap.findings import SetAside
from liqmap.ingest import lab_xml, limits, positions, spt_records, water_records
from liqmap.ingest.log import Layer, Log, Velocity
from liqmap.ingest.plausible_values import PLAUSIBLE
from liqmap.ingest.reading import Item
from liqmap.ingest.typed_values import NAN, names_old_age, number_or_nan, sexagesimal

Record = dict[str, str]

# A layer's element, then the endings of its bottom depth and of its names.
_LAYER_TAGS = {
    "地質区分": ("深度", ("地質名称1", "地質名称2")),
    "土質岩種区分": ("下端深度", ("土質岩種区分1", "土質岩種区分2")),
    "岩石土区分": ("下端深度", ("岩石土名",)),
    "工学的地質区分名現場土質名": ("下端深度", ("工学的地質区分名現場土質名",)),
}
_MILLIMETRE_ERA_LAYER = "工学的地質区分名現場土質名"
_RECORD_TAGS = (
    *_LAYER_TAGS,
    *(
        "調査基本情報",
        "経度緯度情報",
        "ボーリング基本情報",
        "標準貫入試験",
        "孔内水位",
        "地質時代",
        "土質試験結果",
        "S波試験",
    ),
)
# Up to here a depth along the hole is within 6% of the true depth.
_MOST_INCLINATION_DEGREES = 20
_NO_ELEVATION = (-99.99, -99.9, 999.99)


def read(root: etree._Element, source: str) -> Iterator[Item]:
    records: dict[str, list[Record]] = defaultdict(list)
    for element in root.iter(*_RECORD_TAGS):
        records[element.tag].append({child.tag: (child.text or "").strip() for child in element})
    survey, place, hole = (
        next(iter(records[tag]), {}) for tag in ("調査基本情報", "経度緯度情報", "ボーリング基本情報")
    )
    name = " ".join(survey.get("ボーリング名", "").split())[: limits.NAME_LENGTH]
    log = Log("", name, source, "xml", delivery=lab_xml.delivery_key(source, PurePosixPath(source).stem))
    try:
        _read_position(log, place)
        log.elevation_m = _elevation(hole.get("孔口標高"))
        log.id = _preferred_id(log, survey)
        _read_layers(log, records)
        spt_records.read(log, records["標準貫入試験"], millimetre_era=bool(records[_MILLIMETRE_ERA_LAYER]))
        _check_angle(log, number_or_nan(hole.get("掘進角度") or hole.get("角度")))
        water_records.read(log, records["孔内水位"])
        lab_xml.read_inline(log, records["土質試験結果"])
        _read_velocities(log, records["S波試験"])
        water_records.drop_levels_below_hole(log.finish())
        yield log
    except SetAside as fault:
        yield fault.finding(source, log.id or name or None)


def _preferred_id(log: Log, survey: Record) -> str:
    """Made of what neither renaming the file nor correcting a test changes."""
    identity = (log.name, survey.get("調査名"), survey.get("ボーリング連番"), f"{log.lon:.5f} {log.lat:.5f}")
    return f"{log.name or 'boring'}-{hashlib.sha256(repr(identity).encode()).hexdigest()[:6]}"


def _read_position(log: Log, place: Record) -> None:
    """A position that cannot be read is left as NaN: a corrections file may still supply one."""
    lon, lat = _angle(place, "経度"), _angle(place, "緯度")
    datum = positions.datum_epsg(place.get("測地系", ""))
    if datum is None and not isnan(lon + lat):
        log.note("warning", "datum_assumed")
    log.lon, log.lat = positions.to_jgd2011(lon, lat, datum)
    if datum == positions.TOKYO_DATUM:
        log.note("info", "tokyo_datum")


def _angle(place: Record, axis: str) -> float:
    texts = [place.get(f"{axis}_{part}", "") for part in "度分秒"]
    whole, minutes, seconds = map(number_or_nan, texts)
    if not any(texts[1:]) and whole % 1:  # decimal degrees
        return whole
    try:
        return sexagesimal(whole, minutes, seconds if texts[2] else 0)
    except ValueError:
        return NAN


def _elevation(text: str | None) -> float:
    elevation_m = number_or_nan(text)
    return elevation_m if -500 < elevation_m < 4000 and elevation_m not in _NO_ELEVATION else NAN


def _check_angle(log: Log, angle: float) -> None:
    """0 is straight down. A penetration test needs an upright hole, so 90 or 180 with tests is a slip."""
    if isnan(angle) or angle == 0:
        return
    if abs(angle) <= _MOST_INCLINATION_DEGREES:
        log.note("warning", "slightly_inclined", angle=f"{angle:g}")
    elif abs(angle) in (90, 180) and log.tests:
        log.note("warning", "angle_read_as_vertical", angle=f"{angle:g}")
    else:
        raise SetAside("inclined", angle=f"{angle:g}", limit=_MOST_INCLINATION_DEGREES)


def _read_layers(log: Log, records: dict[str, list[Record]]) -> None:
    old_spans = [
        (number_or_nan(age.get("地質時代_上端深度")), number_or_nan(age.get("地質時代_下端深度")))
        for age in records["地質時代"]
        if names_old_age(age.get("地質時代_地質時代名") or age.get("地質時代_時代名", ""))
    ]
    tag = max(_LAYER_TAGS, key=lambda tag: len(records[tag]))
    depth_ending, name_endings = _LAYER_TAGS[tag]
    top_m = 0.0
    for record in records[tag]:
        depth_text = record.get(f"{tag}_{depth_ending}", "")
        name = "・".join(filter(None, (record.get(f"{tag}_{ending}") for ending in name_endings)))
        if not depth_text and not name:
            continue
        bottom_m = number_or_nan(depth_text)
        if isnan(bottom_m):
            raise SetAside("layer_without_depth", name=name[: limits.NAME_LENGTH])
        old = any(top <= (top_m + bottom_m) / 2 <= bottom for top, bottom in old_spans)
        log.layers.append(Layer(bottom_m, name[: limits.NAME_LENGTH], old))
        top_m = bottom_m


def _read_velocities(log: Log, records: list[Record]) -> None:
    least, most = PLAUSIBLE["vs_m_s"]
    for record in records:
        span = Velocity(
            *(number_or_nan(record.get(f"S波試験_{end}")) for end in ("上端深度", "下端深度", "速度"))
        )
        if 0 <= span.top_m < span.bottom_m <= limits.DEPTH_M and least <= span.vs_m_s <= most:
            log.velocities.append(span)
        elif span.vs_m_s > 0:
            details = {"quantity": "vs_m_s", "value": f"{span.vs_m_s:g}", "depth_m": f"{span.top_m:g}"}
            log.note("warning", "impossible_lab_value", **details)
