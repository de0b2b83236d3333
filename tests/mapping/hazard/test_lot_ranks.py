import numpy as np
import pandas as pd

from liqmap.mapping.hazard.lot_ranks import lot_ranks
from small_town import Town, box, write_features
from surface_cases import borings, ground


def test_a_cell_takes_the_nearest_rank_and_the_worse_of_two_as_near():
    surface = np.array([[0.4, 0.5], [3.9, np.nan]], dtype=np.float32)
    ranks = lot_ranks(surface, borings([(50, 50)], [0]), ground(200))
    np.testing.assert_array_equal(ranks, [[0, 1], [4, np.nan]])


def test_smoothing_hides_no_boring_of_rank_c_nor_shows_where_it_is(tmp_path, without_paper):
    town = Town.build(tmp_path / "firm", borings=0)
    town.configure(
        scenario='[[scenario]]\nname = "lots"\nmethod = "housing"\nhousing_rules = "national"\nmaps = "rank"'
    )
    for number, (east_m, north_m) in enumerate(np.random.default_rng(0).uniform(1800, 2600, (20, 2))):
        town.add(f"firm{number}", east_m, north_m, n_value=45)
    town.add("loose", 2060, 2060, n_value=1, water_m=0.5)
    town.run()
    assert town.features("lots/borings").set_index("id")["rank"].value_counts().to_dict() == {"A": 20, "C": 1}
    # The square from 2000 to 2250 m holds the middles of four cells of 100 m.
    assert [town.at("lots/rank", east_m, north_m) for east_m in (2050, 2150) for north_m in (2050, 2150)] == [
        4
    ] * 4
    assert (town.raster("lots/rank") == 4).sum() == 4


def test_a_hill_that_has_liquefied_before_gets_no_rank_a_without_a_calculation(tmp_path, without_pages):
    town = Town.build(tmp_path / "town", borings=0)
    write_features(town.folder / "sites.geojson", [({}, box(400, 400, 600, 600))])
    town.configure(
        sources='liquefied_sites = "sites.geojson"',
        scenario='[[scenario]]\nname = "lots"\nmethod = "housing"\nmaps = "rank"',
    )
    town.add("liquefied", 500, 500, n_value=1, water_m=0.5)
    town.add("never", 500, 2500, n_value=1, water_m=0.5)
    town.run()
    borings = pd.read_parquet(town.current / "lots/borings.parquet").set_index("id")
    assert borings["rank"].to_dict() == {"liquefied": "C", "never": "A"}
    assert borings["pl_on_low_landform"].to_dict() == {"liquefied": False, "never": True}
    assert town.at("lots/hazard", 550, 550) in (3, 4) and town.at("lots/hazard", 550, 2550) == 5
