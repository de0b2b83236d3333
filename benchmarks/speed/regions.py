"""Cold runs of a prefecture and of a nation, with synthetic logs."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from measuring import LIQMAP, Measured, command

from liqmap.api.demo import geography
from liqmap.api.demo.town import write_logs
from liqmap.inputs.project.editing import set_keys

_LOGS_A_FOLDER = 10_000


def prefecture(data: Path, work: Path) -> Iterator[str]:
    """20,000 logs on nine copies of Fukui's landform."""
    folder = _project(work / "prefecture", 20_000, partial(_fukui_repeated, data, (3, 3)))
    two, one = (_timed_apart(folder, workers) for workers in (2, 1))
    yield f"two workers: {two} (target 60 s, 2,000 MB)"
    yield f"one worker: {one}; two are {one.seconds / two.seconds:.2f} times as fast (target 1.6)"
    for workers in (1, 2):
        yield f"check, {workers} workers: {command(*LIQMAP, 'check', folder / 'logs', '--workers', workers)}"


def nation(data: Path, work: Path) -> Iterator[str]:
    """200,000 logs against 20,000, both on copies of the demo's simple landform."""
    small = _cold_run(_project(work / "tenth", 20_000, partial(_demo_repeated, (10, 10))), 2)
    large = _cold_run(_project(work / "nation", 200_000, partial(_demo_repeated, (32, 31))), 2)
    yield f"{large} (target 4,000 MB)"
    yield f"{large.seconds / small.seconds:.1f} times the {small.seconds:.0f} s of a tenth of it (target 12)"


def _timed_apart(folder: Path, workers: int) -> Measured:
    """The memory of one run, and the time of another."""
    return _cold_run(folder, workers)._replace(seconds=_cold_run(folder, workers, watched=False).seconds)


def _cold_run(folder: Path, workers: int, watched: bool = True) -> Measured:
    for name in ("output", "cache"):
        shutil.rmtree(folder / name, ignore_errors=True)
    (folder / "model.json").unlink(missing_ok=True)
    return command(*LIQMAP, "run", folder, "--workers", workers, watched=watched)


def _project(folder: Path, logs: int, make_landform: Callable[[], gpd.GeoDataFrame]) -> Path:
    """One scenario, with logs strewn over the whole landform. A project that is there is kept."""
    if (folder / "liqmap.toml").exists():
        return folder
    landform, random = make_landform(), np.random.default_rng(0)
    for first in range(0, logs, _LOGS_A_FOLDER):
        points = random.uniform(*landform.total_bounds.reshape(2, 2), (2 * _LOGS_A_FOLDER, 2))
        on_land = points[geography.landform_at(points) != "water"][:_LOGS_A_FOLDER]
        write_logs(folder / "logs" / str(first), on_land, random, first + 1)
    landform.to_file(folder / "landform.gpkg")
    command(*LIQMAP, "init", folder, "--borings", folder / "logs", "--landform", folder / "landform.gpkg")
    set_keys(folder, {"scenario[2]": None})
    return folder


def _fukui_repeated(data: Path, copies: tuple[int, int]) -> gpd.GeoDataFrame:
    landform = gpd.read_file(data / "fukui" / "landform.gpkg").to_crs(geography.EPSG)
    return _repeated(landform, np.diff(landform.total_bounds.reshape(2, 2), axis=0)[0], copies)


def _demo_repeated(copies: tuple[int, int]) -> gpd.GeoDataFrame:
    polygons, names = geography.landform()
    codes = [geography.GSI_CODES[name] for name in names]
    landform = gpd.GeoDataFrame({"code": codes}, geometry=polygons, crs=geography.EPSG)
    return _repeated(landform, geography.SIZE_M, copies)


def _repeated(landform: gpd.GeoDataFrame, size_m: np.ndarray, copies: tuple[int, int]) -> gpd.GeoDataFrame:
    shifts = ((np.array(place) - np.array(copies) // 2) * size_m for place in np.ndindex(copies))
    return pd.concat(
        [landform.set_geometry(landform.translate(*shift)) for shift in shifts], ignore_index=True
    )
