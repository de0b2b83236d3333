"""The housing-lot map of each region, read at hidden borings, against copying the nearest boring.

    python benchmarks/lot_ranks.py DATA [--seeds 5] [--regions fukui nagahama]

Blocks are hidden as in hidden_blocks.py. The earthquake is the national guideline's, as `init` writes it.
The exit status is 1 if a target is missed.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from real_region import FILE, QUARTERS, Region, exit_status, quarters, show

from liqmap.geotech.ground.settings import GroundSettings
from liqmap.mapping.hazard.lot_ranks import Ballot, rank_scores
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.surface.neighbours import nearest

LOTS = Scenario(method="housing", housing_rules="national", pga_gal=200, maps=["rank"])
FIRST_SEED = 100  # the vote was chosen on splits with lower seeds
LEAST_C_FOUND, MOST_SHARE = 0.55, 1.5


def ballot_of(region: Region, kept: np.ndarray, ground: GroundSettings) -> tuple[Ballot, pd.Series]:
    """With the voters' ids."""
    is_kept = region.logs.borings["id"].isin(region.whole.borings.logs.borings["id"][kept]).to_numpy()
    calculated = region.calculate(region.logs.take(is_kept), LOTS, LOTS.maps, ground)
    observed, borings = calculated.observed(), calculated.borings
    on_hill = borings.on_hill[observed.used]
    ballot = Ballot.of(observed.by_index["rank"], observed.by_index["pl"], on_hill, FILE.surface)
    return ballot.take(~on_hill), borings.logs.borings["id"][observed.used][~on_hill]


def read_hidden(region: Region, ground: GroundSettings, seeds: range) -> pd.DataFrame:
    """At the centre of each hidden boring's cell, if a boring is near enough for that to be assessed."""
    everyone, grid = region.whole.borings, region.area.grid
    (whole, ids), parts = ballot_of(region, np.ones(len(everyone.logs), dtype=bool), ground), []
    cells = replace(whole.sites, points=grid.centres(*grid.cells(whole.sites.points)))
    for seed in seeds:
        quarter = quarters(everyone.sites.points, seed)
        for number in range(QUARTERS):
            known = ballot_of(region, quarter != number, ground)[0]
            distance_m, rows = nearest(known.sites.points, cells.points, 1)
            hidden = ids.isin(everyone.logs.borings["id"][quarter == number]).to_numpy()
            read = hidden & (distance_m[:, 0] <= FILE.surface.max_distance_m)
            read &= grid.distance_outside_m(whole.sites.points) == 0
            chances = known.chances(cells.take(read))
            columns = {"rank": whole.ranks[read], "map": known.chosen(chances), "chance_c": chances[:, -1]}
            parts.append(pd.DataFrame(columns | {"nearest": known.ranks[rows[read, 0]].astype(float)}))
    return pd.concat(parts)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--seeds", type=int, default=5, help="how many random splits of the blocks")
    parser.add_argument("--regions", nargs="+", default=["fukui", "nagahama"])
    arguments, rows, targets = parser.parse_args(), {}, {}
    for region in (Region(arguments.data / name) for name in arguments.regions):
        for assumptions in ("central", "cautious"):
            seeds = range(FIRST_SEED, FIRST_SEED + arguments.seeds)
            read, case = (
                read_hidden(region, GroundSettings(assumptions=assumptions), seeds),
                f"{region.folder.name}, {assumptions}",
            )
            own, rival = (
                rank_scores(read["rank"].to_numpy(), read[name].to_numpy()) for name in ("map", "nearest")
            )
            for name, scores in (("map", own), ("nearest", rival)):
                keys = ("class_accuracy", "letter_accuracy", "c_found", "too_safe", "too_red")
                rows[f"{case}, {name}"] = {"readings": len(read), "is_c": (read["rank"] == 4).mean()}
                rows[f"{case}, {name}"] |= {key: scores[key] for key in keys} | dict(
                    zip("ABC", scores["letter_shares"], strict=True)
                )
            targets |= {
                f"{case}: right as often as the nearest boring": all(
                    own[key] >= rival[key] for key in keys[:2]
                ),
                f"{case}: {LEAST_C_FOUND:.0%} of C found": own["c_found"] >= LEAST_C_FOUND,
                f"{case}: each letter's share within a factor of {MOST_SHARE}": all(
                    1 / MOST_SHARE <= share <= MOST_SHARE for share in own["letter_shares"]
                ),
            }
    show(rows)
    return exit_status(targets)


if __name__ == "__main__":
    sys.exit(main())
