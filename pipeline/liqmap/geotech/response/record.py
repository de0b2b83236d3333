"""An acceleration record."""

from dataclasses import dataclass, replace

import numpy as np

from liqmap.base.arrays import Floats

G_GAL = 980.665


@dataclass(frozen=True)
class Record:
    name: str
    step_s: float
    acceleration_gal: Floats

    @property
    def pga_gal(self) -> float:
        return float(np.abs(self.acceleration_gal).max())

    def scaled_to(self, pga_gal: float | None) -> "Record":
        return (
            self
            if pga_gal is None
            else replace(self, acceleration_gal=self.acceleration_gal * pga_gal / self.pga_gal)
        )
