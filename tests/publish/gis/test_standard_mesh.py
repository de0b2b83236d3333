import numpy as np
import pandas as pd
import pytest

from liqmap.base.grid import Grid
from liqmap.publish.gis.standard_mesh import mesh_features

GRID = Grid(6674, 16_000, 9_000, 10, 100, 100)


@pytest.mark.parametrize(("known_share", "expected"), [(0.15, 6), (0.85, 2)])
def test_a_mesh_that_is_mostly_unknown_is_not_assessed(known_share, expected):
    known = np.random.default_rng(0).random(GRID.shape) < known_share
    pieces = mesh_features(GRID, np.where(known, 2, 6), {"pl": np.where(known, 3.0, np.nan)})
    meshes = pd.concat([piece.properties for piece in pieces])
    assert meshes["class"].mode().item() == expected
    assert set(meshes.loc[meshes["assessed_share"] > 0.5, "pl"]) <= {3.0}
