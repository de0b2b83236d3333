"""The sections of the learning pages: liqmap's own, with whatever the town has replaced or added."""

import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from liqmap.base.messages import Language, section
from liqmap.inputs.own_pages import OwnPage
from liqmap.publish.legends import legend
from liqmap.publish.pages import render, write_page
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import scenario_showing

PAGE = "learn.html"
_STORED = "learning.json"
_CONTACT, _LOT_MAP = "contact", "ranks"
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


def sections_of(release: StoredRelease) -> list[Section]:
    """A town's further pages come before the contact, by name. An empty text drops its section."""
    own, texts = release.read_json(_STORED), _built_in_texts(release.manifest)
    colours = {entry.label: entry.colour for entry in legend("rank", release.language)}
    sections = []
    for name in sorted(texts | dict(sorted(own.items())), key=lambda name: name == _CONTACT):
        text, encoded, aspect = own.get(name, (None, None, 0))
        if not (lines := _lines(texts.get(name, "") if text is None else text)):
            continue
        paragraphs = [(bool(_BULLET.match(line)), _BULLET.sub("", line)) for line in lines[1:]]
        picture = Picture(base64.b64decode(encoded), aspect) if encoded else None
        has_figure = name in _WITH_FIGURES and not picture
        figure = render(f"{name}.svg", release.language, ranks=colours) if has_figure else ""
        sections.append(Section(lines[0].lstrip("# "), paragraphs, figure, picture))
    return sections


def _built_in_texts(manifest: Manifest) -> dict[str, str]:
    texts = section("learning.pages", manifest.language)
    if contact := manifest.settings.publish.contact:
        texts[_CONTACT] = "\n".join([texts[_CONTACT].splitlines()[0], *contact])
    if not scenario_showing(manifest, "rank"):
        del texts[_LOT_MAP]
    return texts


def _lines(text: str) -> list[str]:
    """Those that are not blank, with no control characters."""
    return [re.sub(r"[\x00-\x1f]", " ", line.strip()) for line in text.splitlines() if line.strip()]


def write_learning_page(release: StoredRelease) -> None:
    write_page(
        release.folder, PAGE, release.language, manifest=release.manifest, sections=sections_of(release)
    )
