"""A layer's cells on paper."""

from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Bools, Codes
from liqmap.base.grid import Grid, Tile
from liqmap.publish.legends import HATCH, among_streets
from liqmap.publish.paper.pen import Box, Pen
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.shades import Shade, palette, shades_of, with_severe


@dataclass(frozen=True)
class Shading:
    grid: Grid
    colours: list[str]
    cells: Codes  # places in `colours`
    hatched: Bools
    hatch: str  # the colour of its lines

    @classmethod
    def of(cls, release: StoredRelease, scenario: str, layer: str, pale: bool = False) -> "Shading":
        paints, cells = palette(layer), shades_of(release, scenario, layer)
        if layer == "hazard":
            hazard, pl = (release.raster(f"{scenario}/{name}") for name in ("hazard", "pl"))
            cells = with_severe(cells, hazard, pl, release.grid.cell_size_m)
        is_hatched = np.array([paint.hatched for paint in paints])
        colours = [among_streets(*paint) if pale else paint.colour for paint in paints]
        # Beside pale colours, dark hatching would look worse than red.
        hatch = among_streets(HATCH) if pale else HATCH
        return cls(release.grid, colours, cells, is_hatched[cells], hatch)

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
                    pen.hatch(Box(0, 0, cells.shape[1], cells.shape[0]), cell_mm * stride, self.hatch)


def _runs(cells: Codes) -> dict[int, str]:
    """For each value but 0, a path of its runs along the rows."""
    starts = np.flatnonzero(np.diff(cells.astype(np.int16), axis=1, prepend=-1))
    lengths, values = np.diff(starts, append=cells.size), cells.ravel()[starts]
    boxes = np.column_stack([starts % cells.shape[1], starts // cells.shape[1], lengths])
    return {
        int(value): ("%d %d %d 1 re " * len(own := boxes[values == value])) % tuple(own.ravel().tolist())
        for value in np.unique(values)
        if value != Shade.OUTSIDE
    }
