"""Water levels in a table: as depths, as elevations, or as what may be either."""

import re
from collections.abc import Sequence
from math import isnan

from liqmap.base import typed_values
from liqmap.base.typed_values import BRACKETED, NAN, has_digit, height_datum, tidy
from liqmap.inputs.logs import water_levels
from liqmap.inputs.logs.log import Log, WaterReading
from liqmap.inputs.logs.table import units
from liqmap.inputs.logs.table.cells import Cells, distinct_rows, remarks_on
from liqmap.inputs.logs.table.headers import WATER_COLUMNS

_AT_THE_SURFACE = re.compile(r"地表(面|付近)?|湧水|自噴|湛水|冠水|g\.?l\.?")
_SEVERAL = re.compile(r"\s*[/、;\n→]\s*|,\s+|(?<=[\dm])\s+(?=[\dg])")
_DATE_OR_LABEL = re.compile(
    r"[rhs]?\d+([./])\d+\1\d+(?![.\d])|[rhs]?\d+年\d+月\d+日|\d+月\d+日|(初期|平衡|自然|孔内|清水?|泥水?)(水?位)?:?|測定|観測"
)
_NO_DEEPER_THAN_IT_SAYS = re.compile(r"^[>≧]=?|(以深|以下|まで.*)$")
_SAYS_DEPTH = re.compile(r"(水位|water)[^。、,]*(g\.?l|深|地表|から(?!の高)|depth|below)")


def read(log: Log, rows: Sequence[Cells]) -> None:
    """Different levels in a boring's rows, or in several columns, are several readings."""
    for column, row in ((name, row) for name in WATER_COLUMNS for row in distinct_rows(rows, name)):
        text = typed_values.in_metres(row.text(column).lower())
        if row.is_date(column):
            row.no_value(column)
            continue
        if typed_values.is_blank(text):
            continue
        number, is_dry = row.row_of(column), bool(water_levels.SAYS_DRY.search(text))
        if has_digit(text if not is_dry else BRACKETED.sub("", text)):
            with row.reading(column):
                depths_m = [_depth(log, row, column, rows, part) for part in _parts(text)]
            kind = "dry" if is_dry else "mud" if "泥水" in text else "level"
            log.water += [WaterReading(depth_m, kind, number) for depth_m in depths_m if not isnan(depth_m)]
        elif is_dry:
            log.water.append(WaterReading(NAN, "dry", number))
        elif _AT_THE_SURFACE.fullmatch(text):
            log.water.append(WaterReading(0.0, "level", number))
        else:  # 無水 may mean a dry hole, or one that was drilled without water
            log.note("warning", "water_in_words", in_rows=number, text=row.text(column)[:40])


def _parts(text: str) -> list[str]:
    """Each reading in a cell, less its date or remark. A remark that names a datum stays, in front."""
    outside = _DATE_OR_LABEL.sub(" ", BRACKETED.sub("", text)).strip()
    if not has_digit(outside):
        return [re.sub(r"[()\[\]]", "", text)]
    datum = "".join(height_datum(remark) for remark in BRACKETED.findall(text) if not has_digit(remark))
    return [datum + part for part in _SEVERAL.split(outside) if part]


def _depth(log: Log, row: Cells, column: str, rows: Sequence[Cells], text: str) -> float:
    table, heading = row.table, row.table.columns[column]
    text = typed_values.unqualified(_NO_DEEPER_THAN_IT_SAYS.sub("", text).strip())
    text, factor = units.without_unit(table, column, text)
    says_depth = bool(re.match(r"g\.?l", text))
    datum = height_datum(text) or height_datum(f"{heading.remark} {heading.above}")
    if datum and not says_depth:
        return _from_elevation(log, row, column, rows, typed_values.height(text) * factor, datum)
    depth_m = round(water_levels.level(log, text, factor), 9)
    if units.is_from_ground_level(table, column):
        return -abs(depth_m) if "+" in text else abs(depth_m)
    hint = "" if says_depth or isnan(depth_m) else _hint_of_elevations(row, column, rows)
    other_m = round(log.elevation_m - depth_m, 9)
    if hint and not other_m >= depth_m:
        log.note("warning", "water_depth_or_elevation", in_rows=row.row_of(column), text=text, hint=hint[:60])
        if isnan(other_m):  # with no collar height, neither reading can be trusted
            return NAN
        return other_m if other_m > -1 else depth_m  # water stands no higher than that above the ground
    return depth_m


def _from_elevation(
    log: Log, row: Cells, column: str, rows: Sequence[Cells], level_m: float, datum: str
) -> float:
    collar = next((own for own in rows if own.text("elevation_m")), None)
    if collar is None or isnan(log.elevation_m):
        raise row.fault("water_without_collar", column)
    heading = collar.table.columns["elevation_m"]
    of_collar = height_datum(f"{collar.text('elevation_m')} {heading.remark} {heading.above}".lower())
    # Each harbour and river has its own zero, up to 1.3 m below Tokyo Bay's.
    if of_collar and len({datum, of_collar} - {typed_values.ANY_DATUM}) > 1:
        raise row.fault("height_datums_differ", column, collar=heading.heading)
    depth_m = round(log.elevation_m - level_m, 9)
    log.note("info", "water_from_elevation", level_m=f"{level_m:g}", depth_m=f"{depth_m:g}")
    return depth_m


def _hint_of_elevations(row: Cells, column: str, rows: Sequence[Cells]) -> str:
    """What suggests that the column holds elevations, without saying so outright."""
    table, heading = row.table, row.table.columns[column]
    if height_datum(heading.beside):
        return heading.beside
    if units.unknown_words(table, column) or "高さ" in heading.remark:
        return heading.heading
    for remark in [*(tidy(cell).lower() for cell in table.title), *remarks_on(rows)]:
        for sentence in remark.split("。"):
            if (
                re.search("水位|water", sentence)
                and height_datum(sentence)
                and not _SAYS_DEPTH.search(sentence)
            ):
                return sentence
    return ""
