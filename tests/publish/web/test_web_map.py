"""The colours, the layers and the borings of the web map."""

import shutil

import numpy as np
import pytest
import rasterio

from liqmap.publish.legends import channels, legend
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.web.web_map import write_web_map
from map_page import centre_on, colour_of, full_colours, pixels_at, search
from small_town import HOSTILE, Town, lon_lat


def assert_a_click_gives_the_geotiff(page, town):
    for place in ((2450, 1250), (5150, 2650), (550, 550), (12_050, 1550)):
        page.mouse.click(*centre_on(page, *place))
        page.wait_for_selector("#card")
        hazard = town.at("default/hazard", *place)
        page.wait_for_selector(f"#class[data-value='{hazard}']")
        shown = [float(text) for text in page.locator("#pl").all_inner_texts()]
        assert shown == ([pytest.approx(town.at("default/pl", *place), abs=0.051)] if hazard <= 4 else [])
        page.click("#card header button")


def test_the_picture_lies_on_the_geotiff_and_a_click_gives_its_value(visit, published):
    """The hills end at 1000 m. Ten metres to either side is a tenth of a cell."""
    page = visit(published.current / "index.html")
    full_colours(page)
    for east_m in (990, 1010):
        drawn = pixels_at(page, *centre_on(page, east_m, 2750))[0, 0]
        assert np.allclose(drawn, colour_of(published, east_m, 2750), atol=3)
    assert published.at("default/hazard", 990, 2750) != published.at("default/hazard", 1010, 2750)
    assert_a_click_gives_the_geotiff(page, published)


def test_every_layer_of_every_scenario_draws(visit, published):
    page, pictures = visit(published.current / "index.html"), set()
    for scenario, expected in (
        ("default", {"settlement_cm", "flow", "change"}),
        ("homes", {"rank", "exceed_15"}),
    ):
        page.select_option("#scenario", scenario)
        layers = page.eval_on_selector_all("#layer option", "options => options.map(o => o.value)")
        assert expected <= set(layers)
        for layer in layers:
            page.select_option("#layer", layer)
            page.wait_for_selector(f"body[data-drawn='{layer}']")
            pictures.add(
                page.eval_on_selector_all(
                    ".overlay canvas", "all => all.map(c => c.toDataURL()).sort().join()"
                )
            )
    assert len(pictures) >= 10
    page.check("#drill")
    assert page.locator(".drill").count() == len(published.features("homes/drill_sites"))


def test_a_boring_shows_its_column_and_leads_to_its_sheet_and_its_name_stays_text(visit, published):
    page = visit(published.current / "index.html")
    page.check("#borings")
    page.mouse.click(*centre_on(page, 2000, 2000, zoom=18))
    assert page.inner_text("#boring") == HOSTILE
    assert page.locator(".leaflet-popup svg path").count() > 8
    assert "This boring is short" in page.inner_text(".leaflet-popup")  # it ends at 8 m
    assert "Water" in page.inner_text("#legend")
    page.wait_for_selector(".leaflet-pan-anim", state="detached")  # the map moves to show the whole popup
    with page.expect_popup() as opened:
        page.click("text=Open the calculation sheet")
    assert HOSTILE in opened.value.inner_text("h1")


def test_a_position_may_be_typed_in_full_width_digits_and_either_order(visit, published):
    page = visit(published.current / "public" / "index.html")
    lon, lat = lon_lat(550, 550)
    search(page, f"{lon:.6f}、{lat:.6f}".translate({ord("0") + i: ord("０") + i for i in range(10)}))
    assert page.get_attribute("#class", "data-value") == "5"
    assert "Nearest borings" not in page.text_content("#card")
    search(page, "35, 139")
    page.wait_for_selector("#go-fault:has-text('lie on this map')")


@pytest.fixture(scope="module")
def split(tmp_path_factory):
    """A town with two earthquakes, whose map keeps its data in many small files."""
    town = Town.build(tmp_path_factory.mktemp("split"), borings=12)
    town.configure(scenario='pga_gal = 100\n[[scenario]]\nname = "strong"\nmethod = "jra2017"\npga_gal = 900')
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("liqmap.publish.web.pieces._MOST_INLINE_BYTES", 0)
        patch.setattr("liqmap.publish.web.cell_pieces._OVERVIEW_CELLS", 600)
        for module in ("drawing", "cell_pieces", "boring_pieces"):
            patch.setattr(f"liqmap.publish.web.{module}.BLOCK_CELLS", 16)
        for products in ("ON_PAPER", "OF_EACH_SCENARIO"):
            patch.setattr(f"liqmap.publish.products.{products}", ())
        town.run()
    return town


def test_a_map_split_into_many_files_still_opens_from_disk(visit, split):
    assert (split.current / "map" / "classes-overview.js").is_file()
    page = visit(split.current / "index.html")
    centre_on(page, 5000, 1500, zoom=9)
    assert_a_click_gives_the_geotiff(page, split)
    assert page.is_hidden("#trouble")

    page.select_option("#layer", "worst")
    page.mouse.click(*centre_on(page, 2450, 1250))
    page.wait_for_selector("#card:visible #class[data-value='4']")
    assert split.at("default/hazard", 2450, 1250) < 4 == split.at("strong/hazard", 2450, 1250)


@pytest.mark.parametrize("fault", ["cut short", "of another release"])
def test_a_wrong_file_gives_a_warning_and_not_the_last_places_card(browser, split, tmp_path, fault):
    folder = shutil.copytree(split.current, tmp_path / "site")
    for path in (folder / "map").glob("numbers-*-7.js"):
        other = (folder / "map" / "numbers-0-1.js").read_text().replace("numbers-0-1", path.stem)
        path.write_text(path.read_text()[:40] if fault == "cut short" else other)
    page = browser.new_page(offline=True)
    page.goto((folder / "index.html").as_uri())
    search(page, "{}, {}".format(*lon_lat(2450, 1250)))
    page.wait_for_selector("#card")
    assert page.is_hidden("#trouble")
    search(page, "{}, {}".format(*lon_lat(12_050, 1550)))
    page.wait_for_selector("#trouble")
    page.wait_for_selector("#card", state="hidden")
    page.close()


def test_on_a_phone_the_zoom_buttons_do_not_cover_a_popup(visit, published):
    page = visit(published.current / "index.html")
    page.set_viewport_size({"width": 375, "height": 667})
    page.wait_for_function("liqmap.state.map.getSize().x === 375")
    search(page, "{}, {}".format(*lon_lat(2450, 1250)))
    page.click("#card td >> xpath=.. >> button >> nth=0")
    page.wait_for_function("""() => {
        const box = (name) => document.querySelector(name)?.getBoundingClientRect();
        const popup = box(".leaflet-popup");
        return popup?.left >= 0 && popup.right <= box(".leaflet-control-zoom").left;
    }""")
    page.click(".leaflet-popup-close-button")


def test_a_value_just_above_a_limit_has_the_colour_and_the_number_of_the_step_above(visit, mapped):
    """The release's rasters are changed, and its page is made again."""
    for name, value in (("pl", 5.02), ("exceed_15", 0.502)):
        with rasterio.open(
            mapped.current / f"default/{name}.tif", "r+", IGNORE_COG_LAYOUT_BREAK="YES"
        ) as raster:
            raster.write(np.where(np.isnan(raster.read(1)), np.nan, value), 1)
    write_web_map(StoredRelease(mapped.current), None, mapped.current)
    page = visit(mapped.current / "index.html", "#layer=exceed_15")
    full_colours(page)
    drawn = pixels_at(page, *centre_on(page, 2450, 1250))[0, 0]
    (expected,) = (entry for entry in legend("exceed_15", "en") if entry.label == "50–75%")
    assert np.allclose(drawn, channels(expected.colour), atol=3)
    page.mouse.click(*centre_on(page, 2450, 1250))
    assert page.inner_text("#pl") == "5.1"
