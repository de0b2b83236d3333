"""A pile's deflection, moment and shear beside the log."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from markupsafe import Markup

from liqmap.base.messages import Language, say
from liqmap.geotech.foundations.settings import PileSettings
from liqmap.geotech.result_tables import Record
from liqmap.publish.sheets.profile_plot import HEIGHT, TOP, DepthScale

_COLUMN, _RIGHT = (28, 104), 692
_NEAR_CAPACITY = 3  # a capacity further off than this would flatten the curve, and is not drawn


@dataclass(frozen=True)
class _Panel:
    left: int
    width: int
    curves: tuple[str, ...]  # the first is the pile's own
    capacity: str | None = None


_PANELS = (
    _Panel(148, 44, ("de",)),
    _Panel(214, 144, ("deflection_mm", "ground_displacement_mm"), "deflection_limit_mm"),
    _Panel(381, 144, ("moment_kn_m",), "moment_capacity_kn_m"),
    _Panel(548, 144, ("shear_kn",), "shear_capacity_kn"),
)


def pile_svg(boring: Record, profile: Sequence[Record], pile: PileSettings, language: Language) -> Markup:
    scale = DepthScale(ceil(pile.tip_depth_m + 0.5))
    parts = [f'<svg class="profile" viewBox="0 0 710 {TOP + HEIGHT + 8}" role="img">']
    parts += scale.soil_column(boring, _COLUMN, _RIGHT, language)
    head, tip = scale.y(pile.head_depth_m), scale.y(pile.tip_depth_m)
    parts.append(
        f'<rect class="pile" x="{sum(_COLUMN) + 4}" y="{head}" width="7" height="{tip - head:.1f}"/>'
    )
    columns = {key: [row[key] for row in profile] for key in profile[0]}
    for panel in _PANELS:
        parts += _drawn(panel, columns, getattr(pile, panel.capacity or "", None), scale, language)
    if boring["water_table_m"] < scale.end_m:
        parts.append(f'<path class="water" d="M{_COLUMN[0]} {scale.y(boring["water_table_m"])}H{_RIGHT}"/>')
    return Markup("".join(parts) + "</svg>")


def _drawn(
    panel: _Panel,
    columns: Mapping[str, Sequence[float]],
    capacity: float | None,
    scale: DepthScale,
    language: Language,
) -> Iterator[str]:
    reach = max(abs(value) for key in panel.curves for value in columns[key])
    limits = [-capacity, capacity] if capacity and capacity <= _NEAR_CAPACITY * reach else []
    most = _rounded_up(max([reach, *limits]))
    ticks = (-most, 0, most) if panel.capacity else (0, 1)

    def x(value: float) -> float:
        return round(panel.left + (value - ticks[0]) / (ticks[-1] - ticks[0]) * panel.width, 1)

    title = say(f"pile.plot.{panel.curves[0]}", language)
    yield f'<rect class="frame" x="{panel.left}" y="{TOP}" width="{panel.width}" height="{HEIGHT}"/>'
    yield f'<text class="middle" x="{panel.left + panel.width / 2}" y="13">{title}</text>'
    for tick in ticks:
        anchor = "" if tick == ticks[0] else "end" if tick == ticks[-1] else "middle"
        yield f'<text class="{anchor}" x="{x(tick)}" y="{TOP - 5}">{tick:,g}</text>'
    yield f'<path class="boundary" d="M{x(0)} {TOP}v{HEIGHT}"/>'
    for limit in limits:
        yield f'<path class="limit" d="M{x(limit)} {TOP}v{HEIGHT}"/>'
    for place, key in reversed(list(enumerate(panel.curves))):
        points = [(x(value), scale.y(z)) for value, z in zip(columns[key], columns["depth_m"], strict=True)]
        # DE changes by steps, and each value is that of the ground just above its depth.
        path = "".join(f"L{a} {b}" if panel.capacity else f"H{a}V{b}" for a, b in points[1:])
        yield f'<path class="step{" assumed" * place}" d="M{points[0][0]} {points[0][1]}{path}"/>'


def _rounded_up(value: float) -> float:
    unit = 10.0 ** floor(log10(max(value, 0.1)))
    return next(step * unit for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if step * unit >= value)
