"""`liqmap download`, against a server of the test's own."""

import threading
from collections import Counter

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely

from liqmap.api import downloading
from liqmap.api.downloading import download
from liqmap.base.grid import transformer
from liqmap.inputs.project.editing import read_keys, set_keys
from liqmap.runner.download.tiles import TileSet
from small_town import Town, box, lon_lat, write_features
from tile_server import serving, tile_at, tile_box

NATURAL = "classification1/14"
MARGIN_M = downloading._MARGIN_M


@pytest.fixture(autouse=True)
def server(monkeypatch):
    monkeypatch.setattr("liqmap.runner.download.fetching.RETRY_WAITS_S", (0, 0, 0))
    with serving(monkeypatch) as running:
        yield running


@pytest.fixture
def town(tmp_path, without_paper):
    return Town.build(tmp_path / "town", borings=6)


@pytest.fixture
def folder(town, monkeypatch):
    monkeypatch.setattr("liqmap.api.downloading._MARGIN_M", 300)  # a fifth as many tiles
    write_features(town.folder / "boundary.geojson", [({"name": "町"}, box(1800, 900, 2800, 1700))])
    (town.folder / "landform.geojson").unlink()
    town.configure(sources='boundary = "boundary.geojson"')
    path = town.folder / "liqmap.toml"
    path.write_text(path.read_text("utf-8").replace('landform = "landform.geojson"\n', ""), "utf-8")
    return town.folder


def test_the_tiles_of_an_area_are_those_that_it_touches():
    def in_metres(shape):
        return gpd.GeoSeries([shape], crs=6668).to_crs(3857)[0]

    islands = shapely.union(*(tile_box(16, column, 25798).buffer(-1e-5) for column in (58242, 58250)))
    assert TileSet("any", 16, "png").covering(in_metres(islands)) == [(58242, 25798), (58250, 25798)]


def test_a_project_with_only_logs_and_a_boundary_is_mapped_after_a_download(
    town, folder, cli, server, monkeypatch
):
    monkeypatch.setattr("liqmap.api.downloading._MARGIN_M", MARGIN_M)
    (folder / "liqmap.toml").unlink()
    sources = ("--borings", folder / "logs", "--boundary", folder / "boundary.geojson")
    assert "liqmap download" in cli("init", folder, *sources, "--lang", "en").out
    ran = cli("download", folder)
    assert ran.code == 0 and "Railways: GSI has no tile" in ran.err
    assert "# A liqmap project" in (folder / "liqmap.toml").read_text("utf-8")
    assert set(Counter(server.asked).values()) == {1}
    roads = gpd.read_file(folder / "gsi" / "basemap.gpkg", layer="roads")
    assert set(roads["rdCtg"]) == {"国道"}
    assert roads.to_crs(6674).length.sum() == pytest.approx(np.hypot(1600, 100), abs=0.1)
    town.run()
    assert any("processed from" in credit for credit in town.json("manifest.json")["credits"])
    assert town.at("landform", 2250, 1250) != town.at("landform", 2650, 1250)

    before, _ = (folder / "liqmap.toml").read_bytes(), server.asked.clear()
    cli("download", folder)
    assert all("railcl" in path or "rvrcl" in path for path in server.asked)
    cli("download", folder, "--refresh")
    assert any(NATURAL in path for path in server.asked)
    assert (folder / "liqmap.toml").read_bytes() == before and town.run().status == "unchanged"


def test_where_the_detailed_landform_ends_the_coarse_one_says_what_is_known(town, folder, server):
    server.fault = lambda path: "/14/" in path and "landform" in path and (404, {}, b"")
    assert download(folder).tiles["coarse"].saved
    town.run()
    names = [unit["name_en"] for unit in town.json("manifest.json")["landforms"]]
    assert names[town.at("landform", 2250, 1250)] == "Lowland (nothing more is known)"
    assert "landform_only_lowland" in (folder / "output/current/findings.csv").read_text("utf-8")


def test_each_height_comes_from_the_best_model_that_has_one(folder, server):
    path = download(folder).files["elevation"]
    assert read_keys(folder)["sources"]["elevation"] == "gsi/elevation.tif"
    column, row = next(path for path in server.asked if "dem5a" in path)[:-4].split("/")[-2:]
    west, south, east, north = tile_box(14, int(column), int(row)).bounds
    lons = np.interp([0.01, 0.49, 0.51, 0.99], [0, 1], [west, east])
    points = zip(*transformer(6668, 3857).transform(lons, [north - 1e-5, south + 1e-5] * 2), strict=True)
    with rasterio.open(path) as raster:
        assert np.ravel(list(raster.sample(points))) == pytest.approx([10.23, 10.23, -0.01, -0.01])
    server.fault = lambda path: "dem_png" in path and (404, {}, b"")
    with rasterio.open(download(folder, refresh=True).files["elevation"]) as raster:
        assert np.unique(raster.read(1, masked=True).compressed()) == pytest.approx(
            [10.23]
        )  # a gap is not 0 m


@pytest.mark.parametrize(
    "answer",
    [(503, {}, b""), (403, {}, b""), (200, {}, b"<html>blocked</html>"), (200, {"Content-Length": 99}, b"{")],
)
def test_a_tile_that_failed_leaves_no_layer_with_a_gap_and_is_asked_for_again(folder, cli, server, answer):
    write_features(folder / "boundary.geojson", [({}, box(1990, 1190, 2010, 1210))])
    point = shapely.Point(transformer(6668, 3857).transform(*lon_lat(2000, 1200)))
    (tile,) = TileSet("any", 14, "geojson").covering(point)
    bad = f"/xyz/experimental_landformclassification1/14/{tile.column}/{tile.row}.geojson"
    server.fault = lambda path: path == bad and answer
    ran = cli("download", folder)
    assert ran.code == 1 and "1 of" in ran.err and bad in ran.err and server.asked.count(bad) == 4
    assert "landform" not in read_keys(folder)["sources"]
    assert [path.name for path in (folder / "gsi").glob("*.gpkg")] == ["basemap.gpkg"]
    server.fault, server.asked = lambda path: None, []
    assert cli("download", folder).code == 0
    assert [path for path in server.asked if NATURAL in path] == [bad]


def test_a_passing_fault_is_overcome_with_four_requests_at_once_at_most(folder, server):
    places, too_many = threading.Semaphore(4), []

    def busy_at_first(path):
        if places.acquire(blocking=False):
            threading.Event().wait(0.002)
            places.release()
        else:
            too_many.append(path)
        return server.asked.count(path) == 1 and (429, {"Retry-After": 0}, b"")

    server.fault = busy_at_first
    assert download(folder).files.keys() == {"landform", "elevation", "basemap"} and not too_many


def test_a_server_that_is_down_is_soon_left_alone(folder, cli, server):
    server.fault = lambda path: (500, {}, b"")
    ran = cli("download", folder)
    assert ran.code == 1 and "HTTP 500" in ran.err and all(NATURAL in path for path in server.asked)


def test_a_network_that_finds_nothing_is_not_remembered(folder, cli, server):
    server.fault = lambda path: (404, {}, b"")
    assert "no tile at all" in cli("download", folder).err
    server.fault = lambda path: None
    assert download(folder).tiles["natural"].saved == sum(
        NATURAL in path and tile_at(path) is not None for path in set(server.asked)
    )


def test_a_download_that_is_stopped_goes_on(folder, server):
    def stop(layer, done, total):
        if layer == "roads" and done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        download(folder, progress=stop)
    told = []
    download(folder, progress=lambda *news: told.append(news))
    assert next(done for layer, done, _ in told if layer == "roads") == 10


def test_the_projects_own_landform_and_credits_stay(folder):
    own = {"path": "survey.shp", "mapping": {"埋立": "fill"}}
    set_keys(folder, {"sources.landform": [own], "publish.credits": "見本町"})
    download(folder)
    keys = read_keys(folder)
    assert keys["sources"]["landform"] == [own, "gsi/landform.gpkg"]
    assert keys["publish"]["credits"][0] == "見本町" and "landform" in keys["publish"]["credits"][1]


def test_nothing_is_asked_without_a_boundary_or_for_half_the_country(folder, cli, server):
    write_features(folder / "boundary.geojson", [({}, box(0, 0, 200_000, 100_000))])
    assert "one municipality" in cli("download", folder).err
    set_keys(folder, {"sources.boundary": None})
    ran = cli("download", folder)
    assert ran.code == 2 and "names no boundary" in ran.err and not server.asked
