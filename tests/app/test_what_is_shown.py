"""What the screens say of a project, and what they hand out."""

import io
import re
import zipfile

from PIL import Image

from liqmap.publish.legends import channels, legend
from small_town import Town, lon_lat
from tile_server import tile_box


def step(officer):
    return re.search(r'data-step="(\w+)"', officer.get("").text)[1]


def test_logs_with_a_warning_are_listed_to_be_checked_until_they_are_decided(tmp_path, visitor):
    town = Town.build(tmp_path / "town", borings=3)
    town.add("unread", 2000, 2000, water_m=None)
    officer = visitor(town.folder)
    assert re.findall(r'log\?id=(\w+)">\1<', officer.get("logs").text) == ["unread"]
    officer.post("log?id=unread", decision="keep", reason="the report has none")
    assert "log?id=" not in officer.get("logs").text
    assert "the report has none" in officer.get("logs", show="decided").text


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


def test_a_tile_has_each_cells_colour_and_none_outside_the_map(published, visitor):
    officer, zoom = visitor(published.folder), 13
    colours = {entry.value: tuple(channels(entry.colour)) for entry in legend("hazard", "en")}

    def colour_at(east_m, north_m):
        lon, lat = lon_lat(east_m, north_m)
        column = int((lon + 180) / 360 * 2**zoom)
        row = next(row for row in range(3200, 3230) if tile_box(zoom, column, row).bounds[1] < lat)
        west, south, east, north = tile_box(zoom, column, row).bounds
        tile = Image.open(
            io.BytesIO(officer.get(f"tiles/{published.current_id}/default/{zoom}/{column}/{row}").data)
        )
        return tile.getpixel(
            (tile.width * (lon - west) // (east - west), tile.height * (north - lat) // (north - south))
        )

    for at in ((550, 750), (1550, 750), (5250, 2650)):
        assert colour_at(*at) == colours[published.at("default/hazard", *at)]
    assert colour_at(2000, 4500) == colour_at(14_300, 1000)  # as the lake
    assert colour_at(2000, 4500) not in colours.values()
