"""Water, ground with no landform, a coarse layer under a fine one, and the terrain model."""

import numpy as np
import pandas as pd
import pytest
import rasterio
from jismesh.utils import to_meshcode

from liqmap.base.catalog import Catalog
from liqmap.base.grid import Grid
from liqmap.inputs.layers.landform import LandformSource, read_landform
from liqmap.mapping.screening.screen import Terrain
from mapping_steps import screened, sited
from small_town import SOUTH, WEST, Town, box, lon_lat, write_features

MOUNTAIN, PLAIN, CHANNEL, WATER, CUT = 10101, 10701, 10704, 10806, 11001
LOW, POSSIBLE, HIGH, NONE = 1, 2, 3, 255
SOURCES = 'boundary = "boundary.geojson"\nelevation = "dem.tif"'


def with_landform(folder, polygons, **settings):
    town = Town.build(folder, borings=0, **settings)
    write_features(folder / "landform.geojson", [({"code": code}, box(*edges)) for code, edges in polygons])
    write_features(folder / "boundary.geojson", [({}, box(0, 0, 6000, 3000))])
    return town


def along(area, values, *eastings_m):
    points = np.array([(WEST + east_m, SOUTH + 1550.0) for east_m in eastings_m])
    return values[area.grid.cells(points)].tolist()


def test_a_canal_takes_the_class_of_its_worse_bank_and_a_river_stays_water(tmp_path):
    edges_m = [
        (PLAIN, 0, 1030),
        (WATER, 1030, 1070),
        (CHANNEL, 1070, 2000),
        (WATER, 2000, 2290),
        (PLAIN, 2290, 3000),
    ]
    with_landform(tmp_path, [(code, (west, 0, east, 3000)) for code, west, east in edges_m])
    area = screened(Town(tmp_path))
    assert along(area, area.screening.classes, 950, 1050, 2050, 2150, 2250) == [POSSIBLE, HIGH, *[NONE] * 3]
    assert along(area, area.tendency.levels, 950, 1050, 2150) == [3, 1, NONE]


def test_fukuis_homes_are_not_in_the_water(real_data):
    homes = pd.read_csv(real_data / "fukui" / "addresses" / "blocks.csv", encoding="cp932")
    landform = read_landform(LandformSource(real_data / "fukui" / "landform.gpkg"), Catalog()).to_crs(6674)
    terrain = Terrain.of(landform, np.array([], dtype=object), Catalog(), site_radius_m=0, old_fill_before=0)
    grid = Grid.covering(landform.total_bounds, 6674, 50)
    cells = grid.cells(grid.project(homes["経度"].to_numpy(), homes["緯度"].to_numpy()))
    assert (~terrain.screen(grid, None).land[cells]).sum() <= 40


def test_a_coarse_layer_serves_only_where_the_fine_one_is_absent(tmp_path):
    fine = [(MOUNTAIN, (0, 0, 1000, 3000)), (WATER, (1000, 0, 2000, 3000)), (CUT, (2000, 0, 3000, 3000))]
    town = with_landform(tmp_path, fine, sources='boundary = "boundary.geojson"')
    lon, lat = lon_lat(*np.meshgrid(np.arange(0, 5000, 100), np.arange(0, 3000, 100)))
    rows = "".join(f"{code},20\n" for code in np.unique(to_meshcode(lat.ravel(), lon.ravel(), 5)))
    (tmp_path / "jshis.csv").write_text("# CODE, JCODE\n" + rows)
    path = town.folder / "liqmap.toml"
    text = path.read_text()
    path.write_text(text.replace('"landform.geojson"', '["jshis.csv", "landform.geojson"]'))
    area = screened(Town(tmp_path))
    eastings_m = (550, 1550, 2550, 4050, 5850)
    assert along(area, area.screening.classes, *eastings_m) == [LOW, NONE, HIGH, HIGH, NONE]
    assert along(area, area.tendency.levels, *eastings_m) == [5, NONE, 1, 1, NONE]
    hill = area.terrain.units_at(np.array([[WEST + 550.0, SOUTH + 1550]]))[0][0]
    assert area.terrain.units[hill].key == "mountain"

    path.write_text(
        text.replace('"landform.geojson"', '[{path = "jshis.csv", coarse = false}, "landform.geojson"]')
    )
    area = screened(Town(tmp_path))
    assert along(area, area.screening.classes, 550) == [HIGH]


def test_init_states_the_share_with_no_landform(tmp_path, cli):
    data = with_landform(tmp_path / "data", [(PLAIN, (0, 0, 1500, 3000))]).folder
    given = {"borings": "logs", "landform": "landform.geojson", "boundary": "boundary.geojson"}
    ran = cli("init", tmp_path / "new", *(f"--{key}={data / name}" for key, name in given.items()))
    assert ran.code == 0 and "75.0%" in ran.out and "J-SHIS" in ran.out


@pytest.mark.usefixtures("without_paper")
def test_with_no_landform_a_boring_reaches_only_the_squares_near_it_and_steep_ground_is_screened_out(
    tmp_path, cli, monkeypatch
):
    town = with_landform(
        tmp_path, [(PLAIN, (0, 0, 1500, 3000)), (PLAIN, (5500, 0, 6000, 3000))], sources=SOURCES
    )
    town.write_raster("dem.tif", lambda east_m: 5 + 0.4 * np.maximum(east_m - 4000, 0))
    town.add("edge", 1450, 1550)
    town.add("beyond", 3050, 1550)
    town.add("valley", 4550, 250)
    ran = cli("run", tmp_path, "--workers", 1)
    assert "has no landform polygon" in ran.out and "screened out by a coarse layer or by slope" in ran.err
    assert "has no landform polygon" in (town.current / "report.html").read_text(encoding="utf-8")
    classes = [
        town.at("default/hazard", east_m, 1550) for east_m in (650, 1650, 1850, 3150, 3350, 4550, 5750)
    ]
    assert classes == [4, 4, 6, 4, 6, 5, 6]  # a polygon outranks the slope
    assert town.at("tendency", 4550, 1550) == 5
    monkeypatch.setattr("liqmap.publish.products.OF_THE_RELEASE", ())
    before = town.raster("default/pl")
    town.add("far", 200, 200, n_value=2)
    town.run(force=True)  # with the terrain from the cache
    assert not np.array_equal(town.raster("default/pl"), before, equal_nan=True)
    assert town.results() == town.rebuilt(tmp_path.with_name("copy")).results()


def with_terrain(folder, heights_m, pixel_m):
    """A strip of plain, and then ground with no landform. `heights_m` is a function of easting."""
    town = with_landform(folder, [(PLAIN, (0, 0, 500, 3000))], sources=SOURCES)
    values = np.tile(heights_m(np.arange(0, 6000, pixel_m) + pixel_m / 2), (3000 // pixel_m, 1))
    profile = {"height": len(values), "width": values.shape[1], "count": 1, "dtype": "float32", "crs": 6674}
    transform = rasterio.Affine(pixel_m, 0, WEST, 0, -pixel_m, SOUTH + 3000)
    with rasterio.open(folder / "dem.tif", "w", transform=transform, **profile) as raster:
        raster.write(values, 1)
    return town


@pytest.mark.parametrize(("pixel_m", "at_3350_m"), [(25, LOW), (1000, NONE)])
def test_no_terrain_model_makes_the_plain_at_a_mountains_foot_steep(tmp_path, pixel_m, at_3350_m):
    area = screened(with_terrain(tmp_path, lambda east_m: 5 + 0.5 * np.maximum(east_m - 3000, 0), pixel_m))
    assert along(area, area.screening.classes, 2750, 2950, 3350, 4250) == [NONE, NONE, at_3350_m, LOW]


def test_a_terrain_model_that_is_in_centimetres_or_mostly_missing_is_warned_of(tmp_path):
    town = with_terrain(tmp_path, lambda east_m: np.where(east_m < 2000, 300, np.nan), 100)
    for number in range(3):
        town.add(name := f"B{number}", 250, 500 * (number + 1))
        pd.read_csv(town.log(name)).assign(elevation_m=3).to_csv(town.log(name), index=False)
    area = screened(town)
    found = {finding.code: finding.details for finding in area.findings + sited(town, area).findings}
    assert found["elevation_off_collars"] == {"count": 3, "off_m": "297"}
    assert found["elevation_gaps"]["share"] in ("67%", "68%")  # the last pixel ends at its middle or edge
