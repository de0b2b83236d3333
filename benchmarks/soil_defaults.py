"""Derives data_catalog/soils.csv from measurements, and scores how safe its defaults are.

    python benchmarks/soil_defaults.py DATA [--write]

DATA holds lab-samples.csv, soil-names.csv and fukui/ (see docs/validation.md).
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import liqmap
from liqmap.api.reading import take_in
from liqmap.base.catalog import FOLDER, Catalog
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.ground.grading import Basis
from liqmap.geotech.ground.slices import Origin
from liqmap.geotech.ground.soils import CAUTIOUS_QUANTILE, calibrate_fines
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest, Sample, WaterReading, to_tables
from liqmap.inputs.logs.soil_names import soil_reader
from liqmap.runner.executor.executor import Executor

FINE_SOILS = ("silt", "clay", "organic")
LEAST_SAMPLES = 5  # a group with fewer borrows from its whole soil class
FOLDS = 10
ASSESSED_FROM = 1 / 3  # of a fine soil's samples that meet the highway code's condition
COARSEST_SAND_MM = 1.0  # well short of the 2 mm at which the codes turn to their formulas for gravel
SCORED = (
    *("jra1980", "jra1990", "jra1996", "jra2002", "jra2012", "jra2017", "aij1988", "aij2001", "aij2019"),
    *("housing", "khk", "railway", "bi2014"),
)
MEASURED = ("fines_pct", "clay_pct", "plasticity_index", "d50_mm")
SHAKING_GAL = (200, 350)


def classified(names: pd.Series) -> pd.DataFrame:
    read = soil_reader(Catalog())
    return pd.DataFrame([read(name) for name in names.fillna("")], index=names.index)


def by_group(samples: pd.DataFrame, column: str, groups: pd.Series, quantile: float = 0.5) -> pd.Series:
    own = samples.groupby("group")[column]
    borrowed = groups.map(samples.groupby("soil")[column].quantile(quantile))
    enough = own.count().reindex(groups.index) >= LEAST_SAMPLES
    return own.quantile(quantile).reindex(groups.index).where(enough, borrowed)


def derive(samples: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """One row a group. Where a method turns on a value, it is taken from the weak end of the samples."""
    samples = samples[~samples["material_assumed"]]
    decided = samples[(samples["fines_pct"] <= 35) | samples["plasticity_index"].notna()]
    liquefiable = (decided["fines_pct"] <= 35) | (decided["plasticity_index"] <= 15)
    share = liquefiable.groupby(decided["group"]).mean().reindex(groups.index)
    # The older codes take a coarser sand to be the weaker.
    coarse_mm = by_group(samples, "d50_mm", groups, 1 - CAUTIOUS_QUANTILE).clip(upper=COARSEST_SAND_MM)
    d50_mm = by_group(samples, "d50_mm", groups).mask(groups == "sand", coarse_mm)
    return pd.DataFrame(
        {
            "samples": samples.groupby("group").size().reindex(groups.index, fill_value=0),
            "fines_pct": by_group(samples, "fines_pct", groups, CAUTIOUS_QUANTILE).round(),
            "plastic": groups.isin(FINE_SOILS) & (share < ASSESSED_FROM),
            "d50_mm": d50_mm.map(lambda value: float(f"{value:.2g}")),
            "unit_weight_kn_m3": (by_group(samples, "wet_density_g_cm3", groups) * 9.81).round(1),
        }
    )


def with_rows(table: pd.DataFrame) -> str:
    """soils.csv with these rows in place of its own. An unknown soil has the grading of clean sand."""
    current = pd.read_csv(FOLDER / "soils.csv", index_col="group")
    current.update(table)
    current.loc["unknown", ["fines_pct", "d50_mm"]] = current.loc["sand", ["fines_pct", "d50_mm"]]
    return current.to_csv(lineterminator="\n", float_format="%g")


def one_log_each(samples: pd.DataFrame) -> Logs:
    """Each sample with its test, in 20 m of its own soil under a water table at 1 m."""
    logs = (
        Log(
            "", "", "", "xml",
            layers=[Layer(20, row.soil_name)],
            tests=[PenetrationTest(row.depth_m, row.n_value)],
            samples=[Sample(row.depth_m, row.depth_m, **{name: getattr(row, name) for name in MEASURED})],
            water=[WaterReading(1, "level")],
        ).finish()
        for row in samples.fillna({"soil_name": ""}).itertuples()
    )  # fmt: skip
    return to_tables(logs, Catalog())


def verdicts(logs: Logs, catalog: Catalog, fines_pct: dict[str, float]) -> Iterator[pd.DataFrame]:
    """Whether each test with a measured FC liquefies, with its lab results and without."""
    for method in SCORED:
        conditions = Conditions(method=method)
        table = METHODS[method].soil_table(conditions)
        model = GroundModel(
            catalog=catalog, fines_pct=fines_pct if table == "soils" else {}, soil_table=table
        )
        measured, assumed = (
            build_columns(own, model) for own in (logs, replace(logs, samples=logs.samples[:0]))
        )
        scored = (measured.grading.fines_basis == Basis.MEASURED) & (measured.slices.origin == Origin.TEST)
        scored &= measured.saturated & (measured.slices.depth_m <= 20)
        for pga_gal in SHAKING_GAL:
            shaking = np.full(len(logs), float(pga_gal))
            truth, guess = (
                METHODS[method].evaluate(c, conditions, shaking).fl[scored] < 1 for c in (measured, assumed)
            )
            yield pd.DataFrame({"method": method, "pga_gal": pga_gal, "truth": truth, "guess": guess})


def held_out(samples: pd.DataFrame, groups: pd.Series) -> Iterator[pd.DataFrame]:
    """Each job under a table that was derived without it."""
    folds = samples["job"].rank(method="dense").astype(int) % FOLDS
    for fold in range(FOLDS):
        catalog = Catalog((("soils", with_rows(derive(samples[folds != fold], groups))),))
        yield from verdicts(one_log_each(samples[folds == fold].dropna(subset="n_value")), catalog, {})


def report(title: str, parts: Iterator[pd.DataFrame]) -> None:
    tests = pd.concat(parts)
    shares = (
        tests.groupby(["method", "pga_gal", "truth"], sort=False)["guess"]
        .mean()
        .unstack(["pga_gal", "truth"])
    )
    shares = shares.rename(columns={True: "still liquefy", False: "false alarms"}).sort_index(axis=1)
    count = len(tests) // len(SCORED) // len(SHAKING_GAL)
    print(f"\n{title}: {count} tests, in %\n{(100 * shares).round(1).to_string()}")


def loose_n_values(borings: Path) -> pd.Series:
    """The lower quartile of N in the top 20 m, by group."""
    reading = liqmap.read(borings)
    tests = reading.tests[reading.tests["depth_m"] <= 20].sort_values("depth_m")
    layers = reading.layers.sort_values("bottom_m")
    tests = pd.merge_asof(
        tests, layers, left_on="depth_m", right_on="bottom_m", by="boring", direction="forward"
    )
    tests = tests.dropna(subset="name")
    return tests.groupby(classified(tests["name"])["group"])["n_value"].quantile(0.25).round(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--write", action="store_true", help="replace the measured rows of soils.csv")
    arguments = parser.parse_args()
    names = pd.read_csv(arguments.data / "soil-names.csv")
    unknown = classified(names["name"])["soil"] == "unknown"
    print(f"Layers with a class: {1 - names['layers'][unknown].sum() / names['layers'].sum():.1%}")

    samples = pd.read_csv(arguments.data / "lab-samples.csv", dtype={"job": str})
    samples = samples.join(classified(samples["soil_name"]))
    groups = samples[~samples["soil"].isin(["rock", "unknown"])].groupby("group")["soil"].first()
    fukui = arguments.data / "fukui"
    table = derive(samples, groups).assign(untested_n_value=loose_n_values(fukui / "borings"))
    print(table.to_string())
    text = with_rows(table)
    if arguments.write:
        (FOLDER / "soils.csv").write_text(text, encoding="utf-8")

    report("Lab samples, held out by job", held_out(samples, groups))
    catalog = Catalog((("soils", text),))
    logs = take_in([fukui / "borings", fukui / "deliveries"], None, None, catalog, Executor()).logs
    report("Whole logs", verdicts(logs, catalog, {}))
    report("Whole logs, with calibrated fines", verdicts(logs, catalog, calibrate_fines(logs, catalog)))


if __name__ == "__main__":
    main()
