"""leaflet.pdf: the A3 sheet that a town hands out, with maps on its front and learning pages on its back."""

from functools import partial

from liqmap.base.messages import Language, say, section
from liqmap.publish.basemap_style import SOFT_INK
from liqmap.publish.learning.sections import Section, sections_of
from liqmap.publish.legends import public_legend
from liqmap.publish.paper import margin
from liqmap.publish.paper.figures import aspect_of, draw_figure
from liqmap.publish.paper.flow import NAVY, Flow, fill_columns
from liqmap.publish.paper.map_frame import BaseMap, MapFrame
from liqmap.publish.paper.pen import PAGE_HEIGHT, PAGE_WIDTH, POINT, WHITE, Box, Pen
from liqmap.publish.paper.shading import Shading
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import earthquake_of, full_title, scenario_showing

LEAFLET = "leaflet.pdf"
_MAP, _FOOT, _SIDE = Box(10, 40, 258, 247), Box(10, 7, 258, 31), Box(274, 8, 136, 280)
_INSET_MM = 64
_BACK = [Box(10 + 136 * place, 9, 128, 260) for place in range(3)]
_TALLEST_PICTURE_MM = 70


def write_leaflet(release: StoredRelease, base: BaseMap) -> None:
    pen = Pen(full_title(release.manifest), release.language)
    _draw_front(pen, release, base)
    pen.new_page()
    pen.shape(Box(10, PAGE_HEIGHT - 23, PAGE_WIDTH - 20, 14).path, NAVY)
    pen.text(15, PAGE_HEIGHT - 18.6, say("learning.title", release.language), 21 * POINT, WHITE, bold=True)
    pen.text(PAGE_WIDTH - 15, PAGE_HEIGHT - 18, full_title(release.manifest)[:60], 11 * POINT, WHITE, align=1)
    fill_columns(
        pen,
        _BACK,
        partial(_write_back, sections_of(release, release.language), release.language),
        largest=1.25,
    )
    (release.folder / LEAFLET).write_bytes(pen.finished())


def _draw_front(pen: Pen, release: StoredRelease, base: BaseMap) -> None:
    manifest, language = release.manifest, release.language
    name = scenario_showing(manifest, "hazard") or next(iter(release.scenarios))
    scenario, bounds = release.scenarios[name], margin.land_bounds(release)
    frame = MapFrame.around(bounds, _MAP)
    pen.new_page()
    frame.draw(pen, Shading.of(release, name, "hazard"), base)

    def write_inset(flow: Flow, of: str, layer: str, title: str, about: str) -> None:
        flow.banner(title, 11)
        room = flow.take(_INSET_MM * flow.scale)
        if flow.pen:
            box = room._replace(width=room.height * 1.08)
            MapFrame.around(bounds, box).draw(pen, Shading.of(release, of, layer), base, names=False)
            beside = room._replace(left=box.right + 3, width=room.right - box.right - 3)
            fill_columns(pen, [beside], partial(write_key, layer, about))
        flow.skip(2.5)

    def write_key(layer: str, about: str, flow: Flow) -> None:
        flow.write(about, 8, SOFT_INK, 1.5)
        for entry in public_legend(layer, language)[:-1]:
            is_rank = layer == "rank" and len(entry.label) <= 2
            flow.entry(entry._replace(label=f"{entry.label} {entry.meaning}") if is_rank else entry, 8.5)

    def write_side(flow: Flow) -> None:
        margin.write_title(flow, release, scenario, 30)
        margin.write_date(flow, release, scenario)
        margin.write_legend(flow, release, "hazard", 10.5)
        margin.write_symbols(flow, base, frame.zoom, 8.5)
        write_inset(
            flow,
            name,
            "tendency",
            say("legends.titles.tendency", language),
            say("map.about.tendency", language),
        )
        if lots := scenario_showing(manifest, "rank"):
            about = f"{earthquake_of(release.scenarios[lots], language)}: {say('map.about.rank', language)}"
            write_inset(flow, lots, "rank", say("legends.titles.lot_map", language), about)

    def write_foot(flow: Flow) -> None:
        flow.write(" ".join([*map(str, section("map.limits", language).values()), *scenario.notes]), 8.5)
        margin.write_contact(flow, release, 9)
        margin.write_credits(flow, release, 7)

    fill_columns(pen, [_SIDE], write_side)
    fill_columns(pen, [_FOOT], write_foot)


def _write_back(sections: list[Section], language: Language, flow: Flow) -> None:
    for part in sections:
        flow.together(partial(_write_section, part))
    flow.together(partial(_write_memo, language))


def _write_section(part: Section, flow: Flow) -> None:
    aspect = aspect_of(part.figure) if part.figure else part.picture.aspect if part.picture else 0
    height = min(flow.column.width * aspect, _TALLEST_PICTURE_MM) * min(flow.scale, 1)
    flow.banner(part.title, 12.5)
    if aspect:
        room = flow.take(height)
        box = Box(room.left + (room.width - height / aspect) / 2, room.bottom, height / aspect, height)
        if flow.pen and part.picture:
            flow.pen.picture(part.picture.data, box)
        elif flow.pen:
            draw_figure(flow.pen, part.figure, box)
        flow.skip(1.5)
    for is_bullet, text in part.paragraphs:
        (flow.bullet if is_bullet else flow.write)(text, 9.5)
    flow.skip(3)


def _write_memo(language: Language, flow: Flow) -> None:
    """For a household to fill in."""
    title, *lines = say("learning.memo", language).splitlines()
    flow.banner(title, 12.5)
    for label in lines:
        box = flow.take(13 * flow.scale)
        if flow.pen:
            flow.pen.shape(box.path, stroke=SOFT_INK, width=0.15)
            flow.pen.text(box.left + 2, box.bottom + box.height * 0.36, label, 9 * POINT * flow.scale)
