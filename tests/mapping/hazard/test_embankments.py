"""The map shows the ground beside a levee, and broad fill as it is."""

import numpy as np
import pandas as pd
import pytest

import liqmap
from mapping_steps import in_memory, sited
from small_town import Town, lon_lat

PLAIN_M, BANK_M, LEVEE_EAST_M = 5.0, 6.5, 2050
LEVEE = [(LEVEE_EAST_M, 800 + 100 * step) for step in range(15)]


def write_logs(town, prefix, places, raised_m=0.0, top="盛土（砂）", collar=True, n_value=9, **own):
    """The same loose sand everywhere, with water 1 m below the plain."""
    tables = []
    for number, (east_m, north_m) in enumerate(places):
        lon, lat = lon_lat(east_m, north_m)
        rows = [(raised_m, top, depth_m, 12) for depth_m in np.arange(1, raised_m)]
        rows += [(raised_m + 20, "砂", raised_m + depth_m, n_value) for depth_m in range(1, 20, 2)]
        table = pd.DataFrame(rows, columns=["layer_bottom_m", "soil", "depth_m", "n_value"])
        usual = {"boring": f"{prefix}{number}", "lon": lon, "lat": lat, "water_table_m": raised_m + 1}
        usual["elevation_m"] = PLAIN_M + raised_m if collar else None
        tables.append(table.assign(**usual | own))
    pd.concat(tables).to_csv(town.log(prefix), index=False)


def plain(folder, **settings):
    town = Town.build(folder, borings=0, **settings)
    write_logs(
        town, "P", [(east_m, north_m) for east_m in (1400, 1850, 2700) for north_m in range(700, 2400, 400)]
    )
    return town


def heights_m(town, prefix):
    borings = sited(town).logs.borings
    return borings["embankment_m"][borings["name"].str.startswith(prefix)].fillna(0).tolist()


def pl_of(town, *names):
    """The hole's own PL and the mapped one, for each of these borings."""
    steps = in_memory(town)
    table = steps.results.borings.assign(mapped=steps.surfaces.observed.by_index["pl"].values[:, 0])
    return table.set_index("id").loc[list(names), ["pl", "mapped"]].to_numpy()


def test_a_levees_borings_leave_the_plain_as_it_was(tmp_path, cli, without_paper):
    town = plain(tmp_path, sources='corrections = "fixes.csv"')
    (tmp_path / "fixes.csv").write_text("boring,盛土高(m)\n", encoding="utf-8")
    town.run()
    before = town.at("default/pl", LEVEE_EAST_M + 90, 1500)
    write_logs(town, "E", LEVEE, BANK_M)
    town.run(force=True)
    assert town.at("default/pl", LEVEE_EAST_M + 90, 1500) == pytest.approx(before, rel=0.02)
    borings = town.features("default/borings").set_index("id")
    levee, ground = borings.loc["E7"], borings.loc["P7"]
    assert levee["pl"] < ground["pl"] / 2 and levee["embankment_m"] == BANK_M
    assert levee["pl_mapped"] == levee["pl_foot"] == pytest.approx(ground["pl"])
    made = cli("sheet", tmp_path, "E7", "--out", tmp_path / "sheets").out.strip()
    for path in (town.current / "default" / levee["sheet"], tmp_path / made):
        page = path.read_text(encoding="utf-8")
        assert f"PL of the hole<td>{levee['pl']:.3f}" in page and page.count(f"<td>{ground['pl']:.3f}") >= 2
    assert liqmap.assess(town.log("E"), project=tmp_path).borings["pl"].iloc[0] == pytest.approx(
        levee["pl"], abs=1e-3
    )

    (tmp_path / "fixes.csv").write_text("boring,盛土高(m)\nE0,なし\nE1,３ｍ\nP0,40\n", encoding="utf-8")
    assert "0 to 30 m" in cli("run", tmp_path).err
    (tmp_path / "fixes.csv").write_text("boring,盛土高(m)\nE0,なし\nE1,３ｍ\nP0,25\n", encoding="utf-8")
    town.run(force=True)
    borings = town.features("default/borings").set_index("id")
    assert borings.loc["E0", "pl_mapped"] == borings.loc["E0", "pl"]
    assert borings.loc["E1", "pl"] < borings.loc["E1", "pl_mapped"] < ground["pl"]
    assert np.isnan(borings.loc["P0", "pl_mapped"]), "nothing is left of it"
    assert "embankment_above_tests" in set(town.findings()["code"])


def test_sand_that_is_firm_only_by_the_levees_weight_maps_like_the_plain(tmp_path):
    town = plain(tmp_path)
    # N grows as σ′v + 70 kPa. At 7 m, the levee's 117 kPa raises that from 140 to 257 kPa.
    write_logs(town, "E", LEVEE, BANK_M, n_value=round(9 * 257 / 140))
    (hole, mapped), (ground, _) = pl_of(town, "E7", "P7")
    assert hole < ground / 3 and mapped == pytest.approx(ground, rel=0.1)


@pytest.mark.parametrize("water_m", [1.0, None])
def test_taking_a_bank_off_never_lowers_the_pl_of_a_level_that_was_read(tmp_path, water_m):
    town, prefix = plain(tmp_path), "5.2k"
    write_logs(town, prefix, LEVEE[7:8], BANK_M, water_table_m=water_m)
    log = pd.read_csv(town.log(prefix))
    log.assign(n_value=np.where(log["depth_m"] < BANK_M, 1, 9)).to_csv(town.log(prefix), index=False)
    (hole, mapped), (ground, _) = pl_of(town, f"{prefix}0", "P7")
    assert hole > 1.2 * ground and mapped == pytest.approx(hole if water_m else ground)


def test_fill_under_water_is_the_ground_though_the_holes_in_the_river_are_lower(tmp_path):
    town = plain(tmp_path)
    write_logs(town, "F", LEVEE[7:8], BANK_M, water_table_m=1.0)
    assert heights_m(town, "F") == [0]


def test_a_bank_comes_off_whole_though_only_its_top_was_logged_as_fill(tmp_path):
    town = plain(tmp_path)
    write_logs(town, "E", LEVEE, 2.5, elevation_m=PLAIN_M + BANK_M, water_table_m=BANK_M + 1)
    assert heights_m(town, "E") == [BANK_M] * len(LEVEE)


def test_a_levee_round_a_bend_is_not_broad_fill(tmp_path):
    town = plain(tmp_path)
    write_logs(
        town, "E", [(8000, 1500 - 100 * n) for n in range(5)] + [(8100, 1550), (8200, 1550), (8300, 1550)], 5
    )
    assert heights_m(town, "E") == [5] * 8


@pytest.mark.parametrize(
    ("prefix", "east_m", "options", "expected_m"),
    [
        ("E", LEVEE_EAST_M, {"collar": False}, BANK_M),
        ("E", 8000, {"collar": False}, BANK_M),
        ("堤防天端", 8000, {"top": "砂", "collar": False}, BANK_M),
        ("自然堤防", 8000, {"top": "砂"}, 0),
        ("E", 500, {}, 0),  # in the hills
    ],
)
def test_a_bank_is_known_by_its_fill_or_its_name(tmp_path, prefix, east_m, options, expected_m):
    town = plain(tmp_path)
    write_logs(town, prefix, [(east_m, north_m) for _, north_m in LEVEE], BANK_M, **options)
    assert heights_m(town, prefix) == [expected_m] * len(LEVEE)


def test_a_bank_that_was_logged_as_sand_is_known_by_its_collars(tmp_path):
    town = plain(tmp_path)
    write_logs(town, "E", LEVEE, BANK_M, top="砂")
    assert heights_m(town, "E") == [BANK_M] * len(LEVEE) and not any(heights_m(town, "P"))


@pytest.mark.parametrize("spacing_m", [80, 400])
def test_broad_fill_is_the_ground(tmp_path, spacing_m):
    town = plain(tmp_path)
    # The name is that of a survey in the year Reiwa 2, and no distance along a right bank.
    write_logs(town, "R2-", (2900, 1000) + spacing_m * np.indices((4, 3)).reshape(2, -1).T, 4)
    assert heights_m(town, "R2-") == [0] * 12


def test_the_terrain_tells_a_bank_from_broad_fill(tmp_path):
    town = plain(tmp_path, sources='elevation = "dem.tif"')
    town.write_raster("dem.tif", lambda east_m: np.where(east_m > 7000, PLAIN_M + BANK_M, PLAIN_M))
    write_logs(town, "E", [(5000, 1500)], BANK_M, top="砂")  # too narrow for this model to show
    write_logs(town, "F", [(8000, 1500)], BANK_M)
    assert heights_m(town, ("E", "F")) == [BANK_M, 0]


def test_a_model_pinned_before_embankments_keeps_its_map_and_asks_for_a_refit(tmp_path):
    town = plain(tmp_path)
    write_logs(town, "E", LEVEE, BANK_M)
    older = sited(town, **sited(town).model.model_dump(exclude={"embankments"}))
    assert [f.details for f in older.findings if f.code == "model_predates_embankments"] == [{"count": 15}]
    assert older.logs.borings["embankment_m"].isna().all()
