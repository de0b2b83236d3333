from dataclasses import replace
from functools import cache

import numpy as np
from scipy.spatial.distance import pdist

from liqmap.mapping.surface.classes import classify
from liqmap.mapping.surface.drilling import landform_weights, suggest_sites
from liqmap.mapping.surface.settings import SurfaceSettings
from surface_cases import HILL, NONE, PLAIN, WATER, fitted, ground, mapped, scattered


@cache
def fitted_once():
    return fitted(scattered(80, size_m=2000))


def suggested(unit=PLAIN, weight=None, count=6):
    """The borings all lie in the south-west quarter."""
    observed, screening = scattered(80, size_m=2000), ground(unit=unit)
    interpolator = replace(fitted_once(), settings=SurfaceSettings(drill_sites=count))
    layers = mapped(interpolator, observed, screening)
    return suggest_sites(interpolator, screening.grid, layers, classify(layers["pl"], screening), weight)


def test_sites_are_ranked_apart_and_away_from_the_borings():
    sites = suggested()
    points = sites[["easting", "northing"]].to_numpy()
    assert sites["rank"].tolist() == [1, 2, 3, 4, 5, 6]
    assert sites["gain"][0] == 1 and sites["gain"].is_monotonic_decreasing
    assert pdist(points).min() >= 500
    assert (points.max(axis=1) > 2000).all()


def test_no_site_is_on_water_or_in_the_hills():
    unit = np.full((40, 40), PLAIN)
    unit[:20], unit[20:, 30:] = HILL, WATER
    sites = suggested(unit)
    assert len(sites) == 6 and (sites["northing"] < 2000).all() and (sites["easting"] < 3000).all()


def test_the_first_site_goes_where_the_people_are():
    people = np.zeros((40, 40), dtype=np.float32)
    people[34:37, 34:37] = 50
    first = suggested(weight=people).iloc[0]
    assert np.hypot(first["easting"] - 3550, first["northing"] - 450) < 200


def test_ground_with_a_landform_comes_before_ground_with_none():
    unit = np.full((40, 40), PLAIN)
    unit[:, 20:] = NONE
    assert (suggested(unit, landform_weights(ground(unit=unit)), count=3)["easting"] < 2000).all()


def test_no_site_is_suggested_where_there_is_nothing_to_learn():
    assert suggested(HILL).empty
    assert suggested(count=0).empty
