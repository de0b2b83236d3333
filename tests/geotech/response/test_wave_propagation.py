import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.geotech.response.equivalent_linear import equivalent_linear
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.time_domain import PorePressureRule, shake
from shaking import elastic_layer

DEPTH_M, VS_M_S, STEP_S = 20, 160, 0.005
_PHASE = (np.pi * 4 * (np.arange(2048) * STEP_S - 1)) ** 2
PULSE = Record("Ricker, 4 Hz", STEP_S, (1 - 2 * _PHASE) * np.exp(-_PHASE))
HZ = np.fft.rfftfreq(2048, STEP_S)
TWO_MODES = (HZ > 0.5) & (HZ < 7)


def by_pystrata(mesh):
    return equivalent_linear(mesh, PULSE, "ramberg_osgood")


def in_time(mesh):
    return shake(mesh, PULSE, "hardin_drnevich", PorePressureRule.of(Catalog()))


def closed_form(damping):
    """Surface over outcrop, 1/(cos kH + iα sin kH), and the wave number k."""
    velocity = VS_M_S * np.sqrt(1 + 2j * damping)
    k = 2 * np.pi * HZ / velocity
    return 1 / (np.cos(k * DEPTH_M) + 1j * 1.8 * velocity / (2.2 * 600) * np.sin(k * DEPTH_M)), k


@pytest.mark.parametrize(
    ("analysis", "damping", "elements"), [(by_pystrata, 0, 4), (by_pystrata, 0.02, 4), (in_time, 0, 40)]
)
def test_a_uniform_layer_matches_the_closed_form(analysis, damping, elements):
    motion = analysis(elastic_layer(DEPTH_M, elements, VS_M_S, damping))
    transfer, k = closed_form(damping)
    base = np.fft.rfft(PULSE.acceleration_gal)
    assert np.abs(np.fft.rfft(motion.surface_gal)[TWO_MODES] / base[TWO_MODES]) == approx(
        np.abs(transfer[TWO_MODES]), rel=0.02
    )

    # τ(z) = ρ a(surface) sin(kz)/k
    depth_m = motion.mesh.depth_m[elements // 2]
    stress_kpa = np.fft.irfft(1.8 * base / 100 * transfer * depth_m * np.sinc(k * depth_m / np.pi))
    assert np.abs(motion.stress_kpa[:, elements // 2]).max() == approx(np.abs(stress_kpa).max(), rel=0.02)


def test_viscous_damping_gives_the_closed_forms_resonance():
    motion = in_time(elastic_layer(DEPTH_M, 40, VS_M_S, 0.02))
    gain = np.abs(np.fft.rfft(motion.surface_gal)[TWO_MODES] / np.fft.rfft(PULSE.acceleration_gal)[TWO_MODES])
    first_mode = HZ[TWO_MODES] < 4
    assert gain[first_mode].max() == approx(np.abs(closed_form(0.02)[0]).max(), rel=0.03)
