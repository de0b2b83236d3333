"""Plots of a response analysis, for its calculation sheet."""

import base64
import io
from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from liqmap.base.arrays import Floats
from liqmap.base.messages import Language, section
from liqmap.geotech.response.motion import Motion
from liqmap.geotech.response.record import Record
from liqmap.publish.sheets.plot_font import use_japanese_font

_BLUE, _GREY = "#1f5f9e", "#8a939c"


def response_figures(motion: Motion, record: Record, language: Language) -> list[str]:
    """PNG data URLs: the motion in and out with the profiles, then pore pressure if it was computed."""
    use_japanese_font()
    text = section("sheet.plots", language)
    figures = [_motion_figure(motion, record, text)]
    if motion.ru is not None and motion.ru_times_s is not None:
        figures.append(_pressure_figure(motion, motion.ru, motion.ru_times_s, text))
    return list(map(_data_url, figures))


def _motion_figure(motion: Motion, record: Record, text: Mapping[str, str]) -> Figure:
    mesh, edges_m = motion.mesh, motion.mesh.edges_m
    times_s = np.arange(len(motion.surface_gal)) * motion.step_s
    profiles = {"vs": mesh.vs_m_s, "stress_ratio": motion.stress_ratio, "strain": 100 * motion.max_strain}
    if motion.ru is not None:
        profiles["max_ru"] = motion.ru.max(axis=0)

    figure = Figure(figsize=(9, 5.6), layout="constrained")
    layout = figure.add_gridspec(2, len(profiles), height_ratios=(1, 1.7))
    waves = figure.add_subplot(
        layout[0, :], xlabel=text["time"], ylabel=text["acceleration"], xlim=(0, times_s[-1])
    )
    waves.plot(times_s, record.acceleration_gal, color=_GREY, linewidth=0.6, label=text["base"])
    waves.plot(times_s, motion.surface_gal, color=_BLUE, linewidth=0.8, label=text["surface"])
    waves.legend(loc="upper right", ncols=2)
    for place, (name, values) in enumerate(profiles.items()):
        axes = figure.add_subplot(layout[1, place], xlabel=text[name], ylabel="" if place else text["depth"])
        axes.stairs(values, edges_m, orientation="horizontal", baseline=None, color=_BLUE, linewidth=1.4)
        axes.set(ylim=(edges_m[-1], 0), xlim=(0, 1.05 if name == "max_ru" else None))
        axes.grid(alpha=0.3)
    return figure


def _pressure_figure(motion: Motion, ru: Floats, times_s: Floats, text: Mapping[str, str]) -> Figure:
    """ru by depth and time, during the shaking and after it."""
    edges_m, shaking = motion.mesh.edges_m, len(motion.surface_gal)
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    during, after = figure.subplots(1, 2, sharey=True, width_ratios=(2, 1))
    for axes, rows, offset_s in (
        (during, slice(0, shaking, max(shaking // 600, 1)), 0),
        (after, slice(shaking, None), times_s[shaking - 1]),
    ):
        at_s = times_s[rows] - offset_s
        if len(at_s) > 1:
            field = axes.pcolormesh(at_s, edges_m, ru[rows][:-1].T, vmin=0, vmax=1, cmap="YlOrRd")
    during.set(xlabel=text["time"], ylabel=text["depth"], ylim=(edges_m[-1], 0))
    after.set(xlabel=text["time_after"], xscale="log")
    after.xaxis.set_major_formatter("{x:g}")  # the default is a formula, and formulas are turned off
    after.xaxis.set_minor_formatter("")
    figure.colorbar(field, ax=after, label=text["ru"])
    return figure


def _data_url(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=130)
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
