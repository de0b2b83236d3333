"""New and changed logs that are far safer than the earlier map expected, and the likely cause of each."""

from typing import Any

import numpy as np
import pandas as pd

from liqmap.base.arrays import Floats
from liqmap.base.errors import InputError
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.indices.potential import PL_LIMITS
from liqmap.mapping.surface.neighbours import nearest
from liqmap.publish.release.stored import StoredRelease

# Far safer is a lower class, with a PL at most this share of the expected and this far below.
_FAR_SAFER_SHARE, _FAR_SAFER_PL = 1 / 3, 5.0
_NEIGHBOURS = 5
_MOVED_M = 100.0
_DEEP_WATER_M = 10.0  # the design codes assess no ground whose water table is deeper
_COLUMNS = ["id", "source", "lon", "lat", "depth_m", "water_table_m", "pl", "pl_mapped"]
# PL would be 100 if all the ground had FL 0. Each point that it lacks of that has one of these causes.
_CAUSES = ["water", "depth", "soil", "strength"]
_SHOWN_FOR = {"water": "water_table_m", "depth": "depth_m", "strength": "mean_n"}


def far_safer_logs(
    before: StoredRelease, after: StoredRelease, scenarios: tuple[str, str], ids: pd.Series
) -> list[dict[str, Any]]:
    """Those among `ids`, the greatest fall first. `scenarios` names the earlier scenario and the later."""
    if not len(ids):
        return []
    try:
        old, new = _with_causes(before, scenarios[0]), _with_causes(after, scenarios[1])
        mapped = before.raster(f"{scenarios[0]}/pl")
    except InputError:  # the classes can still be compared
        return []
    new, grid = new[new["id"].isin(ids)], before.grid
    points, old_points = (grid.project(own["lon"].to_numpy(), own["lat"].to_numpy()) for own in (new, old))
    on_map = np.where(grid.distance_outside_m(points) == 0, mapped[grid.cells(points)], np.nan)
    earlier = pd.Index(old["id"]).get_indexer(new["id"])
    own_pl = np.append(old["pl_mapped"].to_numpy(dtype=float), np.nan)[earlier]
    expected, found = np.fmax(on_map, own_pl), new["pl_mapped"].to_numpy(dtype=float)
    lower_class = np.searchsorted(PL_LIMITS, found) < np.searchsorted(PL_LIMITS, expected)
    far_safer = lower_class & (found <= _FAR_SAFER_SHARE * expected) & (expected - found >= _FAR_SAFER_PL)

    neighbours = nearest(old_points, points, _NEIGHBOURS)[1]
    listed = []
    for row in sorted(np.flatnonzero(far_safer).tolist(), key=lambda row: found[row] - expected[row]):
        log, was_higher = new.iloc[row], own_pl[row] - found[row] >= _FAR_SAFER_PL
        usual = old.iloc[[earlier[row]] if was_higher else neighbours[row][neighbours[row] < len(old)]]
        moved = earlier[row] >= 0 and np.hypot(*(points[row] - old_points[earlier[row]])) > _MOVED_M
        entry = {
            "id": log["id"],
            "source": log["source"],
            "pl": round(found[row], 1),
            "pl_expected": round(expected[row], 1),
            "against": "earlier" if was_higher else "neighbours",
        }
        listed.append(entry | _likely_cause(log, usual, moved and not was_higher))
    return listed


def _likely_cause(log: pd.Series, usual: pd.DataFrame, was_moved: bool) -> dict[str, Any]:
    """The `cause` that lowers PL most against the `usual` logs, with the log's `value` and theirs."""
    gained = log[_CAUSES].astype(float) - usual[_CAUSES].mean().fillna(0)
    cause = "position" if was_moved else gained.idxmax()
    column = _SHOWN_FOR.get(cause)
    values = {
        "value": log[column] if column else np.nan,
        "usual": usual[column].median() if column else np.nan,
    }
    return {"cause": cause} | {key: None if np.isnan(v) else round(float(v), 1) for key, v in values.items()}


def _with_causes(release: StoredRelease, scenario: str) -> pd.DataFrame:
    """The borings that have a PL, each with the points of PL that it lacks for each of `_CAUSES`."""
    borings = release.table(f"{scenario}/borings", _COLUMNS)
    points = release.table(f"{scenario}/tests").dropna(subset="fl")
    weight = _weight(points["slice_bottom_m"].to_numpy()) - _weight(points["slice_top_m"].to_numpy())

    def total(values: Floats) -> Floats:
        return np.bincount(points["boring"], values, len(borings)).astype(float)

    depth_m, water_m = borings["depth_m"].to_numpy(), borings["water_table_m"].to_numpy()
    assessed, logged = total(weight), _weight(depth_m)
    dry = np.where((water_m > _DEEP_WATER_M) & (assessed == 0), logged, _weight(np.fmin(water_m, depth_m)))
    described = borings.assign(
        water=dry,
        depth=_weight(np.array(ASSESSED_DEPTH_M)) - logged,
        soil=logged - dry - assessed,
        strength=total(weight * np.minimum(points["fl"].to_numpy(), 1)),
        mean_n=points.groupby("boring")["n_value"].mean().astype(float),
    )
    return described.dropna(subset="pl")


def _weight(depth_m: Floats) -> Floats:
    """∫ (10 − z/2) dz from the surface."""
    depth_m = np.minimum(depth_m, ASSESSED_DEPTH_M)
    return np.asarray(10 * depth_m - depth_m**2 / 4)
