"""The one way to assess borings: for `assess`, `respond`, a calculation sheet and a map alike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.findings import Finding
from liqmap.base.messages import Language
from liqmap.geotech.ground.columns import GroundModel, build_columns, ground_findings
from liqmap.geotech.ground.embankments import at_foot, on_embankments
from liqmap.geotech.ground.strength import strength_findings
from liqmap.geotech.indices.calculation import Calculation, Surroundings, calculate, stated_pga_gal
from liqmap.geotech.indices.lateral_flow import Waterfront
from liqmap.geotech.indices.pl_range import range_indices
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Index
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.settings import ResponseSettings

if TYPE_CHECKING:
    from liqmap.geotech.response.motion import Motion


@dataclass(frozen=True)
class CalculationSettings:
    """What is the same for every boring of a scenario. It is small, so that it can travel to a worker."""

    scenario_name: str
    ground: GroundModel
    conditions: Conditions
    shaking_words: Mapping[Language, str] = field(default_factory=dict)
    ladder: tuple[float, ...] = ()
    record: Record | None = None
    response: ResponseSettings | None = None  # with a record
    shaking_rests_on: tuple[str, ...] = ()  # items of evidence.csv


@dataclass(frozen=True)
class BoringBatch:
    """Borings, with what is known of their sites."""

    logs: Logs
    pga_gal: Floats | None  # where shaking varies; NaN where it has no value
    screened_out: Bools
    waterfront: Waterfront | None

    def __len__(self) -> int:
        return len(self.logs)

    @property
    def surroundings(self) -> Surroundings:
        return Surroundings(self.pga_gal, self.screened_out, self.waterfront)

    def take(self, rows: Ints) -> "BoringBatch":
        wall = self.waterfront and Waterfront(*(values[rows] for values in vars(self.waterfront).values()))
        pga_gal = None if self.pga_gal is None else self.pga_gal[rows]
        return BoringBatch(self.logs.take(rows), pga_gal, self.screened_out[rows], wall)

    def feet(self) -> tuple[Ints, "BoringBatch"]:
        """The rows of the borings that stand on embankments, and the ground at the foot of each."""
        rows = np.flatnonzero(on_embankments(self.logs))
        raised = self.take(rows)
        return rows, replace(raised, logs=at_foot(raised.logs))

    def site_table(self) -> pd.DataFrame:
        """All but the logs, a row a boring. What is not known has no column."""
        shaking = {} if self.pga_gal is None else {"pga_gal": self.pga_gal}
        wall = {} if self.waterfront is None else vars(self.waterfront)
        return pd.DataFrame({"screened_out": self.screened_out, **shaking, **wall})

    @classmethod
    def from_tables(cls, logs: Logs, sites: pd.DataFrame) -> "BoringBatch":
        """`sites` comes from `site_table`."""
        values = {name: column.to_numpy() for name, column in sites.items()}
        pga_gal, screened_out = values.pop("pga_gal", None), values.pop("screened_out")
        return cls(logs, pga_gal, screened_out, Waterfront(**values) if values else None)

    def digests(self) -> Ints:
        """For each boring, a number that changes with anything that its results or its sheet depend on."""
        borings = self.logs.borings
        table = self.site_table().assign(id=borings["id"], source=borings["source"], log=self.logs.digests())
        return np.asarray(pd.util.hash_pandas_object(table, index=False).to_numpy().view(np.int64))


@dataclass(frozen=True)
class Assessed:
    """Some borings' calculation, and what was assumed in it."""

    calculation: Calculation
    findings: list[Finding]
    motion: "Motion | None" = None  # of one boring that was shaken by a record


def assess_batch(settings: CalculationSettings, batch: BoringBatch) -> Iterator[Assessed]:
    """One result for the whole batch or, with a record, one a boring. There is always at least one.

    A boring whose kind of test the method cannot use has no result, like one without tests.
    """
    method = METHODS[settings.conditions.method]
    usable = batch.logs.borings["kind"].isin(method.kinds).to_numpy()
    if not usable.all():
        batch = replace(batch, logs=replace(batch.logs, tests=_tests_of(batch.logs, usable)))
    for assessed in _assess_usable(settings, batch):
        assessed.calculation.indices.rests_on += settings.shaking_rests_on
        logs = assessed.calculation.columns.logs
        refused = np.flatnonzero(~logs.borings["kind"].isin(method.kinds)).tolist()
        told = [logs.finding(row, "warning", "kind_not_in_method", method=method.name) for row in refused]
        ids = {finding.boring for finding in told}
        yield replace(assessed, findings=[*told, *(f for f in assessed.findings if f.boring not in ids)])


def _tests_of(logs: Logs, borings: Bools) -> pd.DataFrame:
    return logs.tests[borings[logs.tests["boring"]]].reset_index(drop=True)


def _assess_usable(settings: CalculationSettings, batch: BoringBatch) -> Iterator[Assessed]:
    if settings.record is None or settings.response is None:
        yield _by_formula(settings, batch)
    elif not len(batch):
        yield _of_no_borings(settings, batch)
    else:
        from liqmap.geotech.response.analysis import respond

        for row in range(len(batch)):
            one = batch.take(np.array([row]))
            response = respond(
                one.logs,
                settings.ground,
                settings.conditions,
                settings.record,
                settings.response,
                one.surroundings,
            )
            findings = [*_findings(response.calculation), *response.findings]
            yield Assessed(response.calculation, findings, response.motion)


def _by_formula(settings: CalculationSettings, batch: BoringBatch) -> Assessed:
    """A boring without its shaking has no result, like one without tests."""
    logs = batch.logs
    unshaken = np.zeros(len(logs), dtype=bool) if batch.pga_gal is None else np.isnan(batch.pga_gal)
    dropped = unshaken[logs.tests["boring"]]
    lost_tests = set(logs.borings["id"].iloc[logs.tests["boring"][dropped].unique()])
    if lost_tests:
        logs = replace(logs, tests=_tests_of(logs, ~unshaken))
    calculation = calculate(build_columns(logs, settings.ground), settings.conditions, batch.surroundings)
    evaluate = METHODS[settings.conditions.method].evaluate
    pga_gal = stated_pga_gal(calculation.columns, settings.conditions, batch.surroundings)
    calculation.indices.add(
        range_indices(calculation, lambda own: evaluate(own, settings.conditions, pga_gal))
    )
    findings = [f for f in _findings(calculation) if f.code != "no_tests" or f.boring not in lost_tests]
    findings += [
        logs.finding(row, "warning", "no_shaking", scenario=settings.scenario_name)
        for row in np.flatnonzero(unshaken).tolist()
    ]
    return Assessed(calculation, findings)


def _of_no_borings(settings: CalculationSettings, batch: BoringBatch) -> Assessed:
    """Empty tables. A method that works only from a record borrows the columns of one that does not."""
    conditions = settings.conditions
    stand_in = conditions if Index.PL in METHODS[conditions.method].indices else Conditions(method="jra2017")
    surroundings = replace(batch.surroundings, pga_gal=np.empty(0))
    calculation = calculate(build_columns(batch.logs, settings.ground), stand_in, surroundings)
    return Assessed(replace(calculation, conditions=conditions), [])


def _findings(calculation: Calculation) -> list[Finding]:
    columns, by_de = calculation.columns, METHODS[calculation.conditions.method].reduces_by_de
    return [
        *ground_findings(columns),
        *(strength_findings(columns) if by_de else ()),
        *calculation.findings(),
    ]
