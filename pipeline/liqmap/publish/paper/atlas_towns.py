"""The atlas's list of towns, each with the sheets on which its blocks lie."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from liqmap.base.messages import Language, say
from liqmap.mapping.places.gazetteer import TOWN
from liqmap.publish.paper.atlas_plan import Square, squares_of
from liqmap.publish.paper.flow import NAVY, Flow
from liqmap.publish.paper.lettering import width_of
from liqmap.publish.paper.pen import PAGE_WIDTH, POINT, Box, Pen
from liqmap.publish.release.stored import StoredRelease

_COLUMNS = [Box(12 + place * (PAGE_WIDTH - 20) / 9, 12, 39, 273) for place in range(9)]
_SIZE, _RULE = 7.5 * POINT, "#c5ccd3"
_MOST_SHEETS_OF_A_TOWN = 4

Towns = dict[str, list[tuple[str, list[int]]]]  # by city, each town's name and sheets


class TownLink(NamedTuple):
    page: int  # within the list
    box: Box
    sheet: int


def draw_town_list(pen: Pen | None, towns: Towns, language: Language) -> list[TownLink]:
    """Draws no page where no town is named. With no pen it only tells where each sheet's number stands."""
    if pen and towns:
        pen.new_page()
    flow, links = Flow(_COLUMNS, 1, pen), []
    for city, own in towns.items():
        flow.banner(city or say("paper.towns", language), 10)
        for name, sheets in own:
            line = flow.take(3.7)
            # The name leads to the first sheet, and each further number to its own.
            texts = [", ".join(map(str, sheets[place:])) for place in range(len(sheets))]
            edges = [line.left, *(line.right - width_of(text, _SIZE) for text in texts[1:]), line.right]
            links += [
                TownLink(flow.page, line._replace(left=left, width=right - left), sheet)
                for sheet, (left, right) in zip(sheets, pairwise(edges), strict=True)
            ]
            if pen:
                _draw_line(pen, line, name, texts[0])
        flow.skip(3)
    return links


def _draw_line(pen: Pen, line: Box, name: str, sheets: str) -> None:
    size = min(_SIZE, (line.width - 1 - width_of(sheets, _SIZE)) / width_of(name, 1))
    pen.text(line.left, line.bottom + 0.9, name, size)
    pen.text(line.right, line.bottom + 0.9, sheets, _SIZE, NAVY, bold=True, align=1)
    rule = f"{line.left:.2f} {line.bottom:.2f} m {line.right:.2f} {line.bottom:.2f} l"
    pen.shape(rule, stroke=_RULE, width=0.08)


def towns_by_city(release: StoredRelease, sheet_numbers: Mapping[Square, int]) -> Towns:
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
            by_city[city].append((town.name, sorted(sheets)))
    return by_city
