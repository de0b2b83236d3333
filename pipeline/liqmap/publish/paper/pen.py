"""Draws on A3 pages, in millimetres from the bottom left corner."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path import parse_path
from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from liqmap.base.messages import Language
from liqmap.publish.basemap_style import INK, SYMBOLS
from liqmap.publish.legends import HATCH, channels
from liqmap.publish.paper import lettering

PAGE_WIDTH, PAGE_HEIGHT = 420, 297
POINT = 25.4 / 72
WHITE = "#ffffff"
_HATCH_GAP, _HATCH_WIDTH = 1.7, 0.13
_PAINTS = {(True, False): "f", (False, True): "S", (True, True): "B"}

rl_config.useA85 = False  # it would take longer than the drawing, to make the file larger


class Box(NamedTuple):
    left: float
    bottom: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def top(self) -> float:
        return self.bottom + self.height

    @property
    def path(self) -> str:
        return "{:.2f} {:.2f} {:.2f} {:.2f} re".format(*self)


class _PathWriter(BasePen):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.operators: list[str] = []

    def _add(self, operator: str, *points: tuple[float, float]) -> None:
        self.operators.append(" ".join([*(f"{x:.2f} {y:.2f}" for x, y in points), operator]))

    def _moveTo(self, point: Any) -> None:  # noqa: N802 (the names are fontTools' own)
        self._add("m", point)

    def _lineTo(self, point: Any) -> None:  # noqa: N802
        self._add("l", point)

    def _curveToOne(self, *points: Any) -> None:  # noqa: N802
        self._add("c", *points)

    def _closePath(self) -> None:  # noqa: N802
        self._add("h")


@cache
def svg_path(data: str) -> str:
    """The `d` of an SVG path, as PDF operators."""
    parse_path(data, writer := _PathWriter())
    return " ".join(writer.operators)


@cache
def _colour(colour: str) -> str:
    return "{:.3f} {:.3f} {:.3f}".format(*(channel / 255 for channel in channels(colour)))


class Pen:
    def __init__(self, title: str, language: Language) -> None:
        self._file = io.BytesIO()
        self._canvas = Canvas(self._file, (PAGE_WIDTH * mm, PAGE_HEIGHT * mm), invariant=True, lang=language)
        self._canvas.setTitle(title)
        self._canvas.setAuthor("")
        self._canvas.setSubject("")
        self.pages = 0

    def new_page(self) -> None:
        if self.pages:
            self._canvas.showPage()
        self.pages += 1
        self._canvas.addLiteral(f"{mm:.5f} 0 0 {mm:.5f} 0 0 cm 1 j 1 J")

    def finished(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()

    @contextmanager
    def placed(
        self, x: float, y: float, scale: float = 1, angle: float = 0, flipped: bool = False
    ) -> Iterator[None]:
        """Within the block, the origin is here. `flipped` is for shapes whose y runs down, as in SVG."""
        cos, sin, up = (
            scale * np.cos(np.radians(angle)),
            scale * np.sin(np.radians(angle)),
            -1 if flipped else 1,
        )
        self._canvas.addLiteral(f"q {cos:.6f} {sin:.6f} {-sin * up:.6f} {cos * up:.6f} {x:.3f} {y:.3f} cm")
        yield
        self._canvas.addLiteral("Q")

    @contextmanager
    def clipped(self, path: str) -> Iterator[None]:
        self._canvas.addLiteral(f"q {path} W n")
        yield
        self._canvas.addLiteral("Q")

    def shape(self, path: str, fill: str = "", stroke: str = "", width: float = 0.2, dash: float = 0) -> None:
        """`path` is PDF operators."""
        if path:
            style = [f"{_colour(fill)} rg"] if fill else []
            if stroke:
                style.append(
                    f"{_colour(stroke)} RG {width:.3f} w" + (f" 0 J [{dash:.2f}] 0 d" if dash else "")
                )
            self._canvas.addLiteral(f"q {' '.join(style)} {path} {_PAINTS[bool(fill), bool(stroke)]} Q")

    def hatch(self, box: Box, unit: float = 1, colour: str = HATCH) -> None:
        """Over the box, within whatever is clipped to. One of the box's units is `unit` millimetres."""
        starts = np.arange(box.left - box.height, box.right, _HATCH_GAP / unit)
        lines = (f"{x:.2f} {box.bottom:.2f} m {x + box.height:.2f} {box.top:.2f} l" for x in starts)
        self.shape(" ".join(lines), stroke=colour, width=_HATCH_WIDTH / unit)

    def symbol(self, name: str, x: float, y: float, scale: float) -> None:
        symbol = SYMBOLS[name]
        with self.placed(x, y, scale, flipped=True):
            self.shape(svg_path(symbol.outline), stroke=WHITE, width=2.4)
            self.shape(svg_path(symbol.outline), symbol.colour)
            self.shape(svg_path(symbol.inner), WHITE)

    def picture(self, data: bytes, box: Box) -> None:
        self._canvas.drawImage(ImageReader(io.BytesIO(data)), *box, preserveAspectRatio=True)

    def text(
        self, x: float, y: float, text: str, size: float, colour: str = INK, *,
        bold: bool = False, halo: bool = False, align: float = 0,
    ) -> None:  # fmt: skip
        """`y` is the baseline. `align` is the share of the text that lies left of `x`."""
        x -= align * lettering.width_of(text, size)
        if halo:
            with self._read_as(""):
                self._letters(x, y, text, size, WHITE, 0.26)
        self._letters(x, y, text, size, colour, 0.035 if bold else 0)

    def _letters(self, x: float, y: float, text: str, size: float, colour: str, stroke_em: float) -> None:
        for run, is_rare in lettering.runs(text):
            if is_rare:
                lettering.rare_glyph(run).draw(writer := _PathWriter())
                with self._read_as(run):
                    self._run(x, y, "〓", size, "3 Tr")  # unseen; it gives the outline a place in the text
                with self.placed(x, y, size / 1000):
                    self.shape(
                        " ".join(writer.operators), colour, colour if stroke_em else "", 1000 * stroke_em
                    )
            else:
                outline = f" {_colour(colour)} RG {size * stroke_em:.3f} w 2 Tr" if stroke_em else ""
                self._run(x, y, run, size, f"{_colour(colour)} rg{outline}")
            x += lettering.width_of(run, size)

    def _run(self, x: float, y: float, text: str, size: float, style: str) -> None:
        self._canvas.addLiteral(f"q {style}")
        letters = self._canvas.beginText(x, y)
        letters.setFont(lettering.FONT, size)
        letters.textLine(text)
        self._canvas.drawText(letters)
        self._canvas.addLiteral("Q")

    @contextmanager
    def _read_as(self, text: str) -> Iterator[None]:
        """What a search or a screen reader finds in place of what the block draws."""
        self._canvas.addLiteral(
            f"/Span <</ActualText <FEFF{text.encode('utf-16-be', 'replace').hex()}>>> BDC"
        )
        yield
        self._canvas.addLiteral("EMC")
