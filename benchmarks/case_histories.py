"""Scores each simplified method on the field case histories of Cetin et al. (2018). Nothing is tuned.

    python benchmarks/case_histories.py cetin2018-case-histories.csv

Each site becomes a boring with one test at its critical depth, under the published stresses. The source gives
N1,60, so the field count is recovered as N = N1,60 / CN × 60/ER, with CN = √(100/σ′) ≤ 2 and ER = 72%.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

from liqmap.base.arrays import Bools, Floats
from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import GRAVITY_GAL, Conditions
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest, Sample, WaterReading, to_tables

FOOT_M = 0.3048
# The port method gives no FL.
SCORED = [
    ("jra1980", None),
    ("jra1990", None),
    *((f"jra{year}", motion) for year in (1996, 2002, 2012, 2017) for motion in ("type1", "type2")),
    *(("khk", motion) for motion in ("level1", "type2")),
    *((name, None) for name in ("aij1988", "aij2001", "aij2019", "housing", "railway", "bi2014")),
]


def as_log(site: pd.Series, energy_ratio_pct: float) -> Log:
    """Sand, whose plasticity and D50 are unknown. One site's test lies just above its water table."""
    depth_m = site["crit_depth_m"]
    water_m = min(site["water_depth_ft"] * FOOT_M, depth_m)
    weight = site["sigma_v_kpa"] / depth_m
    buoyancy = (site["sigma_v_kpa"] - site["sigma_eff_kpa"]) / (depth_m - water_m) if depth_m > water_m else 0
    cn = min(np.sqrt(100 / site["sigma_eff_kpa"]), 2)
    return Log(
        *(site["site"], site["site"], "case histories", "table"),
        layers=[Layer(depth_m, "砂", False, weight, weight - buoyancy)],
        tests=[PenetrationTest(depth_m, site["N1_60"] / cn * 60 / energy_ratio_pct)],
        samples=[Sample(depth_m, depth_m, fines_pct=site["FC"])],
        water=[WaterReading(water_m, "level")],
    ).finish()


def scores(fl: Floats, liquefied: Bools) -> str:
    """A site that a method does not assess counts as one where it expects no liquefaction."""
    ranked = np.nan_to_num(fl, nan=np.inf)
    auc = mannwhitneyu(ranked[~liquefied], ranked[liquefied]).statistic / liquefied.sum() / (~liquefied).sum()
    missed, false_alarms = np.sum(liquefied & (ranked > 1)), np.sum(~liquefied & (ranked <= 1))
    return f"{missed} | {np.sum(liquefied & np.isnan(fl))} | {false_alarms} | {auc:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--energy-ratio", type=float, default=72, help="of the hammer, in per cent")
    arguments = parser.parse_args()
    sites = pd.read_csv(arguments.cases).query("liquefied_raw in ('Yes', 'No')")
    liquefied = (sites["liquefied_raw"] == "Yes").to_numpy()
    logs = to_tables([as_log(site, arguments.energy_ratio) for _, site in sites.iterrows()], Catalog())
    columns = [build_columns(log, GroundModel()) for log in logs.batches(1)]  # each has its own magnitude

    print(f"{liquefied.sum()} sites liquefied and {(~liquefied).sum()} did not.\n")
    print("| Method | Missed | of which not assessed | False alarms | AUC |\n|---|---|---|---|---|")
    for method, motion in SCORED:
        keys = {"method": method, "motion": motion or "type1", "energy_ratio_pct": arguments.energy_ratio}
        fl = [
            METHODS[method]
            .evaluate(column, Conditions(**keys, magnitude=magnitude), np.array([gal]))
            .fl.item()
            for column, magnitude, gal in zip(
                columns, sites["Mw"], sites["amax_g"] * GRAVITY_GAL, strict=True
            )
        ]
        print(f"| {method} {motion or ''} | {scores(np.array(fl), liquefied)} |")


if __name__ == "__main__":
    main()
