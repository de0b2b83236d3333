import numpy as np
import pandas as pd
import pytest

from small_town import Town, box, write_features

LOTS = '[[scenario]]\nname = "lots"\nmethod = "housing"\nhousing_rules = "national"\nmaps = "rank"'


@pytest.fixture
def chequered(tmp_path, without_paper):
    """Rank A and rank C by turns, 600 m apart, and 100 people on each side of easting 3000."""
    town = Town.build(tmp_path / "town", borings=0)
    areas = [({"people": 100, "households": 40}, box(west, 0, west + 1000, 3000)) for west in (2000, 3000)]
    write_features(town.folder / "census.geojson", areas)
    town.configure(sources='population = "census.geojson"', scenario=LOTS)
    for column, row in np.ndindex(7, 4):
        n_value = 1 if (column + row) % 2 else 45
        town.add(f"{column}-{row}", 1550 + 600 * column, 550 + 600 * row, n_value=n_value, water_m=0.5)
    town.run()
    return town


def test_ground_that_is_half_a_and_half_c_is_never_b(chequered):
    ranks = chequered.raster("lots/rank")
    assert set(ranks[~np.isnan(ranks)]) == {0, 4}
    # Midway between an A and a C, the borings on either side mirror each other.
    assert chequered.at("lots/chance_c", 4250, 1150) == pytest.approx(0.5, abs=0.05)
    assert chequered.at("lots/chance_c", 2750, 550) < 0.05 < 0.95 < chequered.at("lots/chance_c", 2150, 550)


def test_tables_and_polygons_count_the_ranks_that_the_raster_shows(chequered):
    c_km2 = (chequered.raster("lots/rank") == 4).sum() / 100
    table = pd.read_csv(chequered.current / "lots/ranks.csv", encoding="utf-8-sig").set_index("rank")
    polygons = chequered.features("lots/rank")
    assert table.loc["C", "area_km2"] == pytest.approx(c_km2)
    assert polygons.loc[polygons["rank"] == "C", "area_km2"].sum() == pytest.approx(c_km2)
    assert table[["people", "households"]].sum().tolist() == [200, 80]
    assert table.loc["C", "people"] == pytest.approx(
        200 * (chequered.raster("lots/rank")[:, 20:40] == 4).mean(), abs=8
    )
    scored = chequered.json("lots/validation.json")["rank"]
    assert np.sum(scored["map"]["confusion"], axis=1).tolist() == [14, 0, 0, 0, 14]
    report = (chequered.current / "report.html").read_text(encoding="utf-8")
    assert f"{c_km2:.1f} km²" in report and "Rank C found" in report


def test_a_change_of_rank_is_held_and_told(chequered):
    """A crust of 4 m turns C into B2."""
    for column, row in np.ndindex(7, 4):
        if (column + row) % 2:
            chequered.add(f"{column}-{row}", 1550 + 600 * column, 550 + 600 * row, n_value=1, water_m=4)
    outcome = chequered.run()
    assert any("changes its rank" in notice.message("en") for notice in outcome.held_because)
    changes = (outcome.folder / "changes.html").read_text(encoding="utf-8")
    assert "changed their rank" in changes and '<td class="text">C<td class="text">B2' in changes


def test_smoothing_hides_no_boring_of_rank_c_nor_shows_where_it_is(tmp_path, without_paper):
    town = Town.build(tmp_path / "firm", borings=0)
    town.configure(scenario=LOTS)
    for number, (east_m, north_m) in enumerate(np.random.default_rng(0).uniform(1800, 2600, (20, 2))):
        town.add(f"firm{number}", east_m, north_m, n_value=45)
    town.add("loose", 2060, 2060, n_value=1, water_m=0.5)
    town.run()
    assert town.features("lots/borings").set_index("id")["rank"].value_counts().to_dict() == {"A": 20, "C": 1}
    # The square from 2000 to 2250 m holds the middles of four cells of 100 m.
    assert [town.at("lots/rank", east_m, north_m) for east_m in (2050, 2150) for north_m in (2050, 2150)] == [
        4
    ] * 4
    outvoted = (town.raster("lots/rank") == 4) & (town.raster("lots/chance_c") < 0.35)
    assert 0 < outvoted.sum() < 4 and town.at("lots/rank", 2450, 2450) == 0


def test_a_hill_that_has_liquefied_before_gets_no_rank_a_without_a_calculation(tmp_path, without_pages):
    town = Town.build(tmp_path / "town", borings=0)
    write_features(town.folder / "sites.geojson", [({}, box(400, 400, 600, 600))])
    town.configure(
        sources='liquefied_sites = "sites.geojson"',
        scenario='[[scenario]]\nname = "lots"\nmethod = "housing"\nmaps = "rank"',
    )
    town.add("liquefied", 500, 500, n_value=1, water_m=0.5)
    town.add("never", 500, 2500, n_value=30, water_m=0.5)
    town.run()
    borings = pd.read_parquet(town.current / "lots/borings.parquet").set_index("id")
    assert borings["rank"].to_dict() == {"liquefied": "C", "never": "A"}
    assert borings["rank_stage"].to_dict() == {"liquefied": 2, "never": 1}
    assert town.at("lots/hazard", 550, 550) in (3, 4) and town.at("lots/hazard", 550, 2550) == 5
