"""How far the ground moves at each depth: in shaking, after AIJ (2019), and in lateral flow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.foundations.settings import PileSettings
from liqmap.geotech.foundations.site import Site
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.indices.deformation import cyclic_strain_pct
from liqmap.geotech.methods import aij

_GRAVITY_M_S2 = 9.80665
_CLAY, _SAND = (25, 0.0028, 0.53), (40, 0.0015, 0.66)  # Cα, C1, C2
_MOST_IMPEDANCE_RATIO = 0.9  # the formulas are for soil on a stiffer base
_STEP_M = 0.5

SHAKING_FORMULAS = (
    "T0 = 4 Σ H/Vs;  a = min(4, 1 + L Z Cα T0/ΣH);  fA = min(1.6 a T0, 1);  Rz0 = Σ γ Vs H/(γB VsB ΣH)",
    "Dmax = C1 (a² − 1) fA ΣH (C2 (1 − 1/a²) + 2 Rz0/a);"
    "  Cα, C1, C2 = 25, 0.0028, 0.53 (clay), 40, 0.0015, 0.66 (sand)",
    "ug(z) = Dmax · u(z) + ∫ γcy dz  (FL < 1)",
)
FLOW_FORMULAS = ("ug(z) = δ cos(π/2 · Hz/H2)",)


@dataclass(frozen=True)
class Movement:
    at: Callable[[Floats], Floats] = np.zeros_like  # depths to displacements, both in m
    steps: Mapping[str, float] = field(default_factory=dict)  # the values on the way, for the sheet
    breaks_m: tuple[float, ...] = ()


def of_shaking(site: Site, pile: PileSettings) -> Movement:
    """The sway of the surface layers on their base, and the cyclic strain of the soil that liquefies."""
    if stated := pile.stated_displacement():
        return Movement(lambda depth_m: np.interp(depth_m, *stated), breaks_m=tuple(stated[0]))
    is_level1 = site.calculation.conditions.motion == "level1"
    factor = pile.shaking_factor or (site.columns.catalog.constant("pile_level1_shaking") if is_level1 else 1)
    sway, strain = _sway(site, pile, factor), _cyclic_strain(site)
    cyclic_m = float(site.summed_below(strain, np.zeros(1))[0])
    return Movement(
        lambda depth_m: sway.at(depth_m) + site.summed_below(strain, depth_m),
        {"shaking_factor": float(factor), **sway.steps, "cyclic_mm": 1000 * cyclic_m},
    )


def of_flow(site: Site, surface_m: float) -> Movement:
    """The crust moves as one. Through the soil that liquefies the movement falls as a quarter of a cosine."""
    whole_m = site.liquefied_below_m(np.zeros(1))[0]
    return Movement(
        lambda depth_m: surface_m * np.sin(np.pi / 2 * site.liquefied_below_m(depth_m) / whole_m),
        {"flow_displacement_m": surface_m, "h2_m": float(whole_m)},
    )


def base_depth_m(site: Site) -> float:
    """The top of the base layer, where the sum for TG ends."""
    columns = site.columns
    if not columns.site.reaches_base[site.row]:
        return max(site.drilled_m, ASSESSED_DEPTH_M)
    return float(columns.strata.bottom_m[site.layers[columns.site.above_base[site.layers]]].max(initial=1))


def _sway(site: Site, pile: PileSettings, shaking_factor: float) -> Movement:
    """Dmax · u(z), by `SHAKING_FORMULAS`. `shaking_factor` is L · Z."""
    columns, base_m = site.columns, pile.base_depth_m or base_depth_m(site)
    edges_m = np.concatenate([np.arange(0, base_m, _STEP_M), columns.strata.bottom_m[site.layers], [base_m]])
    edges_m = np.unique(np.minimum(edges_m, base_m).round(9))
    thickness_m, middle_m = np.diff(edges_m), (edges_m[1:] + edges_m[:-1]) / 2
    layer = site.layer_at(middle_m)
    vs_m_s = columns.site.vs_m_s[layer]
    weight = columns.strata.weight_at(layer, middle_m, columns.water.depth_m)
    impedance_ratio = (
        weight * vs_m_s / (columns.catalog.constant("base_unit_weight_kn_m3") * pile.base_vs_m_s)
    )

    is_mostly_clay = thickness_m @ site.clayey(middle_m) >= base_m / 2
    c_alpha, c1, c2 = _CLAY if is_mostly_clay else _SAND
    t0_s = 4 * np.sum(thickness_m / vs_m_s)
    a = min(4, 1 + shaking_factor * c_alpha * t0_s / base_m)
    fa = min(1.6 * a * t0_s, 1)
    rz0 = min(float(thickness_m @ impedance_ratio) / base_m, _MOST_IMPEDANCE_RATIO)
    dmax_m = c1 * (a**2 - 1) * fa * base_m * (c2 * (1 - 1 / a**2) + 2 * rz0 / a)

    softened_vs_m_s = vs_m_s * np.minimum(impedance_ratio, 1) ** (0.75 * (1 - 2 ** (1 - a)) / (1 - rz0))
    shape = _sway_shape(thickness_m, weight / _GRAVITY_M_S2, softened_vs_m_s, a * t0_s)
    steps = {"base_depth_m": base_m, "t0_s": t0_s, "period_ratio": a, "rz0": rz0, "sway_mm": 1000 * dmax_m}
    return Movement(
        lambda depth_m: dmax_m * np.interp(depth_m, edges_m, shape),
        {name: float(value) for name, value in steps.items()},
    )


def _sway_shape(thickness_m: Floats, density: Floats, vs_m_s: Floats, period_s: float) -> Floats:
    """A chain of masses that sways with this period: 1 at the surface and 0 at the base."""
    mass = density * thickness_m
    lumped, stiffness = (mass + np.append(0, mass[:-1])) / 2, density * vs_m_s**2 / thickness_m
    u, inertia = [1.0], 0.0
    for own_mass, own_stiffness in zip(lumped, stiffness, strict=True):
        inertia = max(inertia + own_mass * u[-1], 0)  # never the swing back of a higher mode
        u.append(u[-1] - 40 * inertia / (own_stiffness * period_s**2))
    return np.asarray((np.array(u) - u[-1]) / (1 - u[-1]))


def _cyclic_strain(site: Site) -> Floats:
    """γcy from AIJ's chart, with AIJ's Na and load, wherever the chosen method has FL below 1."""
    columns, result = site.columns, site.calculation.triggering
    strain_pct = site.calculation.indices.points.get("cyclic_strain_pct")
    if strain_pct is None:
        by_aij = aij.evaluate(columns, site.calculation.conditions, result.pga_gal, edition=2019)
        strain_pct = cyclic_strain_pct(by_aij.steps["na"], by_aij.load, result.fl, columns.catalog)
    return np.asarray(np.nan_to_num(strain_pct) / 100)
