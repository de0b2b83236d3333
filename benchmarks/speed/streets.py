"""How the time of a run grows with the town's addresses, roads and buildings."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pandas as pd
from measuring import LIQMAP, Measured, command

_STEP_DEGREES = 0.0002  # between a thing and its copy: some 20 m


def streets(data: Path, work: Path) -> Iterator[str]:
    """Fukui's four municipalities with no borings, so that the streets are most of the work."""
    once, tenfold = (_cold_run(data / "fukui", work / f"streets-{copies}", copies) for copies in (1, 10))
    yield f"Fukui's: {once}"
    yield f"ten times as many: {tenfold}; {tenfold.seconds / once.seconds:.1f} times the time (target 12)"


def _cold_run(fukui: Path, folder: Path, copies: int) -> Measured:
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "basemap").mkdir(parents=True)
    (folder / "logs").mkdir()
    _copy_addresses(fukui / "addresses" / "blocks.csv", folder / "blocks.csv", copies)
    osm, buildings = fukui / "basemap" / "osm.gpkg", fukui / "buildings" / "osm-buildings.shp.zip"
    for path in (osm, buildings):
        for layer in gpd.list_layers(path)["name"]:
            shapes = gpd.read_file(path, layer=layer).drop(columns="FID", errors="ignore")  # no longer unique
            moved = [
                shapes.set_geometry(shapes.translate(*[copy * _STEP_DEGREES] * 2)) for copy in range(copies)
            ]
            pd.concat(moved, ignore_index=True).to_file(folder / "basemap" / "osm.gpkg", layer=layer)
    sources = {
        "--borings": folder / "logs",
        "--landform": fukui / "landform.gpkg",
        "--boundary": fukui / "municipalities.geojson",
        "--population": fukui / "census" / "small-areas-2015.shp",
        "--basemap": folder / "basemap",
        "--addresses": folder / "blocks.csv",
    }
    command(*LIQMAP, "init", folder, *(word for pair in sources.items() for word in pair))
    return command(*LIQMAP, "run", folder)


def _copy_addresses(source: Path, target: Path, copies: int) -> None:
    """Each copy of a block has a number of its own."""
    blocks = pd.read_csv(source, encoding="cp932", dtype={"街区符号・地番": str})
    moved = [
        blocks.assign(
            **{
                "街区符号・地番": blocks["街区符号・地番"] + (f"00{copy}" if copy else ""),
                "緯度": blocks["緯度"] + copy * _STEP_DEGREES,
            }
        )
        for copy in range(copies)
    ]
    pd.concat(moved).to_csv(target, encoding="cp932", index=False)
