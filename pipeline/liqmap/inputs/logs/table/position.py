"""A boring's position in a table: in degrees or on a plane, and on which datum."""

from collections.abc import Sequence
from math import isnan

from liqmap.base import typed_values
from liqmap.base.findings import SetAside
from liqmap.inputs.files import positions
from liqmap.inputs.logs.log import Log
from liqmap.inputs.logs.table import units
from liqmap.inputs.logs.table.cells import Cells, distinct_rows, remarks_on, shared_value

_AXES = ("lon", "lat", "x_m", "y_m")


def read(log: Log, rows: Sequence[Cells], plane_zone: int | None) -> None:
    first = next((row for row in rows if any(map(row.text, _AXES))), rows[0])
    columns = [first.table.columns[axis] for axis in _AXES if axis in first.table.columns]
    headings = " ".join([*first.table.title, *(f"{column.above} {column.remark}" for column in columns)])
    datum = _datum(log, rows, headings)
    lon = shared_value(rows, "lon", lambda row: _degrees(row, "lon"))
    lat = shared_value(rows, "lat", lambda row: _degrees(row, "lat"))
    log.lon, log.lat = positions.to_jgd2011(lon, lat, datum)
    if not isnan(lon + lat):
        return
    northing = shared_value(rows, "x_m", lambda row: _metres(row, "x_m"))
    easting = shared_value(rows, "y_m", lambda row: _metres(row, "y_m"))
    if isnan(northing + easting) or not (northing or easting):  # 0, 0 is a form left empty
        return
    zone = positions.zone_in(" ".join([headings, *remarks_on(rows)])) or plane_zone
    if stating := distinct_rows(rows, "zone"):
        zone = positions.zone_in(stating[0].text("zone"))
    if zone is None:
        raise SetAside("no_plane_zone", row=first.number)
    if positions.in_japan(northing, easting) or positions.in_japan(easting, northing):
        raise SetAside("degrees_as_plane", row=first.number)
    log.lon, log.lat = positions.from_plane(northing, easting, zone, datum)
    log.lon_if_swapped, log.lat_if_swapped = positions.from_plane(easting, northing, zone, datum)


def _datum(log: Log, rows: Sequence[Cells], headings: str) -> int | None:
    datum = positions.datum_named(headings)
    if stating := distinct_rows(rows, "datum"):
        datum = positions.datum_epsg(stating[0].text("datum"))
        if datum is None:
            raise stating[0].fault("unreadable_cell", "datum")
    elif note := next((text for text in remarks_on(rows) if positions.may_mean_tokyo(text)), None):
        log.note("warning", "datum_in_note", text=note[:60])
        datum = datum or positions.datum_of_all(note)
    elif datum is None and (positions.may_mean_tokyo(headings) or "datum" in rows[0].table.columns):
        log.note("warning", "datum_assumed")
    if datum == positions.TOKYO_DATUM:
        log.note("info", "tokyo_datum")
    return datum


def _degrees(row: Cells, axis: str) -> float:
    column, text = row.table.columns[axis], row.typed[axis]
    if column.stands_for:
        text = typed_values.halves_of_position(text)[axis == "lat"]
    return typed_values.degrees(text, is_packed=bool(positions.SEXAGESIMAL.search(column.remark)))


def _metres(row: Cells, axis: str) -> float:
    text, factor = units.without_unit(row.table, axis, row.text(axis))
    return typed_values.coordinate(text, row.table.sheet.decimal_comma) * factor
