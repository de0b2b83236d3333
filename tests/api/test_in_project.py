"""`assess --project` gives the map's own PL."""

import shutil

import numpy as np
import pandas as pd
import pytest

import liqmap
from liqmap.runner.store.locked_shelf import locked


@pytest.fixture
def rich(town, without_web_map):
    """Its map differs from a lone `assess` by water levels, fines, a correction and shaking that varies."""
    for name in ("B0", "B1", "B2"):
        pd.read_csv(town.log(name)).assign(fines_pct=30).to_csv(town.log(name), index=False)
    town.add("unread", 2500, 1500, water_m=None)
    town.write_raster("pga.tif", lambda east_m: 200 + east_m / 20)
    (town.folder / "fixes.csv").write_text("boring,water_table_m\nB5,4\n")
    town.configure(sources='corrections = "fixes.csv"', scenario='shaking = "pga.tif"')
    town.run()
    return town


def mapped(town, scenario="default"):
    return town.features(f"{scenario}/borings").set_index("id")["pl"].to_dict()


def assessed(cli, *arguments):
    return {boring["id"]: boring["pl"] for boring in cli("assess", *arguments, "--json").json["borings"]}


def test_a_log_has_the_pl_of_the_map_whether_it_is_the_projects_a_copy_or_new(cli, rich, tmp_path):
    with locked(rich.folder):  # a run is under way
        assert assessed(cli, rich.folder / "logs", "--project", rich.folder) == pytest.approx(mapped(rich))
    corrected = {"B5": pytest.approx(mapped(rich)["B5"])}
    assert assessed(cli, rich.log("B5"), "--project", rich.folder, "--method", "jra2017") == corrected
    copy = shutil.copy(rich.log("B5"), tmp_path / "0 copy.csv")
    assert assessed(cli, copy, "--project", rich.folder) == corrected

    unread = liqmap.assess(rich.log("unread"), project=rich.folder)
    assert unread.borings["pl"].item() == pytest.approx(mapped(rich)["unread"])
    assert unread.borings["water_table_origin"].item() == "neighbours"
    assert {finding.boring for finding in unread.findings} == {"unread"}

    rich.add("new", 3500, 500, water_m=None)
    shutil.move(rich.log("new"), tmp_path)
    foreseen = assessed(cli, tmp_path / "new.csv", "--project", rich.folder)
    assert rich.run().status == "unchanged"
    shutil.move(tmp_path / "new.csv", rich.log("new"))
    rich.run()
    assert foreseen == {"new": pytest.approx(mapped(rich)["new"])}


def test_a_scenario_is_chosen_by_name_or_method_and_options_replace_its_keys(cli, published):
    arguments = (published.log("valley"), "--project", published.folder)
    for choice in (("--scenario", "homes"), ("--method", "housing")):
        (boring,) = cli("assess", *arguments, *choice, "--json").json["borings"]
        # It stands on a hill, which it overrules in the project as on the map.
        assert (
            boring["pl"] == pytest.approx(mapped(published, "homes")["valley"]) and boring["rank_stage"] == 2
        )
    alone = liqmap.assess(published.log("valley"), "jra2002", pga_gal=150, water_rise_m=1).borings["pl"]
    changed = assessed(cli, *arguments, "--method", "jra2002", "--pga", 150, "--set", "water_rise_m=1")
    assert np.allclose(list(changed.values()), alone)
    by_intensity = cli("assess", *arguments, "--intensity", "5.5", "--json").json["borings"][0]["pga_gal"]
    assert by_intensity == pytest.approx(10 ** (-0.23 + 0.51 * 5.5), rel=1e-3)  # not the project's 300 gal
