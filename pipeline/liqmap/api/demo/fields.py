"""Smooth random fields that are the same at every call, so that the town needs no stored data."""

import zlib

import numpy as np

from liqmap.base.arrays import Floats

_WAVES = 24


def smooth_field(name: str, points: Floats, size_m: float) -> Floats:
    """About standard normal, in patches about `size_m` across. Each name gives another field."""
    random = np.random.default_rng(zlib.crc32(name.encode()))
    waves, phases = random.normal(0, 2 / size_m, (2, _WAVES)), random.uniform(0, 2 * np.pi, _WAVES)
    total = np.zeros(len(points))
    for east, north, phase in zip(*waves, phases, strict=True):
        total += np.cos((points[:, 0] * east + points[:, 1] * north + phase).astype(np.float32))
    return np.asarray(total * np.sqrt(2 / _WAVES))
