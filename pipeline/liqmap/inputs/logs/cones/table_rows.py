"""A sounding's rows in a table with a depth, a tip resistance and a sleeve friction."""

from collections.abc import Sequence

import numpy as np

from liqmap.base.typed_values import NAN
from liqmap.inputs.logs.cones import readings, sounding
from liqmap.inputs.logs.log import Log
from liqmap.inputs.logs.table.cells import Cells, distinct_rows

TIP, FRICTION = ("qc_mpa", "qt_mpa"), ("fs_kpa", "friction_ratio_pct")
_WEIGHTS = ("unit_weight_kn_m3", "saturated_unit_weight_kn_m3", "submerged_unit_weight_kn_m3")


def are_readings(rows: Sequence[Cells]) -> bool:
    """Where a boring has N values as well, it is read by those."""
    return any(distinct_rows(rows, name) for name in TIP) and not distinct_rows(rows, "n_value")


def read(log: Log, rows: Sequence[Cells]) -> None:
    def column(name: str) -> np.ndarray:
        return np.array([NAN if readings.NO_VALUE.fullmatch(r.text(name)) else r.value(name) for r in rows])

    numbers = np.array([row.number for row in rows], dtype=float)
    weights = {name: column(name) for name in _WEIGHTS if name in rows[0].table.columns}
    is_corrected = not any(row.text("qc_mpa") for row in rows)
    tip_mpa = column("qt_mpa" if is_corrected else "qc_mpa")
    has_fs = any(row.text("fs_kpa") for row in rows)
    fs_kpa = column("fs_kpa") if has_fs else 10 * column("friction_ratio_pct") * tip_mpa
    # qt already holds the pore pressure, which must not be added again.
    u2_kpa = np.full(len(rows), NAN) if is_corrected else column("u2_kpa")
    sounding.read(log, readings.Readings(numbers, column("depth_m"), tip_mpa, fs_kpa, u2_kpa), weights)
