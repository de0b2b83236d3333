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


def meshes_of(hazard, pl):
    return pd.concat([piece.properties for piece in mesh_features(GRID, hazard, {"pl": pl})])


def test_the_worst_class_of_low_ground_that_is_partly_unknown_is_unknown():
    known = np.random.default_rng(0).random(GRID.shape) < 0.6
    for code, pl, worst in ((2, 3.0, 6), (3, 9.0, 3)):
        meshes = meshes_of(np.where(known, code, 6), np.where(known, pl, np.nan))
        assert meshes["worst_class"].mode().item() == worst


@pytest.mark.parametrize(("pl", "code"), [(0.0003, 2), (5.0003, 3), (15.0003, 4)])
def test_a_mesh_just_above_a_limit_is_not_rounded_into_the_class_below(pl, code):
    assert set(meshes_of(np.full(GRID.shape, code), np.full(GRID.shape, pl))["class"]) == {code}
