"""Lateral flow behind a waterfront: the JRA and KHK conditions, flow pressures and ground displacement.

One boring cannot show whether a layer runs on to the waterfront, so it is taken to.
"""

from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.columns import Columns
from liqmap.geotech.indices.liquefied_mass import LiquefiedMass, liquefied_mass
from liqmap.geotech.indices.results import Indices, Values

REACH_M = 100.0
_LEAST_WALL_M = 5.0  # JRA: ground to water bottom. KHK: depth of water
_LEAST_THICKNESS_M = 5.0
_LIQUEFIED_PRESSURE_RATIO = 0.3


@dataclass(frozen=True)
class Waterfront:
    """The wall that governs each place. A height or depth that is NaN is taken to meet the conditions."""

    distance_m: Floats  # NaN where there is no wall to speak of
    wall_height_m: Floats
    water_depth_m: Floats
    gravity_wall: Bools  # otherwise sheet piles, which move more


def flow_indices(
    columns: Columns, fl: Floats, pl: Floats, wall: Waterfront, passive_coefficient: float
) -> Indices:
    mass = liquefied_mass(columns, fl)
    by_jra, by_khk = jra_condition(wall, mass.thickest_m), khk_condition(wall, mass.thickest_m)
    cs, cnl = distance_factor(wall.distance_m), crust_factor(pl)
    wall_m, extent_m, ground_m = khk_displacement_m(wall, mass.bottom_m, mass.mean_n1, columns.catalog)
    return Indices(
        borings={
            "waterfront_distance_m": wall.distance_m,
            "wall_height_m": wall.wall_height_m,
            "water_depth_m": wall.water_depth_m,
            "flow_thickness_m": mass.thickest_m,
            "flow_bottom_m": np.where(columns.tested, mass.bottom_m, np.nan),
            "flow_mean_n1": np.where(mass.thickest_m > 0, mass.mean_n1, np.nan),
            "flow_jra": np.where(columns.tested, by_jra, np.nan),
            "flow_khk": np.where(columns.tested, by_khk, np.nan),
            "cs": cs,
            "cnl": cnl,
            "wall_movement_m": np.where(by_khk, wall_m, np.nan),
            "flow_extent_m": np.where(by_khk, extent_m, np.nan),
            "flow_displacement_m": np.where(by_khk, ground_m, np.nan),
        },
        flow_pressures=flow_pressures(columns, mass, by_jra, cs, cnl, passive_coefficient),
        rests_on=["flow_jra", "flow_khk", "khk_displacement"],
    )


def jra_condition(wall: Waterfront, thickest_m: Floats) -> Bools:
    """Within 100 m of a wall of 5 m or more, with 5 m or more that liquefies."""
    return (
        (wall.distance_m <= REACH_M)
        & ~(wall.wall_height_m < _LEAST_WALL_M)
        & (thickest_m >= _LEAST_THICKNESS_M)
    )


def khk_condition(wall: Waterfront, thickest_m: Floats) -> Bools:
    """Within 100 m of a wall in 5 m of water or more, with half the wall's height liquefied."""
    depth_m = np.where(np.isnan(wall.water_depth_m), wall.wall_height_m, wall.water_depth_m)
    return (wall.distance_m <= REACH_M) & ~(depth_m < _LEAST_WALL_M) & (thickest_m >= _height_m(wall) / 2)


def least_flowing_thickness_m(wall: Waterfront) -> Floats:
    """The liquefied thickness that meets either condition; inf for a wall that can meet neither."""
    ample_m = np.full(len(wall.distance_m), np.inf)
    by_jra = np.where(jra_condition(wall, ample_m), _LEAST_THICKNESS_M, np.inf)
    return np.minimum(by_jra, np.where(khk_condition(wall, ample_m), _height_m(wall) / 2, np.inf))


def khk_displacement_m(
    wall: Waterfront, bottom_m: Floats, mean_n1: Floats, catalog: Catalog
) -> tuple[Floats, Floats, Floats]:
    """The wall's movement Δ = Fw · Hw, the extent of flow Lf, and the ground's movement at its distance."""
    foundation_liquefies = bottom_m > wall.wall_height_m

    def factor(kind: str) -> Floats:
        foundation, backfill = (
            catalog.constant(f"khk_wall_{kind}_{part}") for part in ("foundation", "backfill")
        )
        return np.where(foundation_liquefies, foundation, backfill)

    movement_m = np.where(wall.gravity_wall, factor("gravity"), factor("sheet_pile")) * wall.wall_height_m
    extent_m = catalog.constant("khk_extent_factor") * movement_m / np.maximum(mean_n1, 1)
    ground_m = movement_m * np.exp(-catalog.constant("khk_decay") * wall.distance_m / extent_m)
    return movement_m, extent_m, ground_m


def distance_factor(distance_m: Floats) -> Floats:
    """cs: 1 up to 50 m from the waterfront, 0.5 up to 100 m, then 0."""
    return np.select([distance_m <= 50, distance_m <= REACH_M], [1, 0.5], 0.0)


def crust_factor(pl: Floats) -> Floats:
    """cNL: 0 up to PL 5, (0.2 PL − 1)/3 up to 20, then 1."""
    return np.asarray(np.clip((0.2 * pl - 1) / 3, 0, 1))


def flow_pressures(
    columns: Columns, mass: LiquefiedMass, flowing: Bools, cs: Floats, cnl: Floats, passive_coefficient: float
) -> Values:
    """The pressure q of the borings that are `flowing`, down to their last run and cut at each layer.

    in the crust              q = cs · cNL · Kp · σ
    in a liquefied run        q = cs · 0.3 · σ
    """
    strata, end_m = columns.strata, np.zeros(len(columns))
    np.maximum.at(end_m, mass.run_boring, mass.run_bottom_m)
    owner = np.concatenate([strata.boring, mass.run_boring, mass.run_boring])
    edge_m = np.concatenate([strata.top_m, mass.run_top_m, mass.run_bottom_m])
    runs_begun = np.repeat([0, 1, -1], [len(strata.boring), *[len(mass.run_boring)] * 2])
    order = np.lexsort((edge_m, owner))
    owner, edge_m, in_run = owner[order], edge_m[order], np.cumsum(runs_begun[order]) > 0
    row = np.flatnonzero((flowing[owner] & (edge_m < end_m[owner]))[:-1] & (np.diff(edge_m) > 0))
    boring, top_m, bottom_m, liquefied = owner[row], edge_m[row], edge_m[row + 1], in_run[row]
    layer = strata.at(boring, (top_m + bottom_m) / 2)
    kp = columns.logs.layers["passive_coefficient"].fillna(passive_coefficient).to_numpy()[layer]
    ratio = cs[boring] * np.where(liquefied, _LIQUEFIED_PRESSURE_RATIO, cnl[boring] * kp)
    return {
        "boring": boring,
        "top_m": top_m,
        "bottom_m": bottom_m,
        "liquefied": liquefied,
        "passive_coefficient": np.where(liquefied, np.nan, kp),
        "top_kpa": ratio * strata.stresses_kpa(layer, top_m, columns.water.depth_m)[0],
        "bottom_kpa": ratio * strata.stresses_kpa(layer, bottom_m, columns.water.depth_m)[0],
    }


def _height_m(wall: Waterfront) -> Floats:
    """A wall of unknown height is at least as high as its water is deep."""
    return np.where(
        np.isnan(wall.wall_height_m), np.fmax(wall.water_depth_m, _LEAST_WALL_M), wall.wall_height_m
    )
