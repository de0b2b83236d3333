"""Four maps of each region, each without a quarter of its 1 km blocks, read at the hidden borings.

    python benchmarks/hidden_blocks.py DATA [--seeds 10] [--regions fukui nagahama]

Each region is a folder of DATA with borings/ and landform.gpkg. Everything is fitted without the hidden
borings, and only their cells are computed. The targets hold for the readings of ten random splits pooled,
since the ratio of one split varies by 0.03. The exit status is 1 if a target is missed.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from real_region import FILE, QUARTERS, SCENARIO, Region, against_idw, exit_status, quarters, show

from liqmap.mapping.hazard.surfaces import fit_surfaces, one_by_one
from liqmap.mapping.shaking.kinds import Shaking
from liqmap.mapping.surface.neighbours import nearest
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.validation import rmse_floor

MOST_RATIO = {"fukui": 0.93, "nagahama": 0.98}  # and 1 anywhere else
FIRST_SEED = 100  # the estimator was chosen on splits with lower seeds
BESIDE_M = 150
POSITION = ["easting", "northing"]


def read_at(hidden: pd.DataFrame, region: Region) -> pd.DataFrame:
    """What the map of the other borings gives in the cells of the hidden ones."""
    logs, screening = region.logs, region.area.screening
    others = region.calculate(logs.take(~logs.borings["id"].isin(hidden["id"]).to_numpy()))
    cells, district = screening.grid.cells(hidden[POSITION].to_numpy()), np.zeros_like(screening.district)
    district[cells] = 1
    only_those_cells = replace(screening, district=district)
    surfaces = fit_surfaces(
        others.results, others.borings, only_those_cells, SCENARIO, Shaking(), FILE.of_the_map
    )
    own = surfaces.layers("pl", one_by_one)
    idw = replace(surfaces, settings=SurfaceSettings(estimator="idw")).layers("pl", one_by_one)["pl"]
    return hidden.assign(
        map=own["pl"][cells], p05=own["pl_p05"][cells], p95=own["pl_p95"][cells], idw=idw[cells]
    )


def show_counts(region: Region, table: pd.DataFrame, lowland: pd.DataFrame) -> None:
    counts = {
        "files": len(list((region.folder / "borings").iterdir())),
        "logs read": len(region.logs),
        "in and around the map": len(table),
        "with a PL": table["pl"].notna().sum(),
        "used by the map": table["pl_mapped"].notna().sum(),
        "on lowland": len(lowland),
        "on embankments": (lowland["embankment_m"] > 0).sum(),
    }
    print(pd.Series(counts).to_string())


def show_embankments(lowland: pd.DataFrame) -> None:
    raised, plain = lowland[lowland["embankment_m"] > 0], lowland[lowland["embankment_m"].isna()]
    distance_m, rows = nearest(plain[POSITION].to_numpy(), raised[POSITION].to_numpy(), 1, BESIDE_M)
    paired = np.isfinite(distance_m[:, 0])
    hole, mapped = raised.loc[paired, ["pl", "pl_mapped"]].mean()
    beside = plain["pl_mapped"].iloc[rows[paired, 0]].mean()
    print(f"Of {paired.sum()} near another: mean PL {hole:.1f}, mapped {mapped:.1f}, beside {beside:.1f}")


def trial(region: Region, seeds: range) -> dict[str, bool]:
    name, sites = region.folder.name, region.whole.borings.sites
    table = region.whole.results.borings.assign(pl_mapped=region.whole.mapped(), landform=sites.keys)
    table[POSITION] = sites.points
    lowland = table[table["pl_mapped"].notna() & ~sites.on_low_landform]
    print(f"\n== {name} ==")
    show_counts(region, table, lowland)
    show_embankments(lowland)
    print("Floor of the RMSE:", rmse_floor(lowland[POSITION].to_numpy(), lowland["pl_mapped"].to_numpy()))

    read = pd.concat(
        read_at(table[quarters(sites.points, seed) == quarter], region).assign(seed=seed)
        for seed in seeds
        for quarter in range(QUARTERS)
    )
    on_the_grid = region.area.grid.distance_outside_m(lowland[POSITION].to_numpy()) == 0
    read = read.loc[lowland.index[on_the_grid]].dropna(subset=["map", "idw"])
    groups = {"lowland": read, "with a landform": read[read["landform"] != "none"]}
    groups |= {f"seed {seed}": own for seed, own in read.groupby("seed")}
    show({group: against_idw(own) for group, own in groups.items()})
    own, most = against_idw(read), MOST_RATIO.get(name, 1)
    return {
        f"{name}: RMSE at most {most} of IDW's": own["ratio"] <= most,
        f"{name}: the class as often right as by IDW": own["class_%"] >= own["idw_class_%"],
        f"{name}: no more high ground mapped low": own["high_as_low_%"] <= own["idw_high_as_low_%"],
        f"{name}: the 90% range holds 86 to 94%": 86 <= own["in_range_%"] <= 94,
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--seeds", type=int, default=10, help="how many random splits of the blocks")
    parser.add_argument("--regions", nargs="+", default=list(MOST_RATIO))
    arguments, targets = parser.parse_args(), {}
    for name in arguments.regions:
        targets |= trial(Region(arguments.data / name), range(FIRST_SEED, FIRST_SEED + arguments.seeds))
    return exit_status(targets)


if __name__ == "__main__":
    sys.exit(main())
