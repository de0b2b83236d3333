"""One log while it is being read, the checks that every format shares, and the step to tables."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isnan
from typing import NamedTuple

from liqmap.catalog import Catalog
from liqmap.findings import Finding, Level, SetAside, listed
from liqmap.ingest import limits
from liqmap.ingest.soil_names import soil_reader
from liqmap.ingest.typed_values import NAN
from liqmap.logs import SCHEMA, Logs

# A test this far below the last layer is no longer taken to lie in it.
_LAST_LAYER_REACH_M = 2.0


class Layer(NamedTuple):
    bottom_m: float
    name: str
    old: bool = False
    unit_weight_kn_m3: float = NAN
    submerged_unit_weight_kn_m3: float = NAN
    mean_n_value: float = NAN


class PenetrationTest(NamedTuple):
    depth_m: float
    n_value: float
    blows: float = NAN
    penetration_cm: float = NAN
    wsw_kn: float = NAN
    nsw: float = NAN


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


class Velocity(NamedTuple):
    top_m: float
    bottom_m: float
    vs_m_s: float


class WaterReading(NamedTuple):
    depth_m: float
    kind: str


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
            if loosest.setdefault(test.depth_m, test) is not test:
                repeated.append(test.depth_m)
        self.tests = list(loosest.values())
        if repeated:
            self.note("warning", "repeated_test_depth", depths=listed(repeated))


def to_tables(logs: Iterable[Log], catalog: Catalog) -> Logs:
    """Finished logs as tables, with each layer's name classified."""
    read_soil = soil_reader(catalog)
    rows: dict[str, list[tuple[object, ...]]] = defaultdict(list)
    for row, log in enumerate(logs):
        rows["borings"].append(tuple(getattr(log, column) for column in SCHEMA["borings"]))
        top_m = 0.0
        for layer in log.layers:
            soil = read_soil(layer.name)
            old = (layer.old or soil.old) and not soil.fill
            named = (layer.name, soil.soil, soil.group, soil.fill, soil.material_assumed, old)
            rows["layers"].append((row, top_m, layer.bottom_m, *named, *layer[3:]))
            top_m = layer.bottom_m
        rows["tests"] += [(row, *test) for test in log.tests]
        rows["samples"] += [(row, *sample) for sample in log.samples if has_values(sample)]
        rows["water"] += [(row, *reading) for reading in log.water]
        rows["velocities"] += [(row, *velocity) for velocity in sorted(log.velocities)]
    return Logs.from_rows(rows)


def has_values(sample: Sample) -> bool:
    return not all(map(isnan, sample[2:]))
