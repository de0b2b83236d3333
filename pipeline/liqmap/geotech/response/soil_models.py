"""Backbone curves, with strain in units of the reference strain and stress in units of G0 × that strain.

    Hardin–Drnevich             τ = γ / (1 + γ)
    modified Ramberg–Osgood     γ = τ (1 + (2τ)^β),   β = 2π hmax / (2 − π hmax)

Both damp as h = hmax (1 − G/G0). Ramberg–Osgood does so by Masing's rule alone. Hardin–Drnevich's Masing
loops would reach h = 2/π, so they are narrowed towards their secant.
"""

from math import log1p, pi

import numpy as np

from liqmap.base.arrays import Floats
from liqmap.base.compiled import compiled
from liqmap.geotech.response.settings import SoilModel

_SPRINGS = 48
_YIELD_STRAINS = np.geomspace(2e-3, 3e3, _SPRINGS)


def modulus_ratio(model: SoilModel, strain: Floats, most_damping: float) -> Floats:
    """G/G0."""
    if model == "hardin_drnevich":
        return 1 / (1 + strain)
    beta = 2 * pi * most_damping / (2 - pi * most_damping)
    stress = np.geomspace(1e-9, 1e4, 2000)
    softening = 1 + (2 * stress) ** beta
    return np.asarray(np.exp(-np.interp(np.log(strain), np.log(stress * softening), np.log(softening))))


def springs(model: SoilModel, most_damping: float) -> tuple[Floats, Floats]:
    """Yield strains and stiffnesses of sliding springs that, side by side, trace the backbone.

    Such a set (Iwan's) obeys Masing's rule under any history, with no reversal points to remember.
    """
    strain = np.append(0, _YIELD_STRAINS)
    stress = np.append(0, _YIELD_STRAINS * modulus_ratio(model, _YIELD_STRAINS, most_damping))
    slopes = np.diff(stress) / np.diff(strain)
    return np.append(_YIELD_STRAINS[:-1], np.inf), slopes - np.append(slopes[1:], 0)


@compiled
def strained(
    stretch: Floats, step: float, softness: float, yield_strains: Floats, stiffnesses: Floats
) -> float:
    """Moves an element's springs by a step of strain, and gives its stress.

    `softness` is √(1 − ru). It scales stiffness and yield strain alike, so strength goes as 1 − ru.
    """
    stress = 0.0
    for spring in range(len(stretch)):
        limit = softness * yield_strains[spring]
        stretch[spring] = min(max(stretch[spring] + step, -limit), limit)
        stress += stiffnesses[spring] * stretch[spring]
    return softness * stress


@compiled
def narrowed(stress: float, strain: float, largest: float, softness: float, most_damping: float) -> float:
    """A Hardin–Drnevich stress drawn towards the secant at the `largest` strain so far."""
    if largest < 1e-2:
        return stress
    masing_damping = 4 / pi * (1 + 1 / largest) * (1 - log1p(largest) / largest) - 2 / pi
    share = min(most_damping * largest / (1 + largest) / masing_damping, 1.0)
    return share * stress + (1 - share) * softness * strain / (1 + largest)
