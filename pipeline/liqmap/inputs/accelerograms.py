"""Acceleration records: PEER AT2, the ASCII and CSV of K-NET and KiK-net, JMA's CSV, and other tables."""

import re
from itertools import pairwise, zip_longest
from pathlib import Path

import numpy as np

from liqmap.base import typed_values
from liqmap.base.arrays import Floats
from liqmap.base.decoding import decode
from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, Report, unreported
from liqmap.geotech.response.record import G_GAL, Record
from liqmap.inputs.files import limits
from liqmap.inputs.files.documents import load_file
from liqmap.inputs.files.spreadsheets import read_sheets
from liqmap.inputs.layers.packages import stopping_at

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_UNITS_GAL = {"gal": 1.0, "cm/s": 1.0, "mm/s": 0.1, "m/s": 100.0, "g": G_GAL}
_UNIT = re.compile(r"(?<![a-z])(gal|[cm]?m[/_]s(?=(?:ec)?(?:\^?2|/s))|g)(?:ec)?(?:/s)?(?![a-z])")
_TIME = re.compile(r"time|時間|時刻|^t(?![a-z])|^s(ec)?$")
_THOUSANDS = re.compile(r"[-+]?\d{1,2},\d{3}\.\d*")
_STEP_S = (1e-4, 0.1)
_PEAK_GAL = (1e-3, 10_000)
# KiK-net numbers its channels: 1 to 3 are down the hole, and 4 to 6 at the surface.
_HORIZONTAL = re.compile(r"(?<![a-z0-9])(n-?s|e-?w|南北|東西)(?![a-z1])|^[45]\s*\(")
_VERTICAL = re.compile(r"(?<![a-z])(u-?d|up|dwn|vert(ical)?)(?![a-z])|上下|鉛直")
_ENDING_SHARE, _STILL_SHAKING = 0.05, 0.5  # of the length, and of the peak


@np.errstate(all="ignore")  # absurd numbers end as an absurd step or peak, which is refused
def read_record(path: Path, report: Report = unreported) -> Record:
    """The content decides the format."""
    if not path.is_file():
        raise UsageError("not_a_file" if path.is_dir() else "no_such_path", path=path)
    with stopping_at(path):
        data = load_file(path, limits.RECORD_BYTES)
        lines = typed_values.tidy(decode(data)).rstrip("\x1a").splitlines()
        head = "\n".join(lines[:40])
        if re.search(r"^Scale\s+Factor", head, re.MULTILINE):
            step_s, values = _knet(path, lines, report)
        elif re.search(r"NPTS", head, re.IGNORECASE):
            step_s, values = _peer(path, lines)
        elif re.search(r"^ *SAMPLING RATE", head, re.MULTILINE):
            step_s, values = _jma(path, lines, report)
        else:
            step_s, values = _table(path, data, report)
    if len(values) < 10 or not _STEP_S[0] <= step_s <= _STEP_S[1] or len(values) * step_s > limits.RECORD_S:
        raise InputError(
            "record_length", path=path, count=len(values), step_s=f"{step_s:g}", most_s=limits.RECORD_S
        )
    record = Record(path.name, step_s, values)
    if not _PEAK_GAL[0] <= record.pga_gal <= _PEAK_GAL[1]:
        raise InputError("record_peak", path=path, pga_gal=f"{record.pga_gal:g}")
    if np.abs(values[-int(len(values) * _ENDING_SHARE) - 1 :]).max() > _STILL_SHAKING * record.pga_gal:
        report(Finding(path.name, None, "warning", "record_ends_abruptly"))
    return record


def _peer(path: Path, lines: list[str]) -> tuple[float, Floats]:
    """Old files write ``4096 0.01 NPTS, DT``; newer ones ``NPTS= 4096, DT= .01 SEC``."""
    header = next(row for row, line in enumerate(lines) if "NPTS" in line.upper())
    stated = re.findall(_NUMBER, lines[header])
    if len(stated) < 2 or re.search(
        "VELOCITY|DISPLACEMENT", " ".join(lines[max(header - 2, 0) : header]).upper()
    ):
        raise InputError("record_format", path=path)
    if header >= 2 and _VERTICAL.search(lines[header - 2].rpartition(",")[2].lower()):
        raise InputError("record_vertical", path=path)
    values = _numbers(path, lines, header + 1)
    if len(values) < float(stated[0]):
        raise InputError("record_cut_short", path=path, count=len(values), stated=stated[0])
    return float(stated[1]), values[: int(float(stated[0]))] * G_GAL


def _knet(path: Path, lines: list[str], report: Report) -> tuple[float, Floats]:
    head = "\n".join(lines[:40])
    scale = re.search(rf"Scale\s+Factor\s+({_NUMBER})\s*\(gal\)\s*/\s*({_NUMBER})", head)
    rate, duration = (
        re.search(rf"{name}\s+({_NUMBER})", head) for name in (r"Freq\(Hz\)", r"Duration\s+Time\(s\)")
    )
    memo = next((row for row, line in enumerate(lines[:40]) if line.startswith("Memo")), None)
    if not scale or not rate or memo is None or not float(rate[1]) > 0 < float(scale[2]):
        raise InputError("record_format", path=path)
    if re.search(r"^Dir\.\s+(U-?D|3|6)\s*$", head, re.MULTILINE):
        raise InputError("record_vertical", path=path)
    if re.search(r"^Dir\.\s+[12]\s*$", head, re.MULTILINE) or path.suffix.upper() in (".NS1", ".EW1"):
        report(Finding(path.name, None, "warning", "record_downhole"))
    counts = _numbers(path, lines, memo + 1)
    _check_length(path, len(counts), float(rate[1]), float(duration[1]) if duration else 0)
    # The counts carry the sensor's offset.
    return 1 / float(rate[1]), (counts - counts.mean()) * float(scale[1]) / float(scale[2])


def _check_length(path: Path, count: int, rate_hz: float, duration_s: float) -> None:
    """Headers give the duration in whole seconds."""
    if count < max((duration_s - 1) * rate_hz, 1):
        raise InputError("record_cut_short", path=path, count=count, stated=f"{duration_s * rate_hz:.0f}")


def _jma(path: Path, lines: list[str], report: Report) -> tuple[float, Floats]:
    """The header states the rate and the unit, and then comes a column for each of NS, EW and UD."""
    head = "\n".join(lines[:40])
    rate = re.search(rf"SAMPLING RATE\s*=\s*({_NUMBER})", head)
    header = next(
        (row for row, line in enumerate(lines[:40]) if re.match(r"\s*NS\s*,\s*EW\s*,\s*UD", line)), 0
    )
    if not rate or not float(rate[1]) > 0 or not header or not re.search(r"UNIT\s*=\s*gal", head):
        raise InputError("record_format", path=path)
    values = _numbers(path, lines, header + 1)
    if len(values) % 3 or not len(values):
        raise InputError("record_value", path=path, row=len(lines))
    north, east, _ = (values.reshape(-1, 3) - values.reshape(-1, 3).mean(axis=0)).T
    return 1 / float(rate[1]), _stronger(path, {"NS": north, "EW": east}, report)


def _stronger(path: Path, components: dict[str, Floats], report: Report) -> Floats:
    name = max(components, key=lambda name: np.abs(components[name]).max(initial=0))
    if len(components) > 1:
        report(Finding(path.name, None, "info", "record_component", {"component": name}))
    return components[name]


def _numbers(path: Path, lines: list[str], start: int) -> Floats:
    values: list[str] = []
    for number, line in enumerate(lines[start:], start + 1):
        if re.sub(_NUMBER, "", line).strip(" \t,"):
            raise InputError("record_value", path=path, row=number)
        values += re.findall(_NUMBER, line)  # a minus sign may be all that parts two numbers
    return np.array([float(value.lower().replace("d", "e")) for value in values])


def _value(text: str) -> float:
    return typed_values.number_or_nan(text.replace(",", "") if _THOUSANDS.fullmatch(text) else text)


def _table(path: Path, data: bytes, report: Report) -> tuple[float, Floats]:
    """Time in seconds, and acceleration with its unit in the heading: one column, or one a component."""
    rows = next((sheet.rows for sheet in read_sheets(data) if sheet.rows), [])
    for place, (_, cells) in enumerate(rows[:50]):
        below = next((cells for _, cells in rows[place + 1 : place + 2]), [])
        has_unit_row = (
            bool(below) and not below[0].startswith("#") and all(np.isnan(_value(cell)) for cell in below)
        )
        if has_unit_row:
            cells = [" ".join(pair) for pair in zip_longest(cells, below, fillvalue="")]
        headings = [typed_values.tidy(cell).lower() for cell in cells]
        # K-NET gives the date and time first, and then the seconds.
        times = [column for column, heading in enumerate(headings) if _TIME.search(heading)]
        time = next((c for c in times if "relative" in headings[c]), times[0] if times else None)
        units = {
            column: _UNITS_GAL[stated[1].replace("_", "/")]
            for column, text in enumerate(headings)
            if column != time and (stated := _UNIT.search(text))
        }
        wanted = [column for column in units if len(units) == 1 or _HORIZONTAL.search(headings[column])]
        if time is not None and wanted:
            break
    else:
        raise InputError("record_format", path=path)
    if _VERTICAL.search(headings[wanted[0]]):
        raise InputError("record_vertical", path=path)
    names, body = [cells[column] for column in wanted], rows[place + 1 + has_unit_row :]
    times_s, *columns = _columns(path, body, [time, *wanted])
    step_s = _even_step_s(path, times_s, body)
    stated_below = {above[0]: below[0].lstrip("#") for (_, above), (_, below) in pairwise(rows[: place + 1])}
    if (duration := stated_below.get("#DurationTime(s)")) is not None:  # K-NET's, with the sensors' offsets
        _check_length(path, len(times_s), 1 / step_s if step_s > 0 else 1, np.nan_to_num(_value(duration)))
        columns = [values - values.mean() for values in columns]
    components = {name: values * units[c] for name, values, c in zip(names, columns, wanted, strict=True)}
    return step_s, _stronger(path, components, report)


def _columns(path: Path, body: list[tuple[int, list[str]]], places: list[int]) -> Floats:
    table = []
    for number, cells in body:
        table.append([_value(cells[place]) if place < len(cells) else np.nan for place in places])
        if np.isnan(table[-1]).any():
            raise InputError("record_value", path=path, row=number)
    return np.array(table).reshape(-1, len(places)).T


def _even_step_s(path: Path, times_s: Floats, body: list[tuple[int, list[str]]]) -> float:
    step_s = (times_s[-1] - times_s[0]) / (len(times_s) - 1) if len(times_s) > 1 else 0.0
    uneven = np.flatnonzero(np.abs(np.diff(times_s) - step_s) > 0.25 * abs(step_s))
    if len(uneven):
        raise InputError("record_uneven", path=path, row=body[uneven[0] + 1][0])
    return float(step_s)
