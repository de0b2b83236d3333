"""What must hold for every mapped index, whatever is added to them. Each seed is another uniform ground."""

import json
import os
import shutil

import numpy as np
import pandas as pd
import pytest

from liqmap.mapping.indices.definitions import CHOICES, INDICES
from small_town import Town, box, lon_lat, write_features

SEEDS = range(int(os.environ.get("LIQMAP_TEST_GROUNDS", 4)))
PLACES = [(east_m, north_m) for east_m in (1600, 2000, 2400) for north_m in (1000, 1400, 1800)]
CENTRE = 2050, 1450


def uniform_ground(folder, seed, deepest_water_m=2):
    """A town with no logs yet, whose scenario maps every index; and the N and the water of its sand."""
    chance = np.random.default_rng(seed)
    town = Town.build(folder, borings=0)
    write_features(folder / "boundary.geojson", [({}, box(1200, 600, 2800, 2200))])
    (folder / "corrections.csv").write_text("boring,embankment_m\n")
    town.configure(
        sources='boundary = "boundary.geojson"\ncorrections = "corrections.csv"',
        scenario=f"pga_gal = {chance.integers(200, 450)}\nmaps = {json.dumps(CHOICES)}",
    )
    path = folder / "liqmap.toml"
    path.write_text(path.read_text().replace('"jra2017"', '"housing"\nhousing_rules = "national"'))
    return (
        town,
        chance,
        {"n_value": int(chance.integers(3, 11)), "water_m": round(chance.uniform(0.5, deepest_water_m), 1)},
    )


def mapped(town):
    """Each index at the centre, from a model fitted to today's logs."""
    town.run(refit=True, force=True)
    return {name: town.at(f"default/{name}", *CENTRE) for name in ("pl", *CHOICES)}


@pytest.mark.parametrize("seed", SEEDS)
def test_cutting_holes_short_in_uniform_ground_changes_no_index_by_a_fifth(without_pages, tmp_path, seed):
    town, chance, sand = uniform_ground(tmp_path, seed, deepest_water_m=4.5)
    for number, place in enumerate(PLACES):
        town.add(f"B{number}", *place, **sand)
    whole = mapped(town)
    # With some seeds a few deep holes remain, and with others none.
    for number, place in enumerate(PLACES[: len(PLACES) - 2 * (seed % 3 == 1)]):
        town.add(f"B{number}", *place, **sand, depth_m=6 if seed % 2 == 0 else int(chance.choice([6, 8, 12])))
    assert mapped(town) == pytest.approx(whole, rel=0.2)


def test_in_firm_ground_a_short_hole_ends_neither_the_crust_nor_the_strength(without_pages, tmp_path):
    town, _, _ = uniform_ground(tmp_path, 0)
    town.add("deep", 1500, 900, n_value=40)
    for depth_m in (20, 6):
        for number, place in enumerate(PLACES):
            town.add(f"B{number}", *place, n_value=40, depth_m=depth_m)
        values = mapped(town)
        assert values["h1_m"] > 16 and values["rank"] == values["dcy_cm"] == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_taking_off_an_embankment_makes_no_index_safer(without_pages, tmp_path, seed):
    """Loose fill under water lies on firmer sand, so the ground at the foot is the better of the two."""
    town, chance, sand = uniform_ground(tmp_path, seed)
    height_m, firm_n, depths_m = int(chance.integers(3, 6)), chance.integers(18, 30), np.arange(0.5, 26)
    for number, place in enumerate(PLACES):
        lon, lat = lon_lat(*place)
        rows = {"boring": f"B{number}", "lon": lon, "lat": lat, "water_table_m": sand["water_m"]}
        rows |= {"layer_bottom_m": 26, "soil": "砂", "depth_m": depths_m}
        n_value = np.where(depths_m < height_m, sand["n_value"], firm_n)
        pd.DataFrame(rows | {"n_value": n_value}).to_csv(town.log(f"B{number}"), index=False)

    def with_embankments_of(metres):
        rows = "".join(f"B{number},{metres}\n" for number in range(len(PLACES)))
        (town.folder / "corrections.csv").write_text(f"boring,embankment_m\n{rows}")
        return mapped(town)

    left_on, taken_off = with_embankments_of(0), with_embankments_of(height_m)
    for name, value in taken_off.items():
        safer_by = (value - left_on[name]) * (1 if INDICES[name].quantity.more_is_safer else -1)
        # The interpolation itself differs a little, since a boring on a bank counts for less.
        assert safer_by <= 0.05 * left_on[name], name


def test_no_cell_needs_more_shaking_for_a_pl_than_it_has_already(mapped_with_every_index):
    town, pga_gal = mapped_with_every_index, 300
    pl = town.raster("default/pl")
    for limit in (5, 15):
        needed_gal = town.raster(f"default/pga_pl{limit}_gal")
        assert (needed_gal[pl > limit] <= pga_gal).all() and (needed_gal[pl <= limit] >= pga_gal).all()
        assert (pl > limit).any() and (pl <= limit).any()


def test_no_index_has_a_value_where_pl_has_none(without_pages, tmp_path):
    """A loose shallow hole is in reach, but firm ones lie nearer, and they cannot show that it is good."""
    town, _, _ = uniform_ground(tmp_path, 0)
    for number, place in enumerate(PLACES):
        town.add(f"B{number}", *place, n_value=45, depth_m=6)
    town.add("loose", 2700, 2100, n_value=9, depth_m=6)
    town.run()
    is_unassessed = town.raster("default/hazard") == 6
    assert town.at("default/hazard", *CENTRE) == 6 and town.at("default/hazard", 2750, 2150) in (3, 4)
    for name in CHOICES:
        assert np.isnan(town.raster(f"default/{name}")[is_unassessed]).all(), name


def test_each_index_is_validated_in_the_steps_of_its_legend(mapped_with_every_index):
    scored = mapped_with_every_index.json("default/validation.json")["indices"]
    assert scored.keys() == set(CHOICES) - {"rank"}
    scored["rank"] = mapped_with_every_index.json("default/validation.json")["rank"]
    for name, own in scored.items():
        confusion = np.array(own["map"]["confusion"])
        assert confusion.shape == (5, 5) and confusion.sum() == own["borings"]
        safer = np.triu(confusion, 1) if INDICES[name].quantity.more_is_safer else np.tril(confusion, -1)
        assert own["map"]["too_safe"] == pytest.approx(safer.sum() / confusion.sum(), abs=1e-4)


def test_a_surface_fitted_to_holes_that_were_not_completed_is_fitted_again(mapped_with_every_index, tmp_path):
    town = mapped_with_every_index.copied(tmp_path / "town")
    model = town.pinned_model
    earlier = model["scenarios"]["default"]
    del earlier["completes_every_index"]
    for name in ("pl", "settlement_cm"):
        earlier["surfaces"][name]["rungs"][0]["scale"] = 1.25
    (town.folder / "model.json").write_text(json.dumps(model))
    shutil.rmtree(town.folder / "output")
    town.run()
    scales = {
        n: s["rungs"][0]["scale"] for n, s in town.pinned_model["scenarios"]["default"]["surfaces"].items()
    }
    assert scales["pl"] == 1.25 != scales["settlement_cm"]


@pytest.fixture(scope="module")
def mapped_with_every_index(without_pages, tmp_path_factory):
    town = Town.build(tmp_path_factory.mktemp("every") / "town")
    town.configure(scenario=f"pga_gal = 300\nmaps = {json.dumps(CHOICES)}")
    path = town.folder / "liqmap.toml"
    path.write_text(path.read_text().replace('"jra2017"', '"housing"\nhousing_rules = "national"'))
    for number, place in enumerate(PLACES):
        town.add(f"short{number}", *place, n_value=5, depth_m=6)
    town.add("firm", 6300, 1500, n_value=45)
    town.run()
    return town
