import csv
import hashlib
import json
import shutil
import subprocess

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from lxml import etree, html
from PIL import Image

from liqmap.publish.legends import channels, legend
from small_town import HOSTILE, lon_lat


def test_the_manifest_holds_the_checksum_of_every_output_and_input(published):
    manifest = published.json("manifest.json")
    paths = {
        path.relative_to(published.current).as_posix(): path
        for path in published.current.rglob("*")
        if path.is_file()
    }
    del paths["manifest.json"]
    assert manifest["outputs"] == {
        name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in paths.items()
    }
    assert manifest["inputs"]["logs/B0.csv"] == hashlib.sha256(published.log("B0").read_bytes()).hexdigest()
    assert manifest["format_version"] == 1 and manifest["model"]["scenarios"]["default"]["surfaces"]["pl"]


def test_class_rasters_have_colours_and_overviews_that_invent_no_class(published):
    path = published.current / "default" / "hazard.tif"
    with rasterio.open(path) as raster, rasterio.open(path, overview_level=0) as overview:
        assert (raster.crs.to_epsg(), raster.nodata, raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"]) == (
            6674,
            255,
            "COG",
        )
        assert set(np.unique(overview.read())) <= set(np.unique(raster.read()))
        for entry in etree.parse(path.with_suffix(".qml")).iter("paletteEntry"):
            assert raster.colormap(1)[int(entry.get("value"))][:3] == channels(entry.get("color"))


def test_gdal_itself_finds_the_rasters_cloud_optimised(published):
    if not shutil.which("gdalinfo"):
        pytest.skip("needs GDAL's tools: install gdal-bin")
    for path in [published.current / "screening.tif", *(published.current / "homes").glob("*.tif")]:
        report = subprocess.run(["gdalinfo", "-json", path], capture_output=True, check=True)
        assert (
            json.loads(report.stdout)["metadata"]["IMAGE_STRUCTURE"]["LAYOUT"] == "COG" and not report.stderr
        )


def test_polygons_and_area_tables_agree_with_the_raster(published):
    polygons = gpd.read_file(published.current / "default" / "hazard.geojson")
    assert polygons.is_valid.all() and polygons.exterior.is_ccw.all()
    drawn_km2 = polygons.to_crs(6674).area.groupby(polygons["class"]).sum() / 1e6
    areas = pd.read_csv(published.current / "areas.csv").query("scenario == 'default'")
    by_district = areas.dropna(subset="district").groupby("class")["area_km2"].sum()
    for code, area_km2 in drawn_km2.items():
        assert area_km2 == pytest.approx((published.raster("default/hazard") == code).sum() / 100, rel=1e-3)
        assert area_km2 == pytest.approx(by_district[code], rel=1e-3)


def test_the_geopackage_holds_the_same_layers(published):
    path = published.current / "layers.gpkg"
    for name in (
        "screening",
        "default/hazard",
        "default/borings",
        "default/mesh",
        "homes/drill_sites",
        "default/flow",
    ):
        assert (
            pyogrio.read_info(path, name.replace("/", "_"))["features"] == len(published.features(name)) > 0
        )


def test_mesh_codes_name_their_squares(published):
    mesh = gpd.read_file(published.current / "default" / "mesh.geojson")
    digits = np.array([[int(c[:2]), int(c[2:4]), *map(int, c[4:])] for c in mesh["mesh_code"]]).T
    half, quarter = digits[6] - 1, digits[7] - 1
    # JIS X 0410: 40′ × 1°, then eighths, tenths, halves and halves again.
    south = (digits[0] + digits[2] / 8 + (digits[4] + half // 2 / 2 + quarter // 2 / 4) / 80) / 1.5
    west = 100 + digits[1] + digits[3] / 8 + (digits[5] + half % 2 / 2 + quarter % 2 / 4) / 80
    assert np.allclose(mesh.bounds[["minx", "miny"]], np.column_stack([west, south]), rtol=0, atol=1e-6)
    far, near = (
        mesh[mesh.contains(shapely.Point(lon_lat(east_m, 1500)))].iloc[0] for east_m in (12_000, 2500)
    )
    assert far["class"] == 6 and np.isnan(far["pl"])
    assert near["pl"] == pytest.approx(published.at("default/pl", 2500, 1500), rel=0.25)


def test_changes_name_the_log_and_its_cells(published):
    changes = published.features("changes")
    assert changes.query("change != 'class'")[["change", "id"]].to_numpy().tolist() == [["added", "newcomer"]]
    cells = changes.query("scenario == 'default'")
    earlier = published.folder / "output" / "releases" / published.json("manifest.json")["previous"]
    with rasterio.open(earlier / "default" / "hazard.tif") as before:
        assert cells["area_km2"].sum() == pytest.approx(
            (before.read(1) != published.raster("default/hazard")).sum() / 100
        )
    assert all(borings == ["newcomer"] for borings in cells["borings"])
    assert "newcomer" in (published.current / "changes.html").read_text(encoding="utf-8")


def test_the_public_edition_holds_nothing_of_any_boring(published):
    secrets = ["newcomer", "valley.csv"]
    paths = [path for path in (published.current / "public").rglob("*") if path.is_file()]
    assert {path.name.partition(".")[0] for path in paths} == {
        *("index", "learn", "learn-easy", "learn-ja", "leaflet", "screening", "tendency", "areas"),
        *("hazard", "rank", "ranks", "mesh", "map", "atlas"),
    }
    page = html.parse(published.current / "public" / "index.html")
    settings = json.loads(page.getroot().get_element_by_id("settings").text)
    assert not any(key.startswith(("borings", "logs")) for key in settings["pieces"])
    assert not any(name.partition("/")[2].startswith(("pl", "exceed")) for name in settings["rasters"])
    assert not settings["changedLogs"] and not any(
        scenario["drillSites"] for scenario in settings["scenarios"]
    )
    assert not any(secret.encode() in path.read_bytes() for path in paths for secret in secrets)


def test_the_public_range_is_the_widest_of_its_square_kilometre(published):
    own, public = (
        published.features(name).dropna(subset="pl") for name in ("default/mesh", "public/default/mesh")
    )
    assert list(own) == list(public) and own["pl"].equals(public["pl"])
    assert (public["pl_p05"] <= own["pl_p05"]).all() and (public["pl_p95"] >= own["pl_p95"]).all()
    by_km = public.groupby(public["mesh_code"].str[:8])[["pl_p05", "pl_p95", "exceed_5", "exceed_15"]]
    assert (by_km.nunique() == 1).all(axis=None)


def test_the_report_opens_with_its_conclusions(published):
    page = html.fromstring((published.current / "report.html").read_text(encoding="utf-8"))
    very_high_km2 = (published.raster("default/hazard") == 4).sum() / 100
    assert page.xpath("//h2/text()")[0] == "Conclusions" and "default" not in page.xpath("string(//h3)")
    assert f"very high on {very_high_km2:.1f} km²" in page.xpath("string(//li)")
    validation = published.json("default/validation.json")
    assert validation["off_low_landform"]["borings"] < validation["borings"]
    assert f"of {validation['off_low_landform']['borings']} lowland borings" in page.xpath("string(//ul)")


def test_the_web_map_bears_the_towns_name_and_the_credits(published):
    page = html.fromstring((published.current / "public" / "index.html").read_text(encoding="utf-8"))
    credits = published.json("manifest.json")["credits"]
    assert page.xpath("string(//h1)") == "Test town Liquefaction hazard map"
    assert credits and set(credits) <= {line.strip() for line in page.xpath("//aside//li/text()")}


def test_hostile_text_stays_text_in_pages_and_tables(published):
    sheet = published.features("default/borings").set_index("id").loc[HOSTILE, "sheet"]
    for name in ("report.html", f"default/{sheet}"):
        page = html.fromstring((published.current / name).read_text(encoding="utf-8"))
        assert HOSTILE in page.text_content() and not page.xpath("//script | //*[@onerror]")
    for name in ("findings.csv", "areas.csv", "comparison.csv"):
        with (published.current / name).open(encoding="utf-8-sig", newline="") as stream:
            cells = {cell for row in csv.reader(stream) for cell in row}
        assert f"'{HOSTILE}" in cells and not any(cell.startswith("=") for cell in cells)


def test_the_print_map_is_a3(published):
    with Image.open(published.current / "default" / "map.png") as picture:
        assert np.array(picture.size) / picture.info["dpi"] * 25.4 == pytest.approx([420, 297], abs=0.5)
    assert b"/MediaBox [ 0 0 1190.55" in (published.current / "default" / "map.pdf").read_bytes()


def test_hazard_darkens_in_greyscale_and_unknown_is_hatched():
    entries = {entry.value: entry for entry in legend("hazard", "en")}
    greys = [np.dot(channels(entries[code].colour), [0.299, 0.587, 0.114]) for code in (5, 1, 2, 3, 4)]
    assert (np.diff(greys) < -15).all()
    assert [code for code, entry in entries.items() if entry.hatched] == [6]
