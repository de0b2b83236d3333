"""Logs and findings as tables for the cache, and back."""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd

from liqmap.findings import Finding
from liqmap.logs import SCHEMA, Logs, table_of
from liqmap.store.cache import Tables

_FINDINGS = dict.fromkeys(("source", "boring", "level", "code", "details"), object)


def findings_table(findings: Sequence[Finding]) -> pd.DataFrame:
    rows = [
        (
            f.source,
            f.boring,
            f.level,
            f.code,
            json.dumps(dict(f.details), default=np.generic.item) if f.details else "{}",
        )
        for f in findings
    ]
    return table_of(_FINDINGS, rows)


def findings_from(table: pd.DataFrame) -> list[Finding]:
    *plain, details = (table[name].tolist() for name in _FINDINGS)
    parsed = {text: json.loads(text) for text in set(details)}
    return [
        Finding(source, boring, level, code, parsed[text])
        for source, boring, level, code, text in zip(*plain, details, strict=True)
    ]


def logs_tables(logs: Logs) -> dict[str, pd.DataFrame]:
    return {name: getattr(logs, name) for name in SCHEMA}


def logs_from(tables: Tables) -> Logs:
    return Logs(**{name: tables[name] for name in SCHEMA})
