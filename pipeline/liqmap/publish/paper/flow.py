"""Text, legends and pictures that run down columns, in the largest type at which they fit."""

from collections.abc import Callable, Sequence

from liqmap.publish.basemap_style import INK, SOFT_INK
from liqmap.publish.legends import Entry
from liqmap.publish.paper.lettering import lines_of, width_of
from liqmap.publish.paper.pen import POINT, WHITE, Box, Pen

NAVY = "#173a5e"
_SCALES = [1 - step / 25 for step in range(10)]
_LEADING = 1.42


class Flow:
    """Sizes of type are in points. With no pen it only measures."""

    def __init__(self, columns: Sequence[Box], scale: float, pen: Pen | None) -> None:
        self._columns, self.scale, self.pen = columns, scale, pen
        self._count, self._y = 0, columns[0].top

    @property
    def fits(self) -> bool:
        return self._count < len(self._columns)

    @property
    def page(self) -> int:
        """How many pages it has filled."""
        return self._count // len(self._columns)

    @property
    def column(self) -> Box:
        return self._columns[self._count % len(self._columns)]

    def keep_together(self, height: float) -> None:
        """Goes on to the next column unless this much is left; after the last, to a new page."""
        if self._y - height < self.column.bottom and self._y < self.column.top:
            self._count += 1
            self._y = self.column.top
            if self.pen and self._count % len(self._columns) == 0:
                self.pen.new_page()

    def together(self, write: Callable[["Flow"], None]) -> None:
        """Writes in one column, if any column is tall enough."""
        write(trial := Flow([self.column], self.scale, None))
        if trial.fits:
            self.keep_together(self.column.top - trial._y)
        write(self)

    def take(self, height: float) -> Box:
        self.keep_together(height)
        self._y -= height
        return Box(self.column.left, self._y, self.column.width, height)

    def skip(self, height: float) -> None:
        self._y -= height * self.scale

    def write(
        self,
        text: str,
        points: float,
        colour: str = INK,
        after: float = 1,
        indent: float = 0,
        bold: bool = False,
    ) -> None:
        size = points * POINT * self.scale
        for line in lines_of(text, size, self.column.width - indent) if text else []:
            box = self.take(size * _LEADING)
            if self.pen:
                self.pen.text(box.left + indent, box.top - size * 1.05, line, size, colour, bold=bold)
        self.skip(after)

    def bullet(self, text: str, points: float) -> None:
        size = points * POINT * self.scale
        self.keep_together(size * _LEADING)
        if self.pen:
            self.pen.shape(
                Box(self.column.left + size / 4, self._y - size * 0.9, size / 2.5, size / 2.5).path, NAVY
            )
        self.write(text, points, indent=size * 1.1)

    def banner(self, text: str, points: float) -> None:
        """A heading in white on a bar, never at the foot of a column."""
        size = points * POINT * self.scale
        lines = lines_of(text, size, self.column.width - size)
        height = size * (_LEADING * len(lines) + 0.35)
        self.keep_together(height + 3 * size)
        box = self.take(height)
        if self.pen:
            self.pen.shape(box.path, NAVY)
            for place, line in enumerate(lines):
                y = box.top - size * (1.25 + place * _LEADING)
                self.pen.text(box.left + size / 2, y, line, size, WHITE, bold=True)
        self.skip(2)

    def entry(self, entry: Entry, points: float, meaning_points: float = 0) -> None:
        """A line of a legend."""
        size = points * POINT * self.scale
        self.keep_together(size * 3)
        if self.pen:
            draw_swatch(self.pen, Box(self.column.left, self._y - size * 1.3, size * 2.2, size * 1.2), entry)
        self.write(entry.label, points, after=0, indent=size * 2.8, bold=bool(meaning_points))
        self.write(entry.meaning if meaning_points else "", meaning_points, SOFT_INK, 0.9, size * 2.8)

    def chips(self, entries: Sequence[Entry | tuple[str, str]], points: float) -> None:
        """Swatches, or symbols by name, with their labels, as many to a line as fit."""
        size = points * POINT * self.scale
        line, x = self.take(size * 1.7), 0.0
        for entry in entries:
            label = entry.label if isinstance(entry, Entry) else entry[1]
            width = size * 2.1 + width_of(label, size)
            if x and x + width > line.width:
                line, x = self.take(size * 1.7), 0
            if self.pen and isinstance(entry, Entry):
                draw_swatch(
                    self.pen, Box(line.left + x, line.bottom + size * 0.3, size * 1.7, size * 1.1), entry
                )
            elif self.pen:
                self.pen.symbol(
                    str(entry[0]), line.left + x + size * 0.85, line.bottom + size * 0.85, size / 13
                )
            if self.pen:
                self.pen.text(line.left + x + size * 2.1, line.bottom + size * 0.5, label, size)
            x += width + size


def draw_swatch(pen: Pen, box: Box, entry: Entry) -> None:
    pen.shape(box.path, entry.colour)
    if entry.hatched:
        with pen.clipped(box.path):
            pen.hatch(box)
    pen.shape(box.path, stroke=SOFT_INK, width=0.15)


def fill_columns(pen: Pen, columns: Sequence[Box], write: Callable[[Flow], None], largest: float = 1) -> None:
    """What does not fit in the smallest type goes on to further pages, so no line is ever lost."""
    for scale in _SCALES:
        write(trial := Flow(columns, largest * scale, None))
        if trial.fits:
            break
    write(Flow(columns, largest * scale, pen))
