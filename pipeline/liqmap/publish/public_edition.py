"""The public edition: the map without the position, name or log of any boring, which may be private."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from liqmap.publish.gis.geojson import geojson_writer
from liqmap.publish.gis.vectors import mesh_of
from liqmap.publish.release.features import Features
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import placeholder_note
from liqmap.publish.tongues import TONGUES
from liqmap.publish.web.web_map import write_web_map

FOLDER = "public"
# Named one by one, so that a new output stays private until someone decides otherwise.
_SHARED = (
    *(f"{layer}.{suffix}" for layer in ("screening", "tendency") for suffix in ("tif", "qml", "geojson")),
    *("areas.csv", "leaflet.pdf", "tendency.pdf"),
    "learn.html",
    *(f"learn-{tongue}.html" for tongue in TONGUES),
)
_OF_A_SCENARIO = (
    *("hazard.tif", "hazard.qml", "hazard.geojson", "rank.tif", "rank.qml", "rank.geojson", "ranks.csv"),
    *("map.pdf", "map.png", "atlas.pdf"),
)
# The range is narrowest at a boring. So each 250 m mesh is given the widest range in its 1 km mesh.
_WIDEST = {"pl_p05": "min", "pl_p95": "max", "exceed_5": "max", "exceed_15": "max"}
_DIGITS_OF_1_KM = 8


def write_public_edition(release: StoredRelease) -> None:
    folder = release.folder / FOLDER
    for scenario in release.scenarios:
        (folder / scenario).mkdir(parents=True)
        _write_mesh(release, scenario, folder / scenario / "mesh.geojson")
    of_scenarios = (f"{scenario}/{name}" for scenario in release.scenarios for name in _OF_A_SCENARIO)
    for name in (*_SHARED, *of_scenarios):
        if (release.folder / name).exists():  # not every scenario has ranks or an atlas
            shutil.copyfile(release.folder / name, folder / name)
    write_web_map(release, None, folder, public=True)


def _write_mesh(release: StoredRelease, scenario: str, path: Path) -> None:
    with geojson_writer(
        path, placeholder_note(release.scenarios[scenario].placeholder, release.language)
    ) as write:
        if pieces := list(mesh_of(release, scenario)):
            table = pd.concat([piece.properties for piece in pieces], ignore_index=True)
            by_km = table.groupby(table["mesh_code"].str[:_DIGITS_OF_1_KM])
            widest = {
                name: by_km[name].transform(how).where(table[name].notna()) for name, how in _WIDEST.items()
            }
            write(Features(np.concatenate([piece.shapes for piece in pieces]), table.assign(**widest)))
