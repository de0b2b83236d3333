"""Writes the synthetic town as a project, in the formats that a real town would bring."""

from pathlib import Path

import geopandas as gpd
import numpy as np

from liqmap.api.demo import geography, streets
from liqmap.api.demo.exchange_xml import exchange_xml
from liqmap.api.demo.survey import boring_sites, drill
from liqmap.api.demo.terrain import write_terrain
from liqmap.base.arrays import Floats, Shapes
from liqmap.base.findings import PROJECT_FILE
from liqmap.base.grid import JGD2011, transformer
from liqmap.base.messages import Language, say, section

SEED = 1


def create_demo(folder: Path, language: Language) -> None:
    """Writes the same files at every call. Those of an earlier demo in `folder` are overwritten."""
    random = np.random.default_rng(SEED)
    *_, last = write_logs(folder / "borings", boring_sites(random), random)
    # One file is cut off, as by a failed copy, to show how a bad log is set aside.
    last.write_bytes(last.read_bytes().partition("</標題情報>".encode("cp932"))[0])
    polygons, names = geography.landform()
    _write_layer(folder / "landform.geojson", polygons, code=[geography.GSI_CODES[name] for name in names])
    district_names = list(section("demo.districts", language).values())
    _write_layer(folder / "boundary.geojson", geography.districts(), name=district_names)
    _write_layer(
        folder / "waterfront.geojson",
        geography.quays(),
        wall_height_m=[7.5, 10.0],
        water_depth_m=[5.0, 7.5],
        wall_type=["sheet pile", "gravity"],
    )
    write_terrain(folder / "elevation.tif")
    (folder / "basemap").mkdir(exist_ok=True)
    for layer, shapes, labels in streets.basemap():
        _write_layer(folder / "basemap" / f"{layer}.geojson", shapes, name=labels)
    for layer, (points, table) in {"addresses": streets.addresses(), "shelters": streets.shelters()}.items():
        lon, lat = np.round(transformer(geography.EPSG, JGD2011).transform(*points.T), 6)
        table.assign(緯度=lat, 経度=lon).to_csv(folder / f"{layer}.csv", index=False, encoding="utf-8-sig")
    outlines, counts = streets.census()
    _write_layer(folder / "census.geojson", outlines, **counts)
    _write_layer(folder / "mains.geojson", streets.water_mains())
    (folder / PROJECT_FILE).write_text(say("demo.project_file", language), encoding="utf-8")


def write_logs(
    folder: Path, points: Floats, random: np.random.Generator, first_number: int = 1
) -> list[Path]:
    """A log at each (easting, northing) in `geography.EPSG`, in DTD 3.00 and 4.00 by turns."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for number, log in enumerate(drill(points, random, first_number), first_number):
        paths.append(folder / f"BED{number:04}.XML")
        paths[-1].write_bytes(exchange_xml(log, "3.00" if number % 2 else "4.00"))
    return paths


def _write_layer(path: Path, shapes: Shapes, **columns: object) -> None:
    layer = gpd.GeoDataFrame(columns, geometry=shapes, crs=geography.EPSG).to_crs(4326)
    path.write_text(layer.to_json(drop_id=True, ensure_ascii=False), encoding="utf-8")
