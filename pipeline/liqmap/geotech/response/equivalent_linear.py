"""Equivalent-linear total-stress analysis, by pyStrata."""

import importlib.util
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.base.errors import UsageError
from liqmap.geotech.response.mesh import GRAVITY_M_S2, Mesh
from liqmap.geotech.response.motion import Motion
from liqmap.geotech.response.record import G_GAL, Record
from liqmap.geotech.response.settings import SoilModel
from liqmap.geotech.response.soil_models import modulus_ratio

_EFFECTIVE_STRAIN_SHARE = 0.65
_STRAINS = np.geomspace(1e-8, 1, 81)
_QUIET_S = 10  # appended, so that the column's ringing does not wrap round to the start


def require_pystrata() -> None:
    if importlib.util.find_spec("pystrata") is None:
        raise UsageError("pystrata_missing")


def equivalent_linear(mesh: Mesh, record: Record, model: SoilModel, iterations: int = 40) -> Motion:
    require_pystrata()
    from pystrata import motion, propagation, site  # optional, and slow to import

    padded = np.pad(record.acceleration_gal / G_GAL, (0, int(_QUIET_S / record.step_s)))
    outcrop = motion.TimeSeriesMotion("", "", record.step_s, padded)
    curves = [_curves_at(mesh, model, element, _STRAINS) for element in range(len(mesh.thickness_m))]
    stiffness = [site.NonlinearProperty("", _STRAINS, ratio, "mod_reduc") for ratio, _ in curves]
    damping = [site.NonlinearProperty("", _STRAINS, ratio, "damping") for _, ratio in curves]
    soil = _profile(mesh, stiffness, damping, mesh.vs_m_s)
    # pyStrata's tolerance is in per cent. Its strain limit raises strains instead of capping them: it is off.
    iterate = propagation.EquivalentLinearCalculator(
        _EFFECTIVE_STRAIN_SHARE, 0.5, iterations, strain_limit=None
    )
    iterate(outcrop, soil, soil.location("outcrop", index=-1))

    # pyStrata does not say whether it converged, so the final stiffness is tried once more.
    final = soil.layers[:-1]
    final_damping, final_vs_m_s = [float(e.damping) for e in final], [float(e.shear_vel) for e in final]
    result = _linear(mesh, record, outcrop, _profile(mesh, [None] * len(final), final_damping, final_vs_m_s))
    effective_strain = _EFFECTIVE_STRAIN_SHARE * result.max_strain[:, None]
    called_for = np.concatenate([_curves_at(mesh, model, *own)[0] for own in enumerate(effective_strain)])
    mismatch = np.abs(called_for / np.array([float(e.shear_mod_reduc) for e in final]) - 1).max()
    return replace(result, mismatch=float(mismatch))


def _profile(mesh: Mesh, stiffness: Iterable[Any], damping: Iterable[Any], vs_m_s: Iterable[float]) -> Any:
    """The mesh as pyStrata's profile. Stiffness and damping are its curves, or else None and a number."""
    from pystrata import site

    elements = zip(mesh.density * GRAVITY_M_S2, stiffness, damping, mesh.thickness_m, vs_m_s, strict=True)
    layers = [
        site.Layer(site.SoilType("", weight, g, h), thickness, vs) for weight, g, h, thickness, vs in elements
    ]
    base = site.SoilType("base", mesh.base_density * GRAVITY_M_S2, None, 0.0)
    return site.Profile([*layers, site.Layer(base, 0, mesh.base_vs_m_s)])


def _linear(mesh: Mesh, record: Record, outcrop: Any, profile: Any) -> Motion:
    """The motion of a profile of fixed stiffness. `outcrop` is the record as pyStrata holds it."""
    from pystrata import propagation, site

    waves, base = propagation.LinearElasticCalculator(), profile.location("outcrop", index=-1)
    waves(outcrop, profile, base)

    def history(transfer: Any) -> Floats:
        return np.asarray(outcrop.calc_time_series(transfer)[: len(record.acceleration_gal)])

    middles = [site.Location(i, layer, "within", layer.thickness / 2) for i, layer in enumerate(profile[:-1])]
    max_strain = np.array([outcrop.calc_peak(waves.calc_strain_tf(base, middle)) for middle in middles])
    stress_kpa = np.column_stack([history(waves.calc_stress_tf(base, at, damped=True)) for at in middles])
    surface_g = history(waves.calc_accel_tf(base, profile.location("outcrop", index=0)))
    return Motion(mesh, record.step_s, surface_g * G_GAL, stress_kpa, max_strain)


def _curves_at(mesh: Mesh, model: SoilModel, element: int, strain: Floats) -> tuple[Floats, Floats]:
    """G/G0 and damping: as measured, or else by the soil model."""
    if measured := mesh.curves[element]:
        return measured.at(strain)
    ratio = modulus_ratio(model, strain / mesh.reference_strain[element], mesh.most_damping[element])
    return ratio, mesh.least_damping + mesh.most_damping[element] * (1 - ratio)
