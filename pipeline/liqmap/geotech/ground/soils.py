"""Default properties by soil group, and their refinement by a project's own lab results."""

from collections.abc import Mapping
from enum import IntEnum
from functools import cache
from math import nan

import pandas as pd
from pydantic import Field

from liqmap.base.catalog import Catalog, Row
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.depth_search import layer_at
from liqmap.geotech.logs import Logs

# The catalog's value counts as this many of the project's sampled layers.
CATALOG_WEIGHT = 10
# Fines raise the strength steeply, so a cautious FC is one that nine samples in ten exceed.
CAUTIOUS_QUANTILE = 0.1


class Soil(IntEnum):
    GRAVEL = 0
    SAND = 1
    SILT = 2
    CLAY = 3
    ORGANIC = 4
    ROCK = 5
    UNKNOWN = 6


FINE_SOILS = (Soil.SILT, Soil.CLAY, Soil.ORGANIC)


class SoilDefaults(Row):
    group: str
    fines_pct: float = Field(default=nan, ge=0, le=100)
    plastic: bool
    d50_mm: float = Field(default=nan, gt=0)
    unit_weight_kn_m3: float = Field(gt=10, le=30)
    untested_n_value: float = Field(ge=0)


def defaults_of(
    layers: pd.DataFrame, catalog: Catalog, table: str, fines_pct: Mapping[str, float]
) -> pd.DataFrame:
    """A row of defaults for each layer, with `fines_pct` replacing the table's for the groups it names."""
    known, groups = _table(catalog, table), layers["group"]
    known = known.assign(
        fines_pct=[fines_pct.get(group, value) for group, value in known["fines_pct"].items()]
    )
    rows = known.index.get_indexer(groups)
    if (rows < 0).any():
        raise UsageError("missing_table_row", table=table, row=groups[rows < 0].iloc[0])
    # Soil with no FC would have no FL, and so would add nothing to PL.
    without_fines = known["fines_pct"].isna().to_numpy()[rows]
    if len(lacking := groups[without_fines][layers["soil"][without_fines] != "rock"]):
        raise UsageError("default_fines_missing", table=table, row=lacking.iloc[0])
    return known.iloc[rows]


def calibrate_fines(logs: Logs, catalog: Catalog) -> dict[str, float]:
    """Each group's default FC, moved towards the project's measured FC: the more samples, the further."""
    samples = logs.samples.dropna(subset="fines_pct")
    middle_m = (samples["top_m"] + samples["bottom_m"]).to_numpy() / 2
    layers = logs.layers
    layer = layer_at(
        layers["boring"].to_numpy(), layers["bottom_m"].to_numpy(), samples["boring"].to_numpy(), middle_m
    )
    by_layer = layers.assign(fines_pct=samples["fines_pct"].groupby(layer).min())
    named = by_layer[~by_layer["material_assumed"] & ~by_layer["soil"].isin(["rock", "unknown"])]
    by_group = named.dropna(subset="fines_pct").groupby("group")["fines_pct"]
    measured, count = by_group.quantile(CAUTIOUS_QUANTILE), by_group.count()
    default = _table(catalog, "soils")["fines_pct"].reindex(measured.index)
    share = count / (count + CATALOG_WEIGHT)
    return dict((default + share * (measured - default)).round(1).dropna().items())


@cache
def _table(catalog: Catalog, table: str) -> pd.DataFrame:
    rows = [row.model_dump() for row in catalog.rows(table, SoilDefaults)]
    return (
        pd.DataFrame(rows, columns=list(SoilDefaults.model_fields))
        .drop_duplicates("group")
        .set_index("group")
    )
