import json

import pytest

import liqmap
from small_town import Town, lon_lat
from typed_addresses import CANDIDATES, FOUND_ELSEWHERE, MATCHES, town_elsewhere


@pytest.fixture(scope="module")
def release(published):
    return liqmap.open_release(published.folder)


def test_an_address_is_found_however_it_is_typed(release):
    found = {typed: release.query_address(typed) for typed in MATCHES}
    assert {typed: (place["matched"], place["precision"]) for typed, place in found.items()} == MATCHES


@pytest.mark.parametrize(("typed", "names"), CANDIDATES.items())
def test_it_never_guesses_between_two_towns(release, typed, names):
    with pytest.raises(liqmap.LiqmapError) as refused:
        release.query_address(typed)
    assert [one["matched"] for one in refused.value.candidates] == names


def test_a_whole_address_that_two_municipalities_have_is_in_doubt(tmp_path, without_pages):
    town = Town.build(tmp_path, borings=3, sources='addresses = "blocks.csv"')
    rows = [
        f"{city},本町三丁目,10,{lat},{lon}"
        for city, (lon, lat) in (("東市", lon_lat(5000, 1000)), ("西市", lon_lat(2000, 1000)))
    ]
    header = "市区町村名,大字・丁目名,街区符号・地番,緯度,経度"
    (tmp_path / "blocks.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    town.run()
    with pytest.raises(liqmap.LiqmapError) as refused:
        liqmap.open_release(tmp_path).query_address("本町3-10-1")
    assert {one["matched"] for one in refused.value.candidates} == {"東市本町三丁目10", "西市本町三丁目10"}


def test_the_command_gives_the_place_or_the_candidates(cli, published):
    place = cli("query", published.folder, "--address", "大手3-10-1", "--json").json
    assert (place["lon"], place["lat"]) == pytest.approx(lon_lat(2450, 1250), abs=1e-6)
    assert (place["class"], place["tendency"]) == (published.at("default/hazard", 2450, 1250), 3)
    ran = cli("query", published.folder, "--address", "布目5", "--json")
    assert ran.code == 1 and len(json.loads(ran.out)["candidates"]) == 2 and "隣町布目5" in ran.err
    assert (
        cli("query", published.folder).code
        == cli("query", published.folder, 136, "--address", "北").code
        == 2
    )


def test_a_number_that_lies_in_two_places_and_a_second_reading_are_told(cli, published):
    assert cli("query", published.folder, "--address", "北2", "--json").json["spread_m"] == pytest.approx(
        700, abs=5
    )
    assert "The same number also lies" in cli("query", published.folder, "--address", "北2").out
    assert "may also mean: 試市安島3" in cli("query", published.folder, "--address", "安島3-10-1").out


def test_nobody_is_sent_to_a_welfare_shelter_or_a_site_for_floods(release):
    shelters = release.query_address("大手3-10")["shelters"]
    assert [one["name"] for one in shelters] == ["大手小学校", "北公園"]
    assert [one["distance_m"] for one in shelters] == pytest.approx([300, 400], abs=3)


def test_a_release_with_no_addresses_says_how_to_add_them(mapped, cli):
    ran = cli("query", mapped.folder, "--address", "大手")
    assert ran.code == 1 and "[sources]" in ran.err


def test_the_addresses_of_other_regions_are_found_or_asked_about(tmp_path, without_pages):
    release = liqmap.open_release(town_elsewhere(tmp_path).folder)

    def found(typed):
        try:
            return release.query_address(typed)["matched"]
        except liqmap.LiqmapError as refused:
            return [one["matched"] for one in refused.candidates]

    assert {typed: found(typed) for typed in FOUND_ELSEWHERE} == FOUND_ELSEWHERE
    assert release.query_address("西野二線15番地1")["number_not_found"]
    assert [one["matched"] for one in release.query_address("中里19-10")["candidates"]] == [
        "別市中里第十九地割"
    ]


def test_a_chome_has_its_towns_postcode_and_a_station_its_towns_reading(tmp_path, without_pages):
    town = Town.build(tmp_path, borings=3)
    town.configure(sources=town.write_places())
    readings = "大字・町名,大字・町名_カナ,郵便番号\n大手,オオテ,9100005\n中央町,チュウオウチョウ,\n"
    (tmp_path / "readings.csv").write_text(readings, encoding="utf-8")
    town.run()
    release = liqmap.open_release(tmp_path)
    assert release.query_address("ちゅうおうえき")["matched"] == "中央駅"
    with pytest.raises(liqmap.LiqmapError) as refused:
        release.query_address("910-0005")
    assert [one["matched"] for one in refused.value.candidates] == ["試市大手二丁目", "試市大手三丁目"]


@pytest.mark.parametrize(
    ("typed", "words"), [("999-9999", "do not list the postcode"), ("ぬぬぬぬ", "try the kanji")]
)
def test_it_says_what_the_lists_lack(cli, published, typed, words):
    assert words in " ".join(cli("query", published.folder, "--address", typed).err.split())
