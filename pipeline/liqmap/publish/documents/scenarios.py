"""scenarios.html: the town's earthquakes side by side, with the worst class of any at each place."""

from typing import Any

import numpy as np
from PIL import ImageDraw

from liqmap.base.arrays import Codes
from liqmap.mapping.exposure.assets import classes_under
from liqmap.mapping.surface.classes import WORST_FIRST, Hazard
from liqmap.publish.legends import HATCH, full_legend, legend
from liqmap.publish.pages import write_page
from liqmap.publish.pictures import painted, png_url
from liqmap.publish.release.stored import WORST, StoredRelease
from liqmap.publish.shades import shades_of
from liqmap.publish.titles import full_title

_LONGER_SIDE_PX = 840
_MOST_OUTLINES = 100  # more would hide the colours


def write_scenarios_page(release: StoredRelease) -> None:
    manifest, language = release.manifest, release.language
    if not (names := manifest.compared_scenarios):
        return
    worst, views = release.raster(WORST), []
    for name in (None, *names):
        hazard = worst if name is None else release.raster(f"{name}/hazard")
        decides = ((hazard == worst) & np.isin(worst, (Hazard.HIGH, Hazard.VERY_HIGH))).sum()
        views.append(
            {
                "name": name,
                "picture": _picture(release, shades_of(release, name or names[0], "hazard", hazard)),
                "figures": _figures(release, name, hazard),
                "decides_km2": decides * release.grid.cell_area_km2,
            }
        )
    classes = sorted(legend("hazard", language), key=lambda entry: WORST_FIRST.index(int(entry.value)))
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
    return {measure: {code: values[code] for code in WORST_FIRST} for measure, values in figures.items()}


def _picture(release: StoredRelease, shades: Codes) -> str:
    """A PNG, as a data URL."""
    grid, scale = release.grid, _LONGER_SIDE_PX / max(shades.shape)
    rows, columns = (
        ((np.arange(max(int(size * scale), 1)) + 0.5) / scale).astype(int).clip(0, size - 1)
        for size in shades.shape
    )
    image, districts = painted("hazard", shades[np.ix_(rows, columns)]), release.manifest.districts
    if len(districts) <= _MOST_OUTLINES:
        for ring in (ring for district in districts for ring in district.rings):
            metres = (grid.project(*np.array(ring).T) - [grid.west, grid.north]) * [1, -1]
            ImageDraw.Draw(image).line(
                (metres * scale / grid.cell_size_m).ravel().tolist(), fill=HATCH, width=2
            )
    return png_url(image)
