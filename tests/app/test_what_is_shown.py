"""What the screens say of a project, and what they hand out."""

import io
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

import liqmap
from liqmap.publish.legends import channels, legend, under_hatching
from officer import CHROMIUM, Officer, running_app
from small_town import Town, lon_lat


def step(officer):
    return re.search(r'data-step="(\w+)"', officer.get("").text)[1]


def test_logs_with_a_warning_are_listed_to_be_checked_until_they_are_decided(tmp_path, visitor):
    town = Town.build(tmp_path / "town", borings=0)
    town.add("sound", 2500, 1000, n_value=5)
    town.add("unread", 2000, 2000, water_m=None)
    officer = visitor(town.folder)
    assert re.findall(r'log\?id=(\w+)">\1<', officer.get("logs").text) == ["unread"]
    officer.post("log?id=unread", decision="keep", reason="the report has none")
    assert "log?id=" not in officer.get("logs").text
    assert "the report has none" in officer.get("logs", show="decided").text


def test_a_shelter_in_doubt_is_listed_beside_those_that_are_offered(tmp_path, visitor):
    town = Town.build(tmp_path / "town", borings=0)
    rows = [f"{name},{','.join(map(str, lon_lat(2000, 1000)))}" for name in ("甲小学校", "乙老人ホーム")]
    (town.folder / "list.csv").write_text("\n".join(["名称,経度,緯度", *rows, ""]), encoding="utf-8")
    town.configure(sources='shelters = "list.csv"\n')
    unfolded = visitor(town.folder).get("data/shelters/check").text.partition("<details")[0]
    assert unfolded.count('<li class="lacking">') == 2 and "乙老人ホーム" in unfolded


def test_only_the_sealed_public_files_go_out_and_home_tells_when_the_map_is_behind(
    tmp_path, visitor, without_paper
):
    town = Town.build(tmp_path / "town", borings=3, tables="[publish]\npublic_edition = true")
    town.run()
    officer = visitor(town.folder)
    assert step(officer) == "done"
    (town.current / "public" / "dropped in.txt").write_text("internal")
    with officer.get("publish/zip") as response, zipfile.ZipFile(io.BytesIO(response.data)) as archive:
        assert "index.html" in archive.namelist() and "dropped in.txt" not in archive.namelist()
    (town.current / "public" / "areas.csv").write_text("edited")
    refused = officer.get("publish/zip")
    assert refused.status_code == 409 and "areas.csv" in refused.text
    assert "It has no base map" in officer.get("publish").text
    town.add("new", 2000, 2000)
    assert step(officer) == "update"
    (town.folder / "logs").rename(tmp_path / "unplugged")
    assert step(officer) == "mend" and str(town.folder / "logs") in officer.get("").text


def test_a_small_map_has_each_cells_colour_and_none_outside_the_map(published, home, tmp_path):
    if not CHROMIUM:
        pytest.skip("needs Chromium on the PATH")
    colours = {entry.value: channels(entry.colour) for entry in legend("hazard", "en")}
    with (
        running_app(published.copied(tmp_path / "town").folder) as (_, address),
        sync_playwright() as playwright,
    ):
        page = (officer := Officer(playwright)).page
        page.goto(address)
        page.goto(f"{page.url}releases/{published.current_id}")
        page.locator("[data-map][data-drawn]").nth(2).wait_for()
        page.add_style_tag(content=".base, .leaflet-labels-pane, .leaflet-overlay-pane { display: none }")
        frame = page.locator("[data-map]").nth(1)
        picture = np.asarray(Image.open(io.BytesIO(frame.screenshot())).convert("RGB"))
    shown = {code for code, colour in colours.items() if (picture == colour).all(axis=2).sum() > 20}
    cells = np.bincount(published.raster("default/hazard").ravel())
    assert shown >= {code for code in (3, 4, 5) if cells[code] > 100} and len(shown) >= 3
    # The hills lie west of the worst ground, and the town is too flat to reach the top of the frame.
    hills, worst = (np.nonzero((picture == colours[code]).all(axis=2))[1] for code in (5, 4))
    assert np.median(hills) < np.median(worst) and (picture[20, 100:-20] == 255).all()
    assert not officer.faults


def test_the_key_of_a_small_map_has_the_tendency_that_shows_under_hatching(published, tmp_path, visitor):
    officer = visitor(published.copied(tmp_path / "town").folder)
    for screen in ("", "logs", f"releases/{published.current_id}"):
        shown = officer.get(screen).text
        assert all(f'hatched" style="background-color: {e.colour}' in shown for e in under_hatching("en"))


def test_a_release_of_the_first_version_has_a_small_map_too(tmp_path, visitor):
    folder = shutil.copytree(Path(__file__).parents[1] / "compatibility" / "format1", tmp_path / "project")
    officer, maps = visitor(folder), f"maps/{liqmap.open_release(folder).id}/default"
    settings = officer.get(f"{maps}/settings").json
    assert settings["pieces"] and all(officer.get(f"{maps}/{key}").json for key in settings["pieces"])
