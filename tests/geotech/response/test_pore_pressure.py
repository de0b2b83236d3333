import numpy as np
import pytest
from pytest import approx

from liqmap.base.catalog import Catalog
from liqmap.geotech.response.pore_pressure import after_half_cycle, consolidate
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.time_domain import PorePressureRule, shake
from shaking import elastic_layer


@pytest.mark.parametrize("cycles", [5, 20, 100])
def test_uniform_cycles_follow_seed_and_booker(cycles):
    stress_over_strength, ru = (cycles / 20) ** -0.23, [0.0]
    for _ in range(2 * cycles):
        ru.append(after_half_cycle(ru[-1], stress_over_strength, 0.23, 0.7))
    assert ru == approx(2 / np.pi * np.arcsin(np.linspace(0, 1, 2 * cycles + 1) ** (1 / 1.4)), abs=1e-6)


def test_an_element_shaken_at_its_strength_liquefies_in_20_cycles():
    # The element is stiff, so its stress is the 0.9 t/m² above its middle × 5 m/s²: 0.09 of σ′.
    record = Record("1 Hz", 0.01, 500 * np.sin(2 * np.pi * np.arange(0, 25, 0.01)))
    mesh = elastic_layer(1, 1, 400, damping=0.05)
    motion = shake(mesh, record, "ramberg_osgood", PorePressureRule.of(Catalog()), np.array([0.09]))
    assert motion.ru_times_s[np.argmax(motion.ru[:, 0] >= 0.95)] == approx(20, abs=0.1)


def test_dissipation_matches_terzaghi():
    depth_m, permeability_m_s, mv = 10, 1e-5, 4e-5
    mesh = elastic_layer(depth_m, 20, 150, permeability_m_s=permeability_m_s)
    times_s = np.geomspace(0.1, 86_400, 400)  # the steps that follow every shaking
    ru = consolidate(mesh, np.ones(20), mv, times_s)
    time_factor = permeability_m_s / (9.81 * mv) * times_s / depth_m**2
    m = np.pi * (np.arange(200) + 0.5)
    exact = np.exp(-np.outer(time_factor, m**2)) @ (
        2 / m[:, None] * np.sin(np.outer(m, mesh.depth_m / depth_m))
    )
    after = time_factor > 0.01  # before that the front lies within the first elements
    assert ru[after] == approx(exact[after], abs=0.02)
    assert ru[after].mean(axis=1) == approx(exact[after].mean(axis=1), abs=0.01)
