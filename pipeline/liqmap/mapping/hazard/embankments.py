"""Which borings stand on a levee or a road's embankment, and how high it is. The limits are liqmap's own."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats, Ints, Texts
from liqmap.base.findings import Finding
from liqmap.geotech.ground.embankments import (
    fill_thickness_m,
    is_named_a_bank,
    is_named_by_chainage,
    on_embankments,
    sand_firmness,
)
from liqmap.geotech.ground.water import WaterTables
from liqmap.geotech.logs import Logs
from liqmap.mapping.screening.relief import on_rings
from liqmap.mapping.screening.screen import Terrain
from liqmap.mapping.surface.neighbours import nearest
from liqmap.mapping.surface.sites import Sites

_LEAST_FILL_M = 2.0
_LEAST_RISE_M = 1.5
_LEAST_RISE_ALONE_M = 3.0  # with neither fill nor a name to bear it out
_USUAL_WATER_M = 1.0
_SLACK_M = 1.0  # heights that differ by less are the same
_COLLAR_OFF_TERRAIN_M = (-3, 15)  # beyond this, the collar was levelled from a local benchmark
_WITNESSES, _WITNESS_REACH_M, _LEAST_WITNESSES_ALONE = 5, 500, 2
_PEERS, _PEER_REACH_M, _LEAST_PEERS = 10, 1000, 4
_LEAST_SPREAD_M, _LEAST_ROUNDNESS = 25, 0.3  # of a group of borings across its length
_BROAD_RADIUS_M = 75
_STANDARD_ERRORS = 2
_RIVER = ("water", "river_bed", "raised_river")
_HILLY = ("dune", "fan", "footslope", "none", "unknown")  # where the natural ground rises as a bank does


def with_embankments(
    logs: Logs, sites: Sites, water: WaterTables, terrain: Terrain
) -> tuple[Logs, list[Finding]]:
    """The logs with `embankment_load`, and with `embankment_m` where the corrections file has not set it."""
    is_read = np.isin(water.origin, ("corrected", "level", "mud", "dry"))
    barely_tested = _is_barely_tested(logs)
    is_read &= ~barely_tested
    holes = _Holes(
        sites,
        fill_thickness_m(logs),
        is_named_a_bank(logs),
        is_named_by_chainage(logs),
        logs.borings["elevation_m"].mask(barely_tested).to_numpy(),
        np.where(is_read, water.depth_m, np.nan),
    )
    height_m, sign = holes.heights_m(terrain)
    stated_m = logs.borings["embankment_m"].to_numpy()
    findings = [
        logs.finding(row, "info", f"embankment_by_{sign[row]}", height_m=f"{height_m[row]:.3g}")
        for row in np.flatnonzero(np.isnan(stated_m) & (height_m > 0)).tolist()
    ]
    is_all_bank = stated_m >= logs.tests.groupby("boring")["depth_m"].max().reindex(range(len(logs)))
    findings += [
        logs.finding(row, "warning", "embankment_above_tests", height_m=f"{stated_m[row]:g}")
        for row in np.flatnonzero(is_all_bank & (stated_m > 0)).tolist()
    ]
    height_m = np.where(np.isnan(stated_m) & (height_m > 0), height_m, stated_m)
    logs = replace(logs, borings=logs.borings.assign(embankment_m=height_m))
    load = _load_shown(logs, sites, barely_tested)
    findings += [
        logs.finding(row, "info", "embankment_load", share=f"{load[row]:.0%}")
        for row in np.flatnonzero(load > 0).tolist()
    ]
    return replace(logs, borings=logs.borings.assign(embankment_load=load)), findings


def _is_barely_tested(logs: Logs) -> Bools:
    """A deep log with a test or two is no evidence, and so decides nothing for its neighbours."""
    tests = np.bincount(logs.tests["boring"], minlength=len(logs))
    depth_m = logs.layers.groupby("boring")["bottom_m"].max().reindex(range(len(logs))).to_numpy()
    return np.asarray(np.isin(tests, (1, 2)) & (depth_m >= 10))


def _load_shown(logs: Logs, sites: Sites, barely_tested: Bools) -> Floats:
    """The share of each embankment's weight that explains its sand being firmer than that of the plain.

    The weight should raise N, but under most real banks it hardly does. So N is lowered only as far as
    the borings around bear it out. NaN where it is not lowered.
    """
    firmness, by_weight = sand_firmness(logs)
    has_sand, is_raised = ~np.isnan(firmness) & ~sites.on_low_landform, on_embankments(logs)
    has_sand &= ~barely_tested
    rows = np.flatnonzero(is_raised)

    def mean_near(among: Bools, values: Floats) -> tuple[Floats, Floats]:
        """With the variance of that mean."""
        found = nearest(sites.points[among], sites.points[rows], _PEERS, _PEER_REACH_M)[1]
        theirs = pd.DataFrame(np.append(values[among], np.nan)[found])
        return theirs.mean(axis=1).to_numpy(), theirs.sem(axis=1).fillna(0).to_numpy() ** 2

    on_banks, on_the_plain = has_sand & is_raised, has_sand & ~is_raised
    (banks, bank_variance), (plain, plain_variance) = (
        mean_near(among, firmness) for among in (on_banks, on_the_plain)
    )
    is_firmer = banks - plain > _STANDARD_ERRORS * np.sqrt(bank_variance + plain_variance)
    load = np.full(len(logs), np.nan)
    load[rows] = np.minimum(is_firmer * (banks - plain) / mean_near(on_banks, by_weight)[0], 1).round(2)
    return np.where(load > 0, load, np.nan)


@dataclass(frozen=True)
class _Holes:
    sites: Sites
    fill_m: Floats
    is_named: Bools
    is_on_a_route: Bools  # a river or a road, whose fill is never broad
    collar_m: Floats
    water_m: Floats  # NaN where none was read

    @property
    def is_filled(self) -> Bools:
        return self.fill_m >= _LEAST_FILL_M

    def heights_m(self, terrain: Terrain) -> tuple[Floats, Texts]:
        """0 where there is no embankment; and what showed each one."""
        rise_m, sign, is_borne_out = self._rises_m(terrain)
        by_terrain = sign == "terrain"
        by_name = self.is_named & np.where(self.is_filled, ~(rise_m >= _LEAST_RISE_M), sign == "fill")
        rise_m, sign[by_name] = np.where(by_name & self.is_filled, self.fill_m, rise_m), "name"

        # A natural levee stands above the terrain too, but its water lies within it.
        stands_out = (rise_m >= _LEAST_RISE_ALONE_M) & (self.water_m >= rise_m - _SLACK_M * ~by_terrain)
        stands_out &= ~np.isin(self.sites.keys, _HILLY) & (by_terrain | is_borne_out)
        # A bank is as high as its fill is thick, unless the lower part of it was logged as soil.
        is_all_fill = self.is_filled & (rise_m >= self.fill_m - _SLACK_M)
        is_all_fill &= ~(stands_out & (rise_m > self.fill_m + _SLACK_M))
        height_m = np.where(is_all_fill, self.fill_m, rise_m)
        # Lower neighbours may lie in a river or the sea. So with no more to go on, fill under water stays.
        is_doubtful = ~by_terrain & ~self.is_named & ~self.is_on_a_route
        height_m = np.where(is_doubtful & (self.water_m < height_m - _SLACK_M), self.water_m, height_m)

        is_bank = ~self.sites.on_low_landform & (np.minimum(rise_m, height_m) >= _LEAST_RISE_M)
        is_bank &= self.is_filled | self.is_named | stands_out
        doubtful = np.flatnonzero(is_bank & is_doubtful)
        is_bank[doubtful[self._is_broad(doubtful, terrain)]] = False
        return np.where(is_bank, height_m, 0).round(2), sign

    def _rises_m(self, terrain: Terrain) -> tuple[Floats, Texts, Bools]:
        """Each collar's height above the plain by the best evidence at hand, and the name of that evidence.

        Also whether the neighbours bear it out by both collar and water.
        """
        over_terrain_m = self._over_terrain_m(terrain)
        over_neighbours_m, is_borne_out = self._over_neighbours_m()
        # Along a levee, neighbours that are as high mostly stand on it too, with their fill logged as soil.
        is_on_dry_fill = self.is_filled & (self.water_m >= self.fill_m)
        over_neighbours_m[self.is_on_a_route & is_on_dry_fill & (over_neighbours_m < _LEAST_RISE_M)] = np.nan
        # With nothing to compare, fill is taken for a bank as far down as it is dry.
        is_dry = np.where(np.isnan(self.water_m), self.is_named, self.water_m >= self.fill_m - _SLACK_M)
        own_m = np.where(self.is_filled & is_dry, self.fill_m, self.water_m - _USUAL_WATER_M)
        known = [~np.isnan(over_terrain_m), ~np.isnan(over_neighbours_m)]
        sign = np.select(known, ["terrain", "neighbours"], "fill").astype(object)
        return np.select(known, [over_terrain_m, over_neighbours_m], own_m), sign, is_borne_out

    def _over_terrain_m(self, terrain: Terrain) -> Floats:
        """NaN where the model cannot tell: under a hole with no collar, it may be too coarse for a bank."""
        if terrain.relief is None or not terrain.relief.shows_banks:
            return np.full(len(self.sites), np.nan)
        ground_m, foot_m = terrain.relief.at(self.sites.points), terrain.relief.foot_m(self.sites.points)
        off_m = self.collar_m - ground_m
        has_collar = (_COLLAR_OFF_TERRAIN_M[0] <= off_m) & (off_m <= _COLLAR_OFF_TERRAIN_M[1])
        rise_m = np.where(has_collar, self.collar_m, ground_m) - foot_m
        return np.where(has_collar | (rise_m >= _LEAST_RISE_M), rise_m, np.nan)

    def _over_neighbours_m(self) -> tuple[Floats, Bools]:
        """How much higher the collar is, or the water deeper, than at the plain borings near; NaN with none.

        Also whether several have both, by as much: a lower collar over water at the same elevation.
        """
        is_plain = ~self.sites.on_low_landform & ~self.is_filled & ~self.is_named
        rows = self._nearest(is_plain, np.arange(len(self.sites)), 4 * _WITNESSES, _WITNESS_REACH_M)
        higher_m, deeper_m = (
            own[:, None] - np.append(own, np.nan)[rows] for own in (self.collar_m, self.water_m)
        )
        on_land = np.append(~np.isin(self.sites.keys, _RIVER), False)[rows]
        agrees = on_land & (higher_m >= _LEAST_RISE_ALONE_M) & (np.abs(higher_m - deeper_m) <= _SLACK_M)
        is_borne_out = agrees.sum(axis=1) >= _LEAST_WITNESSES_ALONE
        # A bank that was not logged as fill has its own borings among the plain ones.
        counts = np.where(is_borne_out[:, None], agrees, np.arange(rows.shape[1]) < _WITNESSES)
        higher_m, deeper_m = (_upper_quartile(np.where(counts, own, np.nan)) for own in (higher_m, deeper_m))
        higher_m[np.abs(higher_m) > _COLLAR_OFF_TERRAIN_M[1]] = np.nan
        return np.fmax(higher_m, deeper_m), is_borne_out

    def _is_broad(self, rows: Ints, terrain: Terrain) -> Bools:
        """Whether each stands on fill that people could live on, as the landform or the borings show."""
        is_made = np.array([unit.artificial for unit in terrain.units])
        rings = on_rings(self.sites.points[rows], _BROAD_RADIUS_M)
        on_both_sides = is_made[_units_at(terrain, rings)].all(axis=0)
        return np.asarray((on_both_sides.mean(axis=0) > 0.5) | self._is_among_level_borings(rows, terrain))

    def _is_among_level_borings(self, rows: Ints, terrain: Terrain) -> Bools:
        """On a bank they lie in one line, or in two with a river or low ground between them."""
        points = self.sites.points[rows]
        peers = self._nearest(~self.sites.on_low_landform, rows, _PEERS, _PEER_REACH_M)
        step_m = np.abs(self.collar_m[rows, None] - np.append(self.collar_m, np.nan)[peers])
        is_alike = (peers >= 0) & ~(step_m > _LEAST_FILL_M) & ~self.is_named[peers]
        is_alike &= self.is_filled[peers] == self.is_filled[rows, None]

        offsets = self.sites.points[peers] - points[:, None]
        to_alike = offsets * is_alike[..., None]
        middle, spread = _ellipse(offsets, is_alike)
        across_m, along_m = np.sqrt(np.linalg.eigvalsh(spread)).T
        is_round = across_m >= np.maximum(_LEAST_SPREAD_M, _LEAST_ROUNDNESS * along_m)
        is_round &= (is_alike.sum(axis=1) + 1 >= _LEAST_PEERS) & ~_is_a_bent_line(offsets, is_alike)

        apart = offsets - middle[:, None]
        is_inside = np.einsum("npi,nij,npj->np", apart, np.linalg.inv(spread), apart) < 2
        has_unlike_inside = (is_inside & (peers >= 0) & ~is_alike).any(axis=1)
        between = points[:, None, None] + to_alike[:, :, None] * np.linspace(0, 1, 6)[:, None]
        is_river = np.array([unit.key in _RIVER for unit in terrain.units])
        has_river_between = is_river[_units_at(terrain, between)].any(axis=(1, 2))
        return np.asarray(is_round & ~has_unlike_inside & ~has_river_between)

    def _nearest(self, among: Bools, rows: Ints, count: int, within_m: float) -> Ints:
        """For each of `rows`, the nearest others; -1 where there are no more."""
        chosen, points = np.flatnonzero(among), self.sites.points
        found = np.append(chosen, -1)[nearest(points[chosen], points[rows], count + 1, within_m)[1]]
        return np.where(found[:, :1] == rows[:, None], found[:, 1:], found[:, :-1])


def _ellipse(offsets: Floats, chosen: Bools) -> tuple[Floats, Floats]:
    """The middle and the covariance of a point and those that are chosen around it."""
    offsets, count = offsets * chosen[..., None], chosen.sum(axis=-1)[..., None] + 1
    middle = offsets.sum(axis=-2) / count
    moments = offsets.swapaxes(-1, -2) @ offsets / count[..., None]
    return middle, moments - middle[..., :, None] * middle[..., None, :] + np.eye(2)


def _is_a_bent_line(offsets: Floats, chosen: Bools) -> Bools:
    """Whether most of the chosen points lie in line with their nearest, as those round a bend do."""
    offsets = np.pad(offsets, ((0, 0), (1, 0), (0, 0)))  # the point itself
    chosen = np.pad(chosen, ((0, 0), (1, 0)), constant_values=True)
    apart = offsets[:, None] - offsets[:, :, None]
    distance_m = np.where(chosen[:, None], np.linalg.norm(apart, axis=-1), np.inf)
    is_near = distance_m <= np.sort(distance_m, axis=-1)[..., [_LEAST_PEERS]]
    across_m, along_m = np.sqrt(np.linalg.eigvalsh(_ellipse(apart, is_near & chosen[:, None])[1])).T
    return np.asarray(
        ((across_m < _LEAST_ROUNDNESS * along_m).T & chosen).sum(axis=1) > chosen.sum(axis=1) / 2
    )


def _units_at(terrain: Terrain, points: Floats) -> Ints:
    """For an array of points of any shape."""
    return terrain.units_at(points.reshape(-1, 2))[0].reshape(points.shape[:-1])


def _upper_quartile(values: Floats) -> Floats:
    """Of each row's numbers; NaN where it has none."""
    count = (~np.isnan(values)).sum(axis=1)
    return np.asarray(np.sort(values, axis=1)[np.arange(len(values)), 3 * count // 4])
