"""What the checks share: the record of their doubts, and the soil in which a test or sample lies."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from liqmap.base.arrays import Bools, Floats, Ints, Texts
from liqmap.base.findings import Finding, Level, listed
from liqmap.geotech.logs import Logs
from liqmap.inputs.files import limits

MATTERS_TO_M = 20.0  # nothing deeper is assessed
SANDY = ("sand", "unknown")
FINE = ("silt", "clay", "organic")


class Doubts:
    """The findings of the checks. A log that is set aside keeps only the finding that says why."""

    def __init__(self, logs: Logs) -> None:
        self._logs = logs
        self._found: list[tuple[int, Finding]] = []
        self.set_aside: Bools = np.zeros(len(logs), dtype=bool)

    def note(
        self, level: Level, code: str, part: pd.DataFrame, doubted: Bools, /, **details: ArrayLike
    ) -> None:
        """One finding for each boring with doubted records in `part`. Each detail is a column of `part`."""
        if not doubted.any():
            return
        owner = part["boring"].to_numpy()
        records = np.flatnonzero(doubted & ~self.set_aside[owner])
        if not len(records):
            return
        columns = {name: np.asarray(values) for name, values in details.items()}
        table_rows = part["row"].to_numpy()
        for own in np.split(records, np.flatnonzero(np.diff(owner[records])) + 1):
            boring = int(owner[own[0]])
            # A sample may come twice, in a summary list and on its own sheet.
            distinct = list({tuple(values[i] for values in columns.values()): i for i in own}.values())
            texts = {name: _as_text(values[distinct]) for name, values in columns.items()}
            if rows := [row for row in dict.fromkeys(table_rows[own].tolist()) if row > 0]:
                texts["in_rows"] = listed(rows)
            self._found.append((boring, self._logs.finding(boring, level, code, **texts)))
            self.set_aside[boring] = level == "error"

    @property
    def findings(self) -> list[Finding]:
        return [f for boring, f in self._found if f.level == "error" or not self.set_aside[boring]]


def _as_text(values: Floats | Texts) -> str:
    if values.dtype == object:
        return ", ".join(dict.fromkeys(values))
    return listed(values[:1] if len(set(values)) == 1 else values)


def amended(logs: Logs, part: str, doubted: Bools, **values: object) -> Logs:
    """The logs with these values in the doubted records of a part."""
    if not doubted.any():
        return logs
    table = getattr(logs, part)
    columns = {name: table[name].mask(doubted, value) for name, value in values.items()}
    return replace(logs, **{part: table.assign(**columns)})


def without(logs: Logs, part: str, doubted: Bools) -> Logs:
    """The logs less the doubted records of a part."""
    if not doubted.any():
        return logs
    return replace(logs, **{part: getattr(logs, part)[~doubted].reset_index(drop=True)})


def layer_of(logs: Logs, part: pd.DataFrame, depth_m: Floats) -> Ints:
    """The row of `logs.layers` at the depth of each record. The last layer has no end."""
    stride_m = 2 * limits.DEPTH_M
    layer_owner, owner = logs.layers["boring"].to_numpy(), part["boring"].to_numpy()
    bottoms = layer_owner * stride_m + logs.layers["bottom_m"].to_numpy()
    last = np.searchsorted(layer_owner, owner, side="right") - 1
    return np.asarray(np.minimum(np.searchsorted(bottoms, owner * stride_m + depth_m), last))


def layer_of_tests(logs: Logs) -> Ints:
    return layer_of(logs, logs.tests, logs.tests["depth_m"].to_numpy())


def highest_n(logs: Logs) -> Floats:
    """Of each layer's tests; NaN for a layer with none."""
    highest = np.full(len(logs.layers), np.nan)
    np.fmax.at(highest, layer_of_tests(logs), logs.tests["n_value"].to_numpy())
    return highest


def soil_is(logs: Logs, *soils: str) -> Bools:
    """Whether each layer is of one of these soils."""
    return np.asarray(logs.layers["soil"].isin(soils))


def is_table(logs: Logs) -> Bools:
    """Whether each boring was typed into a table."""
    return np.asarray(logs.borings["format"].to_numpy() == "table")


def kind_is(logs: Logs, *kinds: str) -> Bools:
    """Whether each water reading is of one of these kinds."""
    return np.asarray(logs.water["kind"].isin(kinds))


def shallowest(logs: Logs, counted: Bools) -> Floats:
    """The shallowest of each boring's counted water readings."""
    depth_m = np.full(len(logs), np.nan)
    np.fmin.at(depth_m, logs.water["boring"].to_numpy()[counted], logs.water["depth_m"].to_numpy()[counted])
    return depth_m


def may_be_wet(logs: Logs) -> Bools:
    """Whether each test, which stands for half a metre below it too, may reach the water table."""
    water_m = shallowest(logs, kind_is(logs, "level", "corrected"))[logs.tests["boring"]]
    return np.asarray(~(logs.tests["depth_m"].to_numpy() + 0.5 < water_m))


def mean_by(group: Ints, values: Floats | Bools, counted: Bools, groups: int) -> Floats:
    """The mean of the counted values in each group; NaN for a group with none."""
    count = np.bincount(group[counted], minlength=groups)
    return np.where(count > 0, np.bincount(group[counted], values[counted], groups) / count.clip(1), np.nan)


def beside(part: pd.DataFrame, column: str) -> tuple[Floats, Floats]:
    """For each record, the value in the one above and in the one below in its boring, or NaN."""
    values, owner = part[column].to_numpy(), part["boring"].to_numpy()
    is_first, is_last = np.diff(owner, prepend=-1) != 0, np.diff(owner, append=-1) != 0
    return np.where(is_first, np.nan, np.roll(values, 1)), np.where(is_last, np.nan, np.roll(values, -1))
