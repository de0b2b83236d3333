"""What goes on a calculation sheet: one boring under one or more sets of conditions."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Any

from liqmap.base.catalog import Evidence
from liqmap.base.findings import Finding
from liqmap.base.messages import Language
from liqmap.geotech.assessment import Assessed, CalculationSettings
from liqmap.geotech.methods.bi2014 import CONE_ITEMS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.geotech.result_tables import Record, as_calculated

# Of a boring's record, what the sheet shows in its heading or its tables rather than among the results.
_NOT_RESULTS = frozenset(
    {"id", "name", "source", "kind", "lon", "lat", "elevation_m", "depth_m", "corrected", "method"}
    | {"water_table_m", "water_table_origin", "reaches_base", "tg_s"}
    | {"layers", "tests", "assumed_tests", "flow_pressures"}
)


@dataclass(frozen=True)
class Case:
    """One boring under one set of conditions."""

    record: Record
    conditions: Conditions
    steps: Sequence[str]  # the method's own values, in the order of calculation
    outcomes: Sequence[str]  # what follows from FL at each depth
    evidence: Mapping[str, Evidence]
    shaking: str | None = None  # in words, where it is not one acceleration
    response: ResponseSettings | None = None  # where the load came from a record
    figures: Sequence[str] = ()  # data URLs
    at_foot: bool = False  # of the ground beside the boring's embankment

    @cached_property
    def points(self) -> list[Record]:
        return sorted(self.record["tests"] + self.record["assumed_tests"], key=itemgetter("depth_m"))

    @property
    def results(self) -> dict[str, Any]:
        return {key: value for key, value in self.record.items() if key not in _NOT_RESULTS}


@dataclass(frozen=True)
class Sheet:
    cases: Sequence[Case]
    findings: Sequence[Finding]
    digest: str = ""  # of the input file
    synthetic: bool = False
    embankment_m: float = 0  # with one, the last case is the ground at its foot
    pl_mapped: float | None = None

    @property
    def boring(self) -> Record:
        return self.cases[0].record


def cases_of(
    assessed: Assessed, settings: CalculationSettings, language: Language, plots: bool
) -> list[Case]:
    """A case for each boring. The `plots` of a response analysis take about a second."""
    calculation, figures = assessed.calculation, []
    if plots and assessed.motion and settings.record:
        from liqmap.publish.sheets.response_plots import response_figures

        record = settings.record.scaled_to(settings.conditions.pga_gal)
        figures = list(response_figures(assessed.motion, record, language))
    steps = [*calculation.triggering.steps, "resistance", "load"]
    shaking, evidence = settings.shaking_words.get(language), calculation.evidence
    without_cones = {item: level for item, level in evidence.items() if item not in CONE_ITEMS}
    return [
        Case(
            record=record,
            conditions=calculation.conditions,
            steps=steps,
            outcomes=list(calculation.indices.points),
            evidence=evidence if record["kind"] == "cpt" else without_cones,
            shaking=shaking,
            response=settings.response,
            figures=figures,
        )
        for record in as_calculated(calculation).records()
    ]


def sheet_name(boring: str) -> str:
    """A file name that is safe on every system, and differs even for ids that differ only in case."""
    readable = re.sub(r"[^\w-]+", "_", boring).strip("_-")[:40]
    return f"{readable or 'boring'}-{hashlib.sha256(boring.encode(errors='replace')).hexdigest()[:8]}"


def file_digest_of(source: str, digests: Mapping[str, str]) -> str:
    """The digest of a log's file. Its source may end with the name of a workbook's sheet."""
    return digests.get(source) or digests.get(source.rpartition("[")[0], "")
