"""Places the people, buildings and pipes on the grid, with the shelters and roads."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from liqmap.base.arrays import Shapes
from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report
from liqmap.base.packing import findings_table
from liqmap.mapping.exposure.assets import Assets
from liqmap.mapping.exposure.placing import Placer
from liqmap.mapping.places.town import SHELTER, SITE, WELFARE, Places
from liqmap.mapping.screening.screen import Screening

if TYPE_CHECKING:
    import geopandas as gpd

_ROADS = ("motorway", "highway", "main_road", "street")
_SHARE_WORTH_TELLING = 0.01  # of a layer, outside the map


@dataclass(frozen=True)
class AssetLayer:
    features: "gpd.GeoDataFrame"
    path: Path  # of its first file, for findings


@dataclass(frozen=True)
class AssetLayers:
    boundary: "gpd.GeoDataFrame | None"
    buildings: AssetLayer | None
    population: AssetLayer | None
    pipes: AssetLayer | None
    has_addresses: bool
    findings: list[Finding]


def gather_assets(layers: AssetLayers, screening: Screening, places: Places) -> Assets:
    epsg, placer = screening.grid.epsg, _placer(layers.boundary, screening)
    tables: dict[str, pd.DataFrame] = {}
    findings = list(layers.findings)
    report = findings.append
    # Shelters and place names alone are too few to say where people live.
    knows_homes = layers.has_addresses or layers.buildings or (places.shapes["kind"] == "building").any()
    homes = placer.cells_in(places.homes if knows_homes else np.empty((0, 2)))

    if layer := layers.buildings:
        frame = layer.features
        tables["buildings"] = buildings = _by_cell(frame, placer.spread(_shapes(frame, epsg), homes))
        _check_overlap(buildings, "buildings", layer.path, report)
        homes.ravel()[buildings["cell"][buildings["district"] > 0]] = True
    if layer := layers.population:
        frame = layer.features
        pieces = placer.spread(_shapes(frame, epsg), homes, frame["people"].to_numpy())
        tables["people"] = _by_cell(frame, pieces)
        _check_overlap(tables["people"], "people", layer.path, report)
        if not knows_homes and frame.geom_type.str.contains("Polygon").any():
            report(Finding(layer.path.name, None, "warning", "people_spread_evenly"))
    if layer := layers.pipes:
        frame = layer.features
        pieces = placer.lines(_shapes(frame, epsg)).rename(columns={"km": "share"})
        tables["pipes"] = _by_cell(frame.assign(pipe_km=1.0), pieces)
        _check_overlap(tables["pipes"], "pipe_km", layer.path, report)
    tables |= _roads_and_shelters(places, placer)
    return Assets(tables | {"findings": findings_table(findings)})


def _roads_and_shelters(places: Places, placer: Placer) -> dict[str, pd.DataFrame]:
    tables = {}
    if len(roads := places.shapes[places.shapes["kind"].isin(_ROADS)]):
        pieces = placer.lines(roads["shape"].to_numpy()).query("district > 0")
        if any(finding.code == "road_edges" for finding in places.findings):  # two lines to a street
            pieces["km"] /= np.where(roads["kind"].to_numpy()[pieces["row"]] == "street", 2, 1)
        tables["roads"] = pieces.groupby(["cell", "district"], as_index=False).agg(road_km=("km", "sum"))
    if len(shelters := places.shelters[places.shelters["kind"].isin((SHELTER, WELFARE, SITE))]):
        points = placer.screening.grid.project(*shelters[["lon", "lat"]].to_numpy(dtype=float).T)
        table = shelters.reset_index(drop=True).join(placer.points(points))
        is_site = (table["kind"] == SITE).to_numpy()
        tables["shelters"] = table.assign(shelters=1.0 * ~is_site, evacuation_sites=1.0 * is_site)
    return tables


def _shapes(frame: "gpd.GeoDataFrame", epsg: int) -> Shapes:
    return np.asarray(frame.geometry.to_crs(epsg).to_numpy())


def _check_overlap(table: pd.DataFrame, measure: str, path: Path, report: Report) -> None:
    """A layer that misses the map is refused, and one that reaches well beyond it is reported."""
    if not table[measure][table["district"] > 0].sum():
        raise InputError("places_miss_area", path=path)
    if (
        outside := table[measure][table["district"] == 0].sum() / table[measure].sum()
    ) > _SHARE_WORTH_TELLING:
        report(Finding(path.name, None, "info", "partly_outside", {"share": f"{outside:.0%}"}))


def _placer(boundary: "gpd.GeoDataFrame | None", screening: Screening) -> Placer:
    if boundary is None:
        return Placer(screening, np.empty(0, dtype=object), np.empty(0, dtype=np.int64))
    known = pd.MultiIndex.from_arrays([screening.districts, screening.district_codes])
    district = known.get_indexer(pd.MultiIndex.from_frame(boundary[["district", "district_code"]])) + 1
    return Placer(screening, boundary.geometry.to_crs(screening.grid.epsg).to_numpy(), district)


def _by_cell(frame: "gpd.GeoDataFrame", pieces: pd.DataFrame) -> pd.DataFrame:
    """The frame's numbers, shared among the pieces of each row, and summed by cell, district and any type."""
    table = pd.DataFrame(frame.drop(columns="geometry")).iloc[pieces["row"]].reset_index(drop=True)
    numbers = table.columns.drop("type", errors="ignore")
    table[numbers] = table[numbers].mul(pieces["share"].to_numpy(), axis=0)
    table = table.assign(cell=pieces["cell"].to_numpy(), district=pieces["district"].to_numpy())
    return table.groupby(list(table.columns.drop(numbers)), as_index=False).sum()
