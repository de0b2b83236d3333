"""Boring tables in CSV or Excel: one row a test, with its boring and layer repeated or left blank."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from math import isnan
from pathlib import PurePosixPath

from liqmap.base.decoding import UNREADABLE
from liqmap.base.findings import Finding, SetAside
from liqmap.geotech.logs import SAMPLE_PROPERTIES
from liqmap.inputs.files.documents import Document
from liqmap.inputs.files.sheet import Sheet
from liqmap.inputs.files.spreadsheets import read_sheets
from liqmap.inputs.logs.cones import table_rows
from liqmap.inputs.logs.log import Log
from liqmap.inputs.logs.reader import Item, ReadOptions
from liqmap.inputs.logs.soil_names import soil_reader
from liqmap.inputs.logs.table import (
    conventions,
    names,
    penetration_tests,
    position,
    soundings,
    strata,
    units,
    water,
)
from liqmap.inputs.logs.table.cells import Cells, distinct_rows, shared_value
from liqmap.inputs.logs.table.headers import Column
from liqmap.inputs.logs.table.layout import OF_A_BORING, Table, find_tables
from liqmap.inputs.logs.table.rows import read_rows
from liqmap.inputs.tables.layout import is_cut_short

_OF_THE_GROUND = (
    *("soil", "layer_bottom_m", "depth_m", "start_depth_m"),
    *("n_value", "blows", "wsw_kn", *table_rows.TIP),
)
COLUMNS = (
    *(*OF_A_BORING, *_OF_THE_GROUND, "layer_top_m", "age", "vs_m_s", *strata.LAYER_VALUES),
    *("end_depth_m", "penetration_cm", "half_turns", "nsw", *table_rows.FRICTION, "u2_kpa"),
    *(*SAMPLE_PROPERTIES, "position", "layer_thickness_m"),
)
_LEAST_COLUMNS = 3
_EXAMPLE_SHEET = re.compile(r"(記入|入力|記載|作成)例|見本|^例|example", re.IGNORECASE)
_UNNAMED_SHEET = re.compile(r"(sheet|シート)?\s*1?", re.IGNORECASE)


def read(document: Document, data: bytes, options: ReadOptions) -> Iterator[Item]:
    """Each sheet that holds boring tables. In a workbook with several, the source names the sheet."""
    sheets = [sheet for sheet in read_sheets(data) if sheet.rows]
    found: dict[str, list[Table] | SetAside] = {}
    hidden = []
    for sheet in sheets:
        if not (outcome := _tables_in(sheet, document, options)):
            continue
        if len(sheets) > 1 and _EXAMPLE_SHEET.search(sheet.name) and not sheet.hidden:
            continue
        if sheet.hidden:
            hidden.append(sheet.name)
            yield Finding(document.source, None, "warning", "hidden_sheet", {"sheet": sheet.name})
        else:
            found[sheet.name] = outcome
    if not found:
        # Deliveries and folders hold other spreadsheets and notes too.
        if not document.named and (document.zipped or document.suffix == ".txt"):
            yield Finding(document.source, None, "info", "not_a_log")
            return
        raise SetAside("no_header")
    if skipped := [sheet.name for sheet in sheets if sheet.name not in (*found, *hidden)]:
        yield Finding(document.source, None, "info", "sheets_skipped", {"sheets": ", ".join(skipped)})
    tables = [table for outcome in found.values() if isinstance(outcome, list) for table in outcome]
    if _are_parts_of_one(tables) and not any(isinstance(outcome, SetAside) for outcome in found.values()):
        yield from _read_tables(tables, document.source, options)
        return
    for name, outcome in found.items():
        source = document.source if len(found) == 1 else f"{document.source}[{name}]"
        if isinstance(outcome, SetAside):
            yield outcome.finding(source)
        else:
            yield from _read_sheet(outcome, source, options)


def _read_sheet(tables: Sequence[Table], source: str, options: ReadOptions) -> Iterator[Item]:
    """A table that lacks a column costs only itself."""
    for table in tables:
        if missing := _missing(table.columns):
            details = {"columns": "; ".join(missing), "others": ", ".join(table.unknown_headings) or "-"}
            yield Finding(source, None, "error", "missing_columns", details)
    if complete := [table for table in tables if not _missing(table.columns)]:
        try:
            yield from _read_tables(complete, source, options)
        except SetAside as fault:
            yield fault.finding(source)


def _tables_in(sheet: Sheet, document: Document, options: ReadOptions) -> list[Table] | SetAside:
    try:
        tables = find_tables(sheet, COLUMNS, _OF_THE_GROUND, options.catalog)
    except SetAside as fault:
        return fault
    if not any(len(table.columns) >= _LEAST_COLUMNS for table in tables):
        return []
    # A sheet or a file that holds one boring may give it its name.
    name = PurePosixPath(document.source).stem if _UNNAMED_SHEET.fullmatch(sheet.name) else sheet.name
    named = {"boring": Column(-1, "", "", stated=(0, name))}
    return [t if _missing(named | t.columns) else replace(t, columns=named | t.columns) for t in tables]


def _missing(has: Collection[str]) -> list[str]:
    """The headings that a table with these columns still needs."""

    def any_of(*columns: str) -> bool:
        return any(column in has for column in columns)

    has_tip, has_friction = any_of(*table_rows.TIP), any_of(*table_rows.FRICTION)
    has_tests = any_of("n_value", "blows", "wsw_kn")
    is_cone = has_tip or (has_friction and not has_tests)
    needs = {
        "boring (孔名)": any_of("boring"),
        "soil (土質名)": any_of("soil") or is_cone,
        "depth_m (深度)": any_of("depth_m", "start_depth_m"),
        "n_value (N値)": has_tests or is_cone,
        "layer_bottom_m (下端深度)": any_of("layer_bottom_m", "wsw_kn") or is_cone,
        "qc_mpa (先端抵抗)": has_tip or not is_cone,
        "fs_kpa (周面摩擦)": has_friction or not is_cone or any_of("n_value"),
        "nsw (Nsw)": not any_of("wsw_kn") or any_of("nsw", "half_turns"),
        "lon, lat (経度, 緯度)": (any_of("lon") and any_of("lat")) or (any_of("x_m") and any_of("y_m")),
    }
    return [column for column, present in needs.items() if not present]


def _are_parts_of_one(tables: Sequence[Table]) -> bool:
    """A list of borings, one of layers and one of tests, which the borings' names join."""
    all_columns = {name for table in tables for name in table.columns}
    return not _missing(all_columns) and all("boring" in t.columns and _missing(t.columns) for t in tables)


def _read_tables(tables: Sequence[Table], source: str, options: ReadOptions) -> Iterator[Item]:
    for table in tables:
        units.check_headings(table)
    if unknown := dict.fromkeys(heading for table in tables for heading in table.unknown_headings):
        yield Finding(source, None, "info", "columns_ignored", {"headings": ", ".join(unknown)})
    rows = read_rows(tables, source)
    yield from rows.findings
    if not rows.data:
        raise SetAside("no_rows")
    borings = names.by_boring(rows.data)
    if is_cut_short(sheet := tables[-1].sheet):  # the borings before the last are whole
        for boring in (one for one in borings if one.rows[-1].number == rows.data[-1].number):
            boring.fault = SetAside("table_cut_short", row=sheet.rows[-1][0])
    for boring in borings:
        log = Log(boring.name, boring.name, source, "table")
        if len(boring.spellings) > 1:
            log.note("info", "name_spelt_two_ways", names=", ".join(sorted(boring.spellings)))
        try:
            if boring.fault:
                raise boring.fault
            yield _read_log(log, boring.rows, options)
        except SetAside as fault:
            yield fault.finding(source, boring.name or None)


def _read_log(log: Log, rows: Sequence[Cells], options: ReadOptions) -> Log:
    if overlong := [row.number for row in rows if row.overlong]:
        raise SetAside("extra_cells", row=overlong[0])
    if any(UNREADABLE in "".join(row.typed.values()) for row in rows):
        log.note("warning", "unreadable_characters")
    rows = conventions.as_depths(log, rows)
    position.read(log, rows, options.plane_zone)
    log.elevation_m = shared_value(rows, "elevation_m", lambda row: row.value("elevation_m"))
    water.read(log, rows)
    if table_rows.are_readings(rows):
        table_rows.read(log, rows)
        conventions.note_stand_ins(log, rows)
        return log.finish()
    is_sounding = any(not isnan(row.value("wsw_kn")) for row in distinct_rows(rows, "wsw_kn"))
    if is_sounding and not any(row.text("layer_bottom_m") for row in rows):
        log.layers = soundings.layers(rows)
    else:
        strata.read(log, rows, soil_reader(options.catalog))
    strata.read_samples_at_depths(log, rows)
    if is_sounding:
        soundings.read(log, rows, options.catalog)
    else:
        penetration_tests.read(log, rows)
    conventions.note_stand_ins(log, rows)
    return log.finish()
