import json
import shutil

import numpy as np
import pandas as pd
import pytest

import liqmap
from liqmap.inputs.project.editing import set_keys
from small_town import Town, box, lon_lat, write_features


def test_classes_follow_the_landform_and_the_borings(published):
    assert published.at("default/hazard", 500, 500) == 5
    assert published.at("default/hazard", 1500, 1500) == 4
    assert published.at("default/hazard", 12_000, 1500) == 6
    assert published.at("default/hazard", 14_250, 1500) == 255
    assert [published.at("screening", east_m, 1500) for east_m in (500, 2000, 3150, 14_250)] == [1, 2, 3, 255]


@pytest.mark.parametrize("scenario", ["default", "homes"])
def test_hazard_agrees_with_pl_in_every_cell(published, scenario):
    hazard, pl, low, high = (
        published.raster(f"{scenario}/{name}") for name in ("hazard", "pl", "pl_p05", "pl_p95")
    )
    assessed = hazard <= 4
    assert np.array_equal(assessed, ~np.isnan(pl))
    assert np.array_equal(hazard[assessed], np.select([pl == 0, pl <= 5, pl <= 15], [1, 2, 3], 4)[assessed])
    assert ((low >= 0) & (low <= pl) & (pl <= high))[assessed].all()


def test_soft_ground_on_a_hill_is_computed_and_reported(published):
    valley = published.features("default/borings").set_index("id").loc["valley"]
    assert valley["pl"] > 5 and valley["pl_on_low_landform"] and valley["landform"] == "mountain"
    assert "valley" in set(published.findings().query("code == 'pl_on_low_landform'")["boring"])


def test_a_short_log_without_a_level_borrows_from_its_neighbours(published):
    short = published.features("default/borings").query("depth_m == 8").iloc[0]
    assert (short["water_table_m"], short["water_table_origin"]) == (1.5, "neighbours")
    assert short["reliability"] == 0.4 and short["pl_mapped"] > short["pl"]


def test_other_indices_flow_and_the_epicentre_are_mapped(published):
    assessed = published.raster("default/hazard") <= 4
    for name in (
        "default/settlement_cm",
        "default/h1_m",
        "default/pga_pl5_gal",
        "homes/dcy_cm",
        "homes/rank",
    ):
        assert np.array_equal(~np.isnan(published.raster(name)), assessed)
    flow = [published.at("default/flow", *place) for place in ((2000, 550), (2000, 750), (8800, 550))]
    assert flow == [2, 255, 6]
    # 10^(0.77 × 6.5 − 3.6) = 25.4 km, which ends within the town and blanks nothing.
    assert published.features("default/farthest_liquefaction")["radius_km"].item() == 25.4
    assert "beyond_farthest_liquefaction" in set(published.findings()["code"])
    assert published.at("default/hazard", 6500, 1500) <= 4


def test_with_no_borings_the_screening_is_still_mapped(tmp_path):
    town = Town.build(tmp_path, borings=0)
    assert town.run().status == "published"
    assert set(np.unique(town.raster("default/hazard"))) == {5, 6, 255}
    assert {1, 2, 3} <= set(np.unique(town.raster("screening")))
    assert town.json("default/validation.json")["validated"] is False
    town.add("first", 2000, 1500)
    assert town.run().status == "published"
    assert town.at("default/hazard", 2000, 1500) == 4


def test_the_rank_map_follows_loose_and_dense_ground(tmp_path, without_paper):
    town = Town.build(
        tmp_path, borings=0, scenario='[[scenario]]\nname = "homes"\nmethod = "housing"\nmaps = "rank"'
    )
    for step in range(10):
        town.add(f"loose{step}", 2000 + step % 2 * 300, 1000 + step * 100, n_value=1)
        town.add(f"dense{step}", 9000 + step % 2 * 300, 1000 + step * 100, n_value=40)
    town.run()
    assert [town.at("homes/rank", east_m, 1450) for east_m in (2150, 9150)] == [4, 0]  # C and A
    assert town.at("homes/hazard", 9150, 1450) == 1


@pytest.mark.parametrize(("depth_m", "expected"), [(4, 6), (20, 2)])
def test_one_firm_log_does_not_make_a_town_safe(tmp_path, without_paper, depth_m, expected):
    town = Town.build(tmp_path, borings=0)
    town.add("only", 2000, 1500, n_value=40, depth_m=depth_m)
    town.run()
    assert town.at("default/hazard", 2500, 1500) == expected


def test_a_bad_or_far_log_costs_only_itself(town):
    town.add("far", 300_000, 0)
    (town.folder / "logs" / "cut.xml").write_text("<ボーリング情報><コア", encoding="utf-8")
    assert town.run().counts == {"files": 26, "borings": 24, "with_pl": 24, "set_aside": 2, "duplicates": 0}
    assert set(town.findings().query("level == 'error'")["code"]) == {"outside_area", "broken_xml"}
    assert town.raster("screening").shape[1] < 150


def test_a_cell_follows_its_own_shaking(town):
    """All borings shake weakly, and the cells east of them strongly."""
    for path in town.log("").parent.iterdir():
        path.unlink()
    for number in range(6):
        town.add(f"B{number}", 2000, 1000 + 200 * number)
    town.write_raster("pga.tif", lambda east_m: np.where(east_m < 2200, 60, np.where(east_m < 2700, 400, -1)))
    town.add("unshaken", 5000, 1500)
    town.configure(scenario='shaking = "pga.tif"')
    town.run()
    strong = liqmap.assess(town.log("B0"), "jra2017", pga_gal=400).borings["pl"].item()
    assert town.at("default/pl", 2050, 1500) == 0
    assert town.at("default/pl", 2350, 1500) == pytest.approx(strong, rel=0.1)
    assert town.at("default/hazard", 2850, 1500) == 6
    assert np.isnan(town.features("default/borings").set_index("id").loc["unshaken", "pl"])
    assert set(town.findings().query("boring == 'unshaken' and level == 'warning'")["code"]) == {"no_shaking"}


def test_a_boring_that_one_scenario_does_not_assess_agrees_with_no_class(town):
    town.write_raster("pga.tif", lambda east_m: np.where(east_m < 3000, 300, -1))
    town.configure(
        scenario='pga_gal = 300\n[[scenario]]\nname = "west"\nmethod = "jra2017"\nshaking = "pga.tif"'
    )
    town.run()
    rows = pd.read_csv(town.current / "comparison.csv")
    assert list(rows["agree"]) == list(rows["class_west"].notna()) and rows["agree"].nunique() == 2


def test_water_comes_from_a_raster_and_can_be_raised(town):
    town.add("unread", 2500, 1500, water_m=None)
    town.write_raster("water.tif", lambda east_m: np.full(len(east_m), 4.0))
    wet = 'pga_gal = 300\n[[scenario]]\nname = "wet"\nmethod = "jra2017"\npga_gal = 300\nwater_rise_m = 1'
    town.configure(sources='water_table = "water.tif"', scenario=wet)
    town.run()
    usual, raised = (town.features(f"{name}/borings").set_index("id") for name in ("default", "wet"))
    assert (usual.loc["unread", "water_table_m"], raised.loc["unread", "water_table_m"]) == (4, 3)
    assert (raised["pl"] >= usual["pl"]).all() and raised["pl"].sum() > usual["pl"].sum()
    side_by_side = pd.read_csv(town.current / "comparison.csv")
    assert list(side_by_side["agree"]) == list(usual["pl_class"] == raised["pl_class"])


def test_past_liquefaction_and_corrections_show(town):
    write_features(
        town.folder / "sites.geojson", [({}, {"type": "Point", "coordinates": lon_lat(750, 1550)})]
    )
    (town.folder / "fixes.csv").write_text(
        "boring,exclude,water_table_m,reason\nB1,yes,,misplaced\nB2,,6,well\n"
    )
    town.configure(sources='liquefied_sites = "sites.geojson"\ncorrections = "fixes.csv"')
    town.run()
    assert town.at("screening", 750, 1550) == 3 and town.at("default/hazard", 750, 1550) != 5
    borings = town.features("default/borings").set_index("id")
    assert "B1" not in borings.index
    assert tuple(borings.loc["B2", ["water_table_m", "corrected"]]) == (6, "water_table")


def test_drill_sites_go_where_the_people_are(town):
    write_features(town.folder / "people.geojson", [({"people": 900}, box(11_000, 1000, 11_500, 1500))])
    town.configure(sources='drill_weights = "people.geojson"\ndrill_weights_column = "people"')
    town.run()
    first = town.json("default/drill_sites.geojson")["features"][0]["geometry"]["coordinates"]
    assert first == pytest.approx(lon_lat(11_250, 1250), abs=0.003)


def test_a_scenario_can_use_a_record_and_caches_each_response(tmp_path, without_paper, monkeypatch):
    town = Town.build(
        tmp_path, borings=9, tables='[response]\nanalysis = "effective"', scenario='record = "wave.csv"'
    )
    times_s = np.arange(400) * 0.01
    pd.DataFrame({"time (s)": times_s, "acc (gal)": 250 * np.sin(9 * times_s)}).to_csv(
        tmp_path / "wave.csv", index=False
    )
    town.run()
    alone = liqmap.respond(town.log("B3"), tmp_path / "wave.csv", "effective").borings.iloc[0]
    mapped = town.features("default/borings").set_index("id").loc["B3"]
    assert (mapped["pl"], mapped["surface_pga_gal"]) == pytest.approx((alone["pl"], alone["surface_pga_gal"]))
    monkeypatch.setattr("liqmap.geotech.response.analysis.respond", None)
    (tmp_path / "logs" / "readme.pdf").write_text("no log")
    assert town.run().status == "published"


def test_file_order_and_worker_count_change_nothing(town, tmp_path):
    other = Town(shutil.copytree(town.folder, tmp_path / "other"))
    paths = sorted(town.log("").parent.iterdir())
    listed = json.dumps([f"logs/{path.name}" for path in paths])
    for each, order in ((town, listed), (other, json.dumps(json.loads(listed)[::-1]))):
        settings = each.folder / "liqmap.toml"
        settings.write_text(settings.read_text().replace('"logs"', order))
    town.run()
    other.run(workers=2)
    assert town.results() == other.results()


def test_the_fukui_plain(real_data, tmp_path, cli, without_paper):
    fukui = real_data / "fukui"
    assert (
        cli("init", tmp_path, "--borings", fukui / "borings", "--landform", fukui / "landform.gpkg").code == 0
    )
    set_keys(tmp_path, {"scenario[2]": None, "publish.most_sheets": 0})
    assert cli("run", tmp_path, "--workers", 1).code == 0
    town = Town(tmp_path)
    borings = town.features("default/borings").dropna(subset="pl")
    # Of the 1,324 files, 17 are inclined holes and 13 are copies. 66 of the rest have no penetration test.
    assert town.json("manifest.json")["counts"]["borings"] == 1324 - 17 - 13
    assert len(borings) == 1294 - 66
    accounted = set(borings["source"]) | set(town.findings()["source"])
    assert accounted >= {f"borings/{path.name}" for path in (fukui / "borings").iterdir()}
    mean = borings.groupby("landform")["pl"].mean()
    assert min(mean["old_channel"], mean["flood_plain"]) > 2 * mean["fan"]
    assert np.array_equal(town.raster("screening") == 1, town.raster("default/hazard") == 5)
    assert (town.current / "index.html").stat().st_size < 5e6
