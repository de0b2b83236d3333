"""Results as flat tables under their public names, and as the nested records of JSON output."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from liqmap.base.arrays import Floats, Ints, Texts
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.grading import Basis
from liqmap.geotech.ground.slices import Origin
from liqmap.geotech.ground.soils import Soil
from liqmap.geotech.ground.strength import mean_strength_kpa
from liqmap.geotech.indices.calculation import Calculation
from liqmap.geotech.logs import joined_part
from liqmap.geotech.methods.triggering import Reason

Record = dict[str, Any]

# Held as floats so that they can be unknown.
_FLAGS = ("surface_damage", "flow_jra", "flow_khk")
_COUNTS = ("pl_class", "ground_type", "rank_stage")
_LOGGED = ["boring", "top_m", "bottom_m", "name", "soil", "fill", "material_assumed", "old"]  # of a layer


@dataclass(frozen=True)
class Results:
    """In each of `parts`, `boring` is a row number in `borings`."""

    borings: pd.DataFrame
    parts: Mapping[str, pd.DataFrame]

    @classmethod
    def concat(cls, batches: Sequence["Results"]) -> "Results":
        if len(batches) == 1:
            return batches[0]
        sizes = [len(batch.borings) for batch in batches]
        parts = {name: joined_part([b.parts[name] for b in batches], sizes) for name in batches[0].parts}
        borings = pd.concat([batch.borings for batch in batches], ignore_index=True)
        return cls(borings, parts)

    def records(self) -> list[Record]:
        """A boring with its parts as lists. Points that are no test of the log's stand apart."""
        borings = plain_rows(self.borings)
        parts = dict(self.parts)
        if "origin" in (points := parts["tests"]):
            real = points["origin"] == "test"
            parts |= {"tests": points[real], "assumed_tests": points[~real]}
        for name, part in parts.items():
            rows = plain_rows(part.drop(columns="boring"))
            edges = np.searchsorted(part["boring"].to_numpy(), np.arange(len(borings) + 1)).tolist()
            for place, boring in enumerate(borings):
                boring[name] = rows[edges[place] : edges[place + 1]]
        return borings


def plain_rows(table: pd.DataFrame) -> list[Record]:
    """Rows of Python values, with None for what does not exist."""
    columns = []
    for name, column in table.items():
        kind = bool if name in _FLAGS else int if name in _COUNTS else None
        values, missing = column.tolist(), column.isna().tolist()
        columns.append(
            [
                None if gone else kind(value) if kind else value
                for value, gone in zip(values, missing, strict=True)
            ]
        )
    names = table.columns.tolist()
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def as_read(columns: Columns) -> Results:
    """What the logs say, with nothing assumed."""
    logs, grading, test = columns.logs, columns.grading, columns.slices.origin == Origin.TEST
    borings = _borings(columns)
    unread = borings["water_table_origin"].isin(["dry", "assumed"])
    measured = np.where(grading.fines_basis == Basis.ASSUMED, np.nan, grading.fines_pct)
    parts = {
        "layers": logs.layers[_LOGGED],
        "tests": logs.tests.assign(fines_pct=measured[test], plasticity_index=grading.plasticity_index[test]),
        "samples": logs.samples,
        "velocities": logs.velocities,
    }
    return Results(borings.assign(water_table_m=borings["water_table_m"].mask(unread)), parts)


def as_calculated(calculation: Calculation) -> Results:
    columns, result, indices = calculation.columns, calculation.triggering, calculation.indices
    site = {"tg_s": columns.site.tg_s, "ground_type": columns.site.ground_type}
    site = {name: np.where(columns.tested, values, np.nan) for name, values in site.items()}
    values = {"method": calculation.conditions.method, "reaches_base": columns.site.reaches_base, **site}
    values |= {"pga_gal": result.pga_gal, **result.boring_steps, **indices.borings}
    steps = {**result.steps, "resistance": result.resistance, "load": result.load}
    points = _points(columns) | {
        name: np.where(result.judged, values, np.nan) for name, values in steps.items()
    }
    reason = _names(Reason, result.reason)
    reason[result.assessed] = None
    parts = {
        "layers": _layers(columns).assign(**indices.layers),
        "tests": _frame(
            points | dict(result.soil_values) | {"fl": result.fl, "reason": reason, **indices.points}
        ),
    }
    if indices.flow_pressures:
        parts["flow_pressures"] = _frame(indices.flow_pressures)
    return Results(_frame(dict(_borings(columns).items()) | values), parts)


def _frame(columns: Mapping[str, Any]) -> pd.DataFrame:
    """Text stays in object columns, where None is not mistaken for a number."""
    return pd.DataFrame(
        {
            name: pd.Series(v, dtype=object) if getattr(v, "dtype", None) == np.object_ else v
            for name, v in columns.items()
        }
    )


def _names(kind: type[IntEnum], values: Ints) -> Texts:
    return np.array([member.name.lower() for member in kind], dtype=object)[values]


def _borings(columns: Columns) -> pd.DataFrame:
    borings = columns.logs.borings
    own = {
        name: borings[name]
        for name in ("id", "name", "source", "kind", "lon", "lat", "elevation_m", "depth_m")
    }
    water = {"water_table_m": columns.water.depth_m, "water_table_origin": columns.water.origin}
    return _frame(
        own | water | {"corrected": np.where(borings["corrected"] == "", None, borings["corrected"])}
    )


def _layers(columns: Columns) -> pd.DataFrame:
    strata, site = columns.strata, columns.site
    named = columns.logs.layers[_LOGGED]
    tested = strata.at(*(columns.logs.tests[name].to_numpy() for name in ("boring", "depth_m")))
    untested = np.bincount(tested, minlength=len(named)) == 0
    return named.assign(
        unit_weight_kn_m3=strata.unit_weight_kn_m3,
        saturated_unit_weight_kn_m3=strata.saturated_unit_weight_kn_m3,
        submerged_unit_weight_kn_m3=strata.submerged_unit_weight_kn_m3,
        unit_weight_assumed=strata.unit_weight_assumed,
        mean_n_value=site.mean_n_value,
        mean_n_assumed=untested & columns.logs.layers["mean_n_value"].isna().to_numpy(),
        vs_m_s=site.vs_m_s,
        vs_measured=site.vs_measured,
        above_base=site.above_base,
        passive_coefficient=columns.logs.layers["passive_coefficient"],
        qu_kpa=mean_strength_kpa(columns),
    )


def _points(columns: Columns) -> dict[str, Any]:
    slices, grading, tests = columns.slices, columns.grading, columns.logs.tests
    from_m, to_m = _spans(columns)
    # A cone reading is assessed by itself, not by the grading that its layer's name suggests.
    cone = np.append(tests["qc_mpa"].notna(), False)[slices.test]
    return {
        "boring": slices.boring,
        "depth_m": slices.depth_m,
        "n_value": slices.n_value,
        "origin": _names(Origin, slices.origin),
        **{
            name: np.append(tests[name], np.nan)[slices.test]
            for name in ("blows", "penetration_cm", "wsw_kn", "nsw", "qc_mpa", "fs_kpa", "u2_kpa")
        },
        "soil": _names(Soil, columns.soil),
        "stands_from_m": from_m,
        "stands_to_m": to_m,
        "slice_top_m": slices.top_m,
        "slice_bottom_m": slices.bottom_m,
        "total_stress_kpa": columns.total_stress_kpa,
        "effective_stress_kpa": columns.effective_stress_kpa,
        "fines_pct": np.where(cone, np.nan, grading.fines_pct),
        "fines_basis": _names(Basis, grading.fines_basis),
        "plasticity_index": grading.plasticity_index,
        "d50_mm": np.where(cone, np.nan, grading.d50_mm),
        "d50_assumed": grading.d50_assumed,
        "d10_mm": grading.d10_mm,
    }


def _spans(columns: Columns) -> tuple[Floats, Floats]:
    """The depths over which each N is drawn: for a test, the part of its layer nearest to it."""
    slices = columns.slices
    from_m, to_m = slices.top_m.copy(), slices.bottom_m.copy()
    test = np.flatnonzero(slices.origin == Origin.TEST)
    from_m[test], to_m[test] = (
        columns.strata.top_m[slices.layer[test]],
        columns.strata.bottom_m[slices.layer[test]],
    )
    shared = slices.layer[test[1:]] == slices.layer[test[:-1]]
    upper, lower = test[:-1][shared], test[1:][shared]
    to_m[upper] = from_m[lower] = (slices.depth_m[upper] + slices.depth_m[lower]) / 2
    return from_m, to_m
