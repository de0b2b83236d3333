"""What the card leads with, and how the page behaves on a phone."""

import shutil

import numpy as np
import pypdfium2
import pytest
import rasterio

from liqmap.publish.legends import channels, severe_entry
from liqmap.publish.release.query import query_address
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.web.web_map import write_web_map
from map_page import centre_on, full_colours, pixels_at, search
from small_town import Town, lon_lat

HOME, TITLE = (2450, 1250), "#card-title:text-is('試市大手三丁目10')"


@pytest.fixture
def phone(visit, published):
    page = visit(published.current / "public" / "index.html")
    page.set_viewport_size({"width": 375, "height": 667})
    page.wait_for_function("liqmap.state.map.getSize().x === 375")
    search(page, "大手3-10")
    page.wait_for_selector(TITLE)
    return page


@pytest.fixture
def altered(visit, published, tmp_path):
    """Gives a function that changes rasters in a copy of the release, and opens its page at the home."""
    folder = shutil.copytree(published.current, tmp_path / "release")

    def opened(public=False, **changes):
        for name, (like, change) in changes.items():
            with rasterio.open(folder / f"{like}.tif") as raster:
                profile, values = raster.profile, change(raster.read(1))
            with rasterio.open(folder / f"{name}.tif", "w", **profile) as raster:
                raster.write(values.astype(profile["dtype"]), 1)
        write_web_map(StoredRelease(folder), None, folder, public=public)
        page = visit(folder / "index.html")
        search(page, "大手3-10")
        page.wait_for_selector(TITLE)
        return page

    return opened


def everywhere(name, value):
    return {name: (name, lambda values: np.full_like(values, value))}


def test_each_tab_leads_with_its_own_answer_and_tells_how_the_others_bear_on_it(altered):
    """By log PGA = -0.23 + 0.51 I, 300 gal is intensity 5.3 (5 upper), and 200 gal is 4.96 (5 lower)."""
    page = altered(
        **everywhere("default/hazard", 4), **everywhere("default/pl", 16), **everywhere("homes/rank", 3)
    )
    large, moderate = (
        "a strong earthquake (shindo about 5 upper)",
        "a moderate earthquake (shindo about 5 lower)",
    )
    assert page.inner_text("#meaning").startswith(f"In {large}, this ground is likely to liquefy")
    assert f"{moderate}, which is weaker" in page.inner_text("#because")
    assert not {"PL", "gal", "B3"} & set(page.inner_text("#card .answer").replace("(", " ").split())
    page.click("#tabs [value=rank]")
    page.wait_for_selector(f"#meaning:has-text('Up to {moderate}')")
    assert page.inner_text("#because").startswith(f"But in {large}")
    page.click("#tabs [value=tendency]")
    page.wait_for_selector("#meaning:has-text('By its landform')")
    assert page.locator("#card .swatch").count() == page.locator("#tendency .swatch").count() == 1


def test_severe_ground_has_a_shade_of_its_own_but_the_peak_at_one_boring_has_not(altered):
    def pl(values):
        values[:] = 16
        values[:, 40:], values[17, 24] = 31, 60
        return values

    page = altered(**everywhere("default/hazard", 4), **{"default/pl": ("default/pl", pl)})
    assert (page.inner_text("#pl"), page.inner_text("#class")) == ("60.0", "Very high")
    full_colours(page)
    drawn = pixels_at(page, *centre_on(page, 4250, 2750))[0, 0]
    assert np.allclose(drawn, channels(severe_entry("en").colour), atol=3)


def test_ground_where_borings_overrule_a_hill_is_not_called_unlikely_to_liquefy(altered):
    page = altered(**everywhere("default/hazard", 2), overruled=("tendency", np.ones_like))
    assert "borings nearby found loose ground" in page.inner_text("#meaning")
    page.click("#tabs [value=tendency]")
    page.wait_for_selector("#card .answer h3:has-text('and the borings nearby')")
    assert "borings nearby found loose ground" in page.inner_text("#meaning")


def test_the_chance_of_rank_c_is_a_layer_and_a_figure_where_the_release_has_it(altered, published):
    page = altered(**{"homes/chance_c": ("homes/rank", lambda values: values * 0 + 0.3)})
    assert "30%" in page.inner_text("#card tr:has-text('of rank C')")
    page.click("#tabs [value=rank]")
    page.select_option("#layer", "chance_c")
    page.wait_for_selector("#in-view:text-is('25–50%')")


def test_rank_c_is_told_of_on_every_tab_and_is_unsure_where_its_chance_is_small(altered):
    page = altered(
        **everywhere("default/hazard", 3), **everywhere("homes/rank", 4), **everywhere("homes/chance_c", 0.14)
    )
    assert "bad damage to a house is likely" in page.inner_text("#because")
    page.click("#tabs [value=tendency]")
    page.wait_for_selector("#because:has-text('Borings show'):has-text('bad damage to a house is likely')")
    page.click("#tabs [value=rank]")
    page.wait_for_selector("#sureness:has-text('even where its chance is under half')")


def test_a_lot_that_is_nearly_of_rank_c_is_not_reassured(altered):
    def doubtful_at_home(values):
        values[:] = 0
        values[17, 24] = 0.3
        return values

    def with_c_next_door(values):
        values[:] = 3
        values[:, 25] = values[:, 23] = 4
        return values

    page = altered(
        **everywhere("default/hazard", 4),
        **{
            "homes/chance_c": ("homes/rank", doubtful_at_home),
            "homes/rank": ("homes/rank", with_c_next_door),
        },
        public=True,
    )
    assert "some lots here may be badly damaged" in page.inner_text("#because")
    page.click("#tabs [value=rank]")
    page.wait_for_selector("#sureness:has-text('over one in four')")
    assert "“Marked damage is likely”" in page.inner_text("#card .answer")


def test_the_lot_tab_says_when_only_the_lots_are_not_assessed(altered):
    page = altered(
        **everywhere("default/hazard", 2), **everywhere("homes/hazard", 6), **everywhere("homes/rank", np.nan)
    )
    assert "A stronger earthquake" in page.inner_text("#card .answer")
    page.click("#tabs [value=rank]")
    page.wait_for_selector("#because:has-text('too little data to rank')")


def test_a_home_on_a_cell_of_water_gets_the_nearest_land(altered, tmp_path):
    def with_a_pond(values):
        values[:] = 3
        values[17, 24] = 255
        return values

    page = altered(**{"default/hazard": ("default/hazard", with_a_pond)})
    assert page.get_attribute("#class", "data-value") == "3" and "nearest land" in page.inner_text("#card")
    place = query_address(StoredRelease(tmp_path / "release"), "大手3-10", "default", "en")
    assert place["class"] == 3 and 50 <= place["moved_m"] <= 60  # the home is amid a cell of 100 m


def test_the_card_says_when_the_settings_show_another_earthquake(phone):
    assert "another earthquake" not in phone.inner_text("#card")
    phone.select_option("#scenario", "homes")
    phone.select_option("#layer", "hazard")
    phone.wait_for_selector("#card:has-text('another earthquake')")
    assert "moderate" in phone.inner_text("#showing") and "moderate" in phone.inner_text("#meaning")
    phone.click("text=Back to the first earthquake")
    phone.wait_for_selector("#meaning:has-text('a strong earthquake')")


def test_a_chosen_site_is_marked_and_named_with_the_home_at_any_scale(phone):
    search(phone, "北2")
    phone.click("#card:has-text('700 m away') .refuges >> text=北公園")
    frame = phone.locator(".folium-map").bounding_box()
    assert "北公園" in phone.inner_text(".refuge-name") and "where you first go" in phone.inner_text("#card")
    for name in (".refuge-name", ".refuge-mark", ".pin"):
        box = phone.locator(name).bounding_box()
        assert box["x"] >= 0 and box["x"] + box["width"] <= frame["width"]
        assert frame["y"] <= box["y"] and box["y"] + box["height"] <= frame["y"] + frame["height"]


def test_back_reload_and_the_way_back_from_learning_open_on_the_answer(phone):
    def come_back_from_learning():
        phone.click("#card .more a >> nth=0")
        phone.click("text=Back to the map")

    search(phone, "北2")
    phone.wait_for_selector("#card-title:text-is('試市北2')")
    for step in (phone.go_back, phone.reload, come_back_from_learning):
        step()
        phone.wait_for_selector(TITLE)
        phone.wait_for_function(
            "document.querySelector('#meaning').getBoundingClientRect().bottom < innerHeight"
        )


def test_a_double_tap_zooms_and_keeps_the_card(phone):
    x, y = centre_on(phone, *HOME)
    phone.mouse.dblclick(x - 60, y + 30)
    phone.wait_for_function("liqmap.state.map.getZoom() === 17")
    phone.wait_for_timeout(400)  # for a single tap to take effect
    assert phone.is_visible(TITLE)


def test_at_200_percent_the_search_box_is_usable_and_nothing_scrolls_sideways(phone):
    phone.set_viewport_size({"width": 188, "height": 333})
    phone.wait_for_function("liqmap.state.map.getSize().x === 188")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 188
    assert phone.locator("#place").bounding_box()["width"] > 150


def test_the_card_opens_the_page_of_the_atlas_that_shows_the_home(phone, published):
    path, _, page = phone.get_attribute("#sheet", "href").partition("#page=")
    sheet = pypdfium2.PdfDocument(published.current / "public" / path)[int(page) - 1]
    assert "大手小学校" in "".join(sheet.get_textpage().get_text_range().split())


def test_the_reader_may_switch_to_easy_japanese_and_keeps_the_place(phone):
    phone.select_option("#tongue", "easy")
    phone.wait_for_selector("#meaning:has-text('強い 地震（震度5強 くらい）')")
    assert phone.is_visible(TITLE) and phone.get_attribute("html", "lang") == "ja"
    assert phone.inner_text("#go .primary") == "さがす" and "undefined" not in phone.inner_text("body")
    assert "Copyright (c) 2010-2022, Vladimir Agafonkin" in phone.text_content("#licence")
    assert phone.get_attribute("a:text-is('OpenStreetMap')", "href").endswith("openstreetmap.org/copyright")
    phone.click("#learn")
    assert phone.inner_text("h2 >> nth=0") == "液状化とは 何ですか"


def test_a_placeholder_earthquake_is_marked_on_the_page_the_card_and_on_paper(visit, tmp_path):
    town = Town.build(tmp_path, borings=3)
    town.configure(scenario="pga_gal = 350\nplaceholder = true")
    town.run()
    page = visit(town.current / "index.html")
    search(page, "{}, {}".format(*lon_lat(*HOME)))
    assert page.is_visible("#placeholder") and "the town has not chosen" in page.inner_text("#card .answer")
    for name, number in (("leaflet.pdf", 0), ("default/atlas.pdf", 1)):
        printed = pypdfium2.PdfDocument(town.current / name)[number].get_textpage().get_text_range()
        assert "Atrial:" in "".join(printed.split())
