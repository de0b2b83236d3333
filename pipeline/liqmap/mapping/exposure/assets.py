"""The people, shelters, buildings, pipes and roads on each cell. They are the same in every scenario."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Codes
from liqmap.base.findings import Finding
from liqmap.base.packing import Tables, findings_from
from liqmap.mapping.surface.classes import Hazard

# Each measure, in the order that tables list them, and the table of `Assets` that holds it.
MEASURES = {
    "people": "people",
    "households": "people",
    "shelters": "shelters",
    "evacuation_sites": "shelters",
    "buildings": "buildings",
    "pipe_km": "pipes",
    "road_km": "roads",
}


@dataclass(frozen=True)
class Assets:
    """Each table has `cell`, counted row by row, and `district`, from 1; 0 is outside the map."""

    tables: Tables

    @property
    def measures(self) -> list[str]:
        return [name for name, table in MEASURES.items() if name in self.tables.get(table, ())]

    @property
    def findings(self) -> list[Finding]:
        return findings_from(self.tables["findings"])

    def people_on(self, cells: Bools) -> float | None:
        """None where the population is not known."""
        if (people := self.tables.get("people")) is None:
            return None
        return float(people["people"][cells.ravel()[people["cell"]] & (people["district"] > 0)].sum())

    def people_by_cell(self, shape: tuple[int, int]) -> NDArray[np.float32] | None:
        if (people := self.tables.get("people")) is None:
            return None
        counts = np.bincount(people["cell"], people["people"] * (people["district"] > 0), shape[0] * shape[1])
        return counts.reshape(shape).astype(np.float32)


def classes_under(table: pd.DataFrame, hazard: Codes) -> Codes:
    """What stands inside the boundary on a cell of water, as on a bank or a bridge, is not assessed."""
    classes = hazard.ravel()[table["cell"]]
    classes = np.where(classes == Hazard.NONE, np.uint8(Hazard.NOT_ASSESSED), classes)
    return np.where(table["district"] > 0, classes, np.uint8(Hazard.NONE))
