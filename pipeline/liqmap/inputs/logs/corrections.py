"""The corrections file: excludes a log, or sets its water table, position or embankment."""

import re
from collections import defaultdict
from collections.abc import Sequence, Sized
from dataclasses import dataclass, replace
from math import isnan
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.base import typed_values
from liqmap.base.arrays import Ints
from liqmap.base.catalog import Catalog
from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, SetAside, listed
from liqmap.base.tables import table_of
from liqmap.base.typed_values import NAN
from liqmap.geotech.logs import SCHEMA, Logs, by_boring
from liqmap.inputs.files import limits, positions
from liqmap.inputs.files.documents import load_file
from liqmap.inputs.files.spreadsheets import read_sheets
from liqmap.inputs.layers.packages import stopping_at
from liqmap.inputs.logs.table.cells import Cells
from liqmap.inputs.logs.table.layout import find_tables
from liqmap.inputs.logs.table.rows import read_rows

COLUMNS = ("boring", "exclude", "water_table_m", "lon", "lat", "embankment_m", "reason")
_HIGHEST_EMBANKMENT_M = 30
_DEEPEST_WATER_M = 50  # anything deeper is a stand-in for no reading, or not in metres
_YES = re.compile(r"1|y|yes|true|x|○|〇|◯|✓|はい|✔|●|除外(する)?|する", re.IGNORECASE)
_NO = re.compile(r"|0|n|no|false|-|いいえ|しない", re.IGNORECASE)
_NO_EMBANKMENT = re.compile(r"n|no|none|false|いいえ|なし|無し?", re.IGNORECASE)


@dataclass(frozen=True)
class Correction:
    source: str
    row: int
    target: str  # a boring's id or name, or its file
    exclude: bool
    water_table_m: float
    lon: float
    lat: float
    embankment_m: float
    reason: str


def read_corrections(path: Path, catalog: Catalog) -> list[Correction | Finding]:
    """A fault here stops the run: going on would publish a log that an engineer has rejected."""
    if not path.is_file():
        raise UsageError("not_a_file" if path.is_dir() else "no_such_path", path=path)
    with stopping_at(path):
        sheets = read_sheets(load_file(path, limits.TABLE_BYTES))
        found = [table for sheet in sheets for table in find_tables(sheet, COLUMNS, ["boring"], catalog)]
        tables = [table for table in found if "boring" in table.columns and not table.sheet.hidden]
        if not tables:
            raise InputError("corrections_header", path=path, columns=", ".join(COLUMNS))
        if unknown := [heading for table in tables for heading in table.unknown_headings]:
            raise InputError("corrections_column", path=path, heading=unknown[0], columns=", ".join(COLUMNS))
        for sheet in (sheet for sheet in sheets if sheet.ends_in_rubbish):
            raise SetAside("table_cut_short", row=sheet.rows[-1][0])
        rows = read_rows(tables, path.name)
        kept = [row.without_struck_cells() for row in rows.data if not row.is_struck_out]
        hidden = [
            Finding(path.name, None, "warning", "hidden_sheet", {"sheet": table.sheet.name})
            for table in found
            if table.sheet.hidden
        ]
        return [*(_correction(path.name, row) for row in kept), *rows.findings, *hidden]


def _correction(source: str, cells: Cells) -> Correction:
    if cells.overlong:
        raise SetAside("extra_cells", row=cells.number)
    exclude = cells.text("exclude")
    if not _YES.fullmatch(exclude) and not _NO.fullmatch(exclude):
        raise cells.fault("unreadable_cell", "exclude")
    if not cells.text("boring"):
        raise SetAside("no_boring_name", row=cells.number)
    angles = []
    for axis in ("lon", "lat"):
        with cells.reading(axis):
            angles.append(typed_values.degrees(cells.typed.get(axis, "")))
    lon, lat = angles
    if not (isnan(lon) and isnan(lat)) and not positions.in_japan(lon, lat):
        raise SetAside("correction_position", row=cells.number)
    correction = Correction(
        source,
        cells.number,
        cells.text("boring"),
        bool(_YES.fullmatch(exclude)),
        _water_table_m(cells),
        lon,
        lat,
        _embankment_m(cells),
        cells.typed.get("reason", ""),
    )
    for column in cells.stand_ins():  # to pass over it would drop the engineer's word in silence
        if column == "water_table_m" and not cells.is_date(column):
            raise cells.fault("correction_water", column, limit=_DEEPEST_WATER_M)
        raise cells.fault("cell_is_date" if cells.is_date(column) else "unreadable_cell", column)
    return correction


def _water_table_m(cells: Cells) -> float:
    if not cells.text("water_table_m"):
        return NAN
    heading = cells.table.columns["water_table_m"]
    if typed_values.height_datum(f"{heading.above} {heading.remark}"):
        raise SetAside("elevation_for_depth", heading=heading.heading)
    depth_m = float(np.fmin(cells.start_of("water_table_m"), cells.value("water_table_m")))
    if depth_m > _DEEPEST_WATER_M:
        raise cells.fault("correction_water", "water_table_m", limit=_DEEPEST_WATER_M)
    return depth_m


def _embankment_m(cells: Cells) -> float:
    """0 says that the boring stands on the ground itself."""
    if _NO_EMBANKMENT.fullmatch(typed_values.tidy(cells.typed.get("embankment_m", ""))):
        return 0.0
    if isnan(height_m := cells.value("embankment_m")):
        return NAN
    if not 0 <= height_m <= _HIGHEST_EMBANKMENT_M:
        raise cells.fault("correction_embankment", "embankment_m", limit=_HIGHEST_EMBANKMENT_M)
    return height_m


def apply_corrections(
    logs: Logs, originals: Ints, corrections: Sequence[Correction | Finding]
) -> tuple[Logs, set[int], list[Finding]]:
    """The corrected logs, the rows to exclude, and a finding for each correction."""
    if not corrections:
        return logs, set(), []
    fixes, findings = _by_boring(corrections, _targets(logs, originals))
    borings, levels = logs.borings.copy(), []
    for row, own in fixes.items():
        findings += [logs.finding(row, "error", "excluded", reason=f.reason or "-") for f in own if f.exclude]
        # Of rows that disagree, the shallower level stands, and the later position or embankment.
        wet = sorted((f for f in own if not isnan(f.water_table_m)), key=lambda f: f.water_table_m)
        moved = [f for f in reversed(own) if not isnan(f.lon)]
        raised = [f for f in reversed(own) if not isnan(f.embankment_m)]
        stated: tuple[Sized, ...] = (
            {f.water_table_m for f in wet},
            {(f.lon, f.lat) for f in moved},
            {f.embankment_m for f in raised},
        )
        if max(map(len, stated)) > 1:
            rows = listed(fix.row for fix in own)
            findings.append(logs.finding(row, "warning", "corrections_disagree", rows=rows))
        if wet:
            levels.append((row, wet[0].water_table_m, "corrected"))
            depth_m, reason = f"{wet[0].water_table_m:g}", wet[0].reason or "-"
            findings.append(logs.finding(row, "info", "water_corrected", depth_m=depth_m, reason=reason))
        if moved:
            lon, lat, reason = moved[0].lon, moved[0].lat, moved[0].reason or "-"
            borings.loc[row, ["lon", "lat"]] = lon, lat
            findings.append(logs.finding(row, "info", "position_corrected", lon=lon, lat=lat, reason=reason))
        if raised:
            borings.loc[row, "embankment_m"] = raised[0].embankment_m
            height, reason = f"{raised[0].embankment_m:g}", raised[0].reason or "-"
            findings.append(logs.finding(row, "info", "embankment_corrected", height_m=height, reason=reason))
        changed = {"position": moved, "water_table": wet, "embankment": raised}
        borings.loc[row, "corrected"] = ",".join(what for what, by in changed.items() if by)
    water = by_boring(pd.concat([logs.water, table_of(SCHEMA["water"], levels)]))
    excluded = {row for row, own in fixes.items() if any(fix.exclude for fix in own)}
    return replace(logs, borings=borings, water=water), excluded, findings


def _by_boring(
    corrections: Sequence[Correction | Finding], targets: dict[str, set[int]]
) -> tuple[dict[int, list[Correction]], list[Finding]]:
    """The corrections of each boring's row. One that means no boring, or several, becomes a finding."""
    findings = [item for item in corrections if isinstance(item, Finding)]
    fixes: dict[int, list[Correction]] = defaultdict(list)
    for fix in (item for item in corrections if isinstance(item, Correction)):
        label = fix.target.replace("\\", "/")
        rows = targets.get(label) or targets.get(typed_values.name_key(label), set())
        if len(rows) == 1:
            fixes[min(rows)].append(fix)
        else:
            code = "correction_ambiguous" if rows else "correction_unmatched"
            details = {"row": fix.row, "count": len(rows)}
            findings.append(Finding(fix.source, fix.target, "warning", code, details))
    return fixes, findings


def _targets(logs: Logs, originals: Ints) -> dict[str, set[int]]:
    """The borings that each way of naming one could mean. An id outranks a name or a file."""
    targets: dict[str, set[int]] = defaultdict(set)
    for boring, original in zip(logs.borings.itertuples(), originals.tolist(), strict=True):
        parts = boring.source.split("/")
        for label in (boring.name, *("/".join(parts[start:]) for start in range(len(parts)))):
            targets[typed_values.tidy(label)].add(original)
        targets[typed_values.name_key(boring.name)].add(original)
    return targets | {
        typed_values.tidy(logs.borings["id"].array[row]): {row} for row in set(originals.tolist())
    }
