"""The sections of the learning pages: liqmap's own, with whatever the town has replaced or added."""

import base64
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from liqmap.base.messages import Language, section
from liqmap.inputs.own_pages import OwnPage
from liqmap.publish.legends import drawn_legend
from liqmap.publish.pages import render
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import earthquake_of, scenario_showing
from liqmap.publish.tongues import TONGUES, Tongue, language_of, learning_page, messages_in

_STORED = "learning.json"
_CONTACT, _LOT_MAP, _MAPS = "contact", "ranks", "maps"
_WITH_FIGURES = ("mechanism", "house", "ranks", "survey", "countermeasures")
_BULLET = re.compile(r"^(?:[-*]\s+|[・●■]\s*)")


class Picture(NamedTuple):
    data: bytes
    aspect: float

    @property
    def url(self) -> str:
        return f"data:image/jpeg;base64,{base64.b64encode(self.data).decode()}"


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: list[tuple[bool, str]]  # whether it is an item of a list, and its text
    figure: str = ""  # SVG of liqmap's own
    picture: Picture | None = None  # or the town's


def built_in_names(language: Language) -> list[str]:
    return list(section("learning.pages", language))


def keep_own_pages(draft: StoredRelease, pages: Mapping[str, OwnPage]) -> None:
    stored = {
        name: [page.text, page.picture and base64.b64encode(page.picture).decode(), page.aspect]
        for name, page in pages.items()
    }
    draft.write_json(_STORED, stored)


def sections_of(release: StoredRelease, tongue: Tongue) -> list[Section]:
    """A town's further pages come before the contact, by name. An empty text drops its section."""
    own, texts = release.read_json(_STORED), _built_in_texts(release.manifest, tongue)
    language = language_of(tongue)
    colours = {entry.label: entry.colour for entry in drawn_legend("rank", language)}
    sections = []
    for name in sorted(texts | dict(sorted(own.items())), key=lambda name: name == _CONTACT):
        text, encoded, aspect = own.get(name, (None, None, 0))
        if not (lines := _lines(texts.get(name, "") if text is None else text)):
            continue
        paragraphs = [(bool(_BULLET.match(line)), _BULLET.sub("", line)) for line in lines[1:]]
        picture = Picture(base64.b64decode(encoded), aspect) if encoded else None
        has_figure = name in _WITH_FIGURES and not picture
        figure = render(f"{name}.svg", language, ranks=colours) if has_figure else ""
        sections.append(Section(lines[0].lstrip("# "), paragraphs, figure, picture))
    return sections


def _built_in_texts(manifest: Manifest, tongue: Tongue) -> dict[str, str]:
    texts: dict[str, str] = dict(messages_in("learning", tongue)["pages"])
    heading, *others = texts[_MAPS].splitlines()
    texts[_MAPS] = "\n".join([heading, *_the_maps(manifest, tongue), *others])
    if contact := manifest.settings.publish.contact:
        texts[_CONTACT] = "\n".join([texts[_CONTACT].splitlines()[0], *contact])
    if not scenario_showing(manifest, "rank"):
        del texts[_LOT_MAP]
    return texts


def _the_maps(manifest: Manifest, tongue: Tongue) -> Iterator[str]:
    """A line on each, in the words of the web map's tabs and legend."""
    text = messages_in("map", tongue)
    for layer, name in text["tabs"].items():
        if scenario := scenario_showing(manifest, layer):
            earthquake = earthquake_of(manifest.scenarios[scenario], language_of(tongue), text["earthquake"])
            yield f"- {text['map_of'].format(name=name, earthquake=earthquake)}: {text['about'][layer]}"
        elif layer == "tendency":
            yield f"- {name}: {text['about'][layer]}"


def _lines(text: str) -> list[str]:
    """Those that are not blank, with no control characters."""
    return [re.sub(r"[\x00-\x1f]", " ", line.strip()) for line in text.splitlines() if line.strip()]


def write_learning_page(release: StoredRelease) -> None:
    """In each tongue. The town's own sections stay as it wrote them."""
    pages = {tongue: learning_page(tongue, release.language) for tongue in TONGUES}
    for tongue, name in pages.items():
        html = render(
            "learn.html",
            language_of(tongue),
            manifest=release.manifest,
            heading=messages_in("learning", tongue)["title"],
            back=messages_in("map", tongue)["back"],
            sections=sections_of(release, tongue),
            tongue=tongue,
            others={pages[other]: label for other, label in TONGUES.items() if other != tongue},
        )
        (release.folder / name).write_text(html, encoding="utf-8", errors="replace")
