"""The results that come from the motion itself, not from FL: peaks, pore pressure and settlement."""

import numpy as np

from liqmap.geotech.indices.calculation import Calculation
from liqmap.geotech.indices.deformation import reconsolidation_strain_pct
from liqmap.geotech.indices.results import Indices
from liqmap.geotech.methods.jra import normalised_n
from liqmap.geotech.response.motion import Motion

_LIQUEFIED_RU = 0.95


def peak_indices(calculation: Calculation, motion: Motion, base_pga_gal: float) -> Indices:
    """Of either analysis. `max_ru` is unknown unless `pore_pressure_indices` has given it."""
    mesh, tested, depth_m = motion.mesh, calculation.columns.tested, calculation.columns.slices.depth_m
    return Indices(
        borings={
            "surface_pga_gal": np.array([motion.surface_pga_gal]),
            "base_pga_gal": np.array([base_pga_gal]),
            "base_depth_m": np.where(tested, mesh.thickness_m.sum(), np.nan),
            "base_vs_m_s": np.where(tested, mesh.base_vs_m_s, np.nan),
        },
        points={
            "max_ru": calculation.indices.points.get("max_ru", np.full(len(depth_m), np.nan)),
            "vs_m_s": mesh.vs_m_s[mesh.elements_at(depth_m)],
            "max_strain_pct": 100 * mesh.largest_in_slices(depth_m, motion.max_strain),
        },
    )


def pore_pressure_indices(calculation: Calculation, motion: Motion) -> Indices:
    """Of an effective-stress analysis. Its settlement replaces that from FL, which is kept beside it."""
    assert motion.ru is not None and motion.ru_times_s is not None
    columns, mesh, depth_m = calculation.columns, motion.mesh, calculation.columns.slices.depth_m

    # Of each element. One that is in no slice has point −1, and so takes the value that is appended.
    max_ru, liquefied = motion.ru.max(axis=0), motion.ru >= _LIQUEFIED_RU
    liquefies_s = np.where(liquefied.any(axis=0), motion.ru_times_s[liquefied.argmax(axis=0)], np.inf)
    assessed = np.append(calculation.triggering.assessed, False)[mesh.point]
    n1 = np.append(normalised_n(columns.slices.n_value, columns.effective_stress_kpa), 0)[mesh.point]
    strain_pct = reconsolidation_strain_pct(n1, max_ru, motion.max_strain, columns.catalog)

    earliest_s = -mesh.largest_in_slices(depth_m, -liquefies_s)
    of_boring = {
        "settlement_by_fl_cm": calculation.indices.borings["settlement_cm"],
        "max_ru": max_ru.max(),
        "liquefaction_time_s": liquefies_s.min() if liquefied.any() else np.nan,
        "settlement_cm": np.sum(assessed * strain_pct * mesh.thickness_m),
    }
    return Indices(
        borings={name: np.where(columns.tested, value, np.nan) for name, value in of_boring.items()},
        points={
            "max_ru": mesh.largest_in_slices(depth_m, max_ru),
            "liquefaction_time_s": np.where(np.isfinite(earliest_s), earliest_s, np.nan),
        },
    )
