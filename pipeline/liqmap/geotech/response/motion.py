"""What either analysis gives for one column."""

from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.response.mesh import Mesh


@dataclass(frozen=True)
class Motion:
    mesh: Mesh
    step_s: float
    surface_gal: Floats
    stress_kpa: Floats  # a row a time step, a column an element
    max_strain: Floats
    # Equivalent-linear: how far the stiffness is from the one that its strain calls for.
    mismatch: float = 0.0
    # Effective stress: a row for each of `ru_times_s`, which go on after the shaking.
    ru: Floats | None = None
    ru_times_s: Floats | None = None

    @classmethod
    def unknown(cls, mesh: Mesh) -> "Motion":
        """Of a column that was not shaken."""
        blank = np.full((1, len(mesh.thickness_m)), np.nan)
        return cls(mesh, np.nan, blank[:, 0], blank, blank[0], ru=blank, ru_times_s=blank[:, 0])

    @property
    def surface_pga_gal(self) -> float:
        return float(abs(self.surface_gal).max())

    @property
    def stress_ratio(self) -> Floats:
        """τmax/σ′ of each element."""
        ratio: Floats = abs(self.stress_kpa).max(axis=0) / self.mesh.effective_stress_kpa
        return ratio

    def stress_ratio_at(self, depth_m: Floats) -> Floats:
        return np.asarray(np.interp(depth_m, self.mesh.depth_m, self.stress_ratio))
