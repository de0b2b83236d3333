"""One log while it is being read, and the step to tables.

A record from a table has its `row`, so that the check of sense can name the cell. The tables that leave the
ingest stage have no such column.
"""

from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass, field
from itertools import chain
from math import isnan
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from liqmap.base.arrays import Ints
from liqmap.base.catalog import Catalog
from liqmap.base.findings import Finding, Level, SetAside, listed
from liqmap.base.tables import table_from_columns, table_of
from liqmap.base.typed_values import NAN
from liqmap.geotech.logs import SCHEMA, Logs
from liqmap.inputs.files import limits
from liqmap.inputs.logs.soil_names import SoilName, soil_reader

# A test this far below the last layer is no longer taken to lie in it.
_LAST_LAYER_REACH_M = 2.0
_ROW = {"row": float}


class Layer(NamedTuple):
    bottom_m: float
    name: str
    old: bool = False
    unit_weight_kn_m3: float = NAN
    submerged_unit_weight_kn_m3: float = NAN
    mean_n_value: float = NAN
    saturated_unit_weight_kn_m3: float = NAN
    passive_coefficient: float = NAN
    row: float = NAN


class PenetrationTest(NamedTuple):
    depth_m: float
    n_value: float
    blows: float = NAN
    penetration_cm: float = NAN
    wsw_kn: float = NAN
    nsw: float = NAN
    qc_mpa: float = NAN
    fs_kpa: float = NAN
    u2_kpa: float = NAN
    row: float = NAN


class Sample(NamedTuple):
    top_m: float
    bottom_m: float
    fines_pct: float = NAN
    clay_pct: float = NAN
    plasticity_index: float = NAN
    d50_mm: float = NAN
    d10_mm: float = NAN
    wet_density_g_cm3: float = NAN
    cyclic_strength_ratio: float = NAN
    qu_kpa: float = NAN
    row: float = NAN


class Velocity(NamedTuple):
    top_m: float
    bottom_m: float
    vs_m_s: float


class WaterReading(NamedTuple):
    depth_m: float
    kind: str
    row: float = NAN


@dataclass
class Log:
    """What a reader found for one boring. `id` is the id that it will get unless another boring has it."""

    id: str
    name: str
    source: str
    format: str
    kind: str = "spt"
    delivery: str = ""
    lon: float = NAN
    lat: float = NAN
    lon_if_swapped: float = NAN
    lat_if_swapped: float = NAN
    elevation_m: float = NAN
    depth_m: float = NAN
    corrected: str = ""
    embankment_m: float = NAN
    embankment_load: float = NAN
    layers: list[Layer] = field(default_factory=list)
    tests: list[PenetrationTest] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    water: list[WaterReading] = field(default_factory=list)
    velocities: list[Velocity] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def note(self, level: Level, code: str, /, **details: object) -> None:
        self.findings.append(Finding(self.source, self.name, level, code, details))

    def finish(self) -> "Log":
        """Put layers and tests in order of depth. Raises SetAside when the log cannot be trusted."""
        if max(len(self.layers), len(self.tests)) > limits.ROWS_A_LOG:
            raise SetAside("log_too_long", limit=limits.ROWS_A_LOG)
        for depth_m in [layer.bottom_m for layer in self.layers] + [test.depth_m for test in self.tests]:
            if not 0 <= depth_m <= limits.DEPTH_M:
                raise SetAside("impossible_depth", depth_m=f"{depth_m:g}", limit=limits.DEPTH_M)
        self._order_layers()
        self._order_tests()
        self.depth_m = max(self.layers[-1].bottom_m, self.tests[-1].depth_m if self.tests else 0)
        if self.depth_m > self.layers[-1].bottom_m + _LAST_LAYER_REACH_M:
            self.note("warning", "tests_below_layers", bottom_m=f"{self.layers[-1].bottom_m:g}")
            self.layers.append(Layer(self.depth_m, ""))
        return self

    def _order_layers(self) -> None:
        ordered = sorted(self.layers, key=lambda layer: layer.bottom_m)
        if ordered != self.layers and self.format == "xml":
            self.note("warning", "layers_out_of_order")
        tops = [0.0] + [layer.bottom_m for layer in ordered]
        self.layers = [layer for top, layer in zip(tops, ordered, strict=False) if layer.bottom_m > top]
        if not self.layers:
            raise SetAside("no_layers")
        if len(self.layers) < len(ordered):
            self.note("info", "empty_layers", count=len(ordered) - len(self.layers))

    def _order_tests(self) -> None:
        # Of two tests at one depth the looser stands, which errs on the safe side.
        loosest: dict[float, PenetrationTest] = {}
        repeated = []
        for test in sorted(self.tests):
            if test.depth_m in loosest:
                repeated.append(test.depth_m)
            else:
                loosest[test.depth_m] = test
        self.tests = list(loosest.values())
        if repeated:
            self.note("warning", "repeated_test_depth", depths=listed(repeated))


def to_tables(logs: Iterable[Log], catalog: Catalog) -> Logs:
    """Finished logs as tables, with each layer's name classified."""
    logs = list(logs)
    water = [(row, *reading) for row, log in enumerate(logs) for reading in log.water]
    return Logs(
        borings=table_of(SCHEMA["borings"], list(map(attrgetter(*SCHEMA["borings"]), logs))),
        layers=_layer_table(logs, catalog),
        tests=_number_table(PenetrationTest._fields, [log.tests for log in logs]),
        samples=_number_table(Sample._fields, [[s for s in log.samples if has_values(s)] for log in logs]),
        water=table_of(SCHEMA["water"] | _ROW, water),
        velocities=_number_table(Velocity._fields, [sorted(log.velocities) for log in logs]),
    )


def _number_table(columns: Sequence[str], parts: Sequence[Sequence[tuple[float, ...]]]) -> pd.DataFrame:
    values = np.fromiter(chain.from_iterable(chain.from_iterable(parts)), float).reshape(-1, len(columns))
    return pd.DataFrame({"boring": _owners(parts), **dict(zip(columns, values.T, strict=True))})


def _layer_table(logs: Sequence[Log], catalog: Catalog) -> pd.DataFrame:
    layers = [layer for log in logs for layer in log.layers]
    columns = _columns(layers, Layer._fields)
    soil = _columns(list(map(soil_reader(catalog), columns["name"])), SoilName._fields)
    boring = _owners([log.layers for log in logs])
    old = columns["old"].astype(bool) | soil["old"].astype(bool)
    top_m = np.where(np.diff(boring, prepend=-1) > 0, 0.0, np.roll(columns["bottom_m"], 1))
    columns |= soil | {"boring": boring, "top_m": top_m, "old": old}
    return table_from_columns(SCHEMA["layers"] | _ROW, columns)


def _columns(rows: Sequence[tuple[object, ...]], names: Sequence[str]) -> dict[str, NDArray[Any]]:
    cells = np.fromiter(chain.from_iterable(rows), object).reshape(-1, len(names))
    return dict(zip(names, cells.T, strict=True))


def _owners(parts: Sequence[Sized]) -> Ints:
    return np.repeat(np.arange(len(parts), dtype=np.int64), [len(part) for part in parts])


def has_values(sample: Sample) -> bool:
    return not all(map(isnan, sample[2:-1]))
