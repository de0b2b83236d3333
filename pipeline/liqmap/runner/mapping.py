"""From a scenario's results at the borings to its surfaces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from liqmap.arrays import Bools, Floats
from liqmap.digests import value_digest
from liqmap.ground.slices import ASSESSED_DEPTH_M
from liqmap.indices.potential import PL_LIMITS, DepthWeight
from liqmap.runner.calculating import Calculated, cached_results
from liqmap.runner.workers import Workers
from liqmap.screening.screen import Screening
from liqmap.store.cache import Cache, encode
from liqmap.surface.estimators import Interpolator
from liqmap.surface.quantities import PL
from liqmap.surface.settings import SurfaceSettings
from liqmap.surface.short_borings import Profiles, Rule, fit_rule, remainder
from liqmap.surface.sites import Observations, Sites
from liqmap.surface.tiles import PL_LAYERS, Raster, TileJob, interpolate_tile, tile_jobs

_TILES_IN_THREADS = 150
_LEAST_SUPPORTING_M = 5.0


@dataclass(frozen=True)
class Evidence:
    """What the borings that have a result bring to a scenario's surfaces."""

    used: Bools
    observed: dict[str, Observations]  # by quantity
    rules: list[Rule]


def gather_evidence(
    results: Calculated,
    sites: Sites,
    screened_out: Bools,
    weight: DepthWeight,
    settings: SurfaceSettings,
    rules: Sequence[Rule] | None,
) -> Evidence:
    """Without `rules` for short borings, they are fitted."""
    used = results.borings["pl"].notna().to_numpy()
    borings, sites = results.borings[used], sites.take(used)
    known_m = borings["reliability"].to_numpy() * ASSESSED_DEPTH_M
    profiles = [
        Profiles(sites, below, known_m, borings["depth_m"].to_numpy(), weight)
        for below in results.pl_below[used].swapaxes(0, 1)
    ]
    rules = list(rules or map(fit_rule, profiles))
    values = {name: by_rung[used] for name, by_rung in results.by_rung.items()}
    pl_prime = values.pop("pl_prime")
    if settings.short_borings == "neighbours":
        values["pl"] = values["pl"] + np.column_stack(
            [remainder(*rung, settings.reach_m) for rung in zip(profiles, rules, strict=True)]
        )
    elif settings.short_borings == "pl_prime":
        values["pl"] = np.where((known_m < ASSESSED_DEPTH_M)[:, None], 15 * pl_prime, values["pl"])
    values["pl"] = np.minimum(values["pl"], PL.most)
    # A boring in the hills, or a very short one, vouches for no ground unless it found that ground soft.
    supports = (~screened_out[used] & (known_m >= _LEAST_SUPPORTING_M)) | (
        borings["pl"].to_numpy() > PL_LIMITS[1]
    )
    doubt = _doubt(borings)
    return Evidence(
        used, {name: Observations(sites, own, doubt, supports) for name, own in values.items()}, rules
    )


def _doubt(borings: pd.DataFrame) -> Floats:
    """Extra error variance, in nuggets. On the Fukui plain a water level that was not read adds about one."""
    unread = ~borings["water_table_origin"].isin(["level", "corrected"])
    from_assumed_n = (borings["pl_from_assumed_n"] / borings["pl"]).fillna(0)
    return np.asarray(
        unread + 2 * (1 - borings["reliability"]) ** 2 + from_assumed_n + (borings["kind"] == "sws") / 2,
        dtype=float,
    )


def empty_layers(quantity: str, screening: Screening) -> dict[str, Raster]:
    names = PL_LAYERS if quantity == PL.name else (quantity,)
    return {name: np.full(screening.grid.shape, np.nan, dtype=np.float32) for name in names}


def interpolate(
    interpolator: Interpolator,
    observed: Observations,
    screening: Screening,
    rung: Raster | None,
    cache: Cache,
    workers: Workers,
) -> tuple[dict[str, Raster], int, int]:
    """The layers, how many tiles had to be computed, and how many there are."""
    layers = empty_layers(interpolator.quantity.name, screening)
    jobs = list(tile_jobs(interpolator, observed, screening, rung))
    shared = value_digest(interpolator, screening.units)
    keys = [cache.key("tile", shared, _own_inputs(job)) for _, job in jobs]
    computed = sum(key not in cache for key in keys)

    def task(place: int) -> Callable[[], bytes]:
        return partial(_encoded_tile, jobs[place][1])

    for place, tables in cached_results("interpolating", keys, task, cache, workers, _TILES_IN_THREADS):
        tile, job = jobs[place]
        for name, cells in tables["cells"].items():
            layers[name][tile] = cells.to_numpy().reshape(job.grid.shape)
    return layers, computed, len(jobs)


def _own_inputs(job: TileJob) -> list[object]:
    parts = (
        vars(job)
        | vars(job.observed)
        | {f"site_{name}": value for name, value in vars(job.observed.sites).items()}
    )
    return [
        value
        for name, value in parts.items()
        if name not in ("interpolator", "observed", "sites", "site_units")
    ]


def _encoded_tile(job: TileJob) -> bytes:
    return encode({"cells": pd.DataFrame(interpolate_tile(job))})
