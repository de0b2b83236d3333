"""What changed between two releases: the logs, the cells, and which logs moved which cells."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from rasterio.warp import reproject

from liqmap.base.arrays import Codes, Floats
from liqmap.base.errors import InputError
from liqmap.base.grid import Grid
from liqmap.geotech.result_tables import plain_rows
from liqmap.mapping.surface.classes import FIRST_RANK, LOT_CLASSES, Hazard
from liqmap.mapping.surface.neighbours import nearest
from liqmap.publish.release.features import Features, in_degrees, located, trace
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.release.surprises import far_safer_logs

LOG_CHANGES = ("added", "changed", "removed", "renamed")
_MOST_NAMED = 3  # borings, as the cause of one patch
_LEAST_AT_STAKE_KM2 = 30  # one log reaches 3 km², which is much of a map that has few
_MILDEST_FIRST = (Hazard.SCREENED_OUT, Hazard.VERY_LOW, Hazard.LOW, Hazard.HIGH, Hazard.VERY_HIGH)
_RANK_CODES = [code for code in LOT_CLASSES if code >= FIRST_RANK]
_WORDS = {"hazard": "class", "rank": "rank"}
_LOG_COLUMNS = ["id", "source", "digest", "lon", "lat", "pl"]
_EARLIER_POSITION = ["lon_before", "lat_before"]


class Change(IntEnum):
    UP = 1
    DOWN = 2
    OTHER = 3  # to or from "not assessed", or water
    NONE = 255


@dataclass(frozen=True)
class Comparison:
    before: StoredRelease
    after: StoredRelease

    @cached_property
    def forerunners(self) -> dict[str, list[str]]:
        """For each scenario, the earlier ones to compare it with. A scenario that is new is left out.

        That is the one of the same name. Failing that it may have been renamed: it is then compared with a
        scenario that is gone and had the same conditions, or else with all that are gone.
        """
        old, new = self.before.scenarios, self.after.scenarios
        gone = [name for name in old if name not in new]

        def of(name: str) -> list[str]:
            renamed = [other for other in gone if old[other].conditions == new[name].conditions]
            return [name] if name in old else renamed[:1] or gone

        return {name: found for name in new if (found := of(name))}

    @property
    def scenarios(self) -> list[str]:
        return list(self.forerunners)

    @cached_property
    def logs(self) -> pd.DataFrame:
        """The borings that differ, with `change`, and PL in the first scenario before and after."""
        first = self.scenarios[0]
        old, new = (
            release.table(f"{name}/borings", _LOG_COLUMNS).astype(
                {"id": str, "source": str, "digest": "Int64"}
            )
            for release, name in ((self.before, self.forerunners[first][0]), (self.after, first))
        )
        both = new.merge(old, on="id", how="outer", suffixes=("", "_before"), indicator=True)
        differs = (both["digest"] != both["digest_before"]).fillna(False).to_numpy(dtype=bool)
        tests = [
            both["_merge"] == "left_only",
            differs,
            both["_merge"] == "right_only",
            both["source"] != both["source_before"],
        ]
        both["change"] = np.select(tests, LOG_CHANGES, "")
        for name in ("source", "lon", "lat"):
            both[name] = both[name].fillna(both[f"{name}_before"])
        columns = ["change", "id", "source", "lon", "lat", *_EARLIER_POSITION, "pl_before", "pl"]
        return both.loc[both["change"] != "", columns]

    @cached_property
    def safer_than_expected(self) -> list[dict[str, Any]]:
        """New and changed logs whose PL in the first scenario is far below the earlier map's."""
        name = self.scenarios[0]
        earlier = self.forerunners[name][0]
        if self.before.scenarios[earlier].conditions != self.after.scenarios[name].conditions:
            return []  # another earthquake explains any difference
        ids = self.logs.loc[self.logs["change"].isin(["added", "changed"]), "id"]
        return far_safer_logs(self.before, self.after, (earlier, name), ids)

    @property
    def other_causes(self) -> list[str]:
        """What differs besides the logs."""
        old, new = self._causes(self.before), self._causes(self.after)
        return [key for key in old if old[key] != new[key]]

    def _causes(self, release: StoredRelease) -> dict[str, object]:
        manifest = release.manifest
        # A scenario that comes or goes takes its model with it, and no other was fitted again.
        shared = self.before.scenarios.keys() & self.after.scenarios.keys()
        models = {name: manifest.model.scenarios.get(name) for name in shared}
        return {
            "settings": manifest.settings.stated(),
            "layers": manifest.layers,
            "tables": manifest.tables,
            "model": (manifest.model.model_dump(exclude={"scenarios"}), models),
            "program_version": manifest.program_version,
        }

    def layer(self, earlier: str, later: str) -> str:
        """Two housing-lot maps are compared by rank, unless the earlier ranks are damaged."""
        layers = {self.before.scenarios[earlier].main_layer, self.after.scenarios[later].main_layer}
        if layers == {"rank"}:
            with suppress(InputError):
                self.before.verified(f"{earlier}/rank.tif")
                return "rank"
        return "hazard"

    def classes(self, scenario: str, layer: str = "hazard") -> tuple[Codes, Codes]:
        """Before and after, both on the later grid."""
        grid, earlier = self.after.grid, self.forerunners[scenario][0]
        return _classes_on(grid, self.before, earlier, layer), _classes_on(grid, self.after, scenario, layer)

    def direction(self, scenario: str) -> Codes:
        old, new = self.classes(scenario, self.layer(self.forerunners[scenario][0], scenario))
        severity, mildest_first = np.full(256, -1, dtype=np.int8), [*_MILDEST_FIRST, *_RANK_CODES]
        severity[mildest_first] = range(len(mildest_first))
        direction = np.where(severity[new] > severity[old], np.uint8(Change.UP), np.uint8(Change.DOWN))
        direction[(severity[new] < 0) | (severity[old] < 0)] = Change.OTHER
        direction[old == new] = Change.NONE
        return direction

    def changed_share(self, earlier: str, later: str) -> float:
        """The share of the earlier scenario's land that has another class, or none, in the later one.

        Ground that stays screened out or unassessed does not count, since it would dilute any change.
        Ground that is assessed for the first time has not changed.
        """
        grid, layer = self.before.grid, self.layer(earlier, later)
        old, new = _classes_on(grid, self.before, earlier, layer), _classes_on(grid, self.after, later, layer)
        lowland = (old != Hazard.NONE) & ~((old == Hazard.SCREENED_OUT) & (new == old))
        at_stake = lowland & ~((old == Hazard.NOT_ASSESSED) & (new == old))
        is_assessed = (new <= Hazard.VERY_HIGH) | np.isin(new, _RANK_CODES)
        changed = at_stake & (old != new) & ~((old == Hazard.NOT_ASSESSED) & is_assessed)
        least = min(lowland.sum(), _LEAST_AT_STAKE_KM2 / grid.cell_area_km2)
        return float(changed.sum() / max(at_stake.sum(), least, 1))

    @cached_property
    def patches(self) -> dict[tuple[str, str], list[Features]]:
        """By scenario and layer. A housing-lot map has those of its ranks, besides those of PL's classes."""
        return {
            (name, layer): list(self._patches(name, layer))
            for name, (earlier, *_) in self.forerunners.items()
            for layer in dict.fromkeys(["hazard", self.layer(earlier, name)])
        }

    def _patches(self, scenario: str, layer: str) -> Iterator[Features]:
        """Polygons of cells with the same change, each with the nearest changed borings that can reach it."""
        grid, (old, new), word = self.after.grid, self.classes(scenario, layer), _WORDS[layer]
        both_classes = np.where(old == new, 0, old.astype(np.uint16) << 8 | new)
        for shapes, codes in trace(both_classes, grid, none=0):
            before, after = (
                own if layer == "hazard" else [LOT_CLASSES.get(code, str(code)) for code in own.tolist()]
                for own in (codes >> 8, codes & 255)
            )
            table = {
                "change": word,
                "scenario": scenario,
                f"{word}_before": before,
                f"{word}_after": after,
                "area_km2": (shapely.area(shapes) / 1e6).round(6),
                "borings": self._changed_borings_near(shapely.get_coordinates(shapely.centroid(shapes))),
            }
            yield Features(in_degrees(shapes, grid), pd.DataFrame(table))

    def _changed_borings_near(self, points: Floats) -> list[list[str]]:
        """For each point, the ids of the nearest and of any that are about as near."""
        grid, logs = self.after.grid, self.logs[self.logs["change"] != "renamed"]
        # A boring that was moved acts where it was, too.
        places = np.vstack([logs[["lon", "lat"]], logs[_EARLIER_POSITION]]).astype(float)
        is_known = ~np.isnan(places[:, 0])
        ids = np.tile(logs["id"].to_numpy(dtype=object), 2)[is_known]
        # Its water level and deep layers also reach its neighbours, and so act one step farther.
        reach_m = 2 * self.after.manifest.settings.surface.reach_m
        distance_m, rows = nearest(grid.project(*places[is_known].T), points, 2 * _MOST_NAMED, reach_m)
        likely = np.isfinite(distance_m) & (distance_m <= 2 * distance_m[:, :1] + 2 * grid.cell_size_m)
        return [
            list(dict.fromkeys(ids[row[kept]]))[:_MOST_NAMED] for row, kept in zip(rows, likely, strict=True)
        ]

    def summary(self) -> dict[str, Any]:
        """What `liqmap diff --json` prints."""
        logs = self.logs.drop(columns=_EARLIER_POSITION)
        return {
            "before": self.before.id,
            "after": self.after.id,
            "logs": {
                kind: plain_rows(logs[logs["change"] == kind].drop(columns="change")) for kind in LOG_CHANGES
            },
            "safer_than_expected": self.safer_than_expected,
            "other_causes": self.other_causes,
            "scenarios": {name: self._scenario_summary(name) for name in self.scenarios},
        }

    def _scenario_summary(self, name: str) -> dict[str, Any]:
        ranks = {"ranks": self._layer_summary(name, "rank")} if (name, "rank") in self.patches else {}
        return self._layer_summary(name, "hazard") | ranks

    def _layer_summary(self, name: str, layer: str) -> dict[str, Any]:
        km2_by_move: defaultdict[tuple[Any, Any], float] = defaultdict(float)
        km2_by_boring: defaultdict[str, float] = defaultdict(float)
        for _, table in self.patches[name, layer]:
            for patch in plain_rows(table):
                km2_by_move[patch[f"{_WORDS[layer]}_before"], patch[f"{_WORDS[layer]}_after"]] += patch[
                    "area_km2"
                ]
                for boring in patch["borings"]:  # about equally near, so they share the patch
                    km2_by_boring[boring] += patch["area_km2"] / len(patch["borings"])
        changed_km2 = sum(km2_by_move.values())
        return {
            "area_km2_before": _areas_km2(self.before, self.forerunners[name][0], layer),
            "area_km2_after": _areas_km2(self.after, name, layer),
            "changed_cells": round(changed_km2 / self.after.grid.cell_area_km2),
            "changed_km2": round(changed_km2, 6),
            "moves": [
                {"class_before": before, "class_after": after, "area_km2": round(km2, 6)}
                for (before, after), km2 in sorted(km2_by_move.items())
            ],
            "responsible": [
                {"id": boring, "area_km2": round(km2, 6)}
                for boring, km2 in sorted(km2_by_boring.items(), key=lambda item: -item[1])
            ],
        }

    def features(self, layer: str = "hazard") -> Iterator[Features]:
        if layer == "hazard":
            yield located(self.logs.drop(columns=_EARLIER_POSITION))
        for name in self.scenarios:
            yield from self.patches.get((name, layer), ())


def _areas_km2(release: StoredRelease, scenario: str, layer: str) -> dict[str, float]:
    """Ranks are counted here, since the manifests of version 0.2.0 lack them."""
    if layer == "hazard":
        return release.scenarios[scenario].area_km2
    cells = np.bincount(release.classes(scenario, layer).ravel(), minlength=256)
    return {key: round(int(cells[code]) * release.grid.cell_area_km2, 6) for code, key in LOT_CLASSES.items()}


def _classes_on(grid: Grid, release: StoredRelease, scenario: str, layer: str) -> Codes:
    classes, own = release.classes(scenario, layer), release.grid
    if own == grid:
        return classes
    moved = np.full(grid.shape, Hazard.NONE, dtype=np.uint8)
    reproject(
        classes, moved, src_transform=own.transform, src_crs=f"EPSG:{own.epsg}", src_nodata=255,
        dst_transform=grid.transform, dst_crs=f"EPSG:{grid.epsg}", dst_nodata=255,
    )  # fmt: skip
    return moved
