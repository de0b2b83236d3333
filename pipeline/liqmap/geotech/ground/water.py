"""Each boring's water table, chosen from its readings or assumed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Floats, Texts
from liqmap.base.findings import Finding, Level
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.logs import Logs

# A boring uses the readings of the first kind that it has. `raster` and `neighbours` are added by a map run.
_KINDS = ("corrected", "level", "mud", "zero", "dry", "raster", "neighbours", "assumed")
ESTIMATED = ("raster", "neighbours", "assumed")
_RULES = {"shallowest": "min", "deepest": "max"}


@dataclass(frozen=True)
class WaterTables:
    depth_m: Floats
    origin: Texts  # one of the kinds above
    above_ground_m: Floats  # the height of a level that was read above the surface, else NaN


def water_tables(logs: Logs, settings: GroundSettings) -> WaterTables:
    readings = logs.water
    boring = readings["boring"].to_numpy()
    rank = np.array([_KINDS.index(kind) for kind in readings["kind"]], dtype=np.int64)
    best = np.full(len(logs), _KINDS.index("assumed"))
    np.minimum.at(best, boring, rank)
    chosen = readings[rank == best[boring]].groupby("boring")["depth_m"]
    rule = _RULES.get(settings.water_level, settings.water_level)
    read_m = chosen.agg(rule).reindex(range(len(logs))).to_numpy()
    origin = np.array(_KINDS, dtype=object)[best]
    depth_m = np.select(
        [origin == "dry", origin == "assumed"],
        [np.fmin(read_m, logs.borings["depth_m"].to_numpy()), settings.assumed_water_table_m],
        np.maximum(read_m, 0),
    )
    return WaterTables(depth_m, origin, np.where(read_m < 0, -read_m, np.nan))


def water_findings(logs: Logs, water: WaterTables) -> Iterator[Finding]:
    for row in np.flatnonzero(~np.isin(water.origin, ("corrected", "level"))).tolist():
        origin = water.origin[row]
        level: Level = "info" if origin == "raster" else "warning"
        yield logs.finding(row, level, f"water_{origin}", depth_m=f"{round(water.depth_m[row], 2):g}")
    for row in np.flatnonzero(water.above_ground_m > 0).tolist():
        yield logs.finding(row, "warning", "water_above_ground", height_m=f"{water.above_ground_m[row]:g}")
