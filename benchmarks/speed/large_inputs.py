"""Inputs far larger than the town: a national mesh file, and a boundary with a polygon far away."""

import os
import shutil
import zipfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely
from measuring import LIQMAP, command

from liqmap.inputs.project.editing import set_keys

_TOWN = "福井県あわら市"  # 117 km², in the first-order mesh 5436
_FIRST_MESHES = [f"{row}{column}" for row in range(50, 56) for column in range(31, 41)]


def jshis(data: Path, work: Path) -> Iterator[str]:
    """One town's landform from a made-up file of six million rows in J-SHIS's layout."""
    folder = _emptied(work / "jshis")
    _town(data).to_file(boundary := folder / "boundary.gpkg")
    rows = _write_mesh(national := folder / "nation.csv", _FIRST_MESHES)
    _write_mesh(local := folder / "local.csv", ["5436"])
    with zipfile.ZipFile(zipped := folder / "nation.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(national, national.name, compresslevel=1)
    yield f"{rows:,} rows, {national.stat().st_size / 1e6:.0f} MB (target 10 s, 600 MB)"
    for landform in (local, national, zipped):
        init, run = _init_and_run(data, folder / landform.name.replace(".", "-"), landform, boundary)
        yield f"{landform.name}: init {init}; run {run}"


def stray(data: Path, work: Path) -> Iterator[str]:
    """The same town with and without a polygon of a hectare 300 km away."""
    folder, town = _emptied(work / "stray"), _town(data)
    speck = town.iloc[:1].assign(geometry=[shapely.box(139.0, 34.8, 139.001, 34.801)])
    for name, shapes in (("plain", town), ("stray", pd.concat([town, speck.set_crs(town.crs)]))):
        shapes.to_file(boundary := folder / f"{name}.gpkg")
        init, run = _init_and_run(data, folder / name, data / "fukui" / "landform.gpkg", boundary)
        findings = pd.read_csv(folder / name / "output" / "current" / "findings.csv")
        yield f"{name}: init {init}; run {run}"
        yield from findings.query("code == 'stray_polygons'")["message"]


def _emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def _town(data: Path) -> gpd.GeoDataFrame:
    towns = gpd.read_file(data / "fukui" / "municipalities.geojson")
    return towns[towns["name"] == _TOWN]


def _write_mesh(path: Path, first_meshes: list[str]) -> int:
    """Every 250 m cell of these first-order meshes, as hill, back marsh or delta. Gives their number."""
    cells = list(product(range(8), range(8), range(100), range(1, 5), range(1, 5)))
    rows = "".join(f"@{a}{b}{c:02}{d}{e}, {(3, 13, 15)[c % 3]}, 180.5, 1.9702\n" for a, b, c, d, e in cells)
    with path.open("w", encoding="ascii") as file:
        file.write("#\n# VER. = 1.0\n#\n# CODE, JCODE, AVS, ARV\n")
        file.writelines(rows.replace("@", first) for first in first_meshes)
    return len(cells) * len(first_meshes)


def _init_and_run(data: Path, folder: Path, landform: Path, boundary: Path) -> tuple[str, str]:
    """`init` reads the layers and screens the area. The run maps one scenario with one worker."""
    sources = ("--borings", data / "fukui" / "borings", "--landform", landform, "--boundary", boundary)
    init = _measured("init", folder, *sources, "--lang", "en")
    set_keys(folder, {"scenario[2]": None})
    return init, _measured("run", folder, "--workers", 1)


def _measured(*words: object) -> str:
    before = os.times()
    measured, after = command(*LIQMAP, *words), os.times()
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    return f"{measured} ({cpu_s:.1f} s of CPU)"
