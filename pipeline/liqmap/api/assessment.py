"""What `liqmap.assess` and `liqmap.respond` give."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from liqmap.api.reading import PathLike, Reading
from liqmap.base.catalog import Evidence
from liqmap.base.findings import Finding, in_order, of_each_boring
from liqmap.base.messages import Language
from liqmap.geotech.assessment import BoringBatch, CalculationSettings, assess_batch
from liqmap.geotech.methods.wording import stated_conditions
from liqmap.geotech.result_tables import Results, as_calculated

if TYPE_CHECKING:
    from liqmap.publish.sheets.sheet import Sheet


class Assessment(Reading):
    """Borings with their FL, PL and other indices, under one method and one earthquake.

    `tests` also holds the depths whose N is assumed; its column `origin` tells them apart.
    """

    def __init__(
        self,
        settings: CalculationSettings,
        batch: BoringBatch,
        findings: Sequence[Finding],
        file_digests: Mapping[str, str],
    ) -> None:
        self._settings, self._file_digests = settings, file_digests
        self._assessed = list(assess_batch(settings, batch))
        self._calculations = calculations = [assessed.calculation for assessed in self._assessed]
        super().__init__(
            Results.concat(list(map(as_calculated, calculations))),
            [*findings, *(finding for assessed in self._assessed for finding in assessed.findings)],
        )
        self.evidence: Mapping[str, Evidence] = {
            item: level for calculation in calculations for item, level in calculation.evidence.items()
        }
        self.conditions: Mapping[str, object] = stated_conditions(settings.conditions)

    @property
    def flow_pressures(self) -> pd.DataFrame:
        return self._part("flow_pressures") if "flow_pressures" in self._results.parts else pd.DataFrame()

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return super().to_dict(language) | {
            "conditions": dict(self.conditions),
            "evidence": dict(self.evidence),
        }

    def write_sheets(
        self, folder: PathLike, language: Language = "ja", beside: Sequence["Assessment"] = ()
    ) -> list[Path]:
        """An HTML sheet and a workbook for each boring. `beside` adds other assessments of the same logs."""
        from liqmap.publish.sheets.workbook import write_sheet_files

        return [write_sheet_files(Path(folder), sheet, language) for sheet in self._sheets(language, beside)]

    def _sheets(
        self, language: Language, beside: Sequence["Assessment"], only: Container[str] | None = None
    ) -> Iterator["Sheet"]:
        from liqmap.publish.sheets.sheet import Sheet, cases_of, file_digest_of

        cases = defaultdict(list)
        for assessment in (self, *beside):
            for assessed in assessment._assessed:
                for case in cases_of(assessed, assessment._settings, language, plots=True):
                    cases[case.record["id"]].append(case)
        findings = of_each_boring(f for assessment in (self, *beside) for f in assessment.findings)
        return (
            Sheet(own, in_order(findings[name]), file_digest_of(own[0].record["source"], self._file_digests))
            for name, own in cases.items()
            if only is None or name in only
        )
