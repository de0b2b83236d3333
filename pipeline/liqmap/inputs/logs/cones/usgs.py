"""The USGS text form: labelled values, then a row a reading. Its place is given in UTM."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from math import isfinite, isnan
from pathlib import PurePosixPath

import numpy as np
from pyproj import Transformer

from liqmap.base.decoding import decode
from liqmap.base.findings import SetAside
from liqmap.base.typed_values import NAN, number, number_or_nan, tidy
from liqmap.inputs.files import limits
from liqmap.inputs.files.documents import Document
from liqmap.inputs.files.sheet import NumberedRow
from liqmap.inputs.files.spreadsheets import read_sheets
from liqmap.inputs.logs.cones import readings, sounding
from liqmap.inputs.logs.log import Log, WaterReading
from liqmap.inputs.logs.plausible_values import PLAUSIBLE
from liqmap.inputs.logs.reader import Item, ReadOptions

_HEAD_BYTES = 4000
# How each heading starts, and the units that it may state.
_HEADINGS = {
    "depth_m": ("depth", "m"),
    "qc_mpa": ("tipresistance", "mnm2|mpa"),
    "fs_kpa": ("sleevefriction", "knm2|kpa"),
}
_FIRST_ZONE_EPSG = {"27": 26700, "83": 26900, "84": 32600}  # NAD27, NAD83 and WGS 84
_LAST_AMERICAN_ZONE = 22


def is_usgs(data: bytes) -> bool:
    head = _key(decode(data[:_HEAD_BYTES]))
    return "utmgridzone" in head and "tipresistance" in head


def read(document: Document, data: bytes, options: ReadOptions) -> Iterator[Item]:
    rows = read_sheets(data)[0].rows
    start = next((at for at, (_, cells) in enumerate(rows) if "tipresistance" in _key("".join(cells))), None)
    if start is None:
        raise SetAside("no_header")
    labelled = {_key(cells[0]): (row, [*cells, ""][1]) for row, cells in rows[:start]}

    def stated(*labels: str) -> str:
        return next((labelled[label][1] for label in labels if label in labelled), "")

    name = (tidy(stated("filename")) or PurePosixPath(document.source).stem)[: limits.NAME_LENGTH]
    log = Log(name, name, document.source, "usgs")
    try:
        log.lon, log.lat = _position(stated("utmgridzone"), stated("datum"), stated("utmxm"), stated("utmym"))
        log.elevation_m = number_or_nan(stated("elevationm", "elevm"))
        if not isnan(water_m := number_or_nan(stated("waterdepthm"))):
            log.water.append(
                WaterReading(water_m, "level" if water_m else "zero", labelled["waterdepthm"][0])
            )
        sounding.read(log, _readings(rows[start][1], rows[start + 1 :]), {})
        yield log.finish()
    except SetAside as fault:
        yield fault.finding(document.source, name)


def _key(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", tidy(text).lower())


def _readings(header: Sequence[str], body: Sequence[NumberedRow]) -> readings.Readings:
    body = [(row, cells) for row, cells in body if sum(map(bool, cells)) > 1]  # not a closing remark
    columns = []
    for name, (start, units) in _HEADINGS.items():
        place = next((at for at, heading in enumerate(header) if _key(heading).startswith(start)), None)
        if place is None:
            raise SetAside("missing_columns", columns=name, others=", ".join(header))
        if not re.fullmatch(units, _key(header[place]).removeprefix(start)):
            raise SetAside("unit_unknown", heading=header[place])
        texts = ((row, cells[place] if place < len(cells) else "") for row, cells in body)
        columns.append(np.array([_value(name, header[place], row, text) for row, text in texts]))
    numbers = np.array([row for row, _ in body], dtype=float)
    return readings.Readings(numbers, columns[0], columns[1], columns[2], np.full(len(body), NAN))


def _value(name: str, heading: str, row: int, text: str) -> float:
    least, most = PLAUSIBLE[name]
    if least <= (value := number_or_nan(text)) <= most:
        return value
    try:
        if readings.NO_VALUE.fullmatch(tidy(text)) or isnan(number(text)):
            return NAN
    except ValueError:
        raise SetAside("unreadable_cell", row=row, heading=heading, text=text[:40]) from None
    raise SetAside("impossible_cell", row=row, heading=heading, text=text[:40], least=least, most=most)


def _position(zone: str, datum: str, easting: str, northing: str) -> tuple[float, float]:
    """NaN unless all four are understood. The zone's letter is its band of latitude: 10S lies north."""
    zone_number, year = re.match(r"\d+", tidy(zone)), re.search("27|83|84", datum)
    if not zone_number or not year:
        return NAN, NAN
    if not 1 <= int(zone_number[0]) <= (60 if year[0] == "84" else _LAST_AMERICAN_ZONE):
        return NAN, NAN
    transformer = _to_degrees(_FIRST_ZONE_EPSG[year[0]] + int(zone_number[0]))
    lon, lat = transformer.transform(number_or_nan(easting), number_or_nan(northing))
    return (lon, lat) if isfinite(lon + lat) else (NAN, NAN)


@cache
def _to_degrees(epsg: int) -> Transformer:
    return Transformer.from_crs(epsg, 4326, always_xy=True)
