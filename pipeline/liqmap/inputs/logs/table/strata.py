"""The layers of a boring in a table, and the samples and velocities that its rows give them."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise, takewhile
from math import isnan

from liqmap.base import typed_values
from liqmap.base.findings import SetAside, listed
from liqmap.base.typed_values import NAN
from liqmap.geotech.logs import SAMPLE_PROPERTIES
from liqmap.inputs.files import limits
from liqmap.inputs.logs.log import Layer, Log, Sample, Velocity
from liqmap.inputs.logs.soil_names import SoilName
from liqmap.inputs.logs.table.cells import Cells, distinct_rows

LAYER_VALUES = (
    "unit_weight_kn_m3",
    "submerged_unit_weight_kn_m3",
    "layer_mean_n_value",
    "saturated_unit_weight_kn_m3",
    "passive_coefficient",
)
_TEST_LENGTH_M = 0.5  # a test may be listed under the layer in which it starts or ends
_ROUNDING_M = 0.051

ReadSoil = Callable[[str], SoilName]
Members = dict[float, list[Cells]]  # a layer's rows by its bottom, in the order of the table


def read(log: Log, rows: Sequence[Cells], read_soil: ReadSoil) -> None:
    members = _members(rows)
    bottoms_m = sorted(members)
    tops_m = dict(zip(bottoms_m, [0.0, *bottoms_m], strict=False))
    for bottom_m, own in members.items():
        top_m = _stated_top(log, own, tops_m[bottom_m])
        _add_lost_layer(log, own, top_m, bottom_m)
        log.layers.append(_layer(bottom_m, own, read_soil))
        # Lab values in a row with no depth describe the row's whole layer.
        log.samples += [
            _sample(row, (top_m + bottom_m) / 2) for row in own if isnan(row.depth_m) and _has_sample(row)
        ]
        if not isnan(vs_m_s := _mean(own, "vs_m_s")) and bottom_m:
            log.velocities.append(Velocity(top_m, bottom_m, vs_m_s))
        tops_m[bottom_m] = top_m
    _check_order(log, rows, tops_m, read_soil)


def read_samples_at_depths(log: Log, rows: Sequence[Cells]) -> None:
    log.samples += [_sample(row, row.depth_m) for row in rows if _has_sample(row) and not isnan(row.depth_m)]


def _has_sample(row: Cells) -> bool:
    return any(map(row.texts.get, SAMPLE_PROPERTIES))


def _sample(row: Cells, depth_m: float) -> Sample:
    return Sample._make((depth_m, depth_m, *map(row.value, SAMPLE_PROPERTIES), row.number))


def _members(rows: Sequence[Cells]) -> Members:
    """A row with no bottom goes on with the layer above, unless its test lies below that."""
    stated_m = [row.value("layer_bottom_m") for row in rows]
    members: Members = {bottom_m: [] for bottom_m in stated_m if not isnan(bottom_m)}
    ordered_m = sorted(members)
    bottom_m, soil = NAN, ""
    for row, own_m in zip(rows, stated_m, strict=True):
        leeway_m = _TEST_LENGTH_M if row.text("soil") in ("", soil) else 0
        if not isnan(own_m):
            bottom_m = own_m
        elif ordered_m and not isnan(row.depth_m) and not row.depth_m <= bottom_m + leeway_m:
            bottom_m = ordered_m[min(bisect_left(ordered_m, row.depth_m), len(ordered_m) - 1)]
        soil = row.text("soil") or soil
        if not isnan(bottom_m):
            members[bottom_m].append(row)
        elif row.text("soil"):
            raise SetAside("layer_without_depth", name=row.text("soil")[:40], in_rows=row.number)
    return members


def _stated_top(log: Log, rows: Sequence[Cells], above_m: float) -> float:
    """Ground between the layer above and a layer's stated top is unknown, not more of that layer."""
    for row in rows:
        column = "layer_top_m" if row.text("layer_top_m") else "layer_bottom_m"
        top_m = row.value(column) if column == "layer_top_m" else row.start_of(column)
        if top_m < above_m - _ROUNDING_M or top_m > row.value("layer_bottom_m"):
            raise row.fault("layers_overlap", column, bottom_m=f"{above_m:g}")
        if top_m > above_m + _ROUNDING_M:
            log.note("warning", "layer_gap", in_rows=row.number, span=f"{above_m:g}–{top_m:g}")
            log.layers.append(Layer(top_m, "", row=row.number))
            return top_m
    return above_m


def _add_lost_layer(log: Log, rows: Sequence[Cells], top_m: float, bottom_m: float) -> None:
    """A layer is named in its first row, its last, or all of them.

    Where it is first named in between, the tests above belong to a layer that was not typed.
    """
    if all(row.texts.get("layer_bottom_m") for row in rows):
        return
    tested = [row for row in rows if not isnan(row.depth_m) and (row.text("n_value") or row.text("blows"))]
    lost = list(takewhile(lambda row: not row.text("soil") and not row.text("layer_bottom_m"), tested))
    if not lost or len(tested) - len(lost) < 2:
        return
    end_m = round((lost[-1].depth_m + tested[len(lost)].depth_m) / 2, 3)
    if top_m < lost[-1].depth_m < end_m < bottom_m:
        in_rows = listed(row.number for row in lost)
        log.note("warning", "layer_gap", in_rows=in_rows, span=f"{top_m:g}–{end_m:g}")
        log.layers.append(Layer(end_m, "", row=lost[0].number))


def _layer(bottom_m: float, rows: Sequence[Cells], read_soil: ReadSoil) -> Layer:
    named = [row for row in distinct_rows(rows, "soil") if not typed_values.is_blank(row.text("soil"))]
    for row in named[1:]:
        if read_soil(row.text("soil")) != read_soil(named[0].text("soil")):
            raise row.fault("conflicting_cells", "soil", first_row=named[0].number)
    wet, submerged, mean_n, saturated, kp = (_mean(rows, column) for column in LAYER_VALUES)
    ages = [row.text("age") for row in distinct_rows(rows, "age")]
    old = bool(ages) and typed_values.names_old_age(" ".join(ages))
    name = " ".join(named[0].typed["soil"].split())[: limits.NAME_LENGTH] if named else ""
    return Layer(bottom_m, name, old, wet, submerged, mean_n, saturated, kp, (named or rows)[0].number)


def _mean(rows: Sequence[Cells], column: str) -> float:
    stated = [value for row in rows if column in row.texts and not isnan(value := row.value(column))]
    return round(sum(stated) / len(stated), 9) if stated else NAN


def _check_order(log: Log, rows: Sequence[Cells], tops_m: dict[float, float], read_soil: ReadSoil) -> None:
    """A test lies in the layer that its row names. If it does not, one of the two depths is mistyped."""
    stating = [row for row in rows if not isnan(row.value("layer_bottom_m"))]
    tested = [row for row in rows if not isnan(row.depth_m)]
    bottoms_m = [row.value("layer_bottom_m") for row in stating]
    tests_in_order = _ascend([row.depth_m for row in tested])
    if tests_in_order and _ascend(bottoms_m) and all(a is b for a, b in zip(stating, rows, strict=False)):
        return  # the layers and the tests are two lists, side by side
    layers = sorted(log.layers, key=lambda layer: layer.bottom_m)
    ordered_m = [layer.bottom_m for layer in layers]
    outside = []
    for row, bottom_m in zip(stating, bottoms_m, strict=True):
        if row.depth_m > bottom_m + _TEST_LENGTH_M or row.depth_m < tops_m[bottom_m] - _TEST_LENGTH_M:
            own, found = (
                layers[min(bisect_left(ordered_m, depth_m), len(layers) - 1)]
                for depth_m in (bottom_m, row.depth_m)
            )
            if read_soil(own.name) != read_soil(found.name):
                span = f"{tops_m[bottom_m]:g}–{bottom_m:g}"
                raise SetAside("test_outside_layer", row=row.number, depth_m=f"{row.depth_m:g}", span=span)
            outside.append(row.number)
    if outside:
        log.note("warning", "test_in_other_layer", in_rows=listed(outside))
    elif tested and tests_in_order:
        # Layers with no test may be listed last.
        above = [row.value("layer_bottom_m") for row in stating if row.number <= tested[-1].number]
        if not _ascend(list(dict.fromkeys(above))):
            log.note("warning", "layers_out_of_order")


def _ascend(depths_m: Sequence[float]) -> bool:
    return all(upper < lower for upper, lower in pairwise(depths_m))
