"""The standard mesh, against the jismesh package."""

import numpy as np
import pytest
from jismesh.utils import to_meshcode, to_meshpoint

from liqmap.base.mesh_codes import bounds_of, codes_of_250_m

LON, LAT = np.random.default_rng(0).uniform((123, 24), (146, 46), (500, 2)).T


def test_the_code_of_a_cell():
    steps = np.column_stack([LON * 320, LAT * 480]).astype(int)
    assert codes_of_250_m(steps).tolist() == to_meshcode(LAT, LON, 5).astype(str).tolist()


def test_the_cell_of_a_code_of_any_order():
    codes = np.concatenate([to_meshcode(LAT, LON, level) for level in range(1, 7)])
    (south, west), (north, east) = (to_meshpoint(codes, corner, corner) for corner in (0, 1))
    assert bounds_of(codes) == pytest.approx(np.column_stack([west, south, east, north]), abs=1e-9)
