"""A sounding's readings, and whether a cone can have given them. A slip of unit would pass sand for clay."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.findings import SetAside, listed
from liqmap.base.typed_values import is_stand_in
from liqmap.inputs.logs.log import Log

NO_VALUE = re.compile(r"-\d{4,}(\.\d*)?|(-999|9{4,})(\.[09]*)?")  # such as -32768

_SHALLOWEST_M, _DEEPEST_M = 0.5, 150.0
_WIDEST_STEP_M = 0.25
_STEPS_IN_FEET = np.array([0.01, 0.02, 0.025, 0.05]) / 0.3048
_WEAKEST_PEAK_MPA = 0.3  # even soft clay passes this within a few metres
_FIRM_MPA, _HARDEST_MEDIAN_MPA = 2.0, 35.0
# Medians of fs/qc. Clean sand has 0.3 to 1%, and peat up to 10%.
_LEAST_FRICTION_PCT, _MOST_FRICTION_PCT = 0.05, 20.0
_LOW_FRICTION_PCT, _HIGH_FIRM_FRICTION_PCT = 0.25, 4.5
_SLEEVE_BEHIND_TIP_M = 0.2
_DRIFT_OVER_M = 0.5
_LEAST_VOID_READINGS = 3


@dataclass(frozen=True)
class Readings:
    """NaN stands for no value."""

    row: Floats
    depth_m: Floats
    qc_mpa: Floats
    fs_kpa: Floats
    u2_kpa: Floats

    def take(self, chosen: Ints | Bools) -> "Readings":
        return Readings(self.row[chosen], *(getattr(self, name)[chosen] for name in COLUMNS))

    @cached_property
    def step_m(self) -> float:
        steps_m = np.diff(np.unique(self.depth_m))
        return float(np.median(steps_m)) if len(steps_m) else 0.0


COLUMNS = ("depth_m", "qc_mpa", "fs_kpa", "u2_kpa")


def checked(log: Log, given: Readings) -> Readings:
    """Those that have a tip resistance, in order of depth. Raises SetAside."""
    given = Readings(given.row, given.depth_m, *(_less_voids(getattr(given, name)) for name in COLUMNS[1:]))
    if (undepthed := np.isnan(given.depth_m) & ~np.isnan(given.qc_mpa)).any():
        log.note("warning", "test_rows_skipped", rows=listed(given.row[undepthed]))
    # Zeros are what a logger writes in a hole that was drilled first. They would pass for clay.
    is_blank = np.isnan(given.depth_m + given.qc_mpa) | ((given.qc_mpa == 0) & ~(given.fs_kpa > 0))
    own = given.take(~is_blank)
    own = own.take(np.argsort(own.depth_m, kind="stable"))
    if not len(own.depth_m):
        raise SetAside("cone_without_readings")
    _check_depths(log, own)
    _check_units(log, own)
    if (lacking := np.isnan(own.fs_kpa) & (own.depth_m < own.depth_m[-1] - _SLEEVE_BEHIND_TIP_M)).any():
        log.note("warning", "cone_friction_missing", depths=listed(own.depth_m[lacking]))
    if (drifted := own.qc_mpa <= 0).sum() * own.step_m > _DRIFT_OVER_M:
        log.note("warning", "cone_zero_drift", depths=listed(own.depth_m[drifted]))
    return own


def _less_voids(values: Floats) -> Floats:
    """One reading of 99.9 may be true. The same again and again is a logger's "no value"."""
    runs = np.cumsum(np.diff(values, prepend=np.nan) != 0)
    repeated = np.unique(values[np.bincount(runs)[runs] >= _LEAST_VOID_READINGS])
    return np.where(np.isin(values, [value for value in repeated if is_stand_in(value)]), np.nan, values)


def _check_depths(log: Log, own: Readings) -> None:
    if not _SHALLOWEST_M <= own.depth_m[-1] <= _DEEPEST_M:
        raise SetAside("cone_depths_not_metres", depth_m=f"{own.depth_m[-1]:g}")
    if own.step_m > _WIDEST_STEP_M + 1e-9 or np.isclose(own.step_m, _STEPS_IN_FEET, rtol=0.04).any():
        log.note("warning", "cone_step_unusual", step_m=f"{own.step_m:.3g}")


def _check_units(log: Log, own: Readings) -> None:
    paired = (own.qc_mpa > 0) & ~np.isnan(own.fs_kpa)
    friction_pct = own.fs_kpa[paired] / own.qc_mpa[paired] / 10
    firm = own.qc_mpa[paired] > _FIRM_MPA
    usual_pct, firm_pct = (
        np.median(part) if len(part) else np.nan for part in (friction_pct, friction_pct[firm])
    )
    details = {"qc_mpa": f"{np.median(own.qc_mpa):.3g}", "friction_pct": f"{usual_pct:.2g}"}
    if (
        own.qc_mpa.max() < _WEAKEST_PEAK_MPA
        or usual_pct < _LEAST_FRICTION_PCT
        or usual_pct > _MOST_FRICTION_PCT
    ):
        raise SetAside("cone_units_wrong", **details)
    # Fine soil has such friction too, but is then seldom the whole sounding.
    too_rough = firm_pct > _HIGH_FIRM_FRICTION_PCT or usual_pct > _HIGH_FIRM_FRICTION_PCT + 1
    if too_rough or usual_pct < _LOW_FRICTION_PCT or np.median(own.qc_mpa) > _HARDEST_MEDIAN_MPA:
        log.note("warning", "cone_units_doubted", **details)
