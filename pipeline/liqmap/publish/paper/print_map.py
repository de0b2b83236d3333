"""The whole map on one A3 sheet: a scenario's, as PDF and PNG, or that of the tendency."""

import numpy as np
import pypdfium2

from liqmap.base.messages import say
from liqmap.publish.basemap_style import SOFT_INK
from liqmap.publish.paper import margin
from liqmap.publish.paper.flow import Flow, fill_columns
from liqmap.publish.paper.map_frame import BaseMap, MapFrame
from liqmap.publish.paper.pen import Box, Pen
from liqmap.publish.paper.shading import Shading
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import full_title

_MAP, _SIDE = Box(14, 13, 280, 272), Box(301, 10, 108, 276)
_DPI = 150


def write_print_map(release: StoredRelease, base: BaseMap, name: str) -> None:
    scenario = release.scenarios[name]
    pen, frame = _page_with_map(release, base, Shading.of(release, name, scenario.main_layer))
    frame.draw_graticule(pen, release.grid)
    if limit := scenario.farthest_liquefaction:
        frame.draw_ring(pen, release.grid.project(*np.array(limit.ring).T), "#3b2a82")

    def write_side(flow: Flow) -> None:
        margin.write_title(flow, release, scenario, 24)
        margin.write_date(flow, release, scenario)
        margin.write_legend(flow, release, scenario.main_layer, 11)
        margin.write_symbols(flow, base, frame.zoom, 9)
        margin.write_limits(flow, release, scenario, 8.5)
        margin.write_contact(flow, release, 9)
        margin.write_credits(flow, release, 7.5)
        flow.write(f"liqmap {release.manifest.program_version} / {release.id}", 7.5, SOFT_INK)

    fill_columns(pen, [_SIDE], write_side)
    folder, pdf = release.folder / name, pen.finished()
    (folder / "map.pdf").write_bytes(pdf)
    with pypdfium2.PdfDocument(pdf) as document:
        picture = document[0].render(scale=_DPI / 72, rev_byteorder=True).to_pil()
        picture.save(folder / "map.png", dpi=(_DPI, _DPI), compress_level=2)


def write_tendency_map(release: StoredRelease, base: BaseMap) -> None:
    language = release.language
    pen, frame = _page_with_map(release, base, Shading.of(release, next(iter(release.scenarios)), "tendency"))

    def write_side(flow: Flow) -> None:
        margin.write_title(flow, release, None, 24)
        flow.write(say("map.made_on", language, date=release.manifest.created[:10]), 9, SOFT_INK, 3)
        margin.write_legend(flow, release, "tendency", 11)
        margin.write_symbols(flow, base, frame.zoom, 9)
        margin.write_contact(flow, release, 9)
        margin.write_credits(flow, release, 7.5)

    fill_columns(pen, [_SIDE], write_side)
    (release.folder / "tendency.pdf").write_bytes(pen.finished())


def _page_with_map(release: StoredRelease, base: BaseMap, shading: Shading) -> tuple[Pen, MapFrame]:
    pen = Pen(full_title(release.manifest), release.language)
    frame = MapFrame.around(margin.land_bounds(release), _MAP)
    pen.new_page()
    frame.draw(pen, shading, base)
    return pen, frame
