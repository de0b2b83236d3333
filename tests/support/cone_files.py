"""A made-up cone sounding, as a table and in the USGS text form."""

import numpy as np
import pandas as pd


def readings(name="C-1", lon=136.2, lat=36.1):
    """Loose sand to 8 m, clay to 12 m, and denser sand to 20 m, under a water table at 1 m."""
    depth_m = np.arange(1, 401) / 20
    kind = np.digitize(depth_m, [8.01, 12.01])
    qc_mpa = np.array([4, 0.6, 12])[kind] * (1 + 0.2 * np.sin(3 * depth_m))
    fs_kpa = qc_mpa * np.array([7, 35, 6])[kind]
    of_site = {"boring": name, "lon": lon, "lat": lat, "water_table_m": 1}
    return pd.DataFrame(of_site | {"depth_m": depth_m, "qc_mpa": qc_mpa.round(3), "fs_kpa": fs_kpa.round(1)})


def as_table(folder, table, name="cone.csv"):
    table.to_csv(folder / name, index=False)
    return folder / name


def usgs_text(table, water="1"):
    head = {
        "File name:": "X001",
        "UTM Grid Zone:": "10S",
        '"UTM-X, m:"': "500000",
        '"UTM-Y, m:"': "4200000",
        "Datum:": "1983 NAD",
        '"Elev., m"': "2.5",
        '"Water depth, m:"': water,
    }
    lines = [f"{label}\t{value}" for label, value in head.items()]
    lines += ["", "Depth (m)\tTip Resistance (MN/m2)\tSleeve Friction (kN/m2)\tInclination (degree)"]
    lines += [f"{row.depth_m}\t{row.qc_mpa}\t{row.fs_kpa}\t0.1" for row in table.itertuples()]
    return "\r\n".join(lines)
