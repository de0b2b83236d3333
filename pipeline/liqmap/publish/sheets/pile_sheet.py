"""A pile's calculation sheet: its own pages, then those of the boring's FL."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from liqmap.base.findings import in_order
from liqmap.base.messages import Language
from liqmap.geotech.foundations.pile_check import CheckedPile
from liqmap.geotech.foundations.pile_tables import pile_record
from liqmap.geotech.foundations.solved_case import SolvedCase
from liqmap.geotech.result_tables import Record
from liqmap.publish.sheets.page import sheet_html
from liqmap.publish.sheets.pile_plot import pile_svg
from liqmap.publish.sheets.sheet import Sheet, sheet_name
from liqmap.publish.sheets.wording import label, shown
from liqmap.publish.sheets.workbook import write_page_and_workbook

_BEAM = "EI y″″ + P y″ = B (p + q);  M = EI y″;  Q = dM/dz"
_PRINTED_ROWS = 25


def write_pile_files(folder: Path, sheet: Sheet, checked: CheckedPile, language: Language) -> Path:
    """Writes the page and a workbook beside it, and returns the page's path."""
    record, pile = pile_record(sheet.boring["id"], checked), checked.springs.pile
    sheet = replace(sheet, findings=in_order([*sheet.findings, *checked.findings]))
    stated = pile.model_dump(exclude_none=True, exclude={"cases"}) | {"springs": record["springs"]}
    cases = [
        {
            "record": own,
            "values": {key: value for key, value in own.items() if isinstance(value, float)},
            "formulas": case.loading.formulas,
            "plot": pile_svg(sheet.boring, own["profile"], pile, language),
            "rows": _printed_rows(case, own),
        }
        for case, own in zip(checked.cases, record["cases"], strict=True)
    ]
    page = sheet_html(
        sheet,
        language,
        template="pile.html",
        pile=record,
        stated=stated,
        pile_cases=cases,
        pile_findings=in_order(checked.findings),
        formulas=[_BEAM, *checked.springs.formulas()],
        evidence=checked.evidence,
        label=partial(label, language=language),
        shown=partial(shown, language=language),
    )
    verdict = {key: record[key] for key in ("verdict", "cases_left_out")}
    tables: dict[str, Any] = {"pile": [stated | verdict], "checks": record["checks"]}
    tables |= {own["case"]: own["profile"] for own in record["cases"]}
    return write_page_and_workbook(
        folder / f"{sheet_name(record['id'])}-pile.html", page, sheet, language, tables
    )


def _printed_rows(case: SolvedCase, record: Record) -> list[Record]:
    """Evenly spaced depths and those of the peaks. The workbook has them all."""
    depth_m = case.profile["depth_m"]
    step_m = np.ceil(np.ptp(depth_m) / _PRINTED_ROWS)
    peaks_m = [case.peaks["max_moment_depth_m"], case.peaks["max_shear_depth_m"]]
    wanted_m = np.array([*np.arange(depth_m[0], depth_m[-1], step_m), depth_m[-1], *peaks_m])
    return [record["profile"][row] for row in np.unique(np.abs(depth_m - wanted_m[:, None]).argmin(axis=1))]
