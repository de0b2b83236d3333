"""Sets a map's symbols and names so that none covers another."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from liqmap.base.arrays import Floats
from liqmap.publish.basemap_style import LABELS, LANDMARKS
from liqmap.publish.paper.lettering import width_of
from liqmap.publish.paper.pen import Box, Pen

PIXEL_MM = 0.2  # print is read closer than a screen
_SQUARE_MM = 0.25  # the room that a label takes is noted in squares of this size
_SAME_NAME_MM = 70


class LabelPlacer:
    def __init__(self, pen: Pen, frame: Box, zoom: int, reserved: Sequence[Box]) -> None:
        self._pen, self._frame, self._zoom = pen, frame, zoom
        self._pixel = PIXEL_MM * (1.1 if zoom >= 13 else 0.85)
        self._taken = np.zeros([int(size / _SQUARE_MM) + 1 for size in frame[2:]], dtype=bool)
        self._named: defaultdict[str, list[complex]] = defaultdict(list)
        for box in reserved:
            self._taken[self._squares(box)] = True

    def draw(self, labels: pd.DataFrame, places: Floats) -> None:
        """Landmarks' symbols come first, so that no name pushes out a shelter."""
        frame, (x, y) = self._frame, places.T
        shown = [kind for kind, style in LABELS.items() if style.from_zoom <= self._zoom <= style.to_zoom]
        inside = (x > frame.left) & (x < frame.right) & (y > frame.bottom) & (y < frame.top)
        rows = labels.assign(at=x + 1j * y)[inside & labels["kind"].isin(shown).to_numpy()]
        waiting = []
        for kind, name, angle, at in rows[["kind", "name", "angle", "at"]].to_numpy().tolist():
            if kind == "city":
                self._name(kind, name, angle, at)
            elif kind not in LANDMARKS or self._symbol(kind, at):
                waiting.append((kind, name, angle, at))
        for kind, name, angle, at in waiting:
            if self._zoom < LABELS[kind].name_from_zoom:
                continue
            if kind in LANDMARKS or not LABELS[kind].symbol:
                self._name(kind, name, angle, at)
            elif self._is_free(self._symbol_box(at)) and self._name(kind, name, angle, at):
                self._symbol(kind, at)

    def _symbol_box(self, at: complex) -> Box:
        return Box(at.real - 7 * self._pixel, at.imag - 7 * self._pixel, 14 * self._pixel, 14 * self._pixel)

    def _symbol(self, kind: str, at: complex) -> bool:
        if has_room := self._take(self._symbol_box(at)):
            self._pen.symbol(LABELS[kind].symbol, at.real, at.imag, self._pixel)
        return has_room

    def _name(self, kind: str, name: str, angle: float, at: complex) -> bool:
        style = LABELS[kind]
        if not style.symbol and any(abs(at - other) < _SAME_NAME_MM for other in self._named[name]):
            return False
        size = style.size * self._pixel * (1.5 if kind in ("city", "district") else 1)
        cos, sin, length = (
            abs(np.cos(np.radians(angle))),
            abs(np.sin(np.radians(angle))),
            width_of(name, size),
        )
        across, up = length * cos + size * sin, length * sin + size * cos
        gap = 7 * self._pixel + 1.2 * _SQUARE_MM
        beside = [across / 2 + gap, -across / 2 - gap, 1j * (up / 2 + gap), -1j * (up / 2 + gap)]
        for middle in (at + shift for shift in (beside if style.symbol else [0, *beside[2:]])):
            if self._take(Box(middle.real - across / 2, middle.imag - up / 2, across, up)):
                with self._pen.placed(middle.real, middle.imag, angle=angle):
                    self._pen.text(
                        0, -0.38 * size, name, size, style.colour, bold=style.bold, halo=True, align=0.5
                    )
                self._named[name].append(at)
                return True
        return False

    def _squares(self, box: Box) -> tuple[slice, ...]:
        starts = box.left - self._frame.left, box.bottom - self._frame.bottom
        return tuple(
            slice(int(start / _SQUARE_MM), int((start + size) / _SQUARE_MM) + 1)
            for start, size in zip(starts, box[2:], strict=True)
        )

    def _is_free(self, box: Box) -> bool:
        frame = self._frame
        is_inside = box.left > frame.left and box.right < frame.right and box.bottom > frame.bottom
        return is_inside and box.top < frame.top and not self._taken[self._squares(box)].any()

    def _take(self, box: Box) -> bool:
        if is_free := self._is_free(box):
            self._taken[self._squares(box)] = True
        return is_free
