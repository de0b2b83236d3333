"""Measured velocities and strengths against the N values of the same ground."""

import numpy as np

from liqmap.geotech.logs import Logs, part_rows
from liqmap.inputs.logs.sense.doubts import (
    FINE,
    Doubts,
    amended,
    highest_n,
    layer_of,
    mean_by,
    soil_is,
    without,
)

# Vs/N^(1/3), which the highway code puts at 80 in sand and 100 in clay. Feet a second give 260 and more.
_SLOWEST, _USUAL, _FASTEST = 30.0, 100.0, 220.0
_BASE_VS_M_S, _LOOSEST_BASE_N = 300.0, 10.0
_REFUSAL_N = 50.0
_MOST_QU_A_BLOW_KPA, _SPARE_BLOWS = 100.0, 2.0  # 12.5 to 50 kPa is usual


def check_velocities(logs: Logs, doubts: Doubts) -> Logs:
    """Vs sets the base and the ground type. If one value is Vp or in another unit, the rest may be too."""
    spans = logs.velocities
    if spans.empty:
        return logs
    owner, top_m, bottom_m, vs_m_s = (spans[c].to_numpy() for c in ("boring", "top_m", "bottom_m", "vs_m_s"))
    test, counts = part_rows(logs.tests, owner)
    span = np.repeat(np.arange(len(spans)), counts)
    depth_m, tested_n = (logs.tests[column].to_numpy()[test] for column in ("depth_m", "n_value"))
    within = (top_m[span] < depth_m) & (depth_m <= bottom_m[span])
    n_value = mean_by(span, np.minimum(tested_n, _REFUSAL_N), within, len(spans))
    ratio = vs_m_s / np.cbrt(np.maximum(n_value, 1))
    too_fast = (ratio > _FASTEST) & (n_value < _REFUSAL_N)
    too_fast |= (vs_m_s >= _BASE_VS_M_S) & (n_value < _LOOSEST_BASE_N)
    doubted = too_fast | (ratio < _SLOWEST)
    doubts.note(
        "warning", "vs_doubted", spans.assign(row=np.nan), doubted, speeds=vs_m_s, n_values=n_value.round(1)
    )
    of_the_same_slip = np.isin(owner, owner[too_fast]) & ~(ratio <= _USUAL)
    return without(logs, "velocities", doubted | of_the_same_slip)


def check_strength(logs: Logs, doubts: Doubts) -> Logs:
    """A high qu would hold a pile, and keep very soft clay's DE at 1."""
    samples = logs.samples
    qu_kpa = samples["qu_kpa"].to_numpy()
    if np.isnan(qu_kpa).all():
        return logs
    layer = layer_of(logs, samples, (samples["top_m"].to_numpy() + samples["bottom_m"].to_numpy()) / 2)
    n_value = np.where(soil_is(logs, *FINE), highest_n(logs), np.nan)[layer]
    doubted = (qu_kpa > _MOST_QU_A_BLOW_KPA * (n_value + _SPARE_BLOWS)) & (n_value < _REFUSAL_N)
    doubts.note("warning", "qu_doubted", samples, doubted, strengths=qu_kpa, n_values=n_value.round(1))
    return amended(logs, "samples", doubted, qu_kpa=np.nan)
