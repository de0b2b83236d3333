import json

import numpy as np
import pytest

from liqmap.mapping.surface.validation import (
    BASELINES,
    HeldOut,
    block_folds,
    cross_validate,
    rmse_floor,
    scores,
)
from surface_cases import borings, fitted, scattered


def test_scores_by_hand():
    observed, estimate = np.array([0.0, 5, 20, 16]), np.array([2.0, 7, 4, 16])
    estimates = {"map": estimate} | dict.fromkeys(BASELINES, observed)
    result = scores(HeldOut(observed, estimates, estimate - 2, estimate + 2))
    assert result["map"] == {
        "rmse": 8.124,  # √((4 + 4 + 256 + 0) / 4)
        "bias": -3,
        "class_accuracy": 0.5,
        "too_safe": 0.25,
        "too_red": 0.25,
        "high_mapped_low": 0.5,
        "confusion": [[1, 1, 0], [0, 0, 0], [1, 0, 1]],
        "coverage_90": 0.75,
    }
    assert result["baselines"]["idw"]["rmse"] == 0


@pytest.mark.parametrize(("size_m", "block_m"), [(6000, 1000), (2000, 500), (400, 125)])
def test_a_block_is_never_split_and_shrinks_for_a_small_town(size_m, block_m):
    points = scattered(200, size_m).sites.points
    folds, used_m = block_folds(points)
    assert (used_m, len(set(folds))) == (block_m, 10)
    blocks = list(map(tuple, points // block_m))
    assert len(set(zip(blocks, folds, strict=True))) == len(set(blocks))


def test_a_twin_does_not_give_its_value_away():
    points = scattered(60).sites.points
    pl = np.random.default_rng(1).uniform(0, 30, 60)
    observed = borings(np.vstack([points, points]), np.tile(pl, 2))
    summary, held_out = cross_validate(fitted(observed), observed)
    assert summary["baselines"]["nearest"]["rmse"] > pl.std()
    assert summary["map"]["rmse"] == pytest.approx(
        np.sqrt(np.mean((held_out - np.tile(pl, 2)) ** 2)), abs=1e-3
    )
    assert summary["map"]["rmse"] > 0.9 * pl.std()
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary


@pytest.mark.parametrize("observed", [scattered(5), borings([(10, 10)] * 20, range(20))])
def test_too_few_borings_or_blocks_are_said_not_to_be_validated(observed):
    summary, held_out = cross_validate(fitted(observed), observed)
    assert summary == {"estimator": "kriging", "borings": len(observed), "validated": False}
    assert np.isnan(held_out).all()


def test_the_floor_is_the_scatter_between_borings_close_together():
    lone = np.column_stack([np.arange(6) * 1000.0, np.zeros(6)])
    points, values = np.vstack([lone, lone + 10, lone + 500]), np.repeat([10.0, 16, 90], 6)
    assert rmse_floor(points, values) == round(6 / 2**0.5, 3)
    assert rmse_floor(points[6:], values[6:]) is None
