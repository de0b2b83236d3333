"""scenarios.html: the town's earthquakes side by side, with the worst class of any at each place."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from liqmap.base.arrays import Bools, Codes
from liqmap.mapping.exposure.assets import classes_under
from liqmap.mapping.exposure.tally import CLASS_ORDER
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.legends import HATCH, WATER, channels, full_legend, legend
from liqmap.publish.pages import write_page
from liqmap.publish.pictures import palette, png_url
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.release.worst import WORST
from liqmap.publish.titles import full_title

_LONGER_SIDE_PX = 840
_MOST_OUTLINES = 100  # more would hide the colours


def write_scenarios_page(release: StoredRelease) -> None:
    manifest, language = release.manifest, release.language
    if not (names := manifest.compared_scenarios):
        return
    worst, views = release.raster(WORST), []
    is_water = np.array([unit.susceptibility == "water" for unit in manifest.landforms])[
        release.raster("landform")
    ]
    for name in (None, *names):
        hazard = worst if name is None else release.raster(f"{name}/hazard")
        decides = ((hazard == worst) & np.isin(worst, (Hazard.HIGH, Hazard.VERY_HIGH))).sum()
        views.append(
            {
                "name": name,
                "picture": _picture(release, hazard, is_water),
                "figures": _figures(release, name, hazard),
                "decides_km2": decides * release.grid.cell_area_km2,
            }
        )
    classes = sorted(legend("hazard", language), key=lambda entry: CLASS_ORDER.index(int(entry.value)))
    context = {"manifest": manifest, "title": full_title(manifest), "views": views, "classes": classes}
    write_page(
        release.folder, "scenarios.html", language, **context, water=full_legend("hazard", language)[-1]
    )


def _figures(release: StoredRelease, name: str | None, hazard: Codes) -> dict[str, dict[int, Any]]:
    """By measure and class. A scenario's are those of its exposure.csv, which are rounded to add up."""
    figures: dict[str, Any] = {
        "area_km2": np.bincount(hazard.ravel(), minlength=256) * release.grid.cell_area_km2
    }
    for measure in ("people", "shelters"):
        if (table := release.assets.tables.get(measure)) is not None:
            figures[measure] = np.bincount(classes_under(table, hazard), table[measure], 256)
            for code, own in release.scenarios[name].exposure.items() if name else ():
                figures[measure][int(code)] = own[measure]
    return {measure: {code: values[code] for code in CLASS_ORDER} for measure, values in figures.items()}


def _picture(release: StoredRelease, hazard: Codes, is_water: Bools) -> str:
    """A PNG, as a data URL."""
    grid, scale = release.grid, _LONGER_SIDE_PX / max(hazard.shape)
    rows, columns = (
        ((np.arange(max(int(size * scale), 1)) + 0.5) / scale).astype(int).clip(0, size - 1)
        for size in hazard.shape
    )
    classes = hazard[np.ix_(rows, columns)]
    pixels, is_stripe = palette("hazard")[classes], np.indices(classes.shape).sum(axis=0) % 10 == 0
    pixels[(classes == Hazard.NOT_ASSESSED) & is_stripe] = channels(HATCH)
    pixels[(classes == Hazard.NONE) & is_water[np.ix_(rows, columns)]] = channels(WATER)
    image, districts = Image.fromarray(pixels), release.manifest.districts
    if len(districts) <= _MOST_OUTLINES:
        for ring in (ring for district in districts for ring in district.rings):
            metres = (grid.project(*np.array(ring).T) - [grid.west, grid.north]) * [1, -1]
            ImageDraw.Draw(image).line(
                (metres * scale / grid.cell_size_m).ravel().tolist(), fill=HATCH, width=2
            )
    return png_url(image)
