"""The styles with which QGIS opens each layer of the GeoPackage. It looks for them in `layer_styles`."""

import sqlite3
from contextlib import closing
from pathlib import Path

from liqmap.base.messages import Language
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.counted import counted
from liqmap.publish.legends import HATCH, channels, legend
from liqmap.publish.pages import render

# By the end of a layer's name: its legend, the field that holds its class, and how it is drawn.
_STYLES = {
    "screening": ("screening", "class", "fill"),
    "tendency": ("tendency", "class", "fill"),
    "hazard": ("hazard", "class", "fill"),
    "rank": ("rank", "label", "fill"),
    "mesh": ("hazard", "class", "fill"),
    "flow": ("flow", "class", "fill"),
    "borings": ("hazard", 'coalesce("pl_class", 6)', "marker"),
    "drill_sites": (None, "rank", "numbered"),
    "farthest_liquefaction": (None, "", "outline"),
}
_TABLE = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT,
    f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME
)"""
_LISTING = """INSERT INTO gpkg_contents (table_name, data_type, identifier)
VALUES ('layer_styles', 'attributes', 'layer_styles')"""
_STYLE = """INSERT INTO layer_styles (
    f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML, useAsDefault
) VALUES ('', '', ?, ?, 'liqmap', ?, 1)"""


def write_styles(path: Path, language: Language) -> None:
    if not path.exists():
        return
    try:
        with closing(sqlite3.connect(path)) as database, database:
            layers = database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns").fetchall()
            database.execute(_TABLE)
            database.execute(_LISTING)
            database.executemany(_STYLE, [(name, column, _style(name, language)) for name, column in layers])
    except sqlite3.OperationalError as error:
        raise OSError(0, str(error), str(path)) from None


def _style(layer: str, language: Language) -> str:
    shown, field, kind = next(style for ending, style in _STYLES.items() if layer.endswith(ending))
    entries = legend(shown, language) if shown else []
    if field == "label":
        entries = list(counted("rank", language).values())
    entries = [entry for entry in entries if not (kind == "marker" and entry.value == Hazard.SCREENED_OUT)]
    return render(
        "layer_style.qml", language, entries=entries, field=field, kind=kind, hatch=HATCH, channels=channels
    )
