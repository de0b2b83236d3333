"""The ground's horizontal stiffness kH and the limit py of its reaction, before any reduction."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.foundations.settings import PileSettings
from liqmap.geotech.foundations.site import Site
from liqmap.geotech.methods import METHODS

Kind = Literal["jra", "aij", "linear"]

_PLATE_M = 0.3
_WIDTH_ITERATIONS = 30


@dataclass(frozen=True)
class Springs:
    site: Site
    pile: PileSettings
    kind: Kind
    loaded_width_m: float  # JRA's BH

    @classmethod
    def of(cls, site: Site, pile: PileSettings) -> "Springs":
        by_de = METHODS[site.calculation.conditions.method].reduces_by_de
        return cls(site, pile, pile.springs or ("jra" if by_de else "aij"), _loaded_width_m(site, pile))

    def kh_kn_m3(self, depth_m: Floats) -> Floats:
        pile, site = self.pile, self.site
        if pile.kh_kn_m3 is not None:
            kh = np.full(len(depth_m), pile.kh_kn_m3)
        elif self.kind == "aij":
            alpha = np.where(site.clayey(depth_m), site.columns.catalog.constant("pile_aij_alpha_clay"), 80)
            kh = alpha * 700 * site.n_value(depth_m) * (pile.diameter_m / 0.01) ** -0.75
        else:
            kh = _jra_kh(site, site.n_value(depth_m), self.loaded_width_m)
        return np.asarray(pile.group_factor * kh)

    def limit_kpa(self, depth_m: Floats) -> Floats:
        """AIJ's, for a single or front pile: 3 Kp σ′ in sand, and 2 (1 + 1.4 z/B) cu up to 9 cu in clay."""
        site, constant = self.site, self.site.columns.catalog.constant
        if self.kind == "linear":
            return np.full(len(depth_m), np.inf)
        n_value = site.n_value(depth_m)
        friction_deg = np.sqrt(20 * n_value) + constant("pile_friction_at_n_zero_deg")
        friction_deg = np.minimum(friction_deg, constant("pile_most_friction_deg"))
        kp = site.columns.logs.layers["passive_coefficient"].to_numpy()[site.layer_at(depth_m)]
        kp = np.where(np.isnan(kp), np.tan(np.radians(45 + friction_deg / 2)) ** 2, kp)
        qu_kpa = site.qu_kpa(depth_m)
        cu_kpa = np.where(np.isnan(qu_kpa), constant("pile_qu_per_n_kpa") * n_value, qu_kpa) / 2
        of_clay = np.minimum(2 * (1 + 1.4 * depth_m / self.pile.diameter_m), 9) * cu_kpa
        return np.where(site.clayey(depth_m), of_clay, 3 * kp * site.effective_stress_kpa(depth_m))

    def formulas(self) -> list[str]:
        """As a calculation sheet prints them, with the constants in use."""
        constant = self.site.columns.catalog.constant
        if self.pile.kh_kn_m3 is not None:
            lines = [f"kH = {self.pile.kh_kn_m3:g} kN/m³"]
        elif self.kind == "aij":
            alpha = f"α = 80 (sand), {constant('pile_aij_alpha_clay'):g} (clay)"
            lines = [f"kH = α E0 (B/0.01)^(−3/4);  E0 = 700 N;  {alpha}"]
        else:
            lines = [
                f"kH = (α E0/0.3)(BH/0.3)^(−3/4);  E0 = 2800 N;  α = {constant('pile_jra_alpha'):g}",
                f"BH = √(B/β) = {self.loaded_width_m:.3f} m;  β = (kH B/4EI)^(1/4)",
            ]
        if self.kind == "linear":
            return [*lines, "p = DE · kH · (ug − y)"]
        softening = " · √(10 mm/max(|ug − y|, 1 mm))" if self.kind == "aij" else ""
        return [
            *lines,
            f"p = DE · kH · (ug − y){softening};  |p| ≤ DE · py",
            "py = 3 Kp σ′;  Kp = tan²(45° + φ/2);"
            f"  φ = √(20 N) + {constant('pile_friction_at_n_zero_deg'):g}°"
            f" ≤ {constant('pile_most_friction_deg'):g}°  (sand)",
            f"py = min(2 (1 + 1.4 z/B), 9) qu/2;  qu = {constant('pile_qu_per_n_kpa'):g} N  (clay)",
        ]


def _jra_kh(site: Site, n_value: Floats, loaded_width_m: float) -> Floats:
    modulus_kpa = site.columns.catalog.constant("pile_jra_alpha") * 2800 * n_value
    return np.asarray(modulus_kpa / _PLATE_M * (loaded_width_m / _PLATE_M) ** -0.75)


def _loaded_width_m(site: Site, pile: PileSettings) -> float:
    """BH = √(B/β), where β takes the mean kH over the top 1/β of the pile."""
    below_m = (np.arange(1000) + 0.5) * pile.length_m / 1000
    mean_n = np.cumsum(site.n_value(pile.head_depth_m + below_m)) / np.arange(1, 1001)
    reach_m = pile.length_m
    for _ in range(_WIDTH_ITERATIONS):
        n_value = np.maximum(np.interp([reach_m], below_m, mean_n), 1e-3)
        kh = _jra_kh(site, n_value, np.sqrt(pile.diameter_m * reach_m))[0]
        # Half of each step, or a stiff layer just within reach would make it swing.
        reach_m = np.sqrt(reach_m * (4 * pile.ei_kn_m2 / (kh * pile.diameter_m)) ** 0.25)
    return float(np.sqrt(pile.diameter_m * reach_m))
