"""What a map takes from the assessment of its borings. It is computed in batches, and joined."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Floats, Ints
from liqmap.base.catalog import Evidence
from liqmap.base.findings import Finding
from liqmap.base.packing import Tables, findings_from, findings_table
from liqmap.geotech.assessment import BoringBatch, CalculationSettings, assess_batch
from liqmap.geotech.indices.calculation import Calculation, calculate
from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.geotech.indices.potential import MOST_THRESHOLD_GAL, pl_below
from liqmap.geotech.methods.triggering import MOST_SHOWN_RATIO
from liqmap.geotech.result_tables import as_calculated
from liqmap.mapping.hazard.log_ends import how_logs_end
from liqmap.mapping.scenario import Scenario

FLOW_INDEX = "flow_thickness_m"
_OF_THE_GROUND = ["pl", "reliability", "depth_m", "water_table_origin", "pl_from_assumed_n", "kind"]
_DRAWN = ["depth_m", "n_value", "fl", "stands_from_m", "stands_to_m", "slice_top_m", "slice_bottom_m"]


@dataclass(frozen=True)
class BoringResults:
    """A rung is one acceleration of the shaking's ladder; uniform shaking has one rung.

    `ground`, `by_rung` and `pl_below` are of the ground: for a boring on an embankment, that at its foot.
    """

    borings: pd.DataFrame
    ground: pd.DataFrame
    points: pd.DataFrame  # the values by depth that the web map draws
    by_rung: dict[str, Floats]  # PL′ and each index that is mapped: a row a boring, a column a rung
    hole_pl: Floats  # the same for the PL of the hole itself, embankment and all
    pl_below: Floats  # by boring, rung and metre of depth
    evidence: dict[str, Evidence]
    findings: list[Finding]


def mapped_indices(scenario: Scenario, batch: BoringBatch) -> list[str]:
    indices: list[str] = ["pl", *dict.fromkeys(scenario.maps)]
    if batch.waterfront:
        indices.append(FLOW_INDEX)
    return indices


def batch_tables(settings: CalculationSettings, batch: BoringBatch, indices: Sequence[str]) -> Tables:
    """One batch's results, as tables that `join_batches` takes. Their `boring` is a row of the batch."""
    tables = _tables(settings, batch, indices)
    borings, (rows, feet) = tables["borings"], batch.feet()
    of_holes = tables["rungs"][["boring", "pl"]]
    if len(rows):
        of_feet = _tables(settings, feet, indices)
        for name in ("ground", "rungs"):
            others, own = tables[name][~tables[name]["boring"].isin(rows)], of_feet[name]
            tables[name] = pd.concat([others, own.assign(boring=rows[own["boring"]])])
    borings = borings.assign(embankment_m=batch.logs.borings["embankment_m"].to_numpy())
    return tables | {"borings": borings, "holes": of_holes}


def _tables(
    settings: CalculationSettings, batch: BoringBatch, indices: Sequence[str]
) -> dict[str, pd.DataFrame]:
    parts: defaultdict[str, list[pd.DataFrame]] = defaultdict(list)
    first = 0
    for assessed in assess_batch(settings, batch):
        calculation = assessed.calculation
        results, rows = as_calculated(calculation), first + np.arange(len(calculation.columns))
        points = results.parts["tests"]
        points = points.assign(fl=points["fl"].clip(upper=MOST_SHOWN_RATIO))
        parts["borings"].append(results.borings.assign(boring=rows))
        ground = results.borings.filter(["rank", *_OF_THE_GROUND])
        parts["ground"].append(ground.assign(boring=rows, **how_logs_end(calculation.columns)))
        parts["points"].append(
            points[_DRAWN].astype(np.float32).assign(origin=points["origin"], boring=points["boring"] + first)
        )
        for rung in _at_each_rung(calculation, settings, batch):
            parts["rungs"].append(_mapped_values(rung, indices).assign(boring=rows))
        parts["evidence"].append(pd.DataFrame(calculation.evidence.items(), columns=["item", "level"]))
        parts["findings"].append(findings_table(assessed.findings))
        first += len(rows)
    return {name: pd.concat(frames) for name, frames in parts.items()}


def join_batches(
    batches: Sequence[tuple[Ints, Tables]], settings: CalculationSettings, indices: Sequence[str]
) -> BoringResults:
    """Each batch comes with the rows that its borings have in the whole."""

    def joined(name: str) -> pd.DataFrame:
        parts = (tables[name].assign(boring=rows[tables[name]["boring"]]) for rows, tables in batches)
        return pd.concat(parts).sort_values("boring", kind="stable", ignore_index=True)

    borings, rungs = joined("borings").drop(columns="boring"), joined("rungs")
    shape, below = (len(borings), len(settings.ladder) or 1), rungs.filter(like="below_")
    ground = joined("ground")
    evidence = pd.concat(tables["evidence"] for _, tables in batches)
    return BoringResults(
        borings=borings.assign(pl_foot=ground["pl"].where(borings["embankment_m"] > 0)),
        ground=ground,
        points=joined("points"),
        by_rung={name: rungs[name].to_numpy().reshape(shape) for name in ("pl_prime", *indices)},
        hole_pl=joined("holes")["pl"].to_numpy().reshape(shape),
        pl_below=below.to_numpy().reshape(*shape, below.shape[1]),
        evidence=dict(sorted(zip(evidence["item"], evidence["level"], strict=True))),
        findings=[finding for _, tables in batches for finding in findings_from(tables["findings"])],
    )


def _at_each_rung(
    own: Calculation, settings: CalculationSettings, batch: BoringBatch
) -> Iterable[Calculation]:
    def at(pga_gal: float) -> Calculation:
        surroundings = replace(batch.surroundings, pga_gal=np.full(len(batch), pga_gal))
        return calculate(own.columns, settings.conditions, surroundings)

    return map(at, settings.ladder) if settings.ladder else [own]


def _mapped_values(calculation: Calculation, indices: Sequence[str]) -> pd.DataFrame:
    values = {name: calculation.indices.borings.get(name, np.empty(0)) for name in ("pl_prime", *indices)}
    for name in indices:
        if name == "rank":
            values[name] = np.array(
                [np.nan if rank is None else RANKS.index(rank) for rank in values[name]], dtype=float
            )
        elif name.startswith("pga_"):
            values[name] = np.nan_to_num(values[name], nan=MOST_THRESHOLD_GAL)
    below = pl_below(calculation.columns, calculation.triggering.fl, calculation.pl_weight).astype(float)
    return pd.DataFrame(values | {f"below_{depth_m}": column for depth_m, column in enumerate(below.T)})
