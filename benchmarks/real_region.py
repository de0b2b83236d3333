"""A real region, taken through a map's own steps in memory, for any choice of its borings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.api.reading import take_in
from liqmap.base.arrays import Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.geotech.assessment import BoringBatch
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.indices.calculation import pl_weight
from liqmap.geotech.logs import Logs
from liqmap.inputs.project.layers import read_area_layers
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.schema import ProjectFile
from liqmap.mapping.hazard.boring_results import BoringResults, calculate_batch
from liqmap.mapping.hazard.calculation import calculation_settings
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.hazard.observations import SurfaceObservations, observe
from liqmap.mapping.hazard.sited_borings import SitedBorings, site_borings
from liqmap.mapping.hazard.study_area import screen_area
from liqmap.mapping.indices.definitions import FLOW_THICKNESS
from liqmap.mapping.layers import GridLayers
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.validation import errors
from liqmap.mapping.surface.waterfront import Walls
from liqmap.runner.executor.executor import Executor

SCENARIO = Scenario(method="jra2017", pga_gal=350)
FILE = ProjectFile(
    sources={"landform": "landform.gpkg"}, ground={"assumptions": "central"}, scenario=[SCENARIO]
)
QUARTERS, BLOCK_M = 4, 1000


@dataclass(frozen=True)
class Calculated:
    borings: SitedBorings
    results: BoringResults
    scenario: Scenario

    def observed(self, settings: SurfaceSettings = FILE.surface) -> SurfaceObservations:
        sites, weight = self.borings.sites, pl_weight(self.scenario.conditions)
        return observe(self.results, sites, self.borings.screened_out, weight, settings, None)

    def mapped(self, index: str = "pl", settings: SurfaceSettings = FILE.surface) -> Floats:
        """NaN for a boring that the map does not use."""
        observed, values = self.observed(settings), np.full(len(self.borings.logs), np.nan)
        values[observed.used] = observed.by_index[index].values[:, 0]
        return values


class Region:
    """A folder with borings/ and landform.gpkg. `whole` is calculated from all of its logs."""

    def __init__(self, folder: Path) -> None:
        if not (folder / "borings").is_dir():
            raise SystemExit(f"{folder} holds no borings/: see docs/validation.md")
        self.folder, self._catalog = folder, Catalog()
        self.area = screen_area(read_area_layers(Project(folder, FILE)), FILE.grid, FILE.screening, Catalog())
        self.logs = take_in(folder / "borings", None, None, self._catalog, Executor()).logs
        self.whole = self.calculate(self.logs)

    def calculate(
        self,
        logs: Logs,
        scenario: Scenario = SCENARIO,
        indices: Sequence[str] = (),
        ground: GroundSettings = FILE.ground,
    ) -> Calculated:
        """Fines, water levels and embankments all come from these logs alone."""
        # The thickness that flows is computed only where a project has a waterfront layer.
        no_walls = Walls(np.empty(0, object), np.empty(0), np.empty(0), np.empty(0, bool))
        layers = GridLayers(walls=no_walls if FLOW_THICKNESS.name in indices else None)
        of_the_map = FILE.model_copy(update={"ground": ground}).of_the_map
        borings = site_borings(logs, self.area, layers, of_the_map, self._catalog, PinnedModel())
        settings = calculation_settings(
            scenario, Shaking(), ground, FILE.response, self._catalog, borings.model
        )
        batch = BoringBatch(borings.logs, None, borings.screened_out, borings.waterfront)
        return Calculated(
            borings, calculate_batch(settings, batch, list(dict.fromkeys(["pl", *indices]))), scenario
        )


def quarters(points: Floats, seed: int) -> Ints:
    """A random split of the 1 km blocks: each point's quarter."""
    blocks, block = np.unique(points // BLOCK_M, axis=0, return_inverse=True)
    return np.random.default_rng(seed).permutation(len(blocks))[block.ravel()] % QUARTERS


def against_idw(read: pd.DataFrame) -> dict[str, float]:
    """From the columns `pl_mapped`, `map`, `p05`, `p95` and `idw`."""
    observed, own, idw, p05, p95 = read[["pl_mapped", "map", "idw", "p05", "p95"]].to_numpy(float).T
    of_map, of_idw = (errors(observed, estimate) for estimate in (own, idw))
    figures = {"readings": len(read), "rmse": of_map["rmse"], "idw": of_idw["rmse"]}
    figures |= {"ratio": of_map["rmse"] / of_idw["rmse"], "bias": of_map["bias"]}
    figures["in_range_%"] = 100 * np.mean((p05 <= observed) & (observed <= p95))
    for name, key in (("class_%", "class_accuracy"), ("high_as_low_%", "high_mapped_low")):
        figures |= {name: 100 * (of_map[key] or 0), f"idw_{name}": 100 * (of_idw[key] or 0)}
    return figures


def show(rows: Mapping[str, Mapping[str, float]]) -> None:
    print(pd.DataFrame(rows).T.round(3).to_string(), flush=True)


def exit_status(targets: Mapping[str, bool]) -> int:
    print("", *(f"{'met   ' if met else 'MISSED'} {target}" for target, met in targets.items()), sep="\n")
    return 0 if all(targets.values()) else 1
