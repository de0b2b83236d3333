"""Derives the central assumptions from measurements, and scores their PL against the laboratory's.

    python benchmarks/central_soils.py DATA [--write]

DATA holds lab-samples.csv, fukui/ and nagahama/ (see docs/validation.md). Each delivery is assessed with
and without its lab results, under tables that were derived without it. The exit status is 1 if a target is
missed.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from real_region import exit_status, show
from soil_defaults import COARSEST_SAND_MM, classified

from liqmap.api.reading import take_in
from liqmap.base.catalog import FOLDER, Catalog
from liqmap.geotech.assessment import BoringBatch, CalculationSettings, assess_batch
from liqmap.geotech.ground.central import N_QUANTILES, QUANTILES, CentralFines, calibrate
from liqmap.geotech.ground.columns import GroundModel
from liqmap.geotech.ground.depth_search import layer_at, nearest
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.runner.executor.executor import Executor

N_VALUES = (2, 10, 20, 50)  # the rows of each group
N_WIDTH = 0.5  # of the kernel in log(1 + N), by which samples of like N count for more
OTHER_N, OTHER_GROUP = 0.03, 0.02  # the weight of any sample of the group, and of the same soil class
LEAST_SAMPLES = 3  # of a boring that is scored
CASES = [
    *(Conditions(method="jra2017", pga_gal=pga_gal) for pga_gal in (350, 200, 600)),
    *(Conditions(method=method, pga_gal=350) for method in ("jra2012", "jra1990", "aij2019", "bi2014")),
    Conditions(method="housing", housing_rules="national", pga_gal=200),
]


def jobs_of(logs: Logs) -> np.ndarray:
    return logs.borings["source"].str.extract(r"deliveries/(\w+)")[0].to_numpy()


def layers_at(logs: Logs, boring: pd.Series, depth_m: pd.Series) -> pd.DataFrame:
    owner, bottom_m = (logs.layers[name].to_numpy() for name in ("boring", "bottom_m"))
    return logs.layers.iloc[layer_at(owner, bottom_m, boring.to_numpy(), depth_m.to_numpy())].set_axis(
        boring.index
    )


def all_samples(data: Path, deliveries: Logs) -> pd.DataFrame:
    """Those of the deliveries, and those of the other jobs in lab-samples.csv. Each has a test within 1 m."""
    own, tests = deliveries.samples, deliveries.tests
    depth_m = (own["top_m"] + own["bottom_m"]) / 2
    test = tests.iloc[
        nearest(
            *(column.to_numpy() for column in (tests["boring"], tests["depth_m"], own["boring"], depth_m))
        )
    ]
    own = own.assign(
        job=jobs_of(deliveries)[own["boring"]],
        n_value=np.where(np.abs(test["depth_m"].to_numpy() - depth_m) <= 1, test["n_value"], np.nan),
    ).join(layers_at(deliveries, own["boring"], depth_m)[["group", "soil", "material_assumed"]])
    others = pd.read_csv(data / "lab-samples.csv", dtype={"job": str})
    others = others.join(classified(others["soil_name"]))[~others["job"].isin(own["job"])]
    samples = pd.concat([own, others], ignore_index=True).dropna(subset=["fines_pct", "n_value"])
    return samples[~samples["material_assumed"] & ~samples["soil"].isin(["rock", "unknown"])]


def fines_table(samples: pd.DataFrame) -> pd.DataFrame:
    """A job with many samples of a soil counts as their root, since they are alike."""
    samples = samples.assign(weight=samples.groupby(["job", "group"])["job"].transform("size") ** -0.5)
    rows = []
    for group, soil in samples.groupby("group")["soil"].first().items():
        alike = samples[samples["soil"] == soil].sort_values("fines_pct")
        weight = alike["weight"].to_numpy() * np.where(alike["group"] == group, 1, OTHER_GROUP)
        logarithm = np.log1p(alike["n_value"].clip(upper=N_VALUES[-1]).to_numpy())
        for n_value in N_VALUES:
            own = weight * (np.exp(-(((logarithm - np.log1p(n_value)) / N_WIDTH) ** 2) / 2) + OTHER_N)
            ends = np.quantile(alike["fines_pct"], QUANTILES, weights=own, method="inverted_cdf")
            rows.append((group, n_value, *ends.round(), round(np.average(alike["fines_pct"], weights=own))))
    return pd.DataFrame(rows, columns=list(CentralFines.model_fields))


def soils_table(samples: pd.DataFrame, n_values: pd.DataFrame) -> pd.DataFrame:
    decided = samples[(samples["fines_pct"] <= 35) | samples["plasticity_index"].notna()]
    is_plastic = (decided["fines_pct"] > 35) & (decided["plasticity_index"] > 15)
    table = pd.DataFrame(
        {
            "samples": samples.groupby("group").size(),
            "plastic_share": is_plastic.groupby(decided["group"]).mean().round(2),
        }
    )
    d50_mm = samples.groupby("group")["d50_mm"].quantile(QUANTILES[::-1]).unstack()[list(QUANTILES[::-1])]
    d50_mm = d50_mm.mask(
        d50_mm.gt(COARSEST_SAND_MM).mul(~d50_mm.index.str.startswith("gravel"), axis=0), COARSEST_SAND_MM
    )
    table[["d50_weak_mm", "d50_mm", "d50_strong_mm"]] = d50_mm.map(lambda value: float(f"{value:.2g}"))
    return table.join(n_values).reset_index()


def n_table(regions: list[Logs]) -> pd.DataFrame:
    logs = Logs.concat(regions)
    tests = logs.tests[logs.tests["depth_m"] <= 20]
    by_group = tests["n_value"].groupby(layers_at(logs, tests["boring"], tests["depth_m"])["group"])
    return (
        by_group.quantile(N_QUANTILES).round(1).unstack().set_axis(["n_weak", "n_value", "n_strong"], axis=1)
    )


def tables(samples: pd.DataFrame, n_values: pd.DataFrame) -> dict[str, str]:
    derived = {"central-fines": fines_table(samples), "central-soils": soils_table(samples, n_values)}
    return {
        name: table.to_csv(index=False, lineterminator="\n", float_format="%g")
        for name, table in derived.items()
    }


def assessed(logs: Logs, model: GroundModel, conditions: Conditions) -> pd.DataFrame:
    batch = BoringBatch(logs, None, np.zeros(len(logs), dtype=bool), None)
    model = replace(model, fines_centre=METHODS[conditions.method].fines_centre)
    (result,) = assess_batch(CalculationSettings("", model, conditions), batch)
    return pd.DataFrame(result.calculation.indices.borings).filter(["pl", "pl_p05", "pl_p95", "rank"])


def with_and_without_lab(logs: Logs, model: GroundModel) -> pd.DataFrame:
    bare = replace(logs, samples=logs.samples[:0])
    return pd.concat(
        assessed(bare, model, case).assign(lab=lab["pl"], lab_rank=lab.get("rank"), case=place)
        for place, case in enumerate(CASES)
        for lab in [assessed(logs, model, case)]
    ).dropna(subset="lab")


def scores(read: pd.DataFrame) -> dict[str, float]:
    pl, lab = read["pl"], read["lab"]
    steps = np.searchsorted([5, 15], pl) - np.searchsorted([5, 15], lab)
    inside = lab.between(read["pl_p05"] - 1e-9, read["pl_p95"] + 1e-9).mean() if "pl_p05" in read else np.nan
    return {
        "borings": len(read),
        "ratio": pl.sum() / lab.sum(),
        "rmse": np.sqrt(((pl - lab) ** 2).mean()),
        "class_up": (steps > 0).sum(),
        "class_down": (steps < 0).sum(),
        "high_as_low": (steps == -2).sum(),
        "in_range": inside,
        "above_range": (lab > read.get("pl_p95", np.nan) + 1e-9).mean(),
    }


def untested_layers(logs: Logs, central: GroundModel) -> None:
    """The one test of each layer that has just one is hidden, in borings that have ten."""
    layer = layers_at(logs, logs.tests["boring"], logs.tests["depth_m"])
    alone = logs.tests.groupby([layer["boring"], layer["top_m"]])["n_value"].transform("size") == 1
    alone &= logs.tests.groupby("boring")["n_value"].transform("size") >= 10
    hidden, rows = replace(logs, tests=logs.tests[~alone].reset_index(drop=True)), {}
    for name, model in (
        ("cautious", GroundModel()),
        ("central", replace(central, calibration=calibrate(hidden, Catalog()))),
    ):
        read = assessed(hidden, model, CASES[0]).assign(lab=assessed(logs, model, CASES[0])["pl"])
        rows[f"N hidden, {name}"] = scores(read.iloc[logs.tests["boring"][alone].unique()].dropna())
    show(rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--write", action="store_true", help="replace the two tables in data_catalog")
    arguments = parser.parse_args()
    deliveries, *regions = (
        take_in(arguments.data / name, None, None, Catalog(), Executor()).logs
        for name in ("fukui/deliveries", "fukui/borings", "nagahama/borings")
    )
    samples, n_values = all_samples(arguments.data, deliveries), n_table(regions)
    print(f"{len(samples)} samples of {samples['job'].nunique()} jobs")
    for name, text in tables(samples, n_values).items() if arguments.write else ():
        (FOLDER / f"{name}.csv").write_text(text, encoding="utf-8")

    counts = deliveries.samples.dropna(subset="fines_pct").groupby("boring").size()
    tested = deliveries.take(counts.index[counts >= LEAST_SAMPLES].to_numpy())
    settings, parts = GroundSettings(assumptions="central"), []
    for job in np.unique(jobs_of(tested)):
        catalog = Catalog(tuple(tables(samples[samples["job"] != job], n_values).items()))
        parts.append(
            with_and_without_lab(tested.take(jobs_of(tested) == job), GroundModel(settings, catalog))
        )
    read = {"central": pd.concat(parts), "cautious": with_and_without_lab(tested, GroundModel())}
    rows = {
        f"{case.method} {case.pga_gal:g} gal, {name}": scores(table[table["case"] == place])
        for place, case in enumerate(CASES)
        for name, table in read.items()
    }
    show(rows)
    for name, table in read.items():
        lots = table.dropna(subset="rank")
        print(f"Rank, {name}", pd.crosstab(lots["lab_rank"].to_numpy(), lots["rank"].to_numpy()), sep="\n")
    untested_layers(regions[0], GroundModel(settings))
    central, cautious, *_ = rows.values()
    return exit_status(
        {
            "0.9 to 1.15 of the laboratory's PL": 0.9 <= central["ratio"] <= 1.15,
            "an RMSE at most 0.75 of the cautious one": central["rmse"] <= 0.75 * cautious["rmse"],
            "no boring above 15 at 5 or less": not central["high_as_low"],
            "the range holds 85 to 95%": 0.85 <= central["in_range"] <= 0.95,
        }
    )


if __name__ == "__main__":
    sys.exit(main())
