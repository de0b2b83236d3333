"""The pile check in real ground, with every load case."""

import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import liqmap
from liqmap.geotech.foundations.pile_check import check_pile
from liqmap.geotech.foundations.settings import PileSettings
from liqmap.geotech.foundations.site import Site

_PILE = {"diameter_m": 1, "ei_kn_m2": 1.2e6, "horizontal_load_kn": 200, "axial_load_kn": 1500}


def piles(data: Path, work: Path) -> Iterator[str]:
    """A pile as long as the log, at every fifth Fukui boring of 20 to 60 m, 30 m behind a wall."""
    files = sorted((data / "fukui" / "borings").iterdir())[::5]
    for method in ("khk", "aij2019"):
        assessment = liqmap.assess(files, method, pga_gal=400, waterfront_distance_m=30, wall_height_m=6)
        (calculation,), seconds, changes, errors = assessment._calculations, [], [], Counter()
        for row, boring in assessment.borings.query("20 <= depth_m <= 60 and pl >= 0").iterrows():
            pile, started = PileSettings(**_PILE, length_m=boring["depth_m"]), time.process_time()
            try:
                changes += [case.mesh_change for case in check_pile(Site(calculation, row), pile).cases]
            except liqmap.LiqmapError as error:
                errors[f"{error.code} ({error.details['case']})"] += 1
            seconds.append(time.process_time() - started)
        yield (
            f"{method}: {len(seconds)} piles, median {np.median(seconds):.2f} s, most {max(seconds):.2f} s"
            f" (target 1); median mesh change {np.median(changes):.3%}; no result: {dict(errors)}"
        )
