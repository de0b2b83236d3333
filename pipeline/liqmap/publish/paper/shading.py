"""A layer's colours, cell by cell. Where it has no value, the tendency shows under hatching."""

from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Bools, Codes
from liqmap.base.grid import Grid, Tile
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.legends import WATER, legend
from liqmap.publish.paper.pen import Box, Pen
from liqmap.publish.release.stored import StoredRelease

_BLANK = 0


@dataclass(frozen=True)
class Shading:
    grid: Grid
    colours: list[str]
    cells: Codes  # places in `colours`
    hatched: Bools

    @classmethod
    def of(cls, release: StoredRelease, scenario: str, layer: str) -> "Shading":
        """`layer` is `hazard`, `rank` or `tendency`."""
        hazard, tendency = release.raster(f"{scenario}/hazard"), release.raster("tendency")
        colours, cells = [""], np.full(hazard.shape, _BLANK, dtype=np.uint8)

        def paint(where: Bools, colour: str) -> None:
            cells[where] = len(colours)
            colours.append(colour)

        of_hazard = {entry.value: entry.colour for entry in legend("hazard", "en")}
        is_water = np.array([unit.susceptibility == "water" for unit in release.manifest.landforms])
        paint(is_water[release.raster("landform")], WATER)
        paint(land := hazard != Hazard.NONE, of_hazard[Hazard.NOT_ASSESSED])
        known = np.zeros(hazard.shape, dtype=bool)
        for entry in legend("tendency", "en"):
            paint(at_level := tendency == entry.value, entry.colour)
            if layer == "tendency":
                known |= at_level
        if layer != "tendency":
            paint(known := hazard == Hazard.SCREENED_OUT, of_hazard[Hazard.SCREENED_OUT])
            values = hazard if layer == "hazard" else release.raster(f"{scenario}/{layer}")
            for place, entry in enumerate(legend(layer, "en")):
                if not entry.hatched:
                    paint(has_it := values == (entry.value if layer == "hazard" else place), entry.colour)
                    known = known | has_it
        return cls(release.grid, colours, cells, land & ~known)

    def window(self, west: float, south: float, east: float, north: float) -> Tile:
        """The cells that these bounds touch."""
        rows, columns = self.grid.cells(np.array([[west, north], [east, south]]))
        return slice(int(rows[0]), int(rows[1]) + 1), slice(int(columns[0]), int(columns[1]) + 1)

    def draw(self, pen: Pen, tile: Tile, stride: int, corner: tuple[float, float], cell_mm: float) -> None:
        """Every `stride`-th cell, as rectangles, which stay sharp where a viewer would blur a picture."""
        cells, hatched = self.cells[tile][::stride, ::stride], self.hatched[tile][::stride, ::stride]
        with pen.placed(*corner, cell_mm * stride, flipped=True):
            for place, path in _runs(cells).items():
                pen.shape(path, self.colours[place])
            for path in _runs(hatched.astype(np.uint8)).values():
                with pen.clipped(path), pen.placed(0, cells.shape[0], flipped=True):
                    pen.hatch(Box(0, 0, cells.shape[1], cells.shape[0]), cell_mm * stride)


def _runs(cells: Codes) -> dict[int, str]:
    """For each value but 0, a path of its runs along the rows."""
    starts = np.flatnonzero(np.diff(cells.astype(np.int16), axis=1, prepend=-1))
    lengths, values = np.diff(starts, append=cells.size), cells.ravel()[starts]
    boxes = np.column_stack([starts % cells.shape[1], starts // cells.shape[1], lengths])
    return {
        int(value): ("%d %d %d 1 re " * len(own := boxes[values == value])) % tuple(own.ravel().tolist())
        for value in np.unique(values)
        if value != _BLANK
    }
