"""Made-up acceleration records, and a uniform column to shake."""

import numpy as np

from liqmap.geotech.response.mesh import Mesh
from liqmap.geotech.response.record import Record


def generated_record(duration_s=20, seed=1995):
    """Seeded noise through a Kanai–Tajimi filter, under an envelope. Its peak is 100 gal."""
    times_s = np.arange(0, duration_s, 0.01)
    hz = np.fft.rfftfreq(len(times_s), 0.01)
    ground = (1 + 1.2j * hz / 2.5) / (1 - (hz / 2.5) ** 2 + 1.2j * hz / 2.5)
    band = (hz / 0.4) ** 2 / (1 + (hz / 0.4) ** 2) / (1 + (hz / 10) ** 4)
    noise = np.random.default_rng(seed).normal(size=len(times_s))
    envelope = np.minimum(times_s / 2, 1) ** 2 * np.exp(-0.35 * np.maximum(times_s - 7, 0))
    return Record("generated", 0.01, envelope * np.fft.irfft(np.fft.rfft(noise) * ground * band)).scaled_to(
        100
    )


def elastic_layer(depth_m, count, vs_m_s, damping=0.0, permeability_m_s=1e-15):
    """1.8 t/m³ and saturated, on a base of 2.2 t/m³ and 600 m/s."""
    each = np.ones(count)
    return Mesh(
        thickness_m=each * depth_m / count,
        density=each * 1.8,
        vs_m_s=each * vs_m_s,
        reference_strain=each * 1e3,
        most_damping=each * 0.2,
        curves=[None] * count,
        least_damping=damping,
        effective_stress_kpa=each * 50,
        saturated=each > 0,
        permeability_m_s=each * permeability_m_s,
        point=np.arange(count),
        base_vs_m_s=600.0,
        base_density=2.2,
        vs_measured=each > 0,
    )
