"""Every input has a limit, and one past it is refused by name before it is read."""

import io
import re
import struct
import zlib
from pathlib import Path

import pytest
import rasterio
import shapely
import xlwt
from PIL import Image

from cone_files import readings
from liqmap.base.catalog import Catalog
from liqmap.base.errors import LiqmapError
from liqmap.base.findings import unreported
from liqmap.base.grid import Grid
from liqmap.inputs.accelerograms import read_record
from liqmap.inputs.files import limits
from liqmap.inputs.layers import vectors
from liqmap.inputs.layers.areas import read_boundary
from liqmap.inputs.layers.drill_weights import read_drill_weights
from liqmap.inputs.layers.elevation import read_elevation_m
from liqmap.inputs.layers.fields import read_avs30_m_s, read_shaking_cells, read_water_table_m
from liqmap.inputs.layers.landform import LandformSource, read_landform
from liqmap.inputs.layers.observed import read_observed
from liqmap.inputs.own_pages import read_own_pages
from liqmap.inputs.places.addresses import read_addresses
from liqmap.inputs.places.assets import read_buildings, read_pipes, read_population
from liqmap.inputs.places.basemap import read_basemap
from liqmap.inputs.places.shelters import read_shelters
from log_files import TABLE, codes, read_files, write_files, zipped
from map_layers import ZONE_VI, square, write_layer

GRID = Grid.covering((0, 0, 200, 100), ZONE_VI, 100)
WITHIN = GRID.bounds_in_degrees
READERS = {
    "landform": lambda path: read_landform(LandformSource(path), Catalog(), WITHIN),
    "boundary": read_boundary,
    "basemap": lambda path: read_basemap(path, WITHIN, Catalog(), unreported),
    "addresses": lambda path: read_addresses(path, WITHIN, unreported),
    "shelters": lambda path: read_shelters(path, WITHIN, unreported),
    "population": lambda path: read_population([path], None, unreported),
    "buildings": lambda path: read_buildings(path, None, unreported),
    "pipes": lambda path: read_pipes(path, None, unreported),
    "observed": lambda path: read_observed(path, None, unreported),
    "drill weights": lambda path: read_drill_weights(path, GRID, None),
    "shaking": lambda path: read_shaking_cells(path, GRID, "pga_gal", None),
    "avs30": lambda path: read_avs30_m_s(path, GRID, (100, 1500)),
}
MESH = "# CODE, JCODE, AVS\n" + "5436000011,15,180\n" * 400


def refusal(read, path, named=None):
    with pytest.raises(LiqmapError) as raised:
        read(path)
    assert all((named or path.name) in raised.value.message(language) for language in ("en", "ja"))
    return raised.value.details["cause"].code if raised.value.code == "bad_file" else raised.value.code


def sparse_file(path, size, start=b""):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return path


@pytest.fixture
def nothing_is_read(monkeypatch):
    monkeypatch.setattr(vectors, "read_frames", lambda *_: pytest.fail("read before it was refused"))


@pytest.mark.parametrize("reader", READERS)
def test_features_are_counted_over_all_files_before_any_is_read(
    tmp_path, monkeypatch, nothing_is_read, reader
):
    for name in ("a.gpkg", "b.shp"):
        write_layer(tmp_path / name, name=["甲", "乙"])
    monkeypatch.setattr(limits, "LANDFORM_FEATURES" if reader == "landform" else "LAYER_FEATURES", 3)
    assert refusal(READERS[reader], tmp_path) == "too_many_features"


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.fgb", "a.geojson", "a.kml", "a.csv"])
def test_each_format_is_counted(tmp_path, monkeypatch, name):
    if name == "a.csv":
        write_files(tmp_path, {name: "WKT\n" + "\n".join([f'"{shapely.box(136, 36, 136.1, 36.1)}"'] * 3)})
    else:
        write_layer(tmp_path / name, [square(n) for n in range(3)], crs=4326)
    monkeypatch.setattr(limits, "LAYER_FEATURES", 3)
    assert len(read_boundary(tmp_path / name)) == 3
    monkeypatch.setattr(limits, "LAYER_FEATURES", 2)
    assert refusal(read_boundary, tmp_path / name) == "too_many_features"


@pytest.mark.parametrize(
    ("reader", "name", "limit", "code"),
    [
        ("basemap", "roads.gml", "TEXT_LAYER_BYTES", "layer_too_large"),
        ("shelters", "list.xlsx", "TABLE_BYTES", "file_too_large"),
        ("addresses", "list.xls", "TABLE_BYTES", "file_too_large"),
        ("population", "mesh.xlsx", "TABLE_BYTES", "file_too_large"),
        ("avs30", "mesh.csv", "MESH_BYTES", "file_too_large"),
    ],
)
def test_a_file_is_refused_by_its_size(tmp_path, monkeypatch, reader, name, limit, code):
    monkeypatch.setattr(limits, limit, 1000)
    assert refusal(READERS[reader], sparse_file(tmp_path / name, len(MESH), MESH.encode())) == code


def test_a_mesh_file_is_limited_by_what_is_read_of_it(tmp_path, monkeypatch):
    path = write_files(tmp_path, {"mesh.csv": MESH}) / "mesh.csv"
    monkeypatch.setattr(limits, "UNBOUNDED_MESH_BYTES", 1000)
    assert refusal(lambda path: read_landform(LandformSource(path), Catalog()), path) == "mesh_needs_boundary"
    monkeypatch.setattr(limits, "TABLE_BYTES", 6000)
    assert refusal(READERS["landform"], path) == "mesh_too_large"
    # Far rows do not count, whichever column holds the code.
    path.write_text("JCODE,CODE\n" + "1,5339000011\n" * 2000 + "15,5436000011\n1,5339000012\n")
    assert READERS["landform"](path)["label"].tolist() == ["15"]


def test_a_folder_or_zip_that_holds_too_much_is_refused(tmp_path, monkeypatch, nothing_is_read):
    write_files(tmp_path, {"a.zip": zipped({"a.geojson": "{}" * 40, "b.geojson": "{}" * 40}), "b.txt": ""})
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", 100)
    assert refusal(read_boundary, tmp_path / "a.zip", named="a.zip ") == "zip_too_large"  # and not a member
    monkeypatch.setattr(limits, "LAYER_FILES", 1)
    assert refusal(read_boundary, tmp_path) == "too_many_files"


@pytest.mark.parametrize(
    "read",
    [READERS["shaking"], READERS["avs30"], READERS["drill weights"]]
    + [lambda path, read=read: read(path, GRID) for read in (read_elevation_m, read_water_table_m)],
)
def test_a_raster_is_refused_by_its_header(tmp_path, read):
    profile = {"crs": "EPSG:6674", "transform": GRID.transform, "dtype": "float32", "sparse_ok": True}
    with rasterio.open(tmp_path / "nation.tif", "w", "GTiff", 50_000, 50_000, 1, **profile):
        pass
    assert refusal(read, tmp_path / "nation.tif") == "raster_too_large"


def test_a_tile_a_record_and_a_reference_table_are_refused_by_their_size(tmp_path):
    sparse_file(tmp_path / "tiles" / "0" / "0" / "0.png", limits.TILE_BYTES + 1)
    assert refusal(lambda path: read_elevation_m(path, GRID), tmp_path / "tiles") == "file_too_large"
    assert refusal(read_record, sparse_file(tmp_path / "a.at2", limits.RECORD_BYTES + 1)) == "file_too_large"
    for name in ("soil-curves.csv", "damage-mains-rate.csv"):
        folder = sparse_file(tmp_path / name[:4] / name, 2 * limits.MEGABYTE + 1).parent
        assert refusal(Catalog.with_replacements, folder, named=name) == "table_too_large"


def png_that_states(width, height):
    Image.new("L", (1, 1)).save(saved := io.BytesIO(), "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + saved.getvalue()[24:29]
    return saved.getvalue()[:12] + header + struct.pack(">I", zlib.crc32(header)) + saved.getvalue()[33:]


def test_a_towns_own_pages(tmp_path, monkeypatch):
    def read(folder):
        return read_own_pages(folder, ["built-in"])

    longest = "𠮷" * limits.PAGE_CHARACTERS
    assert read(write_files(tmp_path, {"a.txt": longest.encode("utf-8-sig")}))["a"].text == longest
    assert refusal(read, write_files(tmp_path, {"a.txt": longest + "𠮷"}), "a.txt") == "learning_too_long"
    write_files(tmp_path, {"a.txt": "text", "a.png": png_that_states(9000, 9000)})
    monkeypatch.setattr("PIL.ImageOps.exif_transpose", lambda _: pytest.fail("decoded before it was refused"))
    assert refusal(read, tmp_path, "a.png") == "learning_picture"
    sparse_file(tmp_path / "a.png", limits.PICTURE_BYTES + 1, png_that_states(1, 1))
    assert refusal(read, tmp_path, "a.png") == "learning_picture"
    monkeypatch.setattr(limits, "PAGE_FILES", 1)
    assert refusal(read, tmp_path) == "too_many_files"


def test_a_sounding_with_too_many_readings_is_set_aside(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ROWS_A_LOG", 399)
    assert codes(read_files(tmp_path, {"a.csv": readings().to_csv(index=False)})) == ["log_too_long"]


def test_empty_rows_and_far_cells_do_not_count(tmp_path, monkeypatch):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for row, line in enumerate(TABLE.replace("B-", "C-").splitlines()):
        for column, cell in enumerate(line.split(",")):
            sheet.write(row, column, cell)
    sheet.write(65_535, 255, "x")
    book.save(saved)
    monkeypatch.setattr(limits, "TABLE_ROWS", 5)
    intake = read_files(tmp_path, {"a.csv": TABLE + ",,,\r\n" * 9, "b.xls": saved.getvalue()})
    assert (len(intake.logs), codes(intake)) == (4, [])


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs" / "inputs.md").read_text(encoding="utf-8")
    stated = set(re.findall(r"\d[\d,]*\d|\d", manual.partition("## Limits")[2]))
    for name, value in vars(limits).items():
        if name.isupper() and name != "MEGABYTE":
            assert f"{value // limits.MEGABYTE if name.endswith('BYTES') else value:,}" in stated, name
