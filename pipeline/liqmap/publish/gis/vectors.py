"""A release's vector layers: each as GeoJSON, and all in one GeoPackage."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from liqmap.base.grid import JGD2011
from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.mapping.surface.classes import LOT_CLASSES
from liqmap.publish.counted import counted
from liqmap.publish.gis.geojson import geojson_writer
from liqmap.publish.gis.layer_styles import write_styles
from liqmap.publish.gis.standard_mesh import mesh_features
from liqmap.publish.legends import legend
from liqmap.publish.release.features import Features, in_degrees, located, trace
from liqmap.publish.release.stored import GEOPACKAGE, StoredRelease
from liqmap.publish.titles import placeholder_note

_MESH_LAYERS = ("pl", "pl_p05", "pl_p95", "exceed_5", "exceed_15")
_INTERNAL_COLUMNS = ["easting", "northing", "unit", "digest", "sheet_digest", "doubt", "known_m"]
_BORINGS_AT_ONCE = 20_000


def write_vectors(release: StoredRelease) -> None:
    for name in ("screening", "tendency"):
        _write(release, name, _classes(release, name))
    for name, scenario in release.scenarios.items():
        _write(release, f"{name}/hazard", _classes(release, f"{name}/hazard"))
        if scenario.ranks:
            _write(release, f"{name}/rank", _ranks(release, name))
        _write(release, f"{name}/borings", _borings(release, name))
        _write(release, f"{name}/mesh", mesh_of(release, name))
        sites = pd.DataFrame(map(dict, scenario.drill_sites), columns=["rank", "lon", "lat", "doubt", "gain"])
        _write(release, f"{name}/drill_sites", [located(sites)])
        if scenario.flow:
            _write(release, f"{name}/flow", _classes(release, f"{name}/flow"))
        if limit := scenario.farthest_liquefaction:
            circle = shapely.orient_polygons(shapely.polygons([limit.ring]))
            about = pd.DataFrame([{"radius_km": limit.radius_km, "magnitude": limit.magnitude}])
            _write(release, f"{name}/farthest_liquefaction", [Features(circle, about)])
    write_styles(release.folder / GEOPACKAGE, release.language)


def _classes(release: StoredRelease, name: str) -> Iterator[Features]:
    labels = {entry.value: entry.label for entry in legend(Path(name).name, release.language)}
    for shapes, codes in trace(release.raster(name), release.grid, none=255):
        table = pd.DataFrame(
            {
                "class": codes,
                "label": [labels[code] for code in codes],
                "area_km2": (shapely.area(shapes) / 1e6).round(6),
            }
        )
        yield Features(in_degrees(shapes, release.grid), table)


def _ranks(release: StoredRelease, scenario: str) -> Iterator[Features]:
    """Ground with no rank has polygons too, whose label gives the reason."""
    entries = counted("rank", release.language)
    for shapes, codes in trace(release.classes(scenario, "rank"), release.grid, none=255):
        keys = [LOT_CLASSES[code] for code in codes]
        table = pd.DataFrame(
            {
                "rank": [key if key in RANKS else None for key in keys],
                "label": [entries[key].label for key in keys],
                "area_km2": (shapely.area(shapes) / 1e6).round(6),
            }
        )
        yield Features(in_degrees(shapes, release.grid), table)


def _borings(release: StoredRelease, scenario: str) -> Iterator[Features]:
    table = release.table(f"{scenario}/borings").drop(columns=_INTERNAL_COLUMNS)
    kinds = {"pl_class": "Int64", "ground_type": "Int64", "rank_stage": "Int64"} | dict.fromkeys(
        ("surface_damage", "flow_jra", "flow_khk"), "boolean"
    )
    table = table.astype({name: kind for name, kind in kinds.items() if name in table})
    for start in range(0, len(table), _BORINGS_AT_ONCE):
        yield located(table.iloc[start : start + _BORINGS_AT_ONCE])


def mesh_of(release: StoredRelease, scenario: str) -> Iterator[Features]:
    names = [*_MESH_LAYERS, *(name for name in release.scenarios[scenario].maps if name != "rank")]
    layers = {name: release.raster(f"{scenario}/{name}") for name in names}
    return mesh_features(release.grid, release.raster(f"{scenario}/hazard"), layers)


def _write(release: StoredRelease, name: str, pieces: Iterable[Features]) -> None:
    scenario = release.scenarios.get(name.rpartition("/")[0])
    note = placeholder_note(bool(scenario and scenario.placeholder), release.language)
    with geojson_writer(release.folder / f"{name}.geojson", note) as write:
        for place, features in enumerate(pieces):
            write(features)
            if len(features.shapes):
                _add_to_geopackage(
                    release.folder / GEOPACKAGE, name.replace("/", "_"), features, note, append=place > 0
                )


def _add_to_geopackage(path: Path, layer: str, features: Features, note: str, append: bool) -> None:
    import pyarrow
    import pyogrio

    table = pyarrow.Table.from_pandas(features.properties, preserve_index=False)
    # A column with no value at all has no type, and GDAL needs one.
    table = table.cast(
        pyarrow.schema(
            field.with_type(pyarrow.string()) if field.type == pyarrow.null() else field
            for field in table.schema
        )
    )
    table = table.append_column("geometry", pyarrow.array(np.asarray(shapely.to_wkb(features.shapes))))
    try:
        pyogrio.write_arrow(
            table, path, layer=layer, driver="GPKG", append=append, crs=f"EPSG:{JGD2011}",
            geometry_name="geometry", geometry_type=features.shapes[0].geom_type,
            layer_options={"DESCRIPTION": note} if note and not append else None,
            dataset_options=None if path.exists() else {"VERSION": "1.2"},  # older QGIS warns of later ones
        )  # fmt: skip
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise OSError(0, str(error), str(path)) from None
