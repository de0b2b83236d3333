"""One map on a page: the colours, the base map over them, the names that fit, a scale and north."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from liqmap.base.arrays import Floats, Shapes
from liqmap.base.grid import Bounds, Grid
from liqmap.publish.basemap_style import FULL_WIDTH_ZOOM, INK, LINES
from liqmap.publish.map_labels import map_labels
from liqmap.publish.paper.label_placer import PIXEL_MM, LabelPlacer
from liqmap.publish.paper.pen import POINT, WHITE, Box, Pen, svg_path
from liqmap.publish.paper.shading import Shading
from liqmap.publish.release.stored import StoredRelease

_METRES_A_PIXEL_AT_ZOOM_0 = 127_000  # in the middle of Japan
_STEPS_A_MM = 50  # paths are written in whole steps
_FINEST_CELL_MM = 0.15


@dataclass(frozen=True)
class BaseMap:
    """What is the same on every map of a release."""

    release: StoredRelease

    @cached_property
    def labels(self) -> pd.DataFrame:
        return map_labels(self.release)

    @cached_property
    def shapes(self) -> tuple[Shapes, Shapes, shapely.STRtree]:
        assert self.release.places is not None
        table = self.release.places.shapes
        return table["kind"].to_numpy(), table["shape"].to_numpy(), shapely.STRtree(table["shape"].to_numpy())

    @cached_property
    def outlines(self) -> Shapes:
        rings = [ring for district in self.release.manifest.districts for ring in district.rings]
        in_degrees = np.array([shapely.LineString(ring) for ring in rings], dtype=object)
        return np.asarray(shapely.transform(in_degrees, lambda points: self.release.grid.project(*points.T)))


@dataclass(frozen=True)
class MapFrame:
    box: Box
    middle: tuple[float, float]
    metres_a_mm: float

    @classmethod
    def around(cls, bounds: Bounds, box: Box) -> "MapFrame":
        """At a round scale."""
        west, south, east, north = bounds
        needed = 1.02 * max((east - west) / box.width, (north - south) / box.height)
        step = 10 ** np.floor(np.log10(needed)) / 10
        return cls(box, ((west + east) / 2, (south + north) / 2), float(np.ceil(needed / step) * step))

    @property
    def bounds(self) -> Bounds:
        (x, y), across, up = self.middle, *(size * self.metres_a_mm / 2 for size in self.box[2:])
        return x - across, y - up, x + across, y + up

    @property
    def zoom(self) -> int:
        return round(float(np.log2(_METRES_A_PIXEL_AT_ZOOM_0 / (self.metres_a_mm * PIXEL_MM))))

    def on_page(self, points: Floats) -> Floats:
        return np.asarray((points - self.bounds[:2]) / self.metres_a_mm + self.box[:2])

    def draw(
        self, pen: Pen, shading: Shading, base: BaseMap, names: bool = True, reserved: Sequence[Box] = ()
    ) -> None:
        with pen.clipped(self.box.path):
            self._draw_cells(pen, shading)
            with pen.placed(0, 0, 1 / _STEPS_A_MM):
                self._draw_lines(pen, base)
            if names:
                places = self.on_page(base.labels[["easting", "northing"]].to_numpy(dtype=float))
                LabelPlacer(pen, self.box, self.zoom, [*self._corners, *reserved]).draw(base.labels, places)
                self._draw_scale_and_north(pen)
        pen.shape(self.box.path, stroke=INK, width=0.25)

    def draw_ring(self, pen: Pen, points: Floats, colour: str) -> None:
        path = self._path(np.array([shapely.LineString(points)]))
        with pen.clipped(self.box.path), pen.placed(0, 0, 1 / _STEPS_A_MM):
            pen.shape(path, stroke=WHITE, width=1.1 * _STEPS_A_MM)
            pen.shape(path, stroke=colour, width=0.5 * _STEPS_A_MM, dash=2 * _STEPS_A_MM)

    def draw_graticule(self, pen: Pen, grid: Grid) -> None:
        left, bottom, right, top = self.bounds
        (west, south), (east, _), (_, north) = grid.unproject(
            np.array([[left, bottom], [right, bottom], [left, top]])
        )
        step = next((size for size in (1, 2, 5, 10, 30, 60) if (east - west) * 60 / size <= 7), 120)
        for axis, (start, end) in enumerate(((west, east), (south, north))):
            for minutes in np.arange(np.ceil(start * 60 / step), end * 60 / step) * step:
                lon, lat = (minutes / 60, south) if axis == 0 else (west, minutes / 60)
                x, y = self.on_page(grid.project(np.array([lon]), np.array([lat])))[0]
                x, y = (x, self.box.bottom) if axis == 0 else (self.box.left, y)
                with pen.placed(x, y, angle=-90 * axis):
                    pen.shape("0 0 m 0 -1.2 l", stroke=INK)
                    pen.text(
                        0,
                        -3.8,
                        f"{minutes // 60:.0f}°{minutes % 60:02.0f}′{'EN'[axis]}",
                        7 * POINT,
                        align=0.5,
                    )

    def _draw_cells(self, pen: Pen, shading: Shading) -> None:
        tile, cell_mm = shading.window(*self.bounds), shading.grid.cell_size_m / self.metres_a_mm
        window = shading.grid.window(tile)
        x, y = self.on_page(np.array([window.west, window.north]))
        shading.draw(pen, tile, int(np.ceil(_FINEST_CELL_MM / cell_mm)), (x, y), cell_mm)

    def _draw_lines(self, pen: Pen, base: BaseMap) -> None:
        kinds, shapes, tree = base.shapes
        near = np.sort(tree.query(shapely.box(*self.bounds)))
        pixel = PIXEL_MM * _STEPS_A_MM
        narrowing = min(2 ** ((self.zoom - FULL_WIDTH_ZOOM) / 2), 1.5)
        drawn = {kind: style for kind, style in LINES.items() if style.from_zoom <= self.zoom}
        paths = {kind: self._path(shapes[near[kinds[near] == kind]]) for kind in drawn}
        roads = [kind for kind, style in drawn.items() if style.edge and not (style.area or style.dashed)]
        for kind, style in drawn.items():
            width = style.width * narrowing * pixel
            if style.area:
                pen.shape(paths[kind], style.colour, style.edge, style.width * pixel)
                continue
            # Every road's casing goes down before any road, so that junctions stay open.
            for cased in roads if kind == roads[0] else [kind] if style.dashed else []:
                cased_width = (LINES[cased].width * narrowing + min(1.3 * narrowing + 0.3, 1.2)) * pixel
                pen.shape(paths[cased], stroke=LINES[cased].edge, width=cased_width)
            pen.shape(paths[kind], stroke=style.colour, width=width, dash=7 * pixel if style.dashed else 0)
        width = (1.6 if len(base.release.manifest.districts) < 30 else 0.6) * pixel
        pen.shape(
            self._path(base.outlines),
            stroke="#3d3550",
            width=width * min(2 * narrowing, 1),
            dash=3 * pixel if self.zoom > 12 else 0,
        )

    def _path(self, shapes: Shapes) -> str:
        """Lines, or the rings of polygons, in steps."""
        if not len(shapes):
            return ""
        shapes = shapely.simplify(shapes, self.metres_a_mm * 0.05, preserve_topology=False)
        if shapely.get_dimensions(shapes[0]) == 2:
            shapes = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapes)))
        points, owners = shapely.get_coordinates(shapes, return_index=True)
        operators = np.where(np.diff(owners, prepend=-1) != 0, "%d %d m ", "%d %d l ")
        steps = np.rint(self.on_page(points) * _STEPS_A_MM).astype(np.int64)
        return "".join(operators.tolist()) % tuple(steps.ravel().tolist())

    @property
    def _corners(self) -> tuple[Box, Box]:
        """Those of the scale bar, and of the north arrow."""
        box = self.box
        return Box(box.left + 2, box.bottom + 2, 88, 9), Box(box.right - 12, box.top - 17, 10, 15)

    def _draw_scale_and_north(self, pen: Pen) -> None:
        scale, north = self._corners
        lengths_m = (first * 10**power for first in (1, 2, 4) for power in range(-1, 7))
        length_m = max(length for length in lengths_m if length <= 52 * self.metres_a_mm)
        bar, x, y = length_m / self.metres_a_mm, scale.left + 3, scale.bottom + 2
        pen.shape(scale._replace(width=bar + 36).path, WHITE)
        for part in range(4):
            pen.shape(Box(x + part * bar / 4, y, bar / 4, 1.5).path, WHITE if part % 2 else INK, INK, 0.15)
        unit, metres = ("km", 1000) if length_m >= 2000 else ("m", 1)
        for share, ending in ((0, ""), (0.5, ""), (1, f" {unit}")):
            pen.text(x + share * bar, y + 2.6, f"{share * length_m / metres:g}{ending}", 8 * POINT, align=0.5)
        pen.text(x + bar + 5, y - 0.2, f"1:{self.metres_a_mm * 1000:,.0f} (A3)", 8 * POINT)
        pen.shape(north.path, WHITE)
        with pen.placed(north.left + 5, north.bottom + 1.5):
            pen.shape(svg_path("M0 8L2.6 0L0 2.2L-2.6 0z"), INK)
            pen.text(0, 9, "N", 10 * POINT, align=0.5)
