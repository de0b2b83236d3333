"""The layers that a map is made from, once they are read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from liqmap.base.findings import Finding, Report
from liqmap.base.grid import Field, Grid
from liqmap.mapping.surface.tiles import Raster
from liqmap.mapping.surface.waterfront import Walls

if TYPE_CHECKING:
    import geopandas as gpd


@dataclass(frozen=True)
class AreaLayers:
    """The layers that decide the grid, in longitude and latitude."""

    landform: "gpd.GeoDataFrame"
    boundary: "gpd.GeoDataFrame | None"
    liquefied_sites: "gpd.GeoSeries | None"
    findings: list[Finding] = field(default_factory=list)
    elevation_on: Callable[[Grid, Report], Field] | None = None  # the heights, once the grid is known
    stated_epsg: int | None = None  # of the grid


@dataclass(frozen=True)
class GridLayers:
    """The layers that are read onto the grid, or into its CRS."""

    water_table_m: Field | None = None
    walls: Walls | None = None
    drill_weights: Raster | None = None
    findings: list[Finding] = field(default_factory=list)
