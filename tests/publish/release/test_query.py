import liqmap
from small_town import lon_lat


def test_query_gives_the_cell_and_the_borings_behind_it(cli, published):
    place = cli("query", published.folder, *lon_lat(6550, 1550), "--json").json
    for name in ("pl", "pl_p05", "pl_p95", "exceed_15"):
        assert place[name] == published.at(f"default/{name}", 6550, 1550)
    assert (place["class"], place["landform"]) == (published.at("default/hazard", 6550, 1550), "flood_plain")
    assert (place["borings"][0]["id"], place["borings"][0]["distance_m"]) == ("newcomer", 71)
    far = liqmap.open_release(published.folder).query(*lon_lat(12_000, 1500), scenario="homes")
    assert (far["class"], far["pl"], far["borings"][0]["weight"]) == (6, None, None)
    assert "newcomer" in cli("query", published.folder, *lon_lat(6550, 1550)).out


def test_query_says_that_unknown_is_not_safe_and_gives_every_mapped_index(cli, published):
    assert "does not mean safe" in cli("query", published.folder, *lon_lat(12_050, 1550)).out
    ran = cli("query", published.folder, *lon_lat(2450, 1250), "--scenario", "homes")
    rank = ("A", "B1", "B2", "B3", "C")[int(published.at("homes/rank", 2450, 1250))]
    assert f"Rank: {rank}\n" in ran.out and "Dcy (cm): " in ran.out


def test_a_town_tells_the_worst_class_at_any_of_its_blocks(published):
    release = liqmap.open_release(published.folder)
    classes = [published.at("homes/hazard", east_m, 1250) for east_m in (2150, 2450)]
    assert release.query_address("大手三丁目", scenario="homes")["worst_class"] == max(classes) > min(classes)
    assert (
        release.query_address("大手三丁目")["worst_class"] == published.at("default/hazard", 2150, 1250) == 4
    )
    assert release.query_address("北2")["worst_class"] == 6


def test_query_names_its_earthquake_and_tells_what_the_lot_map_says(cli, published):
    place = cli("query", published.folder, *lon_lat(2450, 1250), "--json").json
    rank = ("A", "B1", "B2", "B3", "C")[int(published.at("homes/rank", 2450, 1250))]
    assert (place["lot"]["rank"], place["lot"]["chance_c"]) == (
        rank,
        published.at("homes/chance_c", 2450, 1250),
    )
    told = cli("query", published.folder, *lon_lat(2450, 1250)).out
    assert "a strong earthquake (shindo about 5 upper)" in told and f"Housing lots ({rank}): " in told
    assert cli("query", published.folder, *lon_lat(12_050, 1550), "--json").json["lot"] is None
