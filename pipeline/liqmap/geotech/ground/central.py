"""Central assumptions: the likeliest values for what a log does not say, and how far off each may be.

Every value comes as three: its weak end, its centre and its strong end. Nine in ten lie between the ends.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from liqmap.base.arrays import Bools, Floats
from liqmap.base.catalog import Catalog, Row
from liqmap.base.typed_values import tidy
from liqmap.geotech.ground.depth_search import layer_at, nearest
from liqmap.geotech.ground.soils import CATALOG_WEIGHT, SoilDefaults
from liqmap.geotech.logs import Logs

WEAK, CENTRE, STRONG = range(3)
QUANTILES = (0.05, 0.5, 0.95)
N_QUANTILES = (0.05, 0.35, 0.95)  # a lower N adds more PL than a higher one takes away
# Where strength keeps rising with FC, the mean FC gives an unbiased PL. Where it levels off, the median does.
FinesCentre = Literal["mean", "median"]
_LEAST_TESTS = 20  # of one name or group, for the project's own N to stand
_DEEPEST_M = 20.0


class CentralSoil(Row):
    group: str
    plastic_share: float = Field(ge=0, le=1)
    d50_weak_mm: float = Field(gt=0)  # the coarsest, which has the least fines
    d50_mm: float = Field(gt=0)
    d50_strong_mm: float = Field(gt=0)
    n_weak: float = Field(ge=0)
    n_value: float = Field(ge=0)
    n_strong: float = Field(ge=0)


class CentralFines(Row):
    group: str
    n_value: float = Field(ge=0)
    weak_pct: float = Field(ge=0, le=100)
    median_pct: float = Field(ge=0, le=100)
    strong_pct: float = Field(ge=0, le=100)
    mean_pct: float = Field(ge=0, le=100)


@dataclass(frozen=True)
class Calibration:
    """What a project's own samples and tests say of its soils."""

    fines_factors: Mapping[str, float] = field(default_factory=dict)  # by group
    n_of_names: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    n_of_groups: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class CentralLayers:
    """One entry a layer. A soil that is not understood, or whose defaults the user has set, keeps those."""

    group: pd.Series
    has_centre: Bools
    untested_n_value: Floats  # three a layer
    d50_mm: Floats  # three a layer
    plastic_share: Floats
    fines_factor: Floats
    fines_centre: FinesCentre

    @classmethod
    def of(
        cls, layers: pd.DataFrame, catalog: Catalog, calibration: Calibration, fines_centre: FinesCentre
    ) -> "CentralLayers":
        soils, group = _soils(catalog), layers["group"]
        own = soils.reindex(group)
        n_value = own[["n_weak", "n_value", "n_strong"]].to_numpy(float, copy=True)
        for known, keys in ((calibration.n_of_groups, group), (calibration.n_of_names, _names(layers))):
            rows = pd.Index(list(known), dtype=object).get_indexer(keys)
            n_value[rows >= 0] = np.array(list(known.values())).reshape(-1, 3)[rows[rows >= 0]]
        factor = group.map(calibration.fines_factors).fillna(1).to_numpy(float)
        has_centre = group.isin(soils.index).to_numpy()
        d50_mm = own[["d50_weak_mm", "d50_mm", "d50_strong_mm"]].to_numpy()
        return cls(group, has_centre, n_value, d50_mm, own["plastic_share"].to_numpy(), factor, fines_centre)

    def fines_pct(self, layer: np.ndarray, n_value: Floats, catalog: Catalog) -> Floats:
        """Three for each point in these layers. NaN where the layer has no centre."""
        tabled = _fines_pct(self.group.to_numpy()[layer], n_value, catalog, self.fines_centre)
        return np.minimum(tabled * self.fines_factor[layer, None], 100).round()


def calibrate(logs: Logs, catalog: Catalog) -> Calibration:
    layers, tests = logs.layers, logs.tests
    owner, bottom_m = layers["boring"].to_numpy(), layers["bottom_m"].to_numpy()
    is_known = layers["group"].isin(_soils(catalog).index).to_numpy()

    layer = layer_at(owner, bottom_m, tests["boring"].to_numpy(), tests["depth_m"].to_numpy())
    is_spt = (logs.borings["kind"] == "spt").to_numpy()[tests["boring"]]
    used = is_spt & is_known[layer] & (tests["depth_m"] <= _DEEPEST_M).to_numpy()

    def n_by(keys: pd.Series) -> dict[str, tuple[float, float, float]]:
        grouped = tests["n_value"][used].groupby(keys.to_numpy()[layer[used]])
        ends = [grouped.quantile(share)[grouped.count() >= _LEAST_TESTS].round(1) for share in N_QUANTILES]
        return {
            key: (weak, centre, strong)
            for key, weak, centre, strong in zip(ends[0].index, *ends, strict=True)
        }

    samples = logs.samples.dropna(subset="fines_pct")
    boring, depth_m = samples["boring"].to_numpy(), (samples["top_m"] + samples["bottom_m"]).to_numpy() / 2
    sampled = layer_at(owner, bottom_m, boring, depth_m)
    test = nearest(tests["boring"].to_numpy(), tests["depth_m"].to_numpy(), boring, depth_m)
    group = layers["group"].to_numpy()[sampled]
    tabled = _fines_pct(group, np.append(tests["n_value"], np.nan)[test], catalog, "median")[:, CENTRE]
    ratios = pd.DataFrame(
        {"group": group, "layer": sampled, "ratio": samples["fines_pct"].to_numpy() / tabled.clip(1)}
    )
    ratios = ratios[~layers["material_assumed"].to_numpy()[sampled]].dropna()
    by_group = ratios.groupby(["group", "layer"])["ratio"].median().groupby("group")
    share = by_group.count() / (by_group.count() + CATALOG_WEIGHT)
    factors = (1 + share * (by_group.median() - 1)).round(2)
    return Calibration(dict(factors.items()), n_by(_names(layers)), n_by(layers["group"]))


def _names(layers: pd.DataFrame) -> pd.Series:
    """Cobble gravel is far firmer than its group, which only its whole name shows."""
    plain = {name: "".join(tidy(name).split()).replace("混じり", "混り") for name in layers["name"].unique()}
    return layers["name"].map(plain)


def _fines_pct(group: np.ndarray, n_value: Floats, catalog: Catalog, centre: FinesCentre) -> Floats:
    """Linear in N between the rows of the table."""
    fines_pct = np.full((len(group), 3), np.nan)
    ends = "weak_pct", f"{centre}_pct", "strong_pct"
    for name, rows in _fines(catalog).items():
        own = group == name
        fines_pct[own] = np.column_stack(
            [np.interp(n_value[own], rows["n_value"], rows[end]) for end in ends]
        )
    return fines_pct


@cache
def _fines(catalog: Catalog) -> dict[str, dict[str, Floats]]:
    """The columns of each group's rows."""
    table = pd.DataFrame([row.model_dump() for row in catalog.rows("central-fines", CentralFines)])
    groups = table.sort_values("n_value").groupby("group") if len(table) else ()
    return {name: {key: column.to_numpy() for key, column in own.items()} for name, own in groups}


@cache
def _soils(catalog: Catalog) -> pd.DataFrame:
    built_in = {row.model_dump_json() for row in Catalog().rows("soils", SoilDefaults)}
    users = {
        row.group for row in catalog.rows("soils", SoilDefaults) if row.model_dump_json() not in built_in
    }
    rows = [row.model_dump() for row in catalog.rows("central-soils", CentralSoil)]
    table = pd.DataFrame(rows, columns=list(CentralSoil.model_fields)).drop_duplicates("group")
    return table[table["group"].isin(_fines(catalog).keys() - users)].set_index("group").astype(float)
