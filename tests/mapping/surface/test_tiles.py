from dataclasses import replace

import numpy as np
import pytest

from liqmap.mapping.shaking.ladder import ladder_gal, rung_of
from liqmap.mapping.surface.classes import classify, pl_classes
from surface_cases import HILL, NONE, PLAIN, WATER, borings, fitted, ground, mapped, scattered


@pytest.mark.parametrize("estimator", ["kriging", "idw", "landform_mean"])
@pytest.mark.parametrize("count", [4, 120])
def test_tiles_join_without_a_seam(count, estimator):
    observed, screening = scattered(count, size_m=6000), ground(7000, 175)
    interpolator = fitted(observed, estimator=estimator)
    whole, tiled = (mapped(interpolator, observed, screening, size=size) for size in (100, 7))
    assert np.isfinite(whole["pl"]).any()
    for name, cells in whole.items():
        np.testing.assert_array_equal(tiled[name], cells, err_msg=name)


def test_a_new_boring_changes_only_the_cells_within_reach():
    before, screening = scattered(60, size_m=8000), ground(8000, 200)
    after = borings([*before.sites.points, (1000, 1000)], [*before.values[:, 0], 40])
    interpolator = fitted(before)
    old, new = (np.nan_to_num(mapped(interpolator, own, screening)["pl"]) for own in (before, after))
    changed = screening.grid.centres(*np.nonzero(old != new))
    assert 0 < np.hypot(*(changed - 1000).T).max() <= interpolator.settings.reach_m


def test_only_lowland_near_a_lowland_boring_is_assessed():
    unit = np.full((40, 40), PLAIN)
    unit[39, 1:5] = NONE, WATER, HILL, NONE
    observed, screening = borings([(50, 50), (3950, 3950)], [20, 0], [PLAIN, HILL]), ground(unit=unit)
    layers = mapped(fitted(observed), observed, screening)
    hazard = classify(layers["pl"], screening)
    assert hazard[39, :5].tolist() == [4, 4, 255, 5, 6]
    assert hazard[39, 10:12].tolist() == [4, 6], "1000 m and 1100 m away"
    assert hazard[0, 39] == 6, "a boring in the hills does not clear the lowland beside it"
    assert layers["distance_m"][39, 11] == 1100
    assert np.array_equal(np.isnan(layers["pl"]), hazard > 4)


def test_among_shallow_holes_the_range_does_not_narrow():
    deep = scattered(60)
    deep = replace(deep, values=deep.values + 20)
    shallow = replace(deep, shallow=np.ones(len(deep), dtype=bool))
    among_deep, among_shallow = (mapped(fitted(deep), own, ground())["spread"] for own in (deep, shallow))
    assert np.nanmin(among_shallow) > np.nanmedian(among_deep)


def test_a_cautious_map_is_the_quantile():
    observed = scattered(30)
    usual, cautious = (
        mapped(fitted(observed, classify_quantile=q), observed, ground()) for q in (None, 0.95)
    )
    np.testing.assert_array_equal(cautious["pl"], usual["pl_p95"])
    assert np.nanmean(cautious["pl"]) > np.nanmean(usual["pl"])


def test_a_limit_belongs_to_the_class_below_it():
    assert pl_classes(np.array([0, 0.01, 5, 5.01, 15, 15.01, np.nan])).tolist() == [1, 2, 2, 3, 3, 4, 6]


def test_the_ladder_spans_the_shaking_in_fifths_of_a_doubling():
    ladder = ladder_gal(105, 195)
    np.testing.assert_allclose(ladder, 100 * 2 ** (np.arange(6) / 5))
    np.testing.assert_allclose(rung_of(np.array([100, 100 * 2**0.5, np.nan]), ladder), [0, 2.5, np.nan])
    assert ladder_gal(0, 10) == (25,)


@pytest.mark.parametrize("estimator", ["kriging", "idw"])
def test_a_cell_follows_its_own_shaking_and_not_that_at_the_borings(estimator):
    def pl_at(gal):  # of a soil whose FL is 1 at 150 gal
        return 40 * np.maximum(1 - 150 / np.asarray(gal), 0)

    ladder, pga_gal = ladder_gal(100, 500), np.full((20, 20), 100.0)
    pga_gal[10, 10:13] = 250, 500, np.nan
    points = scattered(150, size_m=2000).sites.points
    observed = borings(points, np.tile(pl_at(ladder), (150, 1)), rung=rung_of(np.array(100.0), ladder))
    pl = mapped(fitted(observed, estimator=estimator), observed, ground(2000), rung_of(pga_gal, ladder))["pl"]
    np.testing.assert_allclose(pl[10, 9:13], [0, 16, 28, np.nan], atol=0.5)
