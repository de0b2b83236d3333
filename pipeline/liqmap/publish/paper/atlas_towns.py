"""The atlas's list of towns, each with the sheets on which its blocks lie."""

from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from liqmap.base.messages import say
from liqmap.mapping.places.gazetteer import TOWN
from liqmap.publish.paper.atlas_plan import Square, squares_of
from liqmap.publish.paper.flow import NAVY, Flow
from liqmap.publish.paper.lettering import width_of
from liqmap.publish.paper.pen import PAGE_WIDTH, POINT, Box, Pen
from liqmap.publish.release.stored import StoredRelease

_COLUMNS = [Box(12 + place * (PAGE_WIDTH - 20) / 9, 12, 39, 273) for place in range(9)]
_SIZE, _RULE = 7.5 * POINT, "#c5ccd3"
_MOST_SHEETS_OF_A_TOWN = 4


def draw_town_list(pen: Pen, release: StoredRelease, sheet_numbers: Mapping[Square, int]) -> None:
    """Draws no page where no town is named."""
    if not (by_city := _towns_by_city(release, sheet_numbers)):
        return
    pen.new_page()
    flow = Flow(_COLUMNS, 1, pen)
    for city, towns in by_city.items():
        flow.banner(city or say("paper.towns", release.language), 10)
        for name, sheets in towns:
            line = flow.take(3.7)
            size = min(_SIZE, (line.width - 1 - width_of(sheets, _SIZE)) / width_of(name, 1))
            pen.text(line.left, line.bottom + 0.9, name, size)
            pen.text(line.right, line.bottom + 0.9, sheets, _SIZE, NAVY, bold=True, align=1)
            rule = f"{line.left:.2f} {line.bottom:.2f} m {line.right:.2f} {line.bottom:.2f} l"
            pen.shape(rule, stroke=_RULE, width=0.08)
        flow.skip(3)


def _towns_by_city(
    release: StoredRelease, sheet_numbers: Mapping[Square, int]
) -> dict[str, list[tuple[str, str]]]:
    """Each town's name and sheets, in the order of their readings."""
    assert release.places is not None
    gazetteer, grid, by_city = release.places.gazetteer, release.grid, defaultdict(list)
    towns = [(place, entry) for place, entry in enumerate(gazetteer.entries) if entry.kind == TOWN]
    for place, town in sorted(towns, key=lambda pair: (pair[1].city, pair[1].reading)):
        blocks = gazetteer.blocks.get(place, {}).values()
        points = np.array([(town.lon, town.lat), *(points[0] for _, points in blocks)])
        counts = Counter(map(sheet_numbers.get, squares_of(grid.project(*points.T), grid)))
        if sheets := [number for number, _ in counts.most_common(_MOST_SHEETS_OF_A_TOWN) if number]:
            city = gazetteer.cities[town.city].name if town.city >= 0 else ""
            by_city[city].append((town.name, ", ".join(map(str, sorted(sheets)))))
    return by_city
