"""Shallow holes can show that ground is bad, never that it is good below their end."""

import numpy as np
import pandas as pd
import pytest

import liqmap
from liqmap.api.releases import stored_release
from mapping_steps import in_memory
from small_town import Town, lon_lat

FIRM, LOOSE, BESIDE_DEEP = 2000, 7000, 12_000  # eastings of three groups, beyond each other's reach


@pytest.fixture(scope="module")
def town(tmp_path_factory, without_pages):
    town = Town.build(tmp_path_factory.mktemp("shallow"), borings=0, scenario='pga_gal = 350\nmaps = "h1_m"')
    for east_m, n_value in ((FIRM, 40), (LOOSE, 2), (BESIDE_DEEP, 40)):
        for north_m in (1300, 1500, 1700):
            town.add(f"S{east_m}-{north_m}", east_m, north_m, n_value=n_value, depth_m=6)
    town.add("deep", BESIDE_DEEP + 700, 1500)
    log = pd.read_csv(town.log("deep"))
    log.assign(n_value=np.where(log["depth_m"] < 6, 40, 2)).to_csv(town.log("deep"), index=False)
    town.run()
    return town


def test_firm_shallow_holes_leave_the_ground_unassessed(town):
    assert town.at("default/hazard", FIRM, 1500) == 6
    for name in ("pl", "pl_p05", "pl_p95", "exceed_5", "h1_m"):
        assert np.isnan(town.at(f"default/{name}", FIRM, 1500))
    assert town.at("default/distance_m", FIRM, 1500) == pytest.approx(BESIDE_DEEP + 700 - FIRM, abs=100)
    assert "only_shallow_borings" in set(town.findings()["code"])


def test_loose_shallow_holes_show_the_ground_to_be_bad(town):
    assert town.at("default/hazard", LOOSE, 1500) == 4
    assert town.at("default/distance_m", LOOSE, 1500) < 100


def test_firm_shallow_holes_do_not_overrule_a_deep_neighbour(town):
    borings = stored_release(town.folder, None).table("default/borings").set_index("id")
    assert borings.loc[f"S{BESIDE_DEEP}-1500", "pl"] == 0
    assert borings.loc[f"S{BESIDE_DEEP}-1500", "pl_mapped"] == pytest.approx(
        borings.loc["deep", "pl"], rel=0.05
    )
    assert town.at("default/hazard", BESIDE_DEEP, 1500) in (3, 4)


def test_the_distance_raster_and_query_agree_with_the_map(town):
    hazard, distance_m = town.raster("default/hazard"), town.raster("default/distance_m")
    assert (distance_m[hazard <= 4] <= 1000).all() and (distance_m[hazard == 6] >= 1000).all()
    places = [
        liqmap.open_release(town.folder).query(*lon_lat(east_m, 1500)) for east_m in (FIRM, LOOSE, 4500)
    ]
    assert [(place["class"], place["only_shallow_borings"]) for place in places] == [
        (6, True),
        (4, False),
        (6, False),
    ]


@pytest.mark.parametrize(
    ("soil", "depth_m", "tested_m", "has_deep_neighbour", "believed_m"),
    [
        ("砂礫", 8, 8, False, 20),
        ("砂礫", 8, 8, True, 8),
        ("砂礫", 4, 4, False, 4),
        ("盛土（砂礫）", 8, 8, False, 8),
        ("砂岩", 4, 4, True, 20),
        ("コンクリート", 4, 4, False, 4),
        ("砂礫", 20, 5, False, 7.5),  # its last test, at 4.5 m, is believed for 3 m
    ],
)
def test_firm_tests_are_the_base_only_where_nothing_speaks_against_it(
    tmp_path, soil, depth_m, tested_m, has_deep_neighbour, believed_m
):
    town = Town.build(tmp_path, borings=0)
    town.add("A", FIRM, 1500)
    firm = pd.read_csv(town.log("A")).iloc[[0] * tested_m]
    firm = firm.assign(soil=soil, layer_bottom_m=depth_m, depth_m=np.arange(tested_m) + 0.5, n_value=50)
    firm.to_csv(town.log("A"), index=False)
    if has_deep_neighbour:
        town.add("B", FIRM + 250, 1500, n_value=2)
    observed = in_memory(town).surfaces.observed
    assert observed.believed_m[0] == believed_m
    assert observed.by_index["pl"].supports[0] == (believed_m == 20)
    assert (observed.by_index["pl"].values[0, 0] > 5) == (has_deep_neighbour and believed_m < 20)
