"""Measures the interpolation on ground unlike a whole plain, on short borings, and on the synthetic town.

    python benchmarks/interpolation.py DATA [--only PART ...]

DATA holds fukui/borings and fukui/landform.gpkg. hidden_blocks.py measures the whole regions. The exit
status is 1 if a target is missed.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from real_region import QUARTERS, SCENARIO, Region, against_idw, exit_status, quarters, show

from liqmap.api.demo.fields import smooth_field
from liqmap.api.demo.trial import Trial
from liqmap.base.arrays import Floats, Ints
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.logs import Logs
from liqmap.mapping.indices.definitions import CHOICES, INDICES
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.fitting import fit_model
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.settings import SurfaceSettings
from liqmap.mapping.surface.sites import Observations
from liqmap.mapping.surface.validation import errors

Targets = dict[str, bool]
FIRST_SEED = 100  # the estimator was chosen on splits with lower seeds
TOWNS = 10
CUT_M = 10.0
LOTS = Scenario(method="housing", housing_rules="national", pga_gal=SCENARIO.pga_gal)
DRILLED = 20
FIELDS: dict[str, Callable[[Floats], Floats]] = {
    "smooth": lambda field: 12 + 7 * field,
    "half zero": lambda field: 14 * field,
    "step": lambda field: 25.0 * (field > 0),
}


def other_ground(fukui: Region) -> Targets:
    """Stand-ins for other regions. Only the surface is fitted without the hidden borings."""
    rows = {}
    for name, cases in _stand_ins(fukui.whole.observed().by_index["pl"]):
        runs = [_hidden_lowland(case, seed) for seed, case in enumerate(cases, FIRST_SEED)]
        worst = max(against_idw(run)["ratio"] for run in runs)
        rows[name] = against_idw(pd.concat(runs)) | {"worst_ratio": worst}
    show(rows)
    return {f"{name}: does not lose to IDW": row["ratio"] <= 1 for name, row in rows.items()}


def _hidden_lowland(observed: Observations, seed: int) -> pd.DataFrame:
    """Each lowland boring as the other quarters predict it, however far away they are."""
    quarter, parts = quarters(observed.sites.points, seed), []
    for own in np.unique(quarter):
        known = observed.take(quarter != own)
        hidden = observed.take((quarter == own) & ~observed.sites.on_low_landform)
        interpolator = Interpolator(PL, fit_model(known, PL), SurfaceSettings())
        kriging, idw = (interpolator.predict(known, hidden.sites, name) for name in ("kriging", "idw"))
        ends = {"p05": kriging.quantile(0.05), "p95": kriging.quantile(0.95)}
        parts.append({"pl_mapped": hidden.values[:, 0], "map": kriging.best, "idw": idw.best, **ends})
    return pd.concat(map(pd.DataFrame, parts))


def _stand_ins(observed: Observations) -> Iterator[tuple[str, list[Observations]]]:
    random, sites = np.random.default_rng(0), observed.sites
    for axis, names in enumerate((("west", "east"), ("south", "north"))):
        beyond = sites.points[:, axis] > np.median(sites.points[:, axis])
        for name, half in zip(names, (~beyond, beyond), strict=True):
            yield f"Fukui, {name} half", [observed.take(half)] * 2

    def town_of(count: int) -> Ints:
        """Some of the 400 borings around one of them."""
        distance_m = np.hypot(*(sites.points - random.choice(sites.points)).T)
        return random.choice(np.argsort(distance_m)[:400], count, replace=False)

    for count in (30, 100):
        yield f"Fukui, {count} borings", [observed.take(town_of(count)) for _ in range(TOWNS)]
    bare = replace(observed, sites=replace(sites, unit=0 * sites.unit, context=0 * sites.context))
    yield "Fukui, no landform", [bare]
    for name, shape in FIELDS.items():
        for count in (30, 200):
            cases = []
            for seed in range(TOWNS):
                pl = shape(smooth_field(str(seed), sites.points, 4000))
                noisy = np.maximum(pl + (pl > 0) * random.normal(0, 0.5, len(pl)), 0)
                # Every other case keeps Fukui's landforms, which say nothing of these fields.
                ground = replace(observed if seed % 2 else bare, values=noisy[:, None], extra_variance=0 * pl)
                cases.append(ground.take(town_of(count)))
            yield f"{name} field, {count} borings", cases


def short_borings(fukui: Region) -> Targets:
    """The deep borings of one quarter at a time are cut off. Those on embankments are left whole."""
    rows = {}
    for scenario, names in ((SCENARIO, ["pl"]), (LOTS, CHOICES)):
        for (name, rule), (whole, cut) in _whole_and_cut(fukui, scenario, names).items():
            scored = errors(whole, cut, INDICES[name].quantity)
            rows[f"{name}, {rule}"] = {"borings": len(whole), "mean": whole.mean()} | {
                key: scored[key] for key in ("rmse", "bias", "class_accuracy", "too_safe", "too_red")
            }
    show(rows)
    pl = rows["pl, neighbours"]
    targets = {"PL cut at 10 m: RMSE at most 4.5, bias within 1": pl["rmse"] <= 4.5 and abs(pl["bias"]) <= 1}
    for name in CHOICES:
        done, left = rows[f"{name}, neighbours"], rows[f"{name}, measured"]
        is_met = done["rmse"] <= left["rmse"] and abs(done["bias"]) <= 0.1 * done["mean"]
        targets[f"{name}: completing does not raise the RMSE, and leaves a bias within a tenth"] = is_met
    return targets


def _whole_and_cut(
    fukui: Region, scenario: Scenario, names: Sequence[str]
) -> dict[tuple[str, str], tuple[Floats, Floats]]:
    """By index and rule. A boring that is left with no test is left out."""
    whole = fukui.calculate(fukui.logs, scenario, names)
    borings = whole.borings.logs.borings
    logs = fukui.logs.take(fukui.logs.borings["id"].isin(borings["id"]).to_numpy())
    is_deep = ((borings["depth_m"] >= ASSESSED_DEPTH_M) & borings["embankment_m"].isna()).to_numpy()
    quarter, pairs = quarters(whole.borings.sites.points, FIRST_SEED), defaultdict(list)
    for own in range(QUARTERS):
        cut = is_deep & (quarter == own)
        shorter = fukui.calculate(
            Logs.concat([_down_to(logs.take(cut), CUT_M), logs.take(~cut)]), scenario, names
        )
        for rule in ("neighbours", "measured", *(["pl_prime"] if "pl" in names else [])):
            for name in names:
                completed = shorter.mapped(name, SurfaceSettings(short_borings=rule))[: cut.sum()]
                pairs[name, rule].append(pd.DataFrame({"whole": whole.mapped(name)[cut], "cut": completed}))
    return {key: tuple(pd.concat(parts).dropna().to_numpy().T) for key, parts in sorted(pairs.items())}


def _down_to(logs: Logs, depth_m: float) -> Logs:
    def above(part: pd.DataFrame, column: str) -> pd.DataFrame:
        return part[~(part[column] >= depth_m)].reset_index(drop=True)

    layers = above(logs.layers, "top_m")
    return Logs(
        borings=logs.borings.assign(depth_m=depth_m),
        layers=layers.assign(bottom_m=layers["bottom_m"].clip(upper=depth_m)),
        tests=above(logs.tests, "depth_m"),
        samples=above(logs.samples, "top_m"),
        water=above(logs.water, "depth_m"),
        velocities=above(logs.velocities, "top_m"),
    )


def spreads(fukui: Region) -> Targets:
    """Where `usual_spread` in mapping/indices/definitions.py comes from."""
    methods, rows = {"dcy_cm": "aij2001", "rank": "housing"}, {}
    for name, index in INDICES.items():
        scenario = Scenario(method=methods.get(name, SCENARIO.method), pga_gal=SCENARIO.pga_gal)
        results = fukui.calculate(fukui.logs, scenario, [name]).results
        values = results.of_ground[name][results.ground["pl"].notna()]
        rows[name] = {"measured": np.sqrt(values).std(), "in_use": index.quantity.usual_spread}
    show(rows)
    return {}


def town(fukui: Region) -> Targets:
    """Each seed is another survey of the same town."""
    rows = []
    for seed in range(TOWNS):
        trial = Trial(seed)
        channel, banks = trial.cells.keys == "old_channel", trial.cells.keys == "levee"
        maps = [
            ("truth", trial.truth),
            *((name, trial.estimate(name)) for name in ("kriging", "idw")),
            ("suggested sites", trial.estimate_after(trial.suggested_sites(DRILLED))),
            *(("random sites", trial.estimate_after(trial.random_sites(DRILLED))) for _ in range(3)),
        ]
        for name, pl in maps:
            rmse, wrong = trial.errors(pl)
            landforms = {"channel_pl": pl[channel].mean(), "levee_pl": pl[banks].mean()}
            rows.append({"map": name, "rmse": rmse, "wrong_class_%": 100 * wrong, **landforms})
    means = pd.DataFrame(rows).groupby("map", sort=False).mean()
    show(means.T.to_dict())
    rise, rmse = means["channel_pl"] - means["levee_pl"], means["rmse"]
    return {
        "the old channels show half their true rise or more": rise["kriging"] >= rise["truth"] / 2,
        "suggested sites cut the RMSE more than random ones": rmse["suggested sites"] < rmse["random sites"],
    }


PARTS = {part.__name__: part for part in (other_ground, short_borings, spreads, town)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments, targets = parser.parse_args(), {}
    fukui = Region(arguments.data / "fukui")
    for name in arguments.only:
        print(f"\n== {name} ==")
        targets |= PARTS[name](fukui)
    return exit_status(targets)


if __name__ == "__main__":
    sys.exit(main())
