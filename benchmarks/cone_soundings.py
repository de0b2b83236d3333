"""`bi2014` on CPT: beside liquepy on USGS soundings, and scored on case histories. Nothing is tuned.

    python benchmarks/cone_soundings.py alameda-cpt cpt-case-histories.csv

liquepy is given the same readings and water table, and one unit weight is given to both. The case histories
hold only each site's critical layer, so its stresses are rebuilt with that unit weight too.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from case_histories import scores
from liquepy.field import CPT
from liquepy.trigger import calc_lpi, calc_volumetric_strain_zhang_2002, run_bi2014
from liquepy.trigger.boulanger_and_idriss_2014 import BoulangerIdriss2014CPT

import liqmap
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.ground.strata import WATER_KN_M3
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.methods import bi2014, bi2014_cone

WEIGHT_KN_M3, PGA_G, MAGNITUDE = 18.0, 0.35, 7.0


def assess(path: Path, **options: object) -> liqmap.Assessment:
    return liqmap.assess(path, "bi2014", pga_gal=980 * PGA_G, magnitude=MAGNITUDE, **options)


def by_liquepy(own: pd.DataFrame) -> BoulangerIdriss2014CPT:
    """It caps FS at 2, and sets it to 2.25 in clay."""
    depth_m, water_m = own["depth_m"].to_numpy(), own["water_table_m"].iloc[0]
    cone = CPT(
        depth_m, 1000 * own["qc_mpa"].to_numpy(), own["fs_kpa"].fillna(0).to_numpy(), 0 * depth_m, water_m
    )
    # It weighs the ground above the first reading twice, unless that is given no weight.
    weights = {"unit_wt_clips": (WEIGHT_KN_M3, WEIGHT_KN_M3), "gamma_predrill": 0}
    with np.errstate(over="ignore"):
        return run_bi2014(cone, pga=PGA_G, m_w=MAGNITUDE, gwl=water_m, **weights)


def cpu_seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        started = time.process_time()
        work()
        return time.process_time() - started

    return min(once() for _ in range(3))


def compare(folder: Path) -> None:
    as_given = assess(folder)
    readings = as_given.tests.query("origin == 'test'")[["boring", "depth_m", "qc_mpa", "fs_kpa"]]
    table = readings.join(as_given.borings.set_index("id")[["lon", "lat", "water_table_m"]], on="boring")
    with tempfile.TemporaryDirectory() as scratch:
        table.assign(unit_weight_kn_m3=WEIGHT_KN_M3).to_csv(path := Path(scratch) / "all.csv", index=False)
        ours, by_lines = assess(path), assess(path, integration="linear").borings.set_index("id")
    rows = {}
    for name, own in table.groupby("boring"):
        theirs, boring = by_liquepy(own), ours.borings.set_index("id").loc[name]
        points = ours.tests.query("boring == @name and origin == 'test'")
        fl, fs = points["fl"].to_numpy(), theirs.factor_of_safety
        edges_m = np.concatenate([[0], (theirs.depth[1:] + theirs.depth[:-1]) / 2, theirs.depth[-1:]])
        shared = ~np.isnan(fl) & (fs < 2)
        thickness_m = np.diff(np.clip(edges_m, theirs.gwl, 20))
        strain = calc_volumetric_strain_zhang_2002(fs, theirs.q_c1n_cs) * (fs < 2)
        rows[name] = {
            "median FL": np.median(fl[shared]) / np.median(fs[shared]) - 1,
            "FL at a reading, median": np.median(np.abs(fl[shared] / fs[shared] - 1)),
            "PL, summed by reading": boring["pl"]
            / (np.maximum(1 - fs, 0) * (10 - theirs.depth / 2) @ thickness_m)
            - 1,
            "PL, by calc_lpi": boring["pl"] / calc_lpi(fs, theirs.depth) - 1,
            "linear PL, by calc_lpi": by_lines.loc[name, "pl"] / calc_lpi(fs, theirs.depth) - 1,
            "settlement": boring["settlement_cm"] / (100 * strain @ thickness_m) - 1,
        }
    apart_pct = 100 * pd.DataFrame(rows).T
    print(f"Per cent above liquepy, over {len(rows)} soundings:")
    print(
        apart_pct.agg(["min", "median", "max"]).T.round(2),
        "\nWithin 5%:",
        (apart_pct.abs() <= 5).sum().to_dict(),
    )
    their_s = cpu_seconds(lambda: [by_liquepy(own) for _, own in table.groupby("boring")])
    (own,) = as_given._calculations
    our_s = cpu_seconds(
        lambda: calculate(build_columns(own.columns.logs, GroundModel()), own.conditions, Surroundings())
    )
    whole_s = cpu_seconds(lambda: assess(folder))
    print(f"liquepy, from the readings in memory to FS: {their_s:.2f} s")
    print(f"From the same to every index: {our_s:.3f} s, {their_s / our_s:.1f} times as fast")
    print(f"With reading and checking the files: {whole_s:.2f} s, {their_s / whole_s:.1f} times as fast")


def score(path: Path) -> None:
    sites = pd.read_csv(path)
    depth_m, magnitude = sites["crit_depth"].to_numpy(), sites["Mw"].to_numpy()
    total_kpa = WEIGHT_KN_M3 * depth_m
    effective_kpa = total_kpa - WATER_KN_M3 * np.maximum(depth_m - sites["GWT"].to_numpy(), 0)
    load = 0.65 * sites["PGA"] * total_kpa / effective_kpa * bi2014.stress_reduction(depth_m, magnitude)
    steps = bi2014_cone.resistance_steps(sites["qc1Ncs_crit"].to_numpy(), effective_kpa, magnitude)
    fl, liquefied = (
        (steps["crr"] * steps["msf"] * steps["k_sigma"] / load).to_numpy(),
        (sites["y"] == 1).to_numpy(),
    )
    print(f"\n{liquefied.sum()} sites liquefied and {(~liquefied).sum()} did not.")
    print("| FL | Missed | of which not assessed | False alarms | AUC |")
    published = sites["crit_FS"].to_numpy()
    print(f"| bi2014 | {scores(fl, liquefied)} |\n| published | {scores(published, liquefied)} |")
    print(f"The median difference from the published FS is {np.nanmedian(np.abs(fl / published - 1)):.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("soundings", type=Path)
    parser.add_argument("cases", type=Path)
    arguments = parser.parse_args()
    compare(arguments.soundings)
    score(arguments.cases)
