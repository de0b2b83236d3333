"""All that goes on the sheets of a scenario's borings. A release keeps it, so that it can make them later."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from pydantic import BaseModel

from liqmap.base.digests import program_digest, value_digest
from liqmap.base.findings import Finding, in_order, of_each_boring
from liqmap.base.messages import Language
from liqmap.base.packing import findings_from, findings_table, pack, unpack
from liqmap.geotech.assessment import BoringBatch, CalculationSettings, assess_batch
from liqmap.geotech.ground.columns import GroundModel
from liqmap.geotech.ground.embankments import on_embankments
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.publish.sheets.sheet import Sheet, cases_of, file_digest_of

STORED_NAME = "calculation.parquet"  # in a scenario's folder
STYLE_NAME = "sheet.css"  # beside a release's sheets


class _StoredSettings(BaseModel):
    scenario_name: str
    ground: GroundModel
    conditions: Conditions
    shaking_words: Mapping[Language, str]
    response: ResponseSettings | None
    record: tuple[str, float] | None  # its name and time step
    synthetic: bool
    shaking_rests_on: tuple[str, ...] = ()
    pl_mapped: Mapping[str, float] = {}


@dataclass(frozen=True)
class SheetSet:
    settings: CalculationSettings
    batch: BoringBatch
    findings: Sequence[Sequence[Finding]]  # of each boring, from reading and siting it
    file_digests: Sequence[str]  # of each boring's file
    synthetic: bool
    pl_mapped: Mapping[str, float] = field(default_factory=dict)  # of the borings on embankments, by id

    @classmethod
    def of(
        cls,
        settings: CalculationSettings,
        batch: BoringBatch,
        findings: Sequence[Finding],
        digests: Mapping[str, str],
        synthetic: bool,
    ) -> "SheetSet":
        """`digests` are those of the files that were read, by source."""
        by_boring, borings = of_each_boring(findings), batch.logs.borings
        own_findings = [in_order(by_boring[name]) for name in borings["id"]]
        own_digests = [file_digest_of(source, digests) for source in borings["source"]]
        return cls(settings, batch, own_findings, own_digests, synthetic)

    @property
    def ids(self) -> list[str]:
        return list(self.batch.logs.borings["id"])

    def with_mapped(self, borings: pd.DataFrame) -> "SheetSet":
        """`borings` is the scenario's table."""
        raised = borings[on_embankments(self.batch.logs)].dropna(subset="pl_mapped")
        return replace(self, pl_mapped=dict(zip(raised["id"], raised["pl_mapped"].round(3), strict=True)))

    def take(self, rows: Sequence[int]) -> "SheetSet":
        return replace(
            self,
            batch=self.batch.take(np.array(rows, dtype=np.int64)),
            findings=[self.findings[row] for row in rows],
            file_digests=[self.file_digests[row] for row in rows],
        )

    def digests(self, language: Language) -> list[str]:
        """For each boring, a text that changes with anything on its sheet."""
        shared = value_digest(program_digest(), self.settings, language, self.synthetic)
        own = zip(self.batch.digests().tolist(), self.findings, self.file_digests, self.ids, strict=True)
        return [
            value_digest(shared, log, repr(findings), digest, self.pl_mapped.get(name))
            for log, findings, digest, name in own
        ]

    def sheets(self, language: Language, plots: bool) -> Iterator[Sheet]:
        rows, feet = self.batch.feet()
        at_foot = (
            replace(case, at_foot=True)
            for assessed in (assess_batch(self.settings, feet) if len(rows) else ())
            for case in cases_of(assessed, self.settings, language, plots=False)
        )
        heights_m = self.batch.logs.borings["embankment_m"].fillna(0)
        of_each_log = zip(self.findings, self.file_digests, heights_m, strict=True)
        for assessed in assess_batch(self.settings, self.batch):
            assumed = of_each_boring(assessed.findings)
            for case in cases_of(assessed, self.settings, language, plots):
                (findings, digest, height_m), name = next(of_each_log), case.record["id"]
                yield Sheet(
                    cases=[case, next(at_foot)] if height_m else [case],
                    findings=in_order([*findings, *assumed[name]]),
                    digest=digest,
                    synthetic=self.synthetic,
                    embankment_m=height_m,
                    pl_mapped=self.pl_mapped.get(name),
                )

    def to_bytes(self) -> bytes:
        record = self.settings.record
        others: dict[str, object] = {
            "record": record and (record.name, record.step_s),
            "synthetic": self.synthetic,
            "pl_mapped": self.pl_mapped,
        }
        stored = _StoredSettings.model_validate(vars(self.settings) | others)
        return pack(
            self.batch.logs.tables
            | {
                "settings": pd.DataFrame({"json": [stored.model_dump_json()]}),
                "record": pd.DataFrame({"gal": record.acceleration_gal if record else np.empty(0)}),
                "sites": self.batch.site_table(),
                "files": pd.DataFrame({"digest": self.file_digests}, dtype=object),
                "findings": findings_table([finding for own in self.findings for finding in own]),
            }
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> "SheetSet":
        tables = unpack(data)
        stored = _StoredSettings.model_validate_json(tables["settings"]["json"][0])
        settings = CalculationSettings(
            stored.scenario_name,
            stored.ground,
            stored.conditions,
            stored.shaking_words,
            record=Record(*stored.record, tables["record"]["gal"].to_numpy()) if stored.record else None,
            response=stored.response,
            shaking_rests_on=stored.shaking_rests_on,
        )
        batch = BoringBatch.from_tables(Logs.from_tables(tables), tables["sites"])
        digests = dict(zip(batch.logs.borings["source"], tables["files"]["digest"], strict=True))
        sheets = cls.of(settings, batch, findings_from(tables["findings"]), digests, stored.synthetic)
        return replace(sheets, pl_mapped=stored.pl_mapped)
