"""The nonlinear column in the time domain: lumped masses, explicit steps, and a dashpot for the elastic base.

Displacements are relative to the base's outcrop motion, which is what the record gives.
"""

from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.base.catalog import Catalog
from liqmap.base.compiled import compiled
from liqmap.geotech.response.mesh import Mesh
from liqmap.geotech.response.motion import Motion
from liqmap.geotech.response.pore_pressure import after_half_cycle, consolidate, dissipate, drainage
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.settings import SoilModel
from liqmap.geotech.response.soil_models import narrowed, springs, strained

_STABILITY_MARGIN = 0.8
_SECOND_DAMPED_MODE = 5  # viscous damping is exact at the column's own frequency and at this multiple
_AFTERWARDS_S = np.geomspace(0.1, 86_400, 400)
_DRAINED_RU = 0.02


@dataclass(frozen=True)
class PorePressureRule:
    exponent: float
    theta: float
    residual: float  # the share of its strength that liquefied soil keeps
    compressibility: float

    @classmethod
    def of(cls, catalog: Catalog) -> "PorePressureRule":
        names = (
            "strength_curve_exponent",
            "pore_pressure_theta",
            "residual_strength_share",
            "compressibility_m2_kn",
        )
        return cls(*map(catalog.constant, names))


def shake(
    mesh: Mesh,
    record: Record,
    model: SoilModel,
    rule: PorePressureRule,
    strength: Floats | None = None,
    step_share: float = 1,
) -> Motion:
    """`strength` is each element's τ/σ′ that liquefies it in 20 cycles. Without it no pressure builds up.

    `step_share` shortens the time step, to check convergence.
    """
    by_mass, by_stiffness = _rayleigh_damping(mesh)
    substeps = int(np.ceil(record.step_s / (_stable_step_s(mesh, by_stiffness) * step_share)))
    half = mesh.density * mesh.thickness_m / 2
    mass = np.append(half, 0) + np.append(0, half)
    # Each node's dashpot ties it to the column's foot. Tied to the outcrop, it would carry part of the load.
    dashpot = by_mass * mass
    dashpot[-1] = dashpot[:-1].sum() + mesh.base_density * mesh.base_vs_m_s
    steps, count = len(record.acceleration_gal), len(half)
    surface, max_strain = np.zeros(steps), np.zeros(count)
    stress, ru = np.zeros((steps, count)), np.zeros((steps, count))
    strengths = np.full(count, np.inf) if strength is None else strength
    soil = np.array(
        [mesh.thickness_m, mesh.modulus_kpa, mesh.reference_strain, mesh.effective_stress_kpa, strengths]
    )
    narrow_to = mesh.most_damping if model == "hardin_drnevich" else np.zeros(count)
    by_damping = {most: springs(model, most) for most in set(mesh.most_damping)}
    yield_strains, stiffnesses = np.stack([by_damping[most] for most in mesh.most_damping], axis=1)
    _integrate(
        record.acceleration_gal / 100, record.step_s, substeps, mass, dashpot, by_stiffness,
        soil, yield_strains[0], np.ascontiguousarray(stiffnesses), narrow_to,
        (rule.exponent, rule.theta, rule.residual), *drainage(mesh, rule.compressibility),
        surface, stress, ru, max_strain,
    )  # fmt: skip
    motion = Motion(mesh, record.step_s, surface * 100, stress, max_strain)
    if strength is None:
        return motion
    later = consolidate(mesh, ru[-1], rule.compressibility, _AFTERWARDS_S)
    draining = np.maximum.accumulate(later.max(axis=1)[::-1])[::-1] >= _DRAINED_RU
    shaking_s = np.arange(steps) * record.step_s
    times_s = np.append(shaking_s, shaking_s[-1] + _AFTERWARDS_S[draining])
    return replace(motion, ru=np.vstack([ru, later[draining]]), ru_times_s=times_s)


def _rayleigh_damping(mesh: Mesh) -> tuple[float, float]:
    """The factors of mass and of stiffness that give the damping at small strain."""
    first_rad_s = np.pi / 2 / np.sum(mesh.thickness_m / mesh.vs_m_s)
    by_stiffness = 2 * mesh.least_damping / (first_rad_s * (1 + _SECOND_DAMPED_MODE))
    return float(by_stiffness * first_rad_s**2 * _SECOND_DAMPED_MODE), float(by_stiffness)


def _stable_step_s(mesh: Mesh, damping_by_stiffness: float) -> float:
    """Central differences are stable below (2/ω)(√(1 + h²) − h), at the mesh's highest frequency ω."""
    highest_rad_s = np.max(2 * mesh.vs_m_s / mesh.thickness_m)
    damping = damping_by_stiffness * highest_rad_s / 2
    return float(_STABILITY_MARGIN * 2 / highest_rad_s * (sqrt(1 + damping**2) - damping))


@compiled
def _integrate(
    ground: Floats, step_s: float, substeps: int, mass: Floats, dashpot: Floats, viscosity_s: float,
    soil: Floats, yield_strains: Floats, stiffnesses: Floats, narrow_to: Floats,
    rule: tuple[float, float, float], conductance: Floats, storage: Floats,
    surface: Floats, stresses: Floats, ru_history: Floats, max_strain: Floats,
) -> None:  # fmt: skip
    """Steps through the `ground` acceleration, in m/s², and fills the last four arrays."""
    thickness, modulus, reference, initial_stress, strength = soil[0], soil[1], soil[2], soil[3], soil[4]
    exponent, theta, residual = rule
    count, dt = len(thickness), step_s / substeps
    velocity, force = np.zeros(count + 1), np.zeros(count + 2)
    strain, largest, peak, ru = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    stretch = np.zeros((count, len(yield_strains)))
    for step in range(1, len(ground)):
        for substep in range(substeps):
            for i in range(count):
                rate = (velocity[i + 1] - velocity[i]) / thickness[i]
                strain[i] += rate * dt
                max_strain[i] = max(max_strain[i], abs(strain[i]))
                softness = sqrt(max(1 - ru[i], residual))
                stretched = rate * dt / reference[i]
                stress = strained(stretch[i], stretched, softness, yield_strains, stiffnesses[i])
                if narrow_to[i]:
                    largest[i] = max(largest[i], abs(strain[i]) / reference[i] / softness)
                    stress = narrowed(stress, strain[i] / reference[i], largest[i], softness, narrow_to[i])
                stress *= modulus[i] * reference[i]
                # A half-cycle ends where the stress passes 0, so softening there causes no jolt.
                if stress * peak[i] < 0:
                    if strength[i] < np.inf:
                        ru[i] = after_half_cycle(
                            ru[i], abs(peak[i]) / initial_stress[i] / strength[i], exponent, theta
                        )
                    peak[i] = stress
                elif abs(stress) > abs(peak[i]):
                    peak[i] = stress
                force[i + 1] = stress + viscosity_s * softness * modulus[i] * rate
            base = ground[step - 1] + (ground[step] - ground[step - 1]) * (substep + 1) / substeps
            before, drag = velocity[0], 0.0
            for node in range(count + 1):
                push = force[node + 1] - force[node] - mass[node] * base
                push += dashpot[node] * velocity[count] if node < count else drag
                drag += dashpot[node] * velocity[node]
                inertia = mass[node] / dt
                velocity[node] = (push + (inertia - dashpot[node] / 2) * velocity[node]) / (
                    inertia + dashpot[node] / 2
                )
            surface[step] = (velocity[0] - before) / dt + base
        for i in range(count):
            stresses[step, i], ru_history[step, i] = force[i + 1], ru[i]
        dissipate(ru, initial_stress, conductance, storage, step_s)
