"""atlas.pdf: an index, and sheets at 1:15,000 on which a house can be found."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from pypdf import PdfWriter
from pypdf.annotations import Link
from reportlab.lib.units import mm

from liqmap.base.digests import file_digest, program_digest, value_digest
from liqmap.base.messages import say
from liqmap.publish.basemap_style import SOFT_INK
from liqmap.publish.paper import margin
from liqmap.publish.paper.atlas_plan import (
    FIRST_SHEET,
    METRES_A_MM,
    STEP_M,
    Square,
    atlas_squares,
    middle_of,
    squares_of,
)
from liqmap.publish.paper.atlas_towns import Towns, draw_town_list, towns_by_city
from liqmap.publish.paper.flow import NAVY, Flow, fill_columns
from liqmap.publish.paper.map_frame import BaseMap, MapFrame
from liqmap.publish.paper.parts import Contents, Parts
from liqmap.publish.paper.pen import POINT, WHITE, Box, Pen
from liqmap.publish.paper.shading import Shading
from liqmap.publish.release.stored import PLACES, StoredRelease
from liqmap.publish.titles import full_title

_MAP, _SIDE = Box(14, 16, 312, 265), Box(336, 10, 75, 277)
_INDEX_MAP, _INDEX_SIDE = Box(14, 13, 290, 272), Box(311, 10, 99, 276)
_MOST_TOWNS_IN_A_TITLE = 3


def write_atlas(release: StoredRelease, base: BaseMap, before: StoredRelease | None, scenario: str) -> None:
    if not (squares := atlas_squares(release)):
        return
    atlas = _Atlas(
        release, base, scenario, {square: number for number, square in enumerate(squares, FIRST_SHEET)}
    )
    name, title = f"{scenario}/atlas", full_title(release.manifest)
    parts = Parts(Pen(title, release.language), before, name)
    sheets = {atlas.digest(square): square for square in squares}
    towns, index = atlas.digest(None), release.id  # the index bears the release's id, so it is always new
    has_towns = parts.add(towns, atlas.draw_towns) > 0
    parts.add(index, partial(atlas.draw_index, has_towns))
    for digest, square in sheets.items():
        parts.add(digest, partial(atlas.draw_sheet, square))

    pages, writer = parts.finished(), PdfWriter()
    contents: Contents = {digest: [] for digest in pages}
    # A margin that runs over goes to the end, so that every sheet's number is still its page's.
    order = [(digest, pages[digest][:1]) for digest in (index, *sheets)]
    order += [(towns, pages[towns]), *((digest, pages[digest][1:]) for digest in (index, *sheets))]
    for digest, own in order:
        for page in own:
            contents[digest].append(len(writer.pages))
            page.pop("/Annots", None)  # a page of the last release has links into that
            writer.add_page(page)
    writer.add_outline_item(title=say("paper.index", release.language), page_number=0)
    for (square, number), box in zip(atlas.numbers.items(), atlas.boxes_on_index, strict=True):
        writer.add_outline_item(title=f"{number} {atlas.titles[square]}", page_number=number - 1)
        _add_link(writer, 0, box, number)
    if has_towns:
        writer.add_outline_item(title=say("paper.towns", release.language), page_number=contents[towns][0])
    for link in draw_town_list(None, atlas.towns, release.language):
        _add_link(writer, contents[towns][link.page], link.box, link.sheet)
    writer.add_metadata({"/Title": title})
    writer.write(release.folder / f"{name}.pdf")
    release.write_json(f"{name}.json", contents)


def _add_link(writer: PdfWriter, page: int, box: Box, sheet: int) -> None:
    edges = (box.left * mm, box.bottom * mm, box.right * mm, box.top * mm)
    writer.add_annotation(page, Link(rect=edges, target_page_index=sheet - 1))


@dataclass(frozen=True)
class _Atlas:
    release: StoredRelease
    base: BaseMap
    scenario: str
    numbers: dict[Square, int]

    @cached_property
    def shading(self) -> Shading:
        return Shading.of(
            self.release, self.scenario, self.release.scenarios[self.scenario].main_layer, pale=True
        )

    @cached_property
    def _common_digest(self) -> str:
        """Of what every sheet shows. It has no date and no count of borings, which change every night."""
        manifest, about = self.release.manifest, self.release.scenarios[self.scenario]
        words = (
            manifest.town,
            manifest.credits,
            manifest.settings.publish.contact,
            about.title,
            about.description,
            about.words,
        )
        layout = (
            manifest.language,
            manifest.synthetic,
            manifest.grid,
            manifest.districts,
            sorted(self.numbers),
        )
        places = file_digest(self.release.folder / PLACES)
        return value_digest(program_digest(), words, about.notes, about.main_layer, layout, places)

    def frame(self, square: Square) -> MapFrame:
        return MapFrame(_MAP, middle_of(square, self.release.grid), METRES_A_MM)

    def digest(self, square: Square | None) -> str:
        """Of all that a sheet shows; with no square, of the list of towns."""
        if square is None:
            return self._common_digest
        tile = self.shading.window(*self.frame(square).bounds)
        return value_digest(self._common_digest, square, self.shading.cells[tile], self.shading.hatched[tile])

    @cached_property
    def titles(self) -> dict[Square, str]:
        """A few of each square's stations or, failing those, its towns."""
        labels = self.base.labels[self.base.labels["kind"].isin(("station", "place", "district"))]
        names: dict[Square, dict[str, None]] = {square: {} for square in self.numbers}
        squares = squares_of(labels[["easting", "northing"]].to_numpy(dtype=float), self.release.grid)
        for square, name in zip(squares, labels["name"], strict=True):
            names.get(square, {})[name] = None
        joint = say("credits.and", self.release.language)
        return {square: joint.join(list(own)[:_MOST_TOWNS_IN_A_TITLE]) for square, own in names.items()}

    def draw_sheet(self, square: Square, pen: Pen) -> None:
        frame = self.frame(square)
        pen.new_page()
        frame.draw(pen, self.shading, self.base)
        middle_x, middle_y = _MAP.left + _MAP.width / 2, _MAP.bottom + _MAP.height / 2
        edges = {
            (0, -1): (middle_x, _MAP.top + 1.8, 0, "▲"),
            (0, 1): (middle_x, _MAP.bottom - 4.5, 0, "▼"),
            (-1, 0): (_MAP.left - 1.8, middle_y, 90, "▲"),
            (1, 0): (_MAP.right + 1.8, middle_y, -90, "▲"),
        }
        for (east, south), (x, y, angle, arrow) in edges.items():
            if number := self.numbers.get(Square(square.column + east, square.row + south)):
                with pen.placed(x, y, angle=angle):
                    text = f"{arrow} {say('paper.sheet', self.release.language, number=number)}"
                    pen.text(0, 0, text, 10 * POINT, NAVY, bold=True, align=0.5)
        fill_columns(pen, [_SIDE], partial(self._write_side, square))

    def _write_side(self, square: Square, flow: Flow) -> None:
        release, about = self.release, self.release.scenarios[self.scenario]
        flow.write(say("paper.sheet", release.language, number=self.numbers[square]), 26, NAVY, 0, bold=True)
        flow.write(self.titles[square], 10, after=3)
        margin.write_title(flow, release, about, 17)
        date = release.manifest.created[:10]
        flow.write(say("paper.sheet_date", release.language, date=date), 8, SOFT_INK, 3)
        margin.write_legend(flow, release, about.main_layer, 10, pale=True)
        margin.write_symbols(flow, self.base, self.frame(square).zoom, 8)
        margin.write_limits(flow, release, about, 7.5)
        margin.write_contact(flow, release, 8)
        margin.write_credits(flow, release, 6.5)

    @cached_property
    def _index_frame(self) -> MapFrame:
        middles = np.array([middle_of(square, self.release.grid) for square in self.numbers])
        (west, south), (east, north) = middles.min(axis=0) - STEP_M / 2, middles.max(axis=0) + STEP_M / 2
        return MapFrame.around((west, south, east, north), _INDEX_MAP)

    @cached_property
    def boxes_on_index(self) -> list[Box]:
        corners = np.array([middle_of(square, self.release.grid) for square in self.numbers]) - STEP_M / 2
        width, height = STEP_M / self._index_frame.metres_a_mm
        return [Box(x, y, width, height) for x, y in self._index_frame.on_page(corners)]

    def draw_index(self, has_towns: bool, pen: Pen) -> None:
        release, about = self.release, self.release.scenarios[self.scenario]
        frame, boxes = self._index_frame, self.boxes_on_index
        tags = [Box(box.left, box.top - 6, 9, 6) for box in boxes]
        pen.new_page()
        frame.draw(pen, self.shading, self.base, reserved=tags)
        for number, (box, tag) in enumerate(zip(boxes, tags, strict=True), FIRST_SHEET):
            pen.shape(box.path, stroke=NAVY, width=0.45)
            pen.shape(tag.path, NAVY)
            pen.text(
                tag.left + tag.width / 2,
                tag.bottom + 1.4,
                str(number),
                12 * POINT,
                WHITE,
                bold=True,
                align=0.5,
            )

        def write_side(flow: Flow) -> None:
            margin.write_title(flow, release, about, 22)
            margin.write_date(flow, release, about)
            flow.banner(say("paper.index", release.language), 12)
            flow.write(
                say("paper.how_to_find_towns" if has_towns else "paper.how_to_find", release.language),
                10,
                after=4,
            )
            margin.write_legend(flow, release, about.main_layer, 10.5, pale=True)
            margin.write_symbols(flow, self.base, frame.zoom, 8.5)
            margin.write_limits(flow, release, about, 8)
            margin.write_contact(flow, release, 9)
            margin.write_credits(flow, release, 7)
            flow.write(f"liqmap {release.manifest.program_version} / {release.id}", 7, SOFT_INK)

        fill_columns(pen, [_INDEX_SIDE], write_side)

    @cached_property
    def towns(self) -> Towns:
        return towns_by_city(self.release, self.numbers)

    def draw_towns(self, pen: Pen) -> None:
        draw_town_list(pen, self.towns, self.release.language)
