"""Each unit that a heading may state, against its definition."""

import pytest

from log_files import read_files

G = 9.80665
PLAIN = {"lon": 136.2, "lat": 36.1, "layer_bottom_m": 8, "soil": "砂", "depth_m": 3, "n_value": 5}
# For each column: where its value ends up, the value in the column's own unit, and the same in others.
UNITS = {
    "depth_m": ("tests", 3.048, {"cm": 304.8, "mm": 3048, "dm": 30.48, "ft": 10, "尺": 3.048 * 3.3}),
    "d50_mm": ("samples", 0.2, {"cm": 0.02, "m": 0.0002, "μm": 200}),
    "wet_density_g_cm3": ("samples", 1.8, {"t/m3": 1.8, "Mg/m3": 1.8, "kg/m3": 1800, "kN/m3": 1.8 * G}),
    "unit_weight_kn_m3": ("layers", 1.8 * G, {"tf/m3": 1.8, "g/cm3": 1.8, "kg/m3": 1800, "kgf/m3": 1800}),
    "qu_kpa": (
        "samples",
        10 * G,
        {"kgf/cm2": 1, "tf/m2": 10, "kN/m2": 10 * G, "Pa": 10_000 * G, "bar": G / 10, "MPa": G / 100}
        | {"N/mm2": G / 100, "tsf": 10 * G / 95.76},
    ),
    "vs_m_s": ("velocities", 150, {"m/sec": 150, "km/s": 0.15}),
}


@pytest.mark.parametrize("column", UNITS)
def test_a_unit_in_the_heading_is_converted(tmp_path, column):
    (part, expected, typed), files = UNITS[column], {}
    for number, (unit, value) in enumerate(typed.items()):
        row = {"boring": f"B{number}"} | {name: cell for name, cell in PLAIN.items() if name != column}
        row[f"{column} ({unit})"] = value
        files[f"{number}.csv"] = "\n".join(",".join(map(str, line)) for line in (row, row.values()))
    values = getattr(read_files(tmp_path, files).logs, part)[column]
    assert values.tolist() == pytest.approx([expected] * len(typed))
