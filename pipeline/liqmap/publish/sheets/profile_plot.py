"""The soil column beside N and FL, drawn as steps that break at each layer boundary."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from itertools import groupby
from math import ceil
from typing import NamedTuple

from markupsafe import Markup

from liqmap.base.messages import Language, say
from liqmap.geotech.result_tables import Record

TOP, HEIGHT = 34, 330
_COLUMN = (34, 190)  # left edge and width
_PANEL_WIDTH, _RIGHT = 200, 680
_DEEPEST_M = 22
_LETTER_WIDTH = 11


@dataclass(frozen=True)
class DepthScale:
    end_m: int

    def y(self, depth_m: float) -> float:
        return round(TOP + min(depth_m, self.end_m) / self.end_m * HEIGHT, 1)

    def soil_column(
        self, boring: Record, column: tuple[int, int], right: int, language: Language
    ) -> Iterator[str]:
        """`column` is its left edge and width. Depths stand to its left, and boundaries run on to `right`."""
        left, width = column
        for layer in boring["layers"]:
            top, bottom = self.y(layer["top_m"]), self.y(layer["bottom_m"])
            if bottom > top:
                box = f'x="{left}" y="{top}" width="{width}" height="{bottom - top:.1f}"'
                yield f'<rect class="{layer["soil"]}" {box}/>'
                yield f'<path class="boundary" d="M{left + width} {bottom}H{right}"/>'
            if bottom - top >= 10:
                name = escape(layer["name"][: (width - 6) // _LETTER_WIDTH])
                yield f'<text x="{left + 6}" y="{(top + bottom) / 2 + 4:.1f}">{name}</text>'
        for depth_m in range(0, self.end_m + 1, 1 if self.end_m <= 10 else 2 if self.end_m <= 40 else 10):
            yield f'<text class="end" x="{left - 5}" y="{self.y(depth_m) + 4}">{depth_m}</text>'
        yield f'<text x="2" y="14">{say("values.depth_m", language)}</text>'


@dataclass(frozen=True)
class _Panel:
    key: str  # of the value that it draws
    left: int
    ticks: tuple[float, ...]  # the last is at its right edge
    span: tuple[str, str]  # the keys of the depths between which a point's value is drawn

    def x(self, value: float) -> float:
        return self.left + min(max(value / self.ticks[-1], 0), 1) * _PANEL_WIDTH


class _Step(NamedTuple):
    x: float
    top: float
    bottom: float
    point: Record


_N_PANEL = _Panel("n_value", 250, (0, 10, 20, 30, 40, 50), ("stands_from_m", "stands_to_m"))
_QC_PANEL = _Panel("qc_mpa", 250, (0, 4, 8, 12, 16, 20), ("stands_from_m", "stands_to_m"))
_FL_PANEL = _Panel("fl", 480, (0, 0.5, 1, 1.5, 2), ("slice_top_m", "slice_bottom_m"))


def profile_svg(boring: Record, points: Sequence[Record], language: Language) -> Markup:
    """Its colours and strokes are in the page's style sheet."""
    scale = DepthScale(min(max(ceil(boring["depth_m"]), 5), _DEEPEST_M))
    is_cone, boundaries_m = boring["kind"] == "cpt", [layer["bottom_m"] for layer in boring["layers"][:-1]]
    parts = [f'<svg class="profile" viewBox="0 0 700 {TOP + HEIGHT + 8}" role="img">']
    parts += scale.soil_column(boring, _COLUMN, _RIGHT, language)
    # An N that is carried into the assessed range is already drawn at its own test.
    not_carried = [point for point in points if point["origin"] != "carried"]
    for panel, drawn in ((_QC_PANEL if is_cone else _N_PANEL, not_carried), (_FL_PANEL, points)):
        steps = _steps(panel, drawn, scale)
        parts.append(_frame(panel, language))
        if panel is _FL_PANEL:
            parts += _shortfalls(steps)
        parts += _lines(steps, boundaries_m)
        parts += [
            f'<circle cx="{x}" cy="{scale.y(point["depth_m"])}" r="2.2"/>'
            for x, _, _, point in steps
            if point["origin"] == "test" and point["depth_m"] <= scale.end_m and not is_cone
        ]
    if boring["water_table_m"] < scale.end_m:
        level = scale.y(boring["water_table_m"])
        parts.append(f'<path class="water" d="M{_COLUMN[0]} {level}H{_RIGHT}M232 {level - 8}h10l-5 8z"/>')
    return Markup("".join(parts) + "</svg>")


@cache
def _frame(panel: _Panel, language: Language) -> str:
    """With its title and ticks."""
    title, middle = say(f"values.{panel.key}", language), panel.left + _PANEL_WIDTH / 2
    ticks = (
        f'<text class="middle" x="{panel.x(tick)}" y="{TOP - 5}">{tick:g}</text>' for tick in panel.ticks
    )
    return (
        f'<rect class="frame" x="{panel.left}" y="{TOP}" width="{_PANEL_WIDTH}" height="{HEIGHT}"/>'
        f'<text class="middle" x="{middle}" y="13">{title}</text>{"".join(ticks)}'
    )


def _steps(panel: _Panel, points: Sequence[Record], scale: DepthScale) -> list[_Step]:
    top, bottom = panel.span
    return [
        _Step(round(panel.x(point[panel.key]), 1), scale.y(point[top]), scale.y(point[bottom]), point)
        for point in points
        if point[panel.key] is not None and point[top] < min(point[bottom], scale.end_m)
    ]


def _shortfalls(steps: Sequence[_Step]) -> Iterator[str]:
    """The line FL = 1, and a bar up to it from each FL that is less."""
    limit = _FL_PANEL.x(1)
    for x, top, bottom, _ in steps:
        if x < limit:
            size = f'width="{limit - x:.1f}" height="{bottom - top:.1f}"'
            yield f'<rect class="shortfall" x="{x}" y="{top}" {size}/>'
    yield f'<path class="limit" d="M{limit} {TOP}v{HEIGHT}"/>'


def _lines(steps: Sequence[_Step], boundaries_m: Sequence[float]) -> Iterator[str]:
    """A line breaks at each layer boundary, and where N turns from measured to assumed."""

    def layer_and_basis(step: _Step) -> tuple[int, bool]:
        return bisect_left(boundaries_m, step.point["depth_m"]), step.point["origin"] != "test"

    for (_, is_assumed), run in groupby(steps, layer_and_basis):
        path, reached = "", None
        for x, top, bottom, _ in run:
            path += f"H{x}V{bottom}" if top == reached else f"M{x} {top}V{bottom}"
            reached = bottom
        yield f'<path class="step{" assumed" if is_assumed else ""}" d="{path}"/>'
