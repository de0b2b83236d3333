"""What a map takes from the assessment of its borings. It is computed in batches, and joined."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Floats, Ints
from liqmap.base.catalog import Evidence
from liqmap.base.findings import Finding
from liqmap.geotech.assessment import Assessed, BoringBatch, CalculationSettings, assess_batch
from liqmap.geotech.ground.continued_logs import continued
from liqmap.geotech.indices.calculation import Calculation, calculate
from liqmap.geotech.methods.triggering import MOST_SHOWN_RATIO
from liqmap.geotech.result_tables import as_calculated
from liqmap.mapping.hazard.log_ends import how_logs_end
from liqmap.mapping.indices import measures
from liqmap.mapping.indices.definitions import FLOW_THICKNESS, INDICES, PL
from liqmap.mapping.indices.measures import Measure, Reader
from liqmap.mapping.scenario import Scenario

# By name, each with a row a boring and the rungs last. A rung is one acceleration of the shaking's ladder;
# uniform shaking has one.
ByRung = dict[str, Floats]

_OF_THE_GROUND = [
    "pl",
    "reliability",
    "depth_m",
    "water_table_origin",
    "pl_from_assumed_n",
    "kind",
    "pl_p05",
    "pl_p95",
    "most_pl_from_assumed_n",
]
_DRAWN = ["depth_m", "n_value", "fl", "stands_from_m", "stands_to_m", "slice_top_m", "slice_bottom_m"]


@dataclass(frozen=True)
class BoringResults:
    """For a boring on an embankment, the ground is that at its foot, and the hole includes the bank."""

    borings: pd.DataFrame
    ground: pd.DataFrame
    points: pd.DataFrame  # the values by depth that the web map draws
    of_hole: ByRung  # each index
    of_ground: ByRung  # each index and measure
    below: ByRung  # each measure of the ground, by depth
    continued: ByRung  # each measure of the ground, had a short hole gone on as it ends
    evidence: dict[str, Evidence]
    findings: list[Finding]


def mapped_indices(scenario: Scenario, batch: BoringBatch) -> list[str]:
    return [PL.name, *dict.fromkeys(scenario.maps), *([FLOW_THICKNESS.name] if batch.waterfront else [])]


def measures_behind(indices: Iterable[str]) -> list[Measure]:
    """Those that the ground below a hole can change."""
    return list(
        dict.fromkeys(measure for name in indices for measure in INDICES[name].measures if measure.below)
    )


def calculate_batch(
    settings: CalculationSettings, batch: BoringBatch, indices: Sequence[str]
) -> BoringResults:
    holes = _of_columns(settings, batch, indices)
    results = holes
    rows, feet = batch.feet()
    if len(rows):
        of_feet = _of_columns(settings, feet, indices)
        ground = pd.concat([holes.ground.drop(index=rows), of_feet.ground.set_axis(rows)]).sort_index()
        results = replace(
            holes,
            ground=ground,
            of_ground=_with_rows(holes.of_ground, rows, of_feet.of_ground),
            below=_with_rows(holes.below, rows, of_feet.below),
            continued=_with_rows(holes.continued, rows, of_feet.continued),
        )
    embankment_m = batch.logs.borings["embankment_m"].to_numpy()
    pl_foot = results.ground["pl"].where(embankment_m > 0)
    return replace(results, borings=holes.borings.assign(embankment_m=embankment_m, pl_foot=pl_foot))


def join_batches(batches: Sequence[tuple[Ints, BoringResults]]) -> BoringResults:
    """Merge the batches in boring order. Each comes with the rows of its borings in the whole."""
    parts = [part for _, part in batches]
    order = np.argsort(np.concatenate([rows for rows, _ in batches]))

    def table(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
        return pd.concat(frames).iloc[order].reset_index(drop=True)

    def arrays(named: Sequence[ByRung]) -> ByRung:
        return {name: np.concatenate([own[name] for own in named])[order] for name in named[0]}

    points = pd.concat(part.points.assign(boring=rows[part.points["boring"]]) for rows, part in batches)
    return BoringResults(
        borings=table(part.borings for part in parts),
        ground=table(part.ground for part in parts),
        points=points.sort_values("boring", kind="stable", ignore_index=True),
        of_hole=arrays([part.of_hole for part in parts]),
        of_ground=arrays([part.of_ground for part in parts]),
        below=arrays([part.below for part in parts]),
        continued=arrays([part.continued for part in parts]),
        evidence=dict(sorted(item for part in parts for item in part.evidence.items())),
        findings=[finding for part in parts for finding in part.findings],
    )


def _of_columns(settings: CalculationSettings, batch: BoringBatch, indices: Sequence[str]) -> BoringResults:
    """The results of these logs as they stand, with no regard to embankments."""
    parts, first = [], 0
    for assessed in assess_batch(settings, batch):
        rows = first + np.arange(len(assessed.calculation.columns))
        parts.append((rows, _of_assessed(assessed, settings, batch, indices)))
        first += len(rows)
    results = join_batches(parts)
    readers = {measure.name: measure.whole for measure in measures_behind(indices)}
    wholes = {name: results.of_ground[name] for name in readers}
    if len(short := np.flatnonzero(results.ground["reliability"] < 1)):
        longer = batch.take(short)
        longer = replace(longer, logs=continued(longer.logs))
        read = [_read(readers, _rungs(one, settings, longer)) for one in assess_batch(settings, longer)]
        wholes = _with_rows(
            wholes, short, {name: np.concatenate([r[name] for r in read]) for name in readers}
        )
    return replace(results, continued=wholes)


def _of_assessed(
    assessed: Assessed, settings: CalculationSettings, batch: BoringBatch, indices: Sequence[str]
) -> BoringResults:
    calculation, rungs = assessed.calculation, _rungs(assessed, settings, batch)
    tables = as_calculated(calculation)
    points = tables.parts["tests"]
    points = points.assign(fl=points["fl"].clip(upper=MOST_SHOWN_RATIO))
    every = [measures.PL_PRIME, measures.PGA, *(m for name in indices for m in INDICES[name].measures)]
    of_hole = _read({name: INDICES[name].read for name in indices}, rungs)
    return BoringResults(
        borings=tables.borings,
        ground=tables.borings.filter(_OF_THE_GROUND).assign(**how_logs_end(calculation.columns)),
        points=points[_DRAWN].astype(np.float32).assign(origin=points["origin"], boring=points["boring"]),
        of_hole=of_hole,
        of_ground=of_hole | _read({measure.name: measure.whole for measure in every}, rungs),
        below=_read({measure.name: measure.below for measure in every if measure.below}, rungs),
        continued={},
        evidence=dict(calculation.evidence),
        findings=assessed.findings,
    )


def _rungs(assessed: Assessed, settings: CalculationSettings, batch: BoringBatch) -> list[Calculation]:
    def at(pga_gal: float) -> Calculation:
        surroundings = replace(batch.surroundings, pga_gal=np.full(len(batch), pga_gal))
        return calculate(assessed.calculation.columns, settings.conditions, surroundings)

    return list(map(at, settings.ladder)) or [assessed.calculation]


def _read(readers: dict[str, Reader], rungs: Sequence[Calculation]) -> ByRung:
    return {name: np.stack(list(map(read, rungs)), axis=-1) for name, read in readers.items()}


def _with_rows(arrays: ByRung, rows: Ints, others: ByRung) -> ByRung:
    copies = {name: values.copy() for name, values in arrays.items()}
    for name, values in copies.items():
        values[rows] = others[name]
    return copies
