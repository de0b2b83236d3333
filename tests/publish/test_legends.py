from itertools import combinations

import numpy as np
import pytest
from colorspacious import cspace_convert

from liqmap.publish.legends import channels, full_legend, public_legend, under_hatching

LEAST_DIFFERENCE = 10  # in CAM02-UCS, where 1 can just be told apart


@pytest.mark.parametrize("legend_of", [full_legend, public_legend])
@pytest.mark.parametrize("sight", [None, "protanomaly", "deuteranomaly", "tritanomaly"])
@pytest.mark.parametrize(
    "layer",
    ["hazard", "tendency", "screening", "rank", "exceed_15", "flow", "change", "intensity", "pga_gal"],
)
def test_every_pair_of_classes_stays_distinct(layer, sight, legend_of):
    """By the simulation of Machado, Oliveira and Fernandes (2009), at its full strength."""
    entries = legend_of(layer, "en")
    colours = np.array([channels(entry.colour) for entry in entries]) / 255
    if sight:
        space = {"name": "sRGB1+CVD", "cvd_type": sight, "severity": 100}
        colours = cspace_convert(colours, space, "sRGB1").clip(0, 1)
    seen = dict(zip(entries, cspace_convert(colours, "sRGB1", "CAM02-UCS"), strict=True))
    close = [
        (a.label, b.label)
        for a, b in combinations(seen, 2)
        if np.linalg.norm(seen[a] - seen[b]) < LEAST_DIFFERENCE
    ]
    assert close == []


@pytest.mark.parametrize(
    ("layer", "worst"),
    [("h1_m", "≤ 2 m"), ("pga_pl5_gal", "≤ 200 gal"), ("settlement_cm", "> 40 cm"), ("rank", "C")],
)
def test_the_dangerous_end_of_a_ramp_comes_first_and_is_red(layer, worst):
    first = full_legend(layer, "en")[0]
    assert (first.label, first.colour) == (worst, full_legend("hazard", "en")[0].colour)


def test_one_colour_means_one_thing_on_the_maps_of_hazard_and_of_lots():
    hazard = {entry.colour: entry.label for entry in public_legend("hazard", "en")}
    meanings = [hazard[entry.colour].partition(" (")[0] for entry in public_legend("rank", "en")[:3]]
    assert meanings == ["Very high", "Low", "Very low"]


def test_no_tendency_under_the_hatching_is_as_dark_as_red():
    def lightness(entry):
        return cspace_convert(channels(entry.colour), "sRGB255", "CAM02-UCS")[0]

    assert min(map(lightness, under_hatching("en"))) > lightness(full_legend("hazard", "en")[0]) + 10
