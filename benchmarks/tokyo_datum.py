"""Derives the island corrections to the Tokyo Datum from GSI's TKY2JGD.par, and measures what error is left.

python benchmarks/tokyo_datum.py TKY2JGD.par [--write]
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.inputs.files import positions

WORTH_A_ROW_M = 12
SAME_SHIFT_M = 20  # islands whose shifts differ by more get a row each


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parameters", type=Path)
    parser.add_argument("--write", action="store_true", help="replace the table of corrections")
    arguments = parser.parse_args()
    grid = pd.read_csv(
        arguments.parameters, sep=r"\s+", skiprows=2, names=["mesh", "north_s", "east_s"], encoding="cp932"
    )
    mesh = grid["mesh"].to_numpy()
    lon = 100 + mesh // 10_000 % 100 + mesh // 100 % 10 / 8 + mesh % 10 / 80
    lat = mesh // 1_000_000 / 1.5 + mesh // 1000 % 10 / 12 + mesh // 10 % 10 / 120
    true = np.array([lon + grid["east_s"] / 3600, lat + grid["north_s"] / 3600])
    metres = np.array([111_320 * np.cos(np.radians(lat)), np.full(len(lat), 111_000)])
    left = true - np.array(positions.nationwide_shift().transform(lon, lat))
    error_m = np.hypot(*(left * metres))

    if arguments.write:
        points = pd.DataFrame({"lon": lon, "lat": lat, "east_s": left[0] * 3600, "north_s": left[1] * 3600})
        far_off = pd.Series(error_m).groupby(mesh // 100).transform("max") > WORTH_A_ROW_M
        keys = [(mesh // 100)[far_off], *((left * metres) // SAME_SHIFT_M)[:, far_off]]
        groups = points[far_off].groupby(keys)
        boxes = {
            "west": ("lon", "min"),
            "south": ("lat", "min"),
            "east": ("lon", "max"),
            "north": ("lat", "max"),
        }
        table = groups.agg(**boxes, east_s=("east_s", "median"), north_s=("north_s", "median"))
        table.round(4).round({"east_s": 2, "north_s": 2}).to_csv(
            positions.ISLANDS, index=False, lineterminator="\n"
        )

    checked = (error_m > WORTH_A_ROW_M / 2) | (np.arange(len(lon)) % 100 == 0)
    ours = [
        positions.to_jgd2011(*at, positions.TOKYO_DATUM)
        for at in zip(lon[checked], lat[checked], strict=True)
    ]
    after_m = np.hypot(*((np.array(ours).T - true[:, checked]) * metres[:, checked]))
    print(
        f"Largest error at {len(lon):,} points: {error_m.max():.0f} m; with the table {after_m.max():.0f} m"
    )


if __name__ == "__main__":
    main()
