import pytest


def test_diff_compares_any_two_releases(cli, published, tmp_path):
    first, second = (
        release["id"] for release in cli("releases", published.folder, "--json").json["releases"]
    )
    assert [log["id"] for log in cli("diff", published.folder, "--json").json["logs"]["added"]] == [
        "newcomer"
    ]
    ran = cli("diff", published.folder, second, first, "--out", tmp_path)
    assert "Removed: 1  newcomer" in ran.out and (tmp_path / "changes.geojson").is_file()


def test_diff_names_twin_borings_and_no_refit_when_a_scenario_is_added(cli, town):
    town.run()
    town.configure(scenario='pga_gal = 300\n[[scenario]]\nname = "more"\nmethod = "jra2002"')
    town.add("east", 6510, 1500, n_value=1)
    town.add("west", 6490, 1500, n_value=2)
    town.run(force=True)
    summary = cli("diff", town.folder, "--json").json
    assert summary["other_causes"] == ["settings"]
    scenario = summary["scenarios"]["default"]
    areas = {boring["id"]: boring["area_km2"] for boring in scenario["responsible"]}
    assert areas == pytest.approx(dict.fromkeys(("east", "west"), scenario["changed_km2"] / 2))


def test_the_changes_tell_where_the_rank_of_lots_became_worse(town):
    town.configure(
        scenario='pga_gal = 300\n[[scenario]]\nname = "homes"\nmethod = "housing"\nmaps = ["rank"]'
    )
    town.run()
    before = town.raster("homes/rank")
    town.add("loose", 5200, 1500, n_value=1, water_m=0.5)
    town.run(force=True)
    steps = town.raster("homes/rank") - before
    worse_km2, better_km2 = (steps > 0).sum() / 100, (steps < 0).sum() / 100
    patches = town.features("rank_changes")
    is_worse = (patches["rank_after"] > patches["rank_before"]) & (patches["rank_before"] >= "A")
    assert worse_km2 > better_km2 and patches.loc[is_worse, "area_km2"].sum() == pytest.approx(worse_km2)
    page = (town.current / "changes.html").read_text(encoding="utf-8")
    assert f"({patches['area_km2'].sum():.2f} km²) changed their rank" in page
