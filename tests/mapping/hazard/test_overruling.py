import numpy as np
import pandas as pd
import pytest

from small_town import Town

LOTS = '\n[[scenario]]\nname = "lots"\nmethod = "housing"\nhousing_rules = "national"\nmaps = "rank"'


def mapped(folder, *on_the_hill):
    town = Town.build(folder, scenario="pga_gal = 350" + LOTS)
    for number, (east_m, north_m, n_value) in enumerate(on_the_hill):
        town.add(f"hill{number}", east_m, north_m, n_value=n_value, water_m=1)
    town.run()
    return town


@pytest.mark.parametrize("place", [(510, 1510), (690, 1640)])
def test_a_loose_boring_on_a_hill_raises_its_whole_square_wherever_it_stands(tmp_path, without_pages, place):
    town = mapped(tmp_path, (*place, 2))
    # The square from 500 to 750 m holds the middles of four cells of 100 m.
    square = [(east_m, north_m) for east_m in (550, 650) for north_m in (1550, 1650)]
    assert (town.raster("default/hazard")[:, :10] != 5).sum() == town.raster("overruled").sum() == 4
    for layer, value in {"default/hazard": 4, "lots/rank": 4, "screening": 2, "tendency": 3}.items():
        assert [town.at(layer, *cell) for cell in square] == [value] * 4
    assert np.ptp([town.at("default/pl", *cell) for cell in square]) < 0.5
    assert "pl_on_low_landform" in set(town.findings()["code"])


def test_firm_borings_leave_a_hill_screened_out(tmp_path, without_pages):
    town = mapped(tmp_path, (510, 1510, 40), (690, 1640, 35))
    assert not town.raster("overruled").any() and town.at("default/hazard", 550, 1550) == 5


def write_one_test(town):
    town.add("one", 2500, 1500)
    header, row = town.log("one").read_text(encoding="utf-8").splitlines()[:2]
    start = ",".join(row.split(",")[:3])
    town.log("one").write_text(
        f"{header}\n{start},0.3,3.5,シルト,3.3,50\n{start},0.3,20,砂,,\n", encoding="utf-8"
    )


def test_a_log_with_one_test_is_no_evidence(tmp_path, without_pages):
    town = Town.build(tmp_path)
    town.run()
    before = town.raster("default/pl")
    write_one_test(town)
    town.run()
    boring = pd.read_parquet(town.current / "default/borings.parquet").set_index("id").loc["one"]
    assert boring["pl"] > 15 and np.isnan(boring["pl_mapped"])
    np.testing.assert_allclose(town.raster("default/pl"), before, atol=1e-4)
    assert town.findings().query("code == 'mostly_assumed_n'")["boring"].tolist() == ["one"]


def test_a_square_is_no_safer_than_its_loose_boring_among_firm_ones(tmp_path, without_pages):
    firm = [(east_m, north_m, 45) for east_m in (420, 560, 700) for north_m in (1420, 1560, 1700)]
    town = mapped(tmp_path, (600, 1600, 19), *firm)
    own = pd.read_parquet(town.current / "default/borings.parquet").set_index("id").loc["hill0", "pl"]
    assert own > 5 and town.at("default/pl", 550, 1650) == pytest.approx(own, rel=1e-4)
    assert len(set(town.raster("lots/rank")[town.raster("overruled") == 1])) == 1


def test_a_boring_on_a_hill_has_no_vote_in_the_lowland(tmp_path, without_pages):
    town = Town.build(tmp_path, borings=0, scenario="pga_gal = 350" + LOTS)
    town.add("hill", 900, 1500, n_value=1, water_m=0.5)
    town.add("plain", 1900, 1500, n_value=45)
    town.run()
    assert (town.at("lots/rank", 850, 1550), town.at("lots/rank", 1150, 1550)) == (4, 0)


def test_the_sheet_of_a_log_that_is_left_out_says_so(tmp_path, without_pages):
    town = Town.build(tmp_path, borings=3)
    write_one_test(town)
    town.run()
    sheet = pd.read_parquet(town.current / "default/borings.parquet").set_index("id").loc["one", "sheet"]
    assert "the map does not use that PL" in (town.current / "default" / sheet).read_text(encoding="utf-8")
