"""A log from a cone's readings. Its layers and N are inferred, for unit weights and TG but not for FL."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from liqmap.base.arrays import Floats, Ints
from liqmap.base.findings import SetAside
from liqmap.inputs.files import limits
from liqmap.inputs.logs.cones.readings import Readings, checked
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest

_ATMOSPHERE_MPA = 0.1013
_NAMES, _INDEX_LIMITS = ("砂", "シルト質砂", "シルト", "粘土"), (2.05, 2.6, 2.95)
_THINNEST_LAYER_M = 0.5
_WIDEST_GAP_M = 0.5  # a reading vouches for no more ground than this, unless all are further apart
_ASSESSED_TO_M = 21.0


def read(log: Log, given: Readings, weights: Mapping[str, Floats]) -> None:
    """`weights` are fields of `Layer`, with a value or NaN for each of the readings given."""
    own = _thinned(checked(log, given))
    if len(own.depth_m) > limits.ROWS_A_LOG:
        raise SetAside("log_too_long", limit=limits.ROWS_A_LOG)
    qc_mpa = np.maximum(own.qc_mpa, 0.01)
    # Robertson's (2010) index of soil behaviour, which needs no stresses, and his N60 of 2012.
    friction_pct = np.fmax(own.fs_kpa / qc_mpa / 10, 0.1)
    index = np.hypot(3.47 - np.log10(qc_mpa / _ATMOSPHERE_MPA), 1.22 + np.log10(friction_pct))
    n_value = (qc_mpa / _ATMOSPHERE_MPA / 10 ** (1.1268 - 0.2817 * index)).round(1)
    log.kind = "cpt"
    log.tests = [
        PenetrationTest(depth_m, n, qc_mpa=qc, fs_kpa=fs, u2_kpa=u2, row=row)
        for depth_m, n, qc, fs, u2, row in np.column_stack(
            [own.depth_m, n_value, own.qc_mpa, own.fs_kpa, own.u2_kpa, own.row]
        ).tolist()
    ]
    top_m = 0.0
    for bottom_m, name in _layers(own, index):
        within = (given.depth_m > top_m) & (given.depth_m <= bottom_m)
        stated = {key: values[within & ~np.isnan(values)] for key, values in weights.items()}
        means = {key: float(values.mean().round(9)) for key, values in stated.items() if len(values)}
        log.layers.append(Layer(bottom_m, name)._replace(**means))  # type: ignore[arg-type]
        top_m = bottom_m


def _thinned(own: Readings) -> Readings:
    """A sounding with more readings than a log may have keeps one in ten below the assessed depth."""
    if len(own.depth_m) <= limits.ROWS_A_LOG:
        return own
    from_end = np.arange(len(own.depth_m))[::-1]
    return own.take((own.depth_m <= _ASSESSED_TO_M) | (from_end % 10 == 0))


def _layers(own: Readings, index: Floats) -> list[tuple[float, str]]:
    """Each one's bottom and name. Ground with no readings has no name, and so counts as loose sand."""
    depth_m, step_m = own.depth_m, own.step_m
    gaps = np.flatnonzero(np.diff(depth_m, prepend=0) > max(_WIDEST_GAP_M, 1.5 * step_m) + 1e-9)
    layers: list[tuple[float, str]] = []
    for run in np.split(np.arange(len(depth_m)), gaps[gaps > 0]):
        if run[0] in gaps:
            layers.append((depth_m[run[0]] - step_m / 2, ""))
        kinds = _kinds(index[run], int(_THINNEST_LAYER_M / max(step_m, 0.005) + 1e-9))
        ends = np.flatnonzero(np.diff(kinds))
        layers += [((depth_m[run[end]] + depth_m[run[end + 1]]) / 2, _NAMES[kinds[end]]) for end in ends]
        layers.append((min(depth_m[run[-1]] + step_m / 2, depth_m[-1]), _NAMES[kinds[-1]]))
    return [(round(float(bottom_m), 4), name) for bottom_m, name in layers]


def _kinds(index: Floats, least_readings: int) -> Ints:
    """The place in `_NAMES` of a running median. A layer that is too thin joins the one above."""
    reach = least_readings // 2
    windows = sliding_window_view(np.pad(index, reach, mode="edge"), 2 * reach + 1)
    kinds = np.digitize(np.median(windows, axis=1), _INDEX_LIMITS)
    for run in np.split(np.arange(len(kinds)), np.flatnonzero(np.diff(kinds)) + 1)[1:]:
        if len(run) < least_readings:
            kinds[run] = kinds[run[0] - 1]
    return np.asarray(kinds)
