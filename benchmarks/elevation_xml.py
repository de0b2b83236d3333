"""Time and peak memory for 1 GB of made-up 基盤地図情報 elevation, all of it under the grid. For Linux.

python benchmarks/elevation_xml.py
"""

import resource
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np

from liqmap.base.grid import Grid
from liqmap.inputs.layers.elevation import read_elevation_m

ROWS, COLUMNS, FILES_A_SIDE = 750, 1125, 8  # as the 1 m model has, in each 1 km mesh


def main() -> None:
    points = "".join(f"地表面,{100 + n % 997 / 10:.2f}\n" for n in range(ROWS * COLUMNS))
    with tempfile.TemporaryDirectory() as scratch:
        for row, column in product(range(FILES_A_SIDE + 1), range(FILES_A_SIDE)):
            south, west = 36 + row / 120, 136 + column / 80
            Path(scratch, f"{row}{column}.xml").write_text(
                f'<Dataset xmlns="FGD_GMLSchema"><DEM><gml:lowerCorner>{south} {west}</gml:lowerCorner>'
                f"<gml:upperCorner>{south + 1 / 120} {west + 1 / 80}</gml:upperCorner><gml:low>0 0</gml:low>"
                f"<gml:high>{COLUMNS - 1} {ROWS - 1}</gml:high><gml:tupleList>\n{points}</gml:tupleList>"
                '<gml:sequenceRule order="+x-y"/><gml:startPoint>0 0</gml:startPoint></DEM></Dataset>',
                encoding="utf-8",
            )
        size_mb, started = (
            sum(path.stat().st_size for path in Path(scratch).iterdir()) / 1e6,
            time.process_time(),
        )
        field = read_elevation_m(Path(scratch), Grid.covering((0, 0, 9000, 8300), 6674, 25))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"{size_mb:,.0f} MB: {time.process_time() - started:.0f} s of CPU, {peak_mb:.0f} MB of memory")
    print(f"{np.isfinite(field.values).mean():.0%} of the cells have a value")


if __name__ == "__main__":
    main()
