"""The tables of a calculation sheet, by depth and by layer.

They are written here and not in the template, for speed: a release has a thousand cells on each
of thousands of sheets.
"""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import groupby
from math import ceil, inf

from markupsafe import Markup

from liqmap.base.messages import Language, say
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.result_tables import Record
from liqmap.publish.sheets.sheet import Case
from liqmap.publish.sheets.wording import UNKNOWN, label, shown_in_html

_SOIL_VALUES = (
    *("n_value", "qc_mpa", "fs_kpa", "u2_kpa", "total_stress_kpa", "effective_stress_kpa"),
    *("fines_pct", "plasticity_index", "d50_mm", "d10_mm", "ic"),
)
_WEIGHTS = ("unit_weight_kn_m3", "saturated_unit_weight_kn_m3", "submerged_unit_weight_kn_m3")
_DESIGN_VALUES = ("qu_kpa", "passive_coefficient", "de", "de_least", "de_smaller", "de_level1")
_IS_ASSUMED: dict[str, Callable[[Record], bool]] = {
    "n_value": lambda point: point["origin"] != "test",
    "fines_pct": lambda point: point["fines_basis"] == "assumed",
    "d50_mm": lambda point: point["d50_assumed"],
}
_CONE_STEP_M = 0.5


def steps_table(case: Case, points: Sequence[Record], language: Language) -> Markup:
    """From N to FL at each depth, or else why there is no FL."""
    inputs, steps = _with_values(_SOIL_VALUES, points), _with_values([*case.steps, "fl"], points)
    of_soil, of_method = _cells(inputs, points, language), _cells(steps, points, language)
    rows = []
    for point, soil_cells, method_cells in zip(points, of_soil, of_method, strict=True):
        if point["reason"] is None:
            verdict = say("sheet.liquefies" if _liquefies(point) else "sheet.holds", language)
            ending = f'{method_cells}<td class="verdict">{verdict}'
        else:
            shown_cells, span = (method_cells, 1) if _is_judged(point) else ("", len(steps) + 1)
            reason = say(f"terms.reason.{point['reason']}", language)
            ending = f'{shown_cells}<td class="reason" colspan="{span}">{reason}'
        rows.append(_row_start(point) + soil_cells + ending)
    return _table([*_labels(["depth_m", *inputs, *steps], language), say("sheet.judgement", language)], rows)


def outcomes_table(case: Case, points: Sequence[Record], language: Language) -> Markup:
    """What follows from FL, at the depths that were judged."""
    keys = ["slice_top_m", "slice_bottom_m", "fl", *_with_values(case.outcomes, points)]
    judged = list(filter(_is_judged, points))
    cells = _cells(keys, judged, language)
    rows = [_row_start(point) + own for point, own in zip(judged, cells, strict=True)]
    return _table(_labels(["depth_m", *keys], language), rows)


def layers_table(record: Record, language: Language) -> Markup:
    """Each layer's weights and Vs. The last column adds up to a quarter of TG."""
    rows = []
    for layer in record["layers"]:
        soil_class = "text assumed" if layer["material_assumed"] else "text"
        soil = say(f"terms.soil.{layer['soil']}", language)
        weights = "".join(_cell(f"{layer[key]:.1f}", layer["unit_weight_assumed"]) for key in _WEIGHTS)
        mean_n = _cell(f"{layer['mean_n_value']:.1f}", layer["mean_n_assumed"] or record["kind"] == "cpt")
        vs = f"{layer['vs_m_s']:.1f}{' PS' if layer['vs_measured'] else ''}"
        travel_s = (layer["bottom_m"] - layer["top_m"]) / layer["vs_m_s"]
        travel = f"{travel_s:.4f}" if layer["above_base"] else UNKNOWN
        rows.append(
            f'{_layer_start(layer)}<td class="{soil_class}">{soil}{weights}{mean_n}<td>{vs}<td>{travel}'
        )
    rows += _continued_row(record, language)
    keys = ("bottom_m", "name", "soil", *_WEIGHTS, "mean_n_value", "vs_m_s")
    return _table([*_labels(keys, language), "H/Vs (s)"], rows)


def _continued_row(record: Record, language: Language) -> list[str]:
    """What TG counts below the last layer: down to the deepest test, and to 20 m if there is no base."""
    last, drilled_m = record["layers"][-1], record["depth_m"]
    end_m = drilled_m if record["reaches_base"] else max(drilled_m, ASSESSED_DEPTH_M)
    counted_m = end_m - (last["bottom_m"] if last["above_base"] else drilled_m)
    if record["tg_s"] is None or counted_m <= 0:
        return []
    continued = f'<td class="text assumed" colspan="6">({say("sheet.continued", language)})'
    vs, travel = _cell(f"{last['vs_m_s']:.1f}", True), _cell(f"{counted_m / last['vs_m_s']:.4f}", True)
    return [f"<tr><th>{end_m:.2f}{continued}{vs}{travel}"]


def design_table(record: Record, language: Language) -> Markup:
    """Each layer's qu, Kp and reduction factors. It has no rows if none of them is known."""
    layers = record["layers"]
    keys = _with_values(_DESIGN_VALUES, layers)
    cells = _cells(keys, layers, language)
    rows = [_layer_start(layer) + own for layer, own in zip(layers, cells, strict=True) if own]
    return _table(_labels(["bottom_m", "name", *keys], language), rows)


def listed_points(points: Sequence[Record]) -> list[Record]:
    """The points to print. A cone has too many, so each half metre shows its reading with the lowest FL."""

    def half_metre(point: Record) -> int | None:
        return None if point["qc_mpa"] is None else ceil(point["depth_m"] / _CONE_STEP_M)

    listed = []
    for number, run in groupby(points, half_metre):
        readings = list(run)
        listed += readings if number is None else [_weakest_of(readings)]
    return listed


def _weakest_of(readings: Sequence[Record]) -> Record:
    """With the slice and the part of PL of all the readings, so that the parts add up.

    The converted N and the layer's soil are left out, since FL rests on the reading's own Ic.
    """
    weakest = min(readings, key=lambda reading: inf if reading["fl"] is None else reading["fl"])
    weakest = weakest | {"n_value": None, "soil": None}
    for key, combine in (("slice_top_m", min), ("slice_bottom_m", max), ("pl_part", sum)):
        if values := [reading[key] for reading in readings if reading["fl"] is not None]:
            weakest[key] = combine(values)
    return weakest


def _table(headings: Iterable[str], rows: Sequence[str]) -> Markup:
    """Nothing at all if there are no rows."""
    head = "<th>".join(map(escape, headings))
    lines = [
        '<div class="wide"><table class="numbers">',
        f"<thead><tr><th>{head}</thead>",
        *rows,
        "</table></div>",
    ]
    return Markup("\n".join(lines) if rows else "")


def _with_values(keys: Iterable[str], records: Sequence[Record]) -> list[str]:
    return [key for key in keys if any(record.get(key) is not None for record in records)]


def _labels(keys: Iterable[str], language: Language) -> list[str]:
    return [label(key, language) for key in keys]


def _cells(keys: Sequence[str], records: Sequence[Record], language: Language) -> list[str]:
    """For each record, its cells under these keys."""
    columns = []
    for key in keys:
        texts = shown_in_html(key, [record[key] for record in records], language)
        if is_assumed := _IS_ASSUMED.get(key):
            assumed = (record[key] is not None and is_assumed(record) for record in records)
            columns.append(list(map(_cell, texts, assumed)))
        else:
            columns.append([f"<td>{text}" for text in texts])
    return ["".join(cells) for cells in zip(*columns, strict=True)] if columns else [""] * len(records)


def _cell(text: str, is_assumed: bool) -> str:
    return f'<td class="assumed">({text})' if is_assumed else f"<td>{text}"


def _row_start(point: Record) -> str:
    row = '<tr class="liquefies">' if _liquefies(point) else "<tr>"
    return f"{row}<th>{point['depth_m']:.2f}"


def _layer_start(layer: Record) -> str:
    return f'<tr><th>{layer["bottom_m"]:.2f}<td class="text">{escape(layer["name"])}'


def _is_judged(point: Record) -> bool:
    """By FL, or by a zone of the port method."""
    return point["reason"] in (None, "zone_not_fl")


def _liquefies(point: Record) -> bool:
    return point["fl"] is not None and point["fl"] <= 1
