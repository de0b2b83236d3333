"""The page of a hindcast, with its map of hits and misses."""

from math import ceil
from typing import Any

import numpy as np
from PIL import Image

from liqmap.base.arrays import Floats
from liqmap.base.messages import Language
from liqmap.publish.hindcast.rated_cells import LAYERS
from liqmap.publish.hindcast.scoring import Hindcast
from liqmap.publish.legends import legend
from liqmap.publish.pages import render
from liqmap.publish.pictures import class_colours, png_url
from liqmap.publish.release.stored import StoredRelease

LEGENDS = {"screening": "screening", "tendency": "tendency", "map": "hazard"}
_WARNED = {"screening": (2, 3), "tendency": (1, 2, 3), "map": (3, 4)}
_UNRATED_COLOUR = "#ababab"
_MOST_PIXELS, _WIDTH, _MARKS_ACROSS = 1600, 860, 170


def hindcast_page(release: StoredRelease, hindcast: Hindcast, language: Language) -> str:
    return render(
        "hindcast.html",
        language,
        manifest=release.manifest,
        figures=hindcast.figures,
        findings=hindcast.findings,
        legends={name: legend(LEGENDS[name], language) for name in hindcast.cells.ratings},
        picture=_picture(release, hindcast),
    )


def _picture(release: StoredRelease, hindcast: Hindcast) -> dict[str, Any]:
    """The most detailed layer that rates half of the liquefied places, with the hits and misses on it."""
    places, cells, grid = hindcast.places, hindcast.cells, release.grid
    rating_half = [name for name in cells.ratings if places[name][places["liquefied"]].notna().mean() >= 0.5]
    layer = rating_half[-1] if rating_half else LAYERS[0]
    step = ceil(max(grid.shape) / _MOST_PIXELS)
    colours = class_colours(LEGENDS[layer], _UNRATED_COLOUR)[cells.ratings[layer].classes[::step, ::step]]
    opacity = cells.land[::step, ::step] * np.uint8(255)
    scale = _WIDTH / max(grid.shape)
    metres = (places[["easting", "northing"]].to_numpy() - (grid.west, grid.north)) * (1, -1)
    return {
        "layer": layer,
        "url": png_url(Image.fromarray(np.dstack([colours, opacity]))),
        "size": (round(grid.columns * scale), round(grid.rows * scale)),
        "width_km": grid.columns * grid.cell_size_m / 1000,
        "marks": _marks(hindcast, layer, metres / grid.cell_size_m * scale),
    }


def _marks(hindcast: Hindcast, layer: str, pixels: Floats) -> dict[str, tuple[int, list[list[float]]]]:
    """For each kind of outcome, the count of places and where to draw them. Close marks are drawn once."""
    places = hindcast.places
    liquefied, is_rated = places["liquefied"].to_numpy(), places[layer].notna().to_numpy()
    is_warned = places[f"{layer}_class"].isin(_WARNED[layer]).to_numpy()
    kinds = {
        "false_alarm": ~liquefied & is_warned & (hindcast.figures["compared"] == "observations"),
        "unrated": liquefied & ~is_rated,
        "hit": liquefied & is_warned,
        "miss": liquefied & is_rated & ~is_warned,
    }
    marks = {}
    for kind, own in kinds.items():
        if own.any() or kind in ("hit", "miss"):
            apart = np.unique(pixels[own] // (_WIDTH / _MARKS_ACROSS), axis=0, return_index=True)[1]
            marks[kind] = int(own.sum()), pixels[own][apart].round(1).tolist()
    return marks
