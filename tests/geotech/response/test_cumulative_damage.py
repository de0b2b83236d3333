import numpy as np
import pytest
from pytest import approx

from liqmap.geotech.response.cumulative_damage import damage_strength, half_wave_peaks


def waves(*peaks):
    return np.concatenate([(-1) ** i * peak * np.array([0.5, 1, 0.5]) for i, peak in enumerate(peaks)])


def test_half_wave_peaks():
    assert list(half_wave_peaks(waves(1, 3, 2))) == [1, 3, 2]


@pytest.mark.parametrize("cycles", [2, 20, 80])
def test_uniform_cycles_give_the_strength_curve(cycles):
    assert damage_strength(waves(*[7] * 2 * cycles), 0.2, 40, 0.23) == approx(0.2 * (cycles / 20) ** -0.23)


def test_an_irregular_history_by_hand():
    # With b = 0.25 a half-wave of half the peak does 1/16 of the damage: 2 + 8/16 = 2.5 of the 40 allowed.
    assert damage_strength(waves(1, 1, *[0.5] * 8), 0.2, 40, 0.25) == approx(0.2 * (40 / 2.5) ** 0.25)


def test_dense_sand_is_stronger_under_few_cycles():
    # b = 1.35 exp(−3.64 + 0.037 × 80) = 0.6839
    assert damage_strength(waves(*[1] * 10), 0.2, 80, 0.23) == approx(0.2 * 4**0.6839, rel=1e-4)
