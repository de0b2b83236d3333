"""The PDFs, as PDFium reads and draws them."""

import re

import numpy as np
import pypdfium2
import pytest
from PIL import Image
from pypdf import PdfReader

from liqmap.publish.legends import channels, drawn_legend, under_hatching
from liqmap.publish.paper import atlas
from map_page import colour_of
from small_town import HOSTILE, Town

A3_POINTS = (1190.55, 841.89)
PIXELS_A_MM = 4


def texts(path):
    return ["".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(path)]


def picture(path, page):
    return np.asarray(
        pypdfium2.PdfDocument(path)[page].render(PIXELS_A_MM * 25.4 / 72).to_pil().convert("RGB")
    )


def at(sheet, east_m, north_m, reach=0):
    """The first sheet's middle, 170 and 148.5 mm in, is 2250 m east and 1900 m south of the map's corner."""
    x, y = 170 + (east_m - 2250) / 15, 148.5 + (3000 - north_m - 1900) / 15
    row, column = round(y * PIXELS_A_MM), round(x * PIXELS_A_MM)
    return sheet[row - reach : row + reach + 1, column - reach : column + reach + 1].reshape(-1, 3)


def test_the_leaflet_is_two_sides_of_a3_with_the_guides_three_parts(published):
    path = published.current / "leaflet.pdf"
    assert [page.get_size() for page in pypdfium2.PdfDocument(path)] == [
        pytest.approx(A3_POINTS, abs=0.01)
    ] * 2
    front, back = texts(path)
    for words in (
        "Testtown",
        "Veryhigh",
        "Tendencytoliquefy",
        "Housing-lotmap",
        "shindoabout5upper",
        "OpenStreetMap",
        "中央駅",
    ):
        assert words in front
    for words in (
        "Whygroundliquefies",
        "dailylife",
        "Readingthemaps",
        "lotsurveyed",
        "Lessening",
        "Insurance",
        "Disasteroffice",
    ):
        assert words in back


def test_an_atlas_has_a_sheet_wherever_people_live_and_an_index_that_leads_to_it(published):
    path = published.current / "default" / "atlas.pdf"
    _, *sheets, towns = texts(path)
    assert len(sheets) == 3 and all("1:15,000" in sheet and "Notassessed" in sheet for sheet in sheets)
    assert "大手三丁目2" in towns and "北4" in towns
    assert all(f"Sheet{page}" in sheet for page, sheet in enumerate(sheets, start=2))
    for name in ("大手三丁目", "大手小学校", "中央駅", "".join(HOSTILE.split())):
        assert name in sheets[0]
    assert "福祉の家" not in sheets[0]
    reader = PdfReader(path)
    index, of_towns = (
        [reader.get_page_number(link.get_object()["/Dest"][0].get_object()) + 1 for link in page["/Annots"]]
        for page in (reader.pages[0], reader.pages[-1])
    )
    assert index == [2, 3, 4] and of_towns == [int(number) for number in re.findall("[0-9]", towns)]


def test_a_sheet_shows_the_geotiff_in_pale_colours_and_the_streets_where_they_lie(published):
    def pale(colour):
        return 0.6 * np.array(colour) + 0.4 * 255

    sheet = picture(published.current / "default" / "atlas.pdf", 1)
    for place in ((985, 2750), (1015, 2750), (3150, 250), (4250, 2750)):
        assert np.allclose(at(sheet, *place), pale(colour_of(published, *place)), atol=3)
    key = sheet[:, 330 * PIXELS_A_MM :]
    assert np.isclose(key, pale(colour_of(published, 3150, 250)), atol=3).all(axis=2).sum() > 200
    assert (at(sheet, 1400, 1800) == 255).all()
    lots = picture(published.current / "homes" / "atlas.pdf", 1)
    rank = drawn_legend("rank", "en")[int(published.at("homes/rank", 3150, 250))]
    assert np.allclose(at(lots, 3150, 250), pale(channels(rank.colour)), atol=3)


def test_the_tendency_shows_under_hatching_where_pl_is_not_assessed(published):
    assert published.at("default/hazard", 9000 + 2250, 600) == 6
    patch = at(picture(published.current / "default" / "atlas.pdf", 3), 2250, 600, reach=10)
    assert np.allclose(np.median(patch, axis=0), channels(under_hatching("en")[2].colour), atol=3)
    assert patch.sum(axis=1).min() < np.median(patch.sum(axis=1)) - 60


def test_only_the_sheets_that_change_are_drawn_again(tmp_path, monkeypatch):
    town = Town.build(tmp_path / "town")
    town.configure(sources=town.write_places())
    town.run()
    drawn, draw = [], atlas._Atlas.draw_sheet
    monkeypatch.setattr(atlas._Atlas, "draw_sheet", lambda *given: (drawn.append(given[1]), draw(*given)))
    town.add("far", 12_000, 1500, n_value=2)
    town.run()
    assert [square.column for square in drawn] == [2]
    again, whole = (one.current / "default" / "atlas.pdf" for one in (town, town.rebuilt(tmp_path / "whole")))
    assert all(np.array_equal(picture(again, page), picture(whole, page)) for page in (1, 2, 3, 4))
    town.configure(sources=town.write_places(), tables="[publish]\ncontact = ['Room 101']")
    town.run()
    assert all("Room101" in sheet for sheet in texts(town.current / "default" / "atlas.pdf")[1:-1])


def test_rare_characters_print_and_no_credit_is_lost(tmp_path):
    town = Town.build(tmp_path / "town", borings=0)
    credits = [f"Survey{number}end " * 8 for number in range(90)]
    town.configure(tables=f"[publish]\nmost_atlas_sheets = 1\ncredits = {credits}")
    path, titles = town.folder / "liqmap.toml", []
    for name in ("𠮷", "𩸽"):
        path.write_text(f'name = "{name}"\n' + path.read_text("utf-8").partition("\n")[2], "utf-8")
        town.run()
        with Image.open(town.current / "default" / "map.png") as png:
            titles.append(np.asarray(png)[60:110, 1770:1830])
    assert titles[0].min() < 80 and not np.array_equal(*titles)  # a box would be the same for both
    assert "Survey89end" in "".join(texts(town.current / "default" / "map.pdf"))
    assert not (town.current / "default" / "atlas.pdf").exists()


def test_the_scale_bar_is_as_long_as_it_says(published):
    path = published.current / "default" / "atlas.pdf"
    assert "400m" in texts(path)[1]
    through_the_bar = picture(path, 1)[
        round((297 - 20.75) * PIXELS_A_MM), 17 * PIXELS_A_MM : 47 * PIXELS_A_MM
    ]
    inked = np.flatnonzero(through_the_bar.sum(axis=1) < 600)
    assert np.ptp(inked) / PIXELS_A_MM == pytest.approx(400 / 15, abs=0.5)
