"""The values that a soil can have. Anything else is a slip of the pen or the wrong unit."""

from liqmap.base import typed_values
from liqmap.inputs.files import limits

PLAUSIBLE: dict[str, tuple[float, float]] = {
    "fines_pct": (0, 100),
    "clay_pct": (0, 100),
    "plasticity_index": (0, 1000),
    "d50_mm": (1e-5, 1000),
    "d10_mm": (1e-6, 1000),
    "wet_density_g_cm3": (0.9, 3),
    "cyclic_strength_ratio": (0.02, 5),
    "vs_m_s": (10, 5000),
    "unit_weight_kn_m3": (9, 30),
    "saturated_unit_weight_kn_m3": (9, 30),
    "passive_coefficient": (1, 20),
    "qu_kpa": (0, 500_000),
    "qc_mpa": (-1, 150),
    "qt_mpa": (-1, 150),
    "fs_kpa": (-200, 5000),
    "friction_ratio_pct": (-1000, 1000),  # it runs away where qc is near 0
    "u2_kpa": (-200, 20_000),
    "submerged_unit_weight_kn_m3": (0.1, 20),
    "depth_m": (0, limits.DEPTH_M),
    "start_depth_m": (0, limits.DEPTH_M),
    "end_depth_m": (0, limits.DEPTH_M),
    "layer_top_m": (0, limits.DEPTH_M),
    "layer_bottom_m": (0, limits.DEPTH_M),
    "water_table_m": (0, limits.DEPTH_M),
    "elevation_m": (-500, 4000),
    "embankment_m": (-1000, 1000),  # the corrections file has its own limits
    "n_value": (0, 3000),
    "blows": (0, 3000),
    "layer_mean_n_value": (0, 300),
    "penetration_cm": (0, 1000),
    "wsw_kn": (0, 1.01),
    "half_turns": (0, 10_000),
    "nsw": (0, 100_000),
}
# A run of nines up to this size may well be a measurement. In any other column, none is.
_TRUE_NINES = {
    **dict.fromkeys(("fines_pct", "clay_pct", "qu_kpa", "fs_kpa", "u2_kpa", "half_turns"), 99.99),
    **dict.fromkeys(("depth_m", "start_depth_m", "end_depth_m", "layer_top_m", "layer_bottom_m"), 99.99),
    **dict.fromkeys(("water_table_m", "blows", "penetration_cm", "nsw", "vs_m_s"), 99),
    "elevation_m": 999,
}


def is_stand_in(column: str, typed: float, factor: float = 1.0) -> bool:
    """Whether a number stands for "no value". `factor` converts it: 999 cm is a depth like any other."""
    if abs(typed) < 9.9 or not typed_values.is_stand_in(typed):
        return False
    if typed < 0:
        return typed <= -99 or PLAUSIBLE[column][0] >= 0
    return typed >= 9999 or typed * factor > _TRUE_NINES.get(column, 10)
