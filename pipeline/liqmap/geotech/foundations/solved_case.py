"""One load case, solved on finer and finer meshes until its peaks stand still."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.geotech.foundations.beam import Bending, bend
from liqmap.geotech.foundations.load_cases import Loading
from liqmap.geotech.foundations.settings import CAPACITIES
from liqmap.geotech.foundations.springs import Springs

_MOST_MESH_CHANGE = 0.005
_MOST_HALVINGS = 5
_LEAST_ELEMENTS = 10
_NEGLIGIBLE = 0.01  # in kN·m, kN or mm


@dataclass(frozen=True)
class SolvedCase:
    loading: Loading
    profile: Mapping[str, Floats]  # by depth
    peaks: Mapping[str, float]
    meshes: Sequence[Mapping[str, float]]  # the peaks on each mesh, the last of which stands
    mesh_change: float  # the largest share by which a peak moved in the last halving

    @property
    def has_settled(self) -> bool:
        return self.mesh_change <= _MOST_MESH_CHANGE


def solve_case(springs: Springs, loading: Loading) -> SolvedCase:
    """Raises NoEquilibrium."""
    pile = springs.pile
    loads = {
        key: loading.load_share * getattr(pile, key) for key in ("horizontal_load_kn", "head_moment_kn_m")
    }
    breaks_m = np.append(springs.site.breaks_m, loading.breaks_m)
    elements = max(ceil(pile.length_m / pile.element_m - 1e-9), _LEAST_ELEMENTS)
    on_mesh = partial(bend, pile.model_copy(update=loads), partial(loading.support, springs), breaks_m)
    bendings = [on_mesh(elements)]
    for halving in range(1, _MOST_HALVINGS + 1):
        bendings.append(on_mesh(elements * 2**halving))
        coarse, fine = map(_peaks, bendings[-2:])
        change = max(abs(fine[key] - coarse[key]) / max(fine[key], _NEGLIGIBLE) for key in CAPACITIES)
        if change <= _MOST_MESH_CHANGE:
            break
    meshes = [
        {"element_m": one.element_m, "iterations": one.iterations}
        | {key: value for key, value in _peaks(one).items() if key in CAPACITIES}
        for one in bendings
    ]
    return SolvedCase(loading, _profile(springs, loading, bendings[-1]), fine, meshes, change)


def _peaks(bending: Bending) -> dict[str, float]:
    moment, shear = np.abs(bending.moment_kn_m), np.abs(bending.shear_kn)
    peaks = {
        "head_deflection_mm": 1000 * bending.deflection_m[0],
        "max_deflection_mm": 1000 * np.abs(bending.deflection_m).max(),
        "head_moment_kn_m": bending.moment_kn_m[0],
        "max_moment_kn_m": moment.max(),
        "max_moment_depth_m": bending.depth_m[moment.argmax()],
        "max_shear_kn": shear.max(),
        "max_shear_depth_m": bending.depth_m[shear.argmax()],
    }
    return {name: float(value) for name, value in peaks.items()}


def _profile(springs: Springs, loading: Loading, bending: Bending) -> dict[str, Floats]:
    depth_m = bending.depth_m
    support, limit_kpa = loading.support(springs, depth_m), springs.limit_kpa(depth_m)
    return {
        "depth_m": depth_m,
        "n_value": springs.site.n_value(depth_m),
        "de": springs.site.reduction(depth_m),
        "kh_kn_m3": springs.kh_kn_m3(depth_m),
        "py_kpa": np.where(np.isinf(limit_kpa), np.nan, limit_kpa),
        "ground_displacement_mm": 1000 * support.moved_m,
        "deflection_mm": 1000 * bending.deflection_m,
        "reaction_kn_m": support.react(bending.deflection_m)[0],
        "moment_kn_m": bending.moment_kn_m,
        "shear_kn": bending.shear_kn,
    }
