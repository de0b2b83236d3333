"""`liqmap.pile`: one pile, checked in the ground of each boring."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from liqmap.api.assessing import assess
from liqmap.api.assessment import Assessment
from liqmap.api.options import OPTION_KEYS
from liqmap.api.reading import PathLike, Paths
from liqmap.base.catalog import Evidence
from liqmap.base.errors import LiqmapError, UsageError
from liqmap.base.findings import Finding, in_order
from liqmap.base.messages import Language
from liqmap.geotech.foundations.pile_check import CheckedPile, check_pile
from liqmap.geotech.foundations.pile_tables import pile_record
from liqmap.geotech.foundations.settings import PileSettings
from liqmap.geotech.foundations.site import Site
from liqmap.geotech.methods import METHODS
from liqmap.inputs.project.conditions import validated
from liqmap.inputs.project.faults import not_a_choice

_OF_ASSESS = {*OPTION_KEYS, "project", "scenario", "corrections", "zone", "tables"}


class PileCheck:
    """One pile's deflection, forces and verdict at each boring.

    A boring at which the pile has no solution is in `errors`, by its id, and in no table.
    """

    def __init__(self, assessment: Assessment, pile: PileSettings, wanted: Sequence[str]) -> None:
        self.assessment, self._pile = assessment, pile
        self.errors: dict[str, LiqmapError] = {}
        self._checked: dict[str, CheckedPile] = {}
        chosen = _chosen_ids(assessment.borings, wanted)
        for calculation in assessment._calculations:
            for row, name in enumerate(calculation.columns.logs.borings["id"]):
                try:
                    if name in chosen:
                        self._checked[name] = check_pile(Site(calculation, row), pile)
                except LiqmapError as error:
                    if isinstance(error, UsageError) or len(chosen) == 1:
                        raise
                    self.errors[name] = error
        self._records = [pile_record(name, checked) for name, checked in self._checked.items()]
        own = [finding for checked in self._checked.values() for finding in checked.findings]
        of_logs = [f for f in assessment.findings if not wanted or f.boring in chosen or f.level == "error"]
        self.findings: Sequence[Finding] = in_order([*of_logs, *own])
        self.evidence: dict[str, Evidence] = dict(assessment.evidence)
        for checked in self._checked.values():
            self.evidence |= checked.evidence

    @property
    def borings(self) -> pd.DataFrame:
        """A row a boring: the verdict, and the largest of each peak over the cases."""
        return pd.DataFrame([_numbers(record) for record in self._records])

    @property
    def cases(self) -> pd.DataFrame:
        """A row for each boring and load case."""
        return pd.DataFrame(
            [
                {"boring": record["id"]} | _numbers(case)
                for record in self._records
                for case in record["cases"]
            ]
        )

    @property
    def profiles(self) -> pd.DataFrame:
        """Deflection, moment, shear and the springs at each depth of each case."""
        return pd.DataFrame(
            [
                {"boring": record["id"], "case": case["case"]} | row
                for record in self._records
                for case in record["cases"]
                for row in case["profile"]
            ]
        )

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """What the command prints with `--json`."""
        return {
            "pile": self._pile.model_dump(),
            "conditions": dict(self.assessment.conditions),
            "borings": self._records,
            "errors": [
                {"boring": name, "code": error.code, "message": error.message(language)}
                for name, error in self.errors.items()
            ],
            "findings": [finding.to_dict(language) for finding in self.findings],
            "evidence": self.evidence,
        }

    def write_sheets(self, folder: PathLike, language: Language = "ja") -> list[Path]:
        """An HTML sheet and a workbook for each boring: the pile, then the calculation of FL behind it."""
        from liqmap.publish.sheets.pile_sheet import write_pile_files

        return [
            write_pile_files(Path(folder), sheet, self._checked[sheet.boring["id"]], language)
            for sheet in self.assessment._sheets(language, (), only=self._checked)
        ]


def pile(
    paths: Paths, method: str | None = None, *, boring: str | Sequence[str] = (), **options: Any
) -> PileCheck:
    """A pile in ground that liquefies, by response displacement and by earth pressure.

    `options` are the pile's (`diameter_m`, `length_m`, `ei_kn_m2`, …) and those of `assess`. The method,
    which gives FL and DE, is `khk` or else the project's. `boring` picks borings by id or name. If only one
    boring is checked and the pile has no solution there, LiqmapError is raised.
    """
    # A key that nothing knows is taken for a misspelt one of the pile's.
    settings = validated(
        PileSettings, {key: options.pop(key) for key in list(options) if key not in _OF_ASSESS}
    )
    settings.check()
    assessment = assess(paths, method or (None if options.get("project") else "khk"), **options)
    method = str(assessment.conditions["method"])
    if METHODS[method].reduction is None:
        usable = ", ".join(name for name, other in METHODS.items() if other.reduction)
        raise UsageError("pile_needs_reduction", method=method, choices=usable)
    return PileCheck(assessment, settings, [boring] if isinstance(boring, str) else boring)


def _chosen_ids(borings: pd.DataFrame, wanted: Sequence[str]) -> set[str]:
    for name in wanted if len(borings) else ():
        if name not in {*borings["id"], *borings["name"]}:
            raise not_a_choice("boring", name, borings["id"][:20])
    named = borings["id"].isin(wanted) | borings["name"].isin(wanted)
    return set(borings["id"][named] if wanted else borings["id"])


def _numbers(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if not isinstance(value, list)}
