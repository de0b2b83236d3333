"""What the scripts need to draw a release's cells, lines and names: on its web map, or in the app."""

from typing import Any

from liqmap.base.arrays import Codes
from liqmap.publish import basemap_style
from liqmap.publish.gis.rasters import BLOCK_CELLS
from liqmap.publish.legends import HATCH
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.shades import palette
from liqmap.publish.web import cell_pieces, line_pieces
from liqmap.publish.web.place_pieces import label_piece


def drawing_settings(release: StoredRelease) -> dict[str, Any]:
    grid = release.grid
    return {
        "grid": {
            "rows": grid.rows,
            "columns": grid.columns,
            "cellSize": grid.cell_size_m,
            "block": BLOCK_CELLS,
            "stride": cell_pieces.overview_stride(grid),
        },
        "lattice": cell_pieces.lattice(grid),
        "hatch": HATCH,
        "districts": [outline.rings for outline in release.manifest.districts],
        "base": _base_map(),
    }


def one_layer(release: StoredRelease, layer: str, shades: Codes) -> tuple[dict[str, Any], dict[str, str]]:
    """The settings and the pieces of a map of nothing but these shades, over the release's base map."""
    name = f"{layer}{cell_pieces.SHADES}"
    pieces = dict([*cell_pieces.cell_pieces(release, [name], {name: shades}, False), label_piece(release)])
    if release.places:
        pieces |= line_pieces.line_pieces(release.places)
    drawn = {"raster": name, "palette": [paint._asdict() for paint in palette(layer)]}
    settings = {"rasters": cell_pieces.layout([name]), "pieces": dict.fromkeys(pieces, True), "drawn": drawn}
    return drawing_settings(release) | settings, pieces


def _base_map() -> dict[str, Any]:
    return {
        "lines": [style._asdict() for style in basemap_style.LINES.values()],
        "labels": {kind: style._asdict() for kind, style in basemap_style.LABELS.items()},
        "symbols": {name: symbol._asdict() for name, symbol in basemap_style.SYMBOLS.items()},
        "landmarks": basemap_style.LANDMARKS,
        "fullWidthZoom": basemap_style.FULL_WIDTH_ZOOM,
        "unitZoom": line_pieces.UNIT_ZOOM,
        "levels": line_pieces.LEVELS,
    }
