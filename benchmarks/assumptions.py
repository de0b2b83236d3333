"""How much PL at the borings depends on each assumption, with one of them changed at a time.

    python benchmarks/assumptions.py DATA

DATA holds fukui/borings (see docs/validation.md).
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.api.reading import take_in
from liqmap.base.arrays import Floats
from liqmap.base.catalog import FOLDER, Catalog
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.indices.results import Values
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods.conditions import Conditions
from liqmap.runner.executor.executor import Executor


def with_soils(column: str, values: dict[str, object]) -> GroundModel:
    """Each key of `values` is a pattern for the groups of soils.csv that take it."""
    soils = pd.read_csv(FOLDER / "soils.csv")
    for pattern, value in values.items():
        soils.loc[soils["group"].str.fullmatch(pattern), column] = value
    return GroundModel(catalog=Catalog((("soils", soils.to_csv(index=False)),)))


def variants(logs: Logs) -> Iterator[tuple[str, Floats]]:
    def assessed(ground: GroundModel, integration: str = "slices") -> Values:
        conditions = Conditions(method="jra2017", pga_gal=350, integration=integration)
        return calculate(build_columns(logs, ground), conditions, Surroundings()).indices.borings

    usual = assessed(GroundModel())
    yield "The defaults", usual["pl"]
    yield "Layers with no test left out", usual["pl"] - usual["pl_from_assumed_n"]
    for name, ground in {
        "All silt and clay taken as plastic": with_soils("plastic", {"(silt|clay).*": True}),
        "FC of 30% for sand, and 50% for silty sand": with_soils("fines_pct", {"sand": 30, "sand_.*": 50}),
        "D50 of 2 mm for all gravel": with_soils("d50_mm", {"gravel.*": 2}),
        '`water_level = "median"`': GroundModel(GroundSettings(water_level="median")),
    }.items():
        yield name, assessed(ground)["pl"]
    yield '`integration = "linear"`', assessed(GroundModel(), "linear")["pl"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    folder = parser.parse_args().data / "fukui" / "borings"
    print("| Assumption | Mean PL | Borings with PL above 15 |\n|---|---|---|")
    for name, pl in variants(take_in([folder], None, None, Catalog(), Executor()).logs):
        known = pl[~np.isnan(pl)]
        print(f"| {name} | {known.mean():.1f} | {(known > 15).mean():.0%} |")
