"""index.html: a Folium map that opens from a file and needs no network."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, MacroElement
from jinja2 import Template
from xstatic.pkg import leaflet

from liqmap.base.messages import say
from liqmap.publish.pages import render
from liqmap.publish.release.comparison import Comparison
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import full_title
from liqmap.publish.tongues import TONGUES
from liqmap.publish.web.boring_pieces import boring_pieces
from liqmap.publish.web.cell_pieces import cell_pieces
from liqmap.publish.web.line_pieces import line_pieces
from liqmap.publish.web.page_scripts import import_map
from liqmap.publish.web.pieces import Piece, inline_or_beside
from liqmap.publish.web.place_pieces import label_piece, search_pieces
from liqmap.publish.web.settings import page_settings

_MAP_SLOT = "<!-- the map -->"
_GSI_TILES = "https://cyberjapandata.gsi.go.jp/xyz/{style}/{{z}}/{{x}}/{{y}}.{suffix}"
_BASE_MAPS = {"pale": "png", "std": "png", "seamlessphoto": "jpg"}


class _Verbatim(Element):
    """Folium treats the HTML that it is given as a template. This passes it through untouched."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Start(MacroElement):
    _template = Template(
        # Modules have run by the time of this event.
        '{% macro script(this, kwargs) %}addEventListener("DOMContentLoaded", () => '
        "liqmap.start({{ this._parent.get_name() }}, { "
        "{% for style, layer in this.base_maps.items() %}{{ style }}: {{ layer.get_name() }},{% endfor %}"
        "}));{% endmacro %}"
    )

    def __init__(self, base_maps: dict[str, Element]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.base_maps = base_maps


def write_web_map(
    release: StoredRelease, before: StoredRelease | None, folder: Path, public: bool = False
) -> None:
    """The public edition holds nothing about any boring."""
    language, manifest = release.language, release.manifest
    comparison = Comparison(before, release) if before and not public else None
    settings = page_settings(release, comparison, public)
    pieces = _pieces(release, list(settings["rasters"]), comparison, public)
    settings["pieces"] = inline_or_beside(pieces, folder)
    page = _empty_map(manifest)
    figure: Any = page.get_root()
    context = {"manifest": manifest, "title": full_title(manifest), "settings": settings, "public": public}
    head = render("map_head.html", language, **context, **_leaflet(), import_map=import_map())
    figure.header.add_child(_Verbatim(head))
    figure.html.add_child(_Verbatim(render("map_panel.html", language, **context, tongues=TONGUES)))
    html = _mended(figure.render(), page.get_name()).replace("<html>", f'<html lang="{language}">', 1)
    (folder / "index.html").write_text(html, encoding="utf-8", errors="replace")


def _empty_map(manifest: Manifest) -> folium.Map:
    """A map that loads no library from the network, and hands itself and GSI's tiles to `liqmap.start`."""
    language = manifest.language
    west, south, east, north = manifest.land_bounds
    page = folium.Map(
        ((south + north) / 2, (west + east) / 2),
        tiles=None,
        zoom_control=False,
        zoom_snap=0.25,
        prefer_canvas=False,  # Chromium prints a canvas that was just cleared as opaque white
        max_zoom=18,
        fade_animation=False,
    )
    page.default_js, page.default_css, page.glyphicons_css = [], [], ""
    credit = (
        f'<a href="https://maps.gsi.go.jp/development/ichiran.html">{say("map.gsi_credit", language)}</a>'
    )
    base_maps = {
        style: folium.TileLayer(
            _GSI_TILES.format(style=style, suffix=suffix), attr=credit, show=False
        ).add_to(page)
        for style, suffix in _BASE_MAPS.items()
    }
    _Start(base_maps).add_to(page)
    return page


def _pieces(
    release: StoredRelease, rasters: list[str], comparison: Comparison | None, public: bool
) -> Iterator[Piece]:
    assert release.places is not None
    changes = (
        {f"{name}/change": comparison.direction(name) for name in comparison.scenarios} if comparison else {}
    )
    yield from cell_pieces(release, rasters, changes, public)
    yield label_piece(release)
    yield from line_pieces(release.places)
    yield from search_pieces(release.places)
    if not public:
        yield from boring_pieces(release)


def _mended(html: str, map_id: str) -> str:
    """Folium forbids zooming the page, and puts the map last, where the keyboard would reach it last."""
    html = re.sub(r'<meta name="viewport"[^>]*user-scalable[^>]*>', "", html, count=1)
    (element,) = re.findall(rf'<div class="folium-map" id="{map_id}"\s*></div>', html)
    return html.replace(element, "").replace(_MAP_SLOT, element, 1)


def _leaflet() -> dict[str, str]:
    script, style = (
        (Path(leaflet.BASE_DIR) / name).read_text(encoding="utf-8") for name in ("leaflet.js", "leaflet.css")
    )
    # Its source map and marker images are files that are not there.
    return {
        "leaflet_js": re.sub(r"//# sourceMappingURL=.*", "", script),
        "leaflet_css": re.sub(r"[\w-]+: url\(.*?\);", "", style),
    }
