"""Times site response for a 20 m column of loose sand under a 40 s record.

    python benchmarks/response_speed.py [RECORD]

Without a record, seeded noise stands in. The first call loads or compiles the time loop, and is shown apart.
"""

import argparse
import time
from functools import partial
from pathlib import Path
from statistics import median
from timeit import repeat
from typing import get_args

import numpy as np

from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.columns import GroundModel
from liqmap.geotech.indices.calculation import Surroundings
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.response.analysis import respond
from liqmap.geotech.response.record import Record
from liqmap.geotech.response.settings import ResponseSettings, SoilModel
from liqmap.inputs.accelerograms import read_record
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest, WaterReading, to_tables

DEPTH_M, DURATION_S, STEP_S = 20, 40, 0.01


def noise() -> Record:
    count = round(DURATION_S / STEP_S)
    smooth = np.convolve(np.random.default_rng(1).normal(size=count), np.hanning(15), "same")
    return Record("noise", STEP_S, smooth * np.hanning(count))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("record", type=Path, nargs="?")
    path = parser.parse_args().record
    record = read_record(path) if path else noise()
    log = Log(
        *("sand", "sand", "benchmark", "table"),
        layers=[Layer(DEPTH_M, "砂")],
        tests=[PenetrationTest(depth_m + 0.3, 8) for depth_m in range(1, DEPTH_M)],
        water=[WaterReading(1, "level")],
    )
    logs, conditions = to_tables([log.finish()], Catalog()), Conditions(method="jra2017", pga_gal=350)
    print(f"{DEPTH_M} m; {record.name}, {len(record.acceleration_gal) * record.step_s:.0f} s, 350 gal")
    for analysis in ("effective", "total"):
        for model in get_args(SoilModel):
            settings = ResponseSettings(analysis=analysis, soil_model=model)
            run = partial(respond, logs, GroundModel(), conditions, record, settings, Surroundings())
            first_s, *later_s = repeat(run, timer=time.perf_counter, number=1, repeat=6)
            print(f"{analysis:9} {model:15}  first {first_s:.2f} s, then a median of {median(later_s):.2f} s")


if __name__ == "__main__":
    main()
