"""A pile's results under their public names, as the nested record of JSON output."""

from dataclasses import asdict

import pandas as pd

from liqmap.geotech.foundations.pile_check import CheckedPile
from liqmap.geotech.foundations.settings import CAPACITIES
from liqmap.geotech.foundations.solved_case import SolvedCase
from liqmap.geotech.result_tables import Record, plain_rows


def pile_record(boring: str, checked: CheckedPile) -> Record:
    return {
        "id": boring,
        "pl": float(checked.springs.site.index("pl")),
        "springs": checked.springs.kind,
        "verdict": checked.verdict,
        "cases_left_out": checked.cases_left_out,
        "capacity_ratio": max((check.ratio for check in checked.checks), default=None),
        **{key: max((case.peaks[key] for case in checked.cases), default=None) for key in CAPACITIES},
        "checks": [asdict(check) | {"capacity_ratio": check.ratio} for check in checked.checks],
        "cases": list(map(_case_record, checked.cases)),
    }


def _case_record(case: SolvedCase) -> Record:
    return {
        "case": case.loading.name,
        **case.loading.movement.steps,
        **case.peaks,
        "mesh_change_pct": 100 * case.mesh_change,
        "meshes": list(case.meshes),
        "profile": plain_rows(pd.DataFrame(case.profile)),
    }
