"""The places that are compared, each with its outcome and its ratings."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from liqmap.base.arrays import Ints
from liqmap.base.grid import Grid
from liqmap.publish.hindcast.rated_cells import UNRATED, RatedCells

if TYPE_CHECKING:
    import geopandas as gpd


def land_cells_of(observed: "gpd.GeoDataFrame", grid: Grid, cells: RatedCells) -> pd.DataFrame:
    """A row for each `place` and each `cell` of land that it covers, with `liquefied`."""
    own = [_cells_under(shape, grid) for shape in observed.geometry.to_numpy()]
    table = pd.DataFrame(
        {name: np.repeat(observed[name].to_numpy(), list(map(len, own))) for name in ("place", "liquefied")}
    )
    table = table.assign(cell=np.concatenate(own)).drop_duplicates()
    return table[cells.land.ravel()[table["cell"]]]


def surveyed_places(covered: pd.DataFrame, grid: Grid, cells: RatedCells) -> pd.DataFrame:
    """Each observation is a place. It takes the mean score of its cells and their commonest class.

    It is lowland, and is rated, if half of its land is.
    """
    table = _cell_table(covered["cell"].to_numpy(), grid, cells).assign(
        liquefied=covered["liquefied"].to_numpy()
    )
    by_place = table.groupby(covered["place"].to_numpy())
    places = by_place.mean().assign(liquefied=by_place["liquefied"].first(), size=by_place.size())
    for name in cells.ratings:
        is_rated = by_place[name].count() >= places["size"] / 2
        classes = table[f"{name}_class"].where(table[name].notna())
        commonest = classes.groupby(covered["place"].to_numpy()).value_counts().unstack()
        commonest = commonest.idxmax(axis=1).reindex(places.index) if len(commonest) else UNRATED
        places[name] = places[name].where(is_rated).round(4)
        places[f"{name}_class"] = np.where(is_rated, commonest, UNRATED).astype(np.uint8)
    return places.assign(lowland=places["lowland"] >= 0.5)


def all_land(covered: pd.DataFrame, grid: Grid, cells: RatedCells) -> pd.DataFrame:
    """Where only liquefaction was recorded, each cell is a place, and the other cells count as unharmed."""
    land = np.flatnonzero(cells.land)
    return _cell_table(land, grid, cells).assign(liquefied=np.isin(land, covered["cell"]))


def _cell_table(places: Ints, grid: Grid, cells: RatedCells) -> pd.DataFrame:
    easting, northing = grid.centres(*np.divmod(places, grid.columns)).T
    table = pd.DataFrame({"easting": easting, "northing": northing, "lowland": cells.lowland.ravel()[places]})
    for name, rating in cells.ratings.items():
        table[name], table[f"{name}_class"] = rating.scores.ravel()[places], rating.classes.ravel()[places]
    return table


def _cells_under(shape: shapely.Geometry, grid: Grid) -> Ints:
    """Those with their centre in a polygon; for a smaller one, a point or a line, those that it lies in."""
    if shapely.area(shape) > 0:
        (last, first), (west, east) = grid.cells(shapely.bounds(shape).reshape(2, 2))
        rows, columns = np.mgrid[first : last + 1, west : east + 1].reshape(2, -1)
        points = grid.centres(rows, columns)
        if not len(points := points[shapely.contains_xy(shape, points)]):
            points = shapely.get_coordinates(shapely.point_on_surface(shape))
    else:
        points = shapely.get_coordinates(shapely.segmentize(shape, grid.cell_size_m / 2))
    return np.asarray(
        np.ravel_multi_index(grid.cells(points[grid.distance_outside_m(points) == 0]), grid.shape)
    )
