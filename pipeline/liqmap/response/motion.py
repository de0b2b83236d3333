"""What either analysis gives for one column."""

from dataclasses import dataclass

from liqmap.arrays import Floats
from liqmap.response.mesh import Mesh


@dataclass(frozen=True)
class Motion:
    mesh: Mesh
    step_s: float
    surface_gal: Floats
    stress_kpa: Floats  # a row a time step, a column an element
    max_strain: Floats
    mismatch: float = (
        0.0  # equivalent-linear: how far the stiffness is from the one that its strain calls for
    )
    ru: Floats | None = (
        None  # effective stress: a row for each of `ru_times_s`, which go on after the shaking
    )
    ru_times_s: Floats | None = None

    @property
    def surface_pga_gal(self) -> float:
        return float(abs(self.surface_gal).max())

    @property
    def stress_ratio(self) -> Floats:
        """τmax/σ′ of each element."""
        ratio: Floats = abs(self.stress_kpa).max(axis=0) / self.mesh.effective_stress_kpa
        return ratio
