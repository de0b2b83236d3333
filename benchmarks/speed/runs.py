"""Whole commands on the real Fukui data, as a user runs them."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from measuring import LIQMAP, Measured, best_time, command

from liqmap.inputs.project.editing import set_keys

_EVERY_LAYER = (
    ("--boundary", "municipalities.geojson"),
    ("--basemap", "basemap"),
    ("--basemap", "buildings"),
    ("--addresses", "addresses"),
    ("--shelters", "shelters"),
    ("--population", "census/small-areas-2015.shp"),
)


class Nights(NamedTuple):
    cold: Measured
    quiet: Measured
    ten_new_logs: Measured

    def lines(self) -> Iterator[str]:
        for name, night in self._asdict().items():
            yield f"{name.replace('_', ' ')}: {night}, {night.seconds / self.cold.seconds:.0%} of cold"


def start(data: Path, work: Path) -> Iterator[str]:
    def seconds(*words: object) -> float:
        return best_time(lambda: subprocess.run(list(map(str, words)), capture_output=True, check=True), 5)

    logs = data / "fukui" / "borings"
    geopandas, helping = seconds(sys.executable, "-c", "import geopandas"), seconds(*LIQMAP, "--help")
    assessing = seconds(*LIQMAP, "assess", min(logs.iterdir()), "--method", "jra2017")
    yield f"import geopandas {geopandas:.2f} s; --help {helping / geopandas:.2f} of it (target 0.33)"
    yield f"assess of one log {assessing / geopandas:.2f} of it (target 2)"


def fukui(data: Path, work: Path) -> Iterator[str]:
    """One scenario, from logs and landform alone."""
    yield from _median_nights(data, work / "fukui").lines()
    yield "targets: 10% with no change, 50% with ten new logs"


def town(data: Path, work: Path) -> Iterator[str]:
    """Fukui's four municipalities, with every layer and the housing-lot map."""
    options = [word for option, name in _EVERY_LAYER for word in (option, data / "fukui" / name)]
    yield from _median_nights(data, work / "town", *options).lines()
    yield "targets: 1,500 MB, 10% with no change, 35% with ten new logs"


def earlier(data: Path, work: Path) -> Iterator[str]:
    """The part `fukui` by another version, whose checkout LIQMAP_EARLIER names."""
    if checkout := os.environ.get("LIQMAP_EARLIER"):
        yield from _median_nights(data, work / "earlier", PYTHONPATH=str(Path(checkout, "pipeline"))).lines()
        yield "targets against version 0.1.0, cold: 1.5 times its time for `fukui`, 4 times for `town`"


def _median_nights(data: Path, folder: Path, *options: object, **environment: str) -> Nights:
    """The median time of three, since single runs vary by a quarter, and the memory of a fourth."""
    timed = [_three_nights(data, folder, False, *options, **environment) for _ in range(3)]
    watched = _three_nights(data, folder, True, *options, **environment)
    medians = (sorted(nights)[1].seconds for nights in zip(*timed, strict=True))
    return Nights(*(night._replace(seconds=s) for night, s in zip(watched, medians, strict=True)))


def _three_nights(data: Path, folder: Path, watched: bool, *options: object, **environment: str) -> Nights:
    """With no options, the project has one scenario."""
    logs, landform = folder / "logs", data / "fukui" / "landform.gpkg"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(data / "fukui" / "borings", logs)
    late = [path.rename(folder / path.name) for path in sorted(logs.iterdir())[50::130]]
    command(*LIQMAP, "init", folder, "--borings", logs, "--landform", landform, *options, **environment)
    if not options and not environment:
        set_keys(folder, {"scenario[2]": None})
    night = partial(command, *LIQMAP, "run", folder, watched=watched, **environment)
    cold, quiet = night(), night()
    for path in late:
        path.rename(logs / path.name)
    return Nights(cold, quiet, night())
