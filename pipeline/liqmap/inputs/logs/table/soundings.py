"""Screw weight soundings (SWS) in a table, converted to N by Inada's formulas."""

from bisect import bisect_left
from collections.abc import Sequence
from math import isnan

from liqmap.base.catalog import Catalog
from liqmap.base.findings import listed
from liqmap.base.typed_values import NAN, is_blank
from liqmap.geotech.ground.screw_weight import converted_n
from liqmap.inputs.files import limits
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest
from liqmap.inputs.logs.n_values import REFUSAL_N
from liqmap.inputs.logs.soil_names import soil_reader
from liqmap.inputs.logs.table.cells import Cells

_USUAL_INCREMENT_M, _SHORTEST_INCREMENT_M = 0.25, 0.01
_LEAST_COUNTS = 5


def layers(rows: Sequence[Cells]) -> list[Layer]:
    """Each run of one soil name is a layer. A row's depth is the bottom of its increment."""
    found: list[Layer] = []
    name = ""
    for depth_m, row in _by_depth(rows):
        name = name if is_blank(row.text("soil")) else row.text("soil")[: limits.NAME_LENGTH]
        if found and found[-1].name == name:
            found.pop()
        found.append(Layer(depth_m, name, row=row.number))
    return found


def read(log: Log, rows: Sequence[Cells], catalog: Catalog) -> None:
    """Adds the tests to a log whose layers are known."""
    log.kind = "sws"
    log.note("info", "sounding_converted")
    read_soil = soil_reader(catalog)
    ordered = sorted(log.layers)
    bottoms_m = [layer.bottom_m for layer in ordered]
    skipped, above_m = [], NAN
    if per_metre := _are_turns_a_metre(rows):
        log.note("warning", "half_turns_per_metre")
    for depth_m, row in _by_depth(rows):
        wsw_kn, nsw = row.value("wsw_kn"), _nsw(row, depth_m, above_m, per_metre)
        above_m = depth_m
        # The rod is turned only under the full load, so turns with no load stated had it.
        wsw_kn = 1.0 if isnan(wsw_kn) and nsw > 0 else wsw_kn
        nsw = 0.0 if isnan(nsw) else nsw
        if isnan(wsw_kn) or not ordered:
            skipped.append(row.number)
            continue
        layer = ordered[min(bisect_left(bottoms_m, depth_m), len(ordered) - 1)]
        n_value = min(converted_n(wsw_kn, nsw, read_soil(layer.name).soil), REFUSAL_N)
        log.tests.append(PenetrationTest(depth_m, round(n_value, 9), wsw_kn=wsw_kn, nsw=nsw, row=row.number))
    if skipped:
        log.note("warning", "test_rows_skipped", rows=listed(skipped))


def _by_depth(rows: Sequence[Cells]) -> list[tuple[float, Cells]]:
    pairs = [(row.value("depth_m" if row.text("depth_m") else "end_depth_m"), row) for row in rows]
    return sorted((pair for pair in pairs if not isnan(pair[0])), key=lambda pair: pair[0])


def _are_turns_a_metre(rows: Sequence[Cells]) -> bool:
    """Counted over 25 cm and given a metre, half-turns are all multiples of four, as counts hardly are."""
    if any(row.text("nsw") for row in rows):
        return False
    counts = {row.value("half_turns") for row in rows if "自沈" not in row.text("half_turns")}
    counts = {count for count in counts if count > 0}
    return len(counts) >= _LEAST_COUNTS and all(count % 4 == 0 for count in counts)


def _nsw(row: Cells, depth_m: float, above_m: float, per_metre: bool) -> float:
    """Half-turns a metre: as stated, or from the half-turns of this increment."""
    if "自沈" in row.text("nsw") + row.text("half_turns"):
        return 0.0
    if not isnan(nsw := row.value("half_turns" if per_metre else "nsw")):
        return nsw
    # The first row may follow a dug or drilled start, so its increment is not its depth.
    from_depths_m = min(depth_m, _USUAL_INCREMENT_M) if isnan(above_m) else depth_m - above_m
    increment_m = from_depths_m if isnan(stated := row.value("penetration_cm")) else stated / 100
    if 0 < increment_m < _SHORTEST_INCREMENT_M < from_depths_m / 5:
        raise row.fault("increment_not_cm", "penetration_cm")
    return round(row.value("half_turns") / increment_m, 6) if increment_m > 0 else NAN
