"""A boring's soil column cut into thin elements, on an elastic base."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.ground.soils import FINE_SOILS, Soil
from liqmap.geotech.response.lab_curves import LabCurve, curves_of_elements
from liqmap.geotech.response.settings import ResponseSettings

GRAVITY_M_S2 = 9.80665
_THINNEST_M = 0.1  # a thinner element would set the time step for the whole column
_COARSER_BELOW_20_M = 3
_REFERENCE_KPA, _LEAST_KPA = 98.0, 10.0
_LINEAR_STRAIN = 1e3  # a reference strain that is never approached


@dataclass(frozen=True)
class Mesh:
    """One entry an element, from the surface down. Stresses are in kPa, so densities are in t/m³."""

    thickness_m: Floats
    density: Floats
    vs_m_s: Floats
    reference_strain: Floats  # at which the stiffness has halved
    most_damping: Floats
    least_damping: float
    effective_stress_kpa: Floats
    saturated: Bools
    permeability_m_s: Floats
    point: Ints  # the point of the columns whose slice holds the element, or -1
    base_vs_m_s: float
    base_density: float
    vs_measured: Bools
    curves: Sequence[LabCurve | None]

    @property
    def depth_m(self) -> Floats:
        """Of each element's middle."""
        return np.asarray(np.cumsum(self.thickness_m) - self.thickness_m / 2)

    @property
    def modulus_kpa(self) -> Floats:
        return self.density * self.vs_m_s**2

    @property
    def edges_m(self) -> Floats:
        """From the surface to the base."""
        return np.append(0, np.cumsum(self.thickness_m))

    def elements_at(self, depth_m: Floats) -> Ints:
        """A boundary belongs to the element above, and what lies below the base to the last."""
        return np.minimum(np.searchsorted(self.edges_m[1:], depth_m - 1e-9), len(self.thickness_m) - 1)

    def largest_in_slices(self, depth_m: Floats, values: Floats) -> Floats:
        """For the points at these depths, the largest value in each one's slice; NaN below the base."""
        largest, in_a_slice = values[self.elements_at(depth_m)], self.point >= 0
        np.maximum.at(largest, self.point[in_a_slice], values[in_a_slice])
        return np.where(depth_m <= self.edges_m[-1] + 1e-6, largest, np.nan)


def build_mesh(columns: Columns, settings: ResponseSettings) -> Mesh:
    """For columns that hold one boring."""
    strata, slices, catalog = columns.strata, columns.slices, columns.catalog
    water_m, base_m, logged = columns.water.depth_m[0], _base_depth_m(columns), columns.logs.velocities
    breaks = (strata.bottom_m, slices.top_m, slices.bottom_m, logged["top_m"], logged["bottom_m"])
    edges_m = _edges(np.append(np.concatenate(breaks), water_m), base_m, settings.element_m)
    depth_m = (edges_m[:-1] + edges_m[1:]) / 2
    layer = strata.at(np.zeros(len(depth_m), dtype=np.int64), depth_m)
    soil, stress_kpa = strata.soil[layer], strata.stresses_kpa(layer, depth_m, columns.water.depth_m)[1]

    logged_m_s = _logged_vs_m_s(columns, depth_m)
    vs_m_s = np.where(np.isnan(logged_m_s), columns.site.vs_from_n_m_s[layer], logged_m_s)
    (logged_base_m_s,) = _logged_vs_m_s(columns, np.array([base_m + _THINNEST_M]))
    reference_strain = _default_reference_strain(soil, stress_kpa, catalog)
    most_damping = np.full(len(depth_m), catalog.constant("most_damping"))
    curves = curves_of_elements(columns, depth_m, settings.soil_model)
    for element, curve in enumerate(curves):
        if curve:
            reference_strain[element], most_damping[element] = curve.reference_strain, curve.most_damping
    density = strata.weight_at(layer, depth_m, columns.water.depth_m) / GRAVITY_M_S2
    if settings.soil_model == "hardin_drnevich":
        # Its stress never passes G0 × the reference strain. Below the soil's strength, that would hide load.
        strength_kpa = catalog.constant("shear_strength_ratio") * stress_kpa
        reference_strain = np.maximum(reference_strain, strength_kpa / (density * vs_m_s**2))
    # Slices do not overlap, so at most one holds an element, and the product below gives its number.
    holding = (slices.top_m <= depth_m[:, None]) & (depth_m[:, None] < slices.bottom_m)
    permeability = np.array([catalog.constant(f"permeability_{kind.name.lower()}_m_s") for kind in Soil])
    return Mesh(
        thickness_m=np.diff(edges_m),
        density=density,
        vs_m_s=vs_m_s,
        reference_strain=reference_strain,
        most_damping=most_damping,
        least_damping=catalog.constant("least_damping"),
        effective_stress_kpa=stress_kpa,
        saturated=depth_m > water_m,
        permeability_m_s=permeability[soil],
        point=holding @ np.arange(1, len(slices.depth_m) + 1) - 1,
        base_vs_m_s=float(np.nan_to_num(logged_base_m_s, nan=max(settings.base_vs_m_s, vs_m_s[-1]))),
        base_density=catalog.constant("base_unit_weight_kn_m3") / GRAVITY_M_S2,
        vs_measured=~np.isnan(logged_m_s),
        curves=curves,
    )


def _base_depth_m(columns: Columns) -> float:
    """Under all soft ground and all soil in the top 20 m, or else at the bottom of the hole."""
    strata = columns.strata
    if not columns.site.reaches_base[0]:
        return float(strata.bottom_m[-1])
    soft_m = strata.bottom_m[columns.site.above_base].max(initial=0)
    soil_m = strata.bottom_m[strata.soil != Soil.ROCK].max(initial=1)
    return float(max(soft_m, min(soil_m, ASSESSED_DEPTH_M)))


def _logged_vs_m_s(columns: Columns, depth_m: Floats) -> Floats:
    """From PS logging; NaN where there is none."""
    vs_m_s = np.full(len(depth_m), np.nan)
    for span in columns.logs.velocities.itertuples():
        vs_m_s[(span.top_m <= depth_m) & (depth_m < span.bottom_m)] = span.vs_m_s
    return vs_m_s


def _default_reference_strain(soil: Ints, stress_kpa: Floats, catalog: Catalog) -> Floats:
    """That of sand grows with the root of the confining stress, as in Iwasaki's curves. Rock is elastic."""
    confinement = np.maximum(stress_kpa, _LEAST_KPA) / _REFERENCE_KPA
    return np.select(
        [np.isin(soil, FINE_SOILS), soil == Soil.ROCK],
        [catalog.constant("reference_strain_clay"), _LINEAR_STRAIN],
        catalog.constant("reference_strain_sand") * np.sqrt(confinement),
    )


def _edges(breaks_m: Floats, base_m: float, element_m: float) -> Floats:
    """The elements' boundaries: the breaks that are far enough apart, and equal steps between them."""
    kept = [0.0]
    for depth_m in np.unique(breaks_m):
        if kept[-1] + _THINNEST_M <= depth_m <= base_m - _THINNEST_M:
            kept.append(depth_m)
    edges = [0.0]
    for top_m, bottom_m in pairwise([*kept, base_m]):
        most_m = element_m * (_COARSER_BELOW_20_M if top_m >= ASSESSED_DEPTH_M else 1)
        edges += list(np.linspace(top_m, bottom_m, int(np.ceil((bottom_m - top_m) / most_m - 1e-9)) + 1)[1:])
    return np.array(edges)
