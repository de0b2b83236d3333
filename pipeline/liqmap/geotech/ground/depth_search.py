"""Searches by depth within many borings at once. An owner is the boring, or layer, of a row."""

import numpy as np

from liqmap.base.arrays import Floats, Ints

_STEPS_A_METRE = 10_000
_STRIDE = 10**9


def depth_keys(owner: Ints, depth_m: Floats) -> Ints:
    """Keys that sort by owner, then depth. Integers, so that a boring's place in a batch changes nothing."""
    return np.asarray(owner * _STRIDE + np.rint(depth_m * _STEPS_A_METRE).astype(np.int64))


def first_and_last(owner: Ints, count: int) -> tuple[Ints, Ints]:
    """The first and last row of each owner in a sorted array. An owner with no rows has last < first."""
    edges = np.searchsorted(owner, np.arange(count + 1))
    return edges[:-1], edges[1:] - 1


def layer_at(layer_boring: Ints, layer_bottom_m: Floats, boring: Ints, depth_m: Floats) -> Ints:
    """The layer at each depth. A boundary belongs to the layer above; the last layer has no end."""
    found = np.searchsorted(
        depth_keys(layer_boring, layer_bottom_m), depth_keys(boring, depth_m), side="left"
    )
    return np.minimum(found, np.searchsorted(layer_boring, boring, side="right") - 1)


def nearest(known_owner: Ints, known_depth_m: Floats, owner: Ints, depth_m: Floats) -> Ints:
    """The nearest known row of the same owner, the shallower on a tie; -1 where the owner has none."""
    if not len(known_owner):
        return np.full(len(owner), -1)
    known_keys, keys = depth_keys(known_owner, known_depth_m), depth_keys(owner, depth_m)
    # Of rows at one depth the first stands.
    sorted_keys, order = np.unique(known_keys, return_index=True)
    below = np.minimum(np.searchsorted(sorted_keys, keys), len(order) - 1)
    above = np.maximum(below - 1, 0)
    row = order[
        np.where(np.abs(keys - sorted_keys[above]) <= np.abs(sorted_keys[below] - keys), above, below)
    ]
    return np.where(known_owner[row] == owner, row, -1)
