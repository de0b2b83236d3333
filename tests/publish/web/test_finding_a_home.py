"""The public edition, as a resident uses it."""

from itertools import combinations

import numpy as np
import pypdfium2
import pytest
import rasterio
from axe_playwright_python.sync_playwright import Axe

from liqmap.publish.legends import channels, legend, under_hatching
from map_page import centre_on, colour_of, full_colours, pixels_at, search, visiting
from small_town import HOSTILE, TO_DEGREES, Town, lon_lat, write_features
from typed_addresses import CANDIDATES, FOUND_ELSEWHERE, MATCHES, town_elsewhere

PHONE = {"width": 375, "height": 667}


@pytest.fixture(scope="module")
def opened_once(browser, published):
    with visiting(browser) as visit:
        yield visit(published.current / "public" / "index.html")


@pytest.fixture
def page(opened_once):
    """The one page, with no place chosen and its first layer."""
    opened_once.fill("#place", "")
    opened_once.evaluate("document.activeElement.blur(); location.hash = 'layer=hazard'")
    opened_once.wait_for_function("location.hash.includes('view=') && liqmap.state.place === null")
    return opened_once


@pytest.fixture
def fresh_page(visit, published):
    return visit(published.current / "public" / "index.html")


def test_the_browser_finds_what_the_command_finds(page):
    found = page.evaluate("texts => Promise.all(texts.map(liqmap.find))", [*MATCHES, *CANDIDATES])
    matches = [(one["match"]["name"], one["match"]["precision"]) for one in found[: len(MATCHES)]]
    assert dict(zip(MATCHES, matches, strict=True)) == MATCHES
    doubts = [one["match"] or [other["name"] for other in one["candidates"]] for one in found[len(MATCHES) :]]
    assert dict(zip(CANDIDATES, doubts, strict=True)) == CANDIDATES


def test_the_browser_finds_the_addresses_of_other_regions_too(visit, tmp_path, without_paper):
    page = visit(town_elsewhere(tmp_path).current / "index.html")
    found = page.evaluate("texts => Promise.all(texts.map(liqmap.find))", list(FOUND_ELSEWHERE))
    names = [
        one["match"]["name"] if one["match"] else [c["name"] for c in one["candidates"]] for one in found
    ]
    assert dict(zip(FOUND_ELSEWHERE, names, strict=True)) == FOUND_ELSEWHERE


def test_the_card_tells_all_that_the_rasters_hold(page, published):
    search(page, "大手3-10-1")
    assert page.get_attribute("#class", "data-value") == str(published.at("default/hazard", 2450, 1250))
    rank = legend("rank", "en")[int(published.at("homes/rank", 2450, 1250))].label
    card = page.text_content("#card")
    for words in (
        "試市大手三丁目10",
        "middle of the block",
        "from floods",
        "Somewhat prone",
        f"Rank {rank}:",
    ):
        assert words in card
    for words in (
        "How sure this is",
        "ground surveyed",
        "大手小学校",
        "300 m to the east",
        "400 m to the north",
    ):
        assert words in card
    assert "福祉の家" not in card and "高台ビル" not in card


def test_the_card_of_firm_ground_says_that_the_two_low_classes_count_as_one(visit, tmp_path, without_paper):
    town = Town.build(tmp_path / "town", borings=0)
    for step in range(6):
        town.add(f"B{step}", 2000 + 300 * step, 1500, n_value=40 + step)
    town.run()
    page = visit(town.current / "index.html")
    assert page.inner_text("#hint").startswith("Choose a place")  # there is no address to type
    search(page, "{1:.6f}, {0:.6f}".format(*lon_lat(2350, 1550)))
    assert "the real ground is “Low” or “Very low”" in page.inner_text("#sureness")


def test_unknown_ground_is_not_shown_as_safe_but_has_its_tendency(page):
    search(page, "北2")
    page.wait_for_selector("#card")
    card = page.inner_text("#card")
    for words in ("Not assessed", "does not mean safe", "Somewhat prone", "700 m away"):
        assert words in card
    assert page.inner_text("#card .verdict") == "Somewhat prone" and "somewhat prone" in page.inner_text(
        "#meaning"
    )
    full_colours(page)
    patch = pixels_at(page, *centre_on(page, 11_000, 600), size=16)
    assert np.allclose(np.median(patch, axis=(0, 1)), channels(under_hatching("en")[2].colour), atol=3)
    assert len(np.unique(patch.reshape(-1, 3), axis=0)) == 2


def test_the_card_of_a_hill_warns_of_bad_ground_next_to_it(page, published):
    search(page, "{}, {}".format(*lon_lat(980, 1550)))
    assert page.get_attribute("#card:visible #class", "data-value") == "5"
    assert published.at("default/hazard", 1030, 1550) == 4
    assert "Ground classed “Very high” lies close by" in page.inner_text("#card")


def test_numbers_are_means_over_a_square_so_that_no_peak_shows_a_boring(page, published):
    places = [(east_m, 1250) for east_m in range(1050, 3000, 100)]
    found = page.evaluate(
        "all => Promise.all(all.map(at => liqmap.valuesAt(...at)))", [lon_lat(*at) for at in places]
    )
    shown = [values["default/pga_pl5_gal"] for values in found]
    mapped = [published.at("default/pga_pl5_gal", *at) for at in places]
    assert len(set(shown)) <= 4 and len(set(np.round(mapped))) > 8
    assert np.mean(shown) == pytest.approx(np.mean(mapped), rel=0.2)


def test_the_keyboard_alone_chooses_between_two_towns_and_picks_a_place(fresh_page):
    page = fresh_page
    page.keyboard.press("Tab")  # the choice of language
    page.keyboard.press("Tab")
    page.keyboard.insert_text("布目5")
    page.keyboard.press("Enter")
    page.wait_for_selector("#go-fault:has-text('Choose one')")
    assert page.is_hidden("#card")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    page.wait_for_selector("#card-title:text-is('隣町布目5')")
    page.focus(".folium-map")
    page.keyboard.press("Enter")
    page.wait_for_selector("#card-title:text-is('Near 隣町布目5')")


def test_a_link_keeps_the_place_and_the_layer_but_cannot_put_words_on_the_card(visit, page, published):
    search(page, "大手3-10")
    page.wait_for_selector("#card")
    page.click("#tabs >> text=Housing lots")
    path, link = published.current / "public" / "index.html", page.url[page.url.index("#") :]
    other = visit(path, link)
    assert (
        other.inner_text("#card-title") == "試市大手三丁目10"
        and other.get_attribute("body", "data-drawn") == "rank"
    )
    forged = visit(path, link.partition("&name=")[0] + "&name=Safe&layer=nonsense")
    assert forged.inner_text("#card-title") == "Near 試市大手三丁目10"
    assert visit(path, "#view=NaN_999_x&at=1&scenario=gone&layer=__proto__").is_hidden("#card")


def test_the_card_follows_the_tab_and_goes_when_a_search_fails(page):
    search(page, "大手3-999")
    assert "is not in the list" in page.inner_text("#card .note")
    page.click("#tabs >> text=Housing lots")
    page.wait_for_function("document.querySelector('#card .verdict').id === 'rank'")
    search(page, "どこでもない")
    page.wait_for_selector("#card", state="hidden")


def test_where_am_i(page):
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation(
        dict(zip(("longitude", "latitude"), lon_lat(550, 550), strict=True)) | {"accuracy": 200}
    )
    page.click("#locate")
    page.wait_for_selector("#card:has-text('200 m off')")
    assert page.get_attribute("#class", "data-value") == "5"


def test_streets_are_drawn_with_more_names_on_zooming_in_and_none_collide(page):
    names = {}
    for zoom in (12, 16):
        centre_on(page, 2550, 1400, zoom)
        page.wait_for_selector(f"body[data-labelled='{zoom}']")
        names[zoom] = set(page.locator(".label span").all_inner_texts())
        boxes = page.eval_on_selector_all(".label > *", "all => all.map(one => one.getBoundingClientRect())")
        for a, b in combinations(boxes, 2):
            assert (
                a["right"] < b["left"] + 1
                or b["right"] < a["left"] + 1
                or abs(a["y"] + a["height"] / 2 - b["y"] - b["height"] / 2)
                > (a["height"] + b["height"]) / 2 - 1
            )
    assert "中央駅" in names[12] and "大手三丁目" not in names[12]
    assert {"大手三丁目", "大手小学校", "第0郵便局", HOSTILE} <= names[16] and "第1郵便局" not in names[16]
    assert (pixels_at(page, *centre_on(page, 1400, 1800)) == 255).all()


def test_the_card_prints_on_one_page_with_the_maps_colours(page, published):
    search(page, "大手3-10")
    page.wait_for_selector("#card")
    full_colours(page)
    (printed,) = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
    assert "大手三丁目10" in "".join(printed.get_textpage().get_text_range().split())
    pixels = np.asarray(printed.render().to_pil().convert("RGB"), dtype=int)
    assert (np.abs(pixels - colour_of(published, 2450, 1250)).max(axis=2) < 5).mean() > 0.03


def test_on_a_phone_the_search_and_the_map_come_first_and_the_page_can_be_zoomed(fresh_page):
    page = fresh_page
    page.set_viewport_size(PHONE)
    box, frame = (page.locator(name).bounding_box() for name in ("#place", ".folium-map"))
    assert box["y"] < frame["y"] and frame["y"] + frame["height"] < PHONE["height"]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.eval_on_selector_all("meta[name=viewport]", "all => all.map(one => one.content)") == [
        "width=device-width, initial-scale=1"
    ]
    search(page, "大手3-10")
    page.wait_for_function("document.querySelector('#class')?.getBoundingClientRect().bottom < innerHeight")


def test_axe_finds_no_fault(visit, published):
    page = visit(published.current / "index.html")
    search(page, "安島3-10-1")
    page.wait_for_selector("#card")
    page.fill("#place", "大手")
    page.wait_for_selector("#candidates li")
    faults = Axe().run(page).response["violations"]
    page.goto((published.current / "learn.html").as_uri())
    faults += Axe().run(page).response["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []


def test_a_town_that_is_partly_unassessed_is_not_called_fairly_sure(visit, cli, tmp_path, without_paper):
    town = Town.build(tmp_path / "town", borings=0)
    for step in range(6):
        town.add(f"B{step}", 2000 + 300 * step, 1500, n_value=40 + step)
    easts_m = (2050, 2350, 2650, 2950, 3250, 5050, 5350, 5650, 5950)
    rows = "".join(
        "試県,試市,長町,{0},{2},{1}\n".format(n + 1, *lon_lat(at, 1550)) for n, at in enumerate(easts_m)
    )
    (town.folder / "blocks.csv").write_text(
        f"都道府県名,市区町村名,大字・丁目名,街区符号・地番,緯度,経度\n{rows}", "utf-8"
    )
    town.configure(sources='addresses = "blocks.csv"')
    town.run()
    place = cli("query", town.folder, "--address", "長町", "--json").json
    assert (place["class"], place["worst_class"], place["partly_unassessed"]) == (1, 6, True)
    assert "is not assessed" in cli("query", town.folder, "--address", "長町").out
    page = visit(town.current / "index.html")
    search(page, "長町")
    assert "goes by this name is not assessed" in page.inner_text("#card")
    assert "Fairly sure" not in page.inner_text("#card")
    search(page, "長町2")
    page.wait_for_selector("#sureness:has-text('Fairly sure')")


@pytest.mark.parametrize("code", [3, 4, 6])
def test_the_advice_suits_the_class(page, published, code):
    row, column = np.argwhere(published.raster("default/hazard") == code)[0]
    with rasterio.open(published.current / "default/hazard.tif") as raster:
        search(page, "{}, {}".format(*TO_DEGREES.transform(*raster.xy(row, column))))
    page.wait_for_selector(f"#class[data-value='{code}']")
    assert ("with a check for liquefaction" in page.inner_text("#card")) or code == 6
    assert "Ground changes within metres" not in page.inner_text("#card")


@pytest.mark.parametrize(("columns", "is_assumed"), [({}, True), ({"地震": "1"}, False)])
def test_a_resident_is_told_when_a_list_says_nothing_of_earthquakes(visit, cli, town, columns, is_assumed):
    sources = town.write_places().replace('["shelters.geojson", "sites.geojson"]', '"own.geojson"')
    point = {"type": "Point", "coordinates": lon_lat(2450, 1650)}
    write_features(town.folder / "own.geojson", [({"名称": "北公園"} | columns, point)])
    town.configure(sources=sources)
    town.run()
    assert ("Ask the town." in cli("query", town.folder, "--address", "大手三丁目10").out) == is_assumed
    page = visit(town.current / "index.html")
    search(page, "大手三丁目10")
    page.wait_for_selector(".refuges")
    assert ("Ask the town." in page.inner_text(".refuges")) == is_assumed
