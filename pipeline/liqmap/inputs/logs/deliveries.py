"""Joins a delivery's lab results to its logs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from liqmap.base.findings import Finding
from liqmap.geotech.logs import SCHEMA, Logs, by_boring


def join_lab_results(logs: Logs, lab: pd.DataFrame) -> tuple[Logs, list[Finding]]:
    """The logs with their samples, and a finding for each lab file that says what became of it."""
    if lab.empty:
        return logs, []
    holes = pd.DataFrame({"delivery": logs.borings["delivery"], "boring": np.arange(len(logs))})
    # Two logs under one key, as in a folder that mixes deliveries, cannot be told apart.
    holes = holes[holes["delivery"] != ""].drop_duplicates("delivery", keep=False)
    # Summary lists come first: where a list and a sheet differ, the list is what was reported.
    lab = lab.sort_values(["from_list", "source"], ascending=[False, True], kind="stable")
    lab = lab.assign(boring=lab["delivery"].map(holes.set_index("delivery")["boring"]))
    joined = lab["boring"].notna()
    findings = [
        Finding(source, None, "info", "lab_joined", {"count": int(count)})
        for source, count in lab[joined].groupby("source").size().items()
    ] + [
        Finding(source, None, "warning", "lab_without_log", {"count": int(count)})
        for source, count in lab[~joined].groupby("source").size().items()
    ]
    samples = lab.loc[joined, list(SCHEMA["samples"])].astype({"boring": np.int64})
    return replace(logs, samples=by_boring(pd.concat([logs.samples, samples]))), findings
