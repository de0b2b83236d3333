"""The parts of a PDF. One that would be drawn as it was in the last release is taken from there."""

import io
import json
from collections.abc import Callable, Sequence

from pypdf import PageObject, PdfReader

from liqmap.base.errors import InputError
from liqmap.publish.paper.pen import Pen
from liqmap.publish.release.stored import StoredRelease

# For the digest of all that a part shows, the numbers of its pages.
Contents = dict[str, list[int]]


class Parts:
    """`name` is the PDF's path within a release, without its suffix. Its contents are kept beside it."""

    def __init__(self, pen: Pen, before: StoredRelease | None, name: str) -> None:
        self._pen = pen
        self._earlier_pages, self._earlier = _read_earlier(before, name)
        self._drawn: Contents = {}

    def add(self, digest: str, draw: Callable[[Pen], None]) -> int:
        """Draws the part unless the last release has it. Gives its number of pages."""
        if digest in self._earlier:
            return len(self._earlier[digest])
        first = self._pen.pages
        draw(self._pen)
        self._drawn[digest] = list(range(first, self._pen.pages))
        return self._pen.pages - first

    def finished(self) -> dict[str, list[PageObject]]:
        """The pages of every part, old and new, by its digest."""
        new_pages = PdfReader(io.BytesIO(self._pen.finished())).pages
        return {
            digest: [pages[number] for number in numbers]
            for pages, contents in ((self._earlier_pages, self._earlier), (new_pages, self._drawn))
            for digest, numbers in contents.items()
        }


def _read_earlier(before: StoredRelease | None, name: str) -> tuple[Sequence[PageObject], Contents]:
    """Nothing, where the last release has no such file or it is damaged."""
    if before is None:
        return [], {}
    try:
        pdf, contents = (before.verified(name + suffix).read_bytes() for suffix in (".pdf", ".json"))
    except InputError:
        return [], {}
    return PdfReader(io.BytesIO(pdf)).pages, json.loads(contents)
