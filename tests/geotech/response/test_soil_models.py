import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from liqmap.geotech.response.soil_models import modulus_ratio, narrowed, springs, strained

HMAX = 0.2
MODELS = ["ramberg_osgood", "hardin_drnevich"]


def by_formula(model, strain):
    """G/G0."""
    if model == "hardin_drnevich":
        return 1 / (1 + strain)
    beta = 2 * np.pi * HMAX / (2 - np.pi * HMAX)
    return brentq(lambda stress: stress * (1 + (2 * stress) ** beta) - strain, 0, strain) / strain


def loop(model, amplitude, narrow, softness=1.0):
    """G/G0 and the damping of one full loop after first loading."""
    yield_strains, stiffnesses = springs(model, HMAX)
    stretch, strain = np.zeros(len(stiffnesses)), amplitude * np.cos(np.linspace(0, 2 * np.pi, 801))
    stress = np.array(
        [strained(stretch, step, softness, yield_strains, stiffnesses) for step in np.diff(strain, prepend=0)]
    )
    if narrow:
        stress = np.array(
            [narrowed(*pair, amplitude, softness, HMAX) for pair in zip(stress, strain, strict=True)]
        )
    return stress[0] / amplitude, np.trapezoid(stress, strain) / (2 * np.pi * stress[0] * amplitude)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("amplitude", [0.1, 1, 5, 50])
def test_loops_have_the_models_stiffness_and_damping(model, amplitude):
    ratio = by_formula(model, amplitude)
    stiffness, damping = loop(model, amplitude, narrow=model == "hardin_drnevich")
    assert modulus_ratio(model, np.array([amplitude]), HMAX) == approx([ratio], rel=1e-4)
    assert stiffness == approx(ratio, rel=0.01)
    assert damping == approx(HMAX * (1 - ratio), abs=0.003)


def test_plain_masing_loops_on_the_hyperbola():
    assert loop("hardin_drnevich", 1, narrow=False)[1] == approx(
        8 / np.pi * (1 - np.log(2)) - 2 / np.pi, abs=0.003
    )


def test_pore_pressure_lowers_stiffness_by_its_root_and_strength_in_full():
    softness = np.sqrt(1 - 0.75)
    assert loop("hardin_drnevich", 1e-4, False, softness)[0] == approx(0.5, rel=0.01)
    assert 500 * loop("hardin_drnevich", 500, False, softness)[0] == approx(0.25, rel=0.01)
