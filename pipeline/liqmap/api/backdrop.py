"""A release's classes and base map as web tiles, on which the app shows logs and changes."""

import io
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from PIL import Image, ImageDraw

from liqmap.base.arrays import Codes, Floats
from liqmap.base.grid import transformer
from liqmap.inputs.project.faults import chosen
from liqmap.publish.basemap_style import FULL_WIDTH_ZOOM, LABELS, LINES
from liqmap.publish.legends import HATCH, channels, legend
from liqmap.publish.release.comparison import Comparison
from liqmap.publish.release.stored import StoredRelease

_WEB_MERCATOR, _WORLD_M = 3857, 40_075_016.686
_PIXELS = 512  # shown at half the size, which smooths the lines
_SAME_LAND = 0  # land whose class has not changed; no class has this code
_NO_LAND = (220, 231, 240)  # water, or outside the map. It is not white, since hills are nearly so
_DRAWN = {kind: line for kind, line in LINES.items() if not line.area}
_NAMED = ("city", "station", "town_hall", "waterside", "place", "school")


def tile_png(folder: Path, scenario: str, tile: tuple[int, int, int], against: Path | None = None) -> bytes:
    """`tile` is zoom, column and row. Against an earlier release, it shows the change of class."""
    (zoom, column, row), grid = tile, _release(folder).grid
    size_m = _WORLD_M / 2**zoom
    west, north = column * size_m - _WORLD_M / 2, _WORLD_M / 2 - row * size_m
    # Within a tile of a town's size the projection is as good as affine, so three corners fix it.
    corners = np.column_stack(
        transformer(_WEB_MERCATOR, grid.epsg).transform(
            [west, west + size_m, west], [north, north, north - size_m]
        )
    )
    image = Image.new("RGB", (_PIXELS, _PIXELS), _NO_LAND)
    if np.isfinite(corners).all():
        origin, steps = corners[0], (corners[1:] - corners[0]) / _PIXELS
        pixels = np.stack(np.meshgrid(np.arange(_PIXELS), np.arange(_PIXELS)), axis=-1).reshape(-1, 2)
        points = origin + (pixels + 0.5) @ steps
        classes = np.where(
            grid.distance_outside_m(points) > 0, 255, _classes(folder, scenario, against)[grid.cells(points)]
        )
        image = _coloured(classes, pixels, "change" if against else "hazard")
        _draw_lines(image, folder, zoom, shapely.box(*points.min(axis=0), *points.max(axis=0)), origin, steps)
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=1)
    return stream.getvalue()


def place_names(release: StoredRelease) -> list[list[Any]]:
    """Each with its longitude, latitude and least zoom; the most important first."""
    names = [
        [district.name, *district.label_at, 0]
        for district in release.manifest.districts[:50]
        if district.name
    ]
    if (places := release.places) is None:
        return names
    for kind in _NAMED:
        labels = places.labels[places.labels["kind"] == kind]
        positions = release.grid.unproject(labels[["easting", "northing"]].to_numpy(dtype=float)).round(5)
        zoom = LABELS[kind].name_from_zoom
        names += [[name, *at, zoom] for name, at in zip(labels["name"], positions.tolist(), strict=True)]
    return names


def _coloured(classes: Codes, pixels: Any, layer: str) -> Image.Image:
    palette = np.full((256, 3), _NO_LAND, dtype=np.uint8)
    palette[_SAME_LAND] = 255
    for entry in legend(layer, "en"):
        palette[int(entry.value)] = channels(entry.colour)
    colours = palette[classes]
    hatched = [entry.value for entry in legend(layer, "en") if entry.hatched]
    colours[np.isin(classes, hatched) & (pixels.sum(axis=1) % 16 < 2)] = channels(HATCH)
    return Image.fromarray(colours.reshape(_PIXELS, _PIXELS, 3))


def _draw_lines(
    image: Image.Image, folder: Path, zoom: int, frame: Any, origin: Floats, steps: Floats
) -> None:
    pen, to_pixels = ImageDraw.Draw(image), np.linalg.inv(steps)
    for kind, lines in _lines(folder).items():
        style = _DRAWN[kind]
        width = max(1, round(style.width * 2 ** (min(zoom - FULL_WIDTH_ZOOM, 0) / 2)))
        for line in lines.geometries[lines.query(frame)] if zoom >= style.from_zoom else ():
            points = (shapely.get_coordinates(line) - origin) @ to_pixels
            pen.line(points.ravel().tolist(), style.edge or style.colour, width)


@lru_cache(maxsize=4)  # a release never changes
def _release(folder: Path) -> StoredRelease:
    return StoredRelease(folder)


@lru_cache(maxsize=4)
def _classes(folder: Path, scenario: str, against: Path | None) -> Codes:
    chosen("scenario", scenario, _release(folder).scenarios)
    if against:
        comparison = Comparison(_release(against), _release(folder))
        before, after = comparison.classes(scenario)
        return np.where((before == after) & (after != 255), _SAME_LAND, comparison.direction(scenario))
    return _release(folder).raster(f"{scenario}/hazard")


@lru_cache(maxsize=4)
def _lines(folder: Path) -> dict[str, shapely.STRtree]:
    if (places := _release(folder).places) is None:
        return {}
    return {
        kind: shapely.STRtree(places.shapes.loc[places.shapes["kind"] == kind, "shape"].to_numpy())
        for kind in _DRAWN
    }
