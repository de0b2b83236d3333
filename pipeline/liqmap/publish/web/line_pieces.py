"""The base map's lines and areas, for the web map. They are cut once, and kept with the town's places."""

from collections.abc import Iterator

import numpy as np
import shapely

from liqmap.base.arrays import Shapes
from liqmap.base.grid import Grid, transformer
from liqmap.base.packing import Tables
from liqmap.base.tables import table_of
from liqmap.mapping.places.town import Places
from liqmap.publish.basemap_style import LINES
from liqmap.publish.web.pieces import Piece, numbers_piece

UNIT_ZOOM = 19  # positions are whole pixels of this zoom level
# Each level's first zoom, the zoom of the tiles that are its pieces, and the metres of detail that it keeps.
LEVELS = {"far": (0, 8, 20), "near": (13, 12, 0), "buildings": (16, 13, 0)}
_WEB_MERCATOR, _EQUATOR_M = 3857, 40_075_016.686
_MARGIN = 512  # units: a line just outside a tile still shows in it by its width
_TABLE = "web_lines"


def web_line_tables(places: Places, grid: Grid) -> Tables:
    return {_TABLE: table_of({"key": object, "content": object}, list(_cut(places, grid.epsg)))}


def line_pieces(places: Places) -> Iterator[Piece]:
    """`places` has the tables of `web_line_tables`."""
    return zip(places.tables[_TABLE]["key"], places.tables[_TABLE]["content"], strict=True)


def _cut(places: Places, epsg: int) -> Iterator[Piece]:
    kinds = places.shapes["kind"].map({kind: place for place, kind in enumerate(LINES)}).to_numpy(dtype=int)
    from_zoom = np.array([style.from_zoom for style in LINES.values()])[kinds]
    is_building = kinds == list(LINES).index("building")
    members = {"far": from_zoom < LEVELS["near"][0], "near": ~is_building, "buildings": is_building}
    for level, (_, tile_zoom, detail_m) in LEVELS.items():
        shapes = places.shapes["shape"].to_numpy()[members[level]]
        lines, owners = _as_lines(
            shapely.simplify(shapes, detail_m, preserve_topology=False) if detail_m else shapes
        )
        yield from _tiled(level, tile_zoom, _in_units(lines, epsg), kinds[members[level]][owners])


def _as_lines(shapes: Shapes) -> tuple[Shapes, np.ndarray]:
    """Each line and each ring, and the shape that it is of. A hole winds the other way."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    is_area = shapely.get_dimensions(parts) == 2
    rings, polygons = shapely.get_rings(shapely.orient_polygons(parts[is_area]), return_index=True)
    lines, owners = np.append(parts[~is_area], rings), np.append(owners[~is_area], owners[is_area][polygons])
    return lines[~shapely.is_empty(lines)], owners[~shapely.is_empty(lines)]


def _in_units(lines: Shapes, epsg: int) -> Shapes:
    def moved(points: np.ndarray) -> np.ndarray:
        east, north = transformer(epsg, _WEB_MERCATOR).transform(*points.T)
        return np.asarray(
            np.column_stack([0.5 + east / _EQUATOR_M, 0.5 - north / _EQUATOR_M]) * 2 ** (UNIT_ZOOM + 8)
        )

    return np.asarray(shapely.transform(lines, moved))


def _tiled(level: str, tile_zoom: int, lines: Shapes, kinds: np.ndarray) -> Iterator[Piece]:
    """A piece is its count of lines, their kinds, their counts of points, then each step in x, and in y."""
    if not len(lines):
        return
    size, tree = 2 ** (UNIT_ZOOM + 8 - tile_zoom), shapely.STRtree(lines)
    left, top, right, bottom = (shapely.total_bounds(lines) // size).astype(int)
    for x, y in ((x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)):
        edges = np.array([x, y, x + 1, y + 1]) * size + np.array([-1, -1, 1, 1]) * _MARGIN
        if len(rows := np.sort(tree.query(shapely.box(*edges)))):
            steps = np.diff(np.rint(shapely.get_coordinates(lines[rows])).astype(np.int64), axis=0, prepend=0)
            unsigned = np.where(steps < 0, -2 * steps - 1, 2 * steps)
            numbers = [[len(rows)], kinds[rows], shapely.get_num_coordinates(lines[rows]), *unsigned.T]
            yield numbers_piece(f"{level}-{x}-{y}", np.concatenate(numbers).astype(np.uint32))
