"""The base layer, shear-wave velocity from PS logging or N, and the highway bridge code's ground type.

TG = 4 Σ H/Vs from the surface to the base      type I: TG < 0.2 s;  II: TG < 0.6 s;  III: above
"""

from dataclasses import dataclass

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.depth_search import first_and_last, nearest
from liqmap.geotech.ground.logged_velocities import layer_velocities
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.ground.soils import FINE_SOILS, Soil
from liqmap.geotech.ground.strata import Strata
from liqmap.geotech.logs import Logs

_BASE_N_CLAY, _BASE_N_SAND = 25, 50
_BASE_VS_M_S = 300
_TESTS_TO_PROVE_A_BASE = 3  # one or two high counts may be a cobble or a thin lens


@dataclass(frozen=True)
class SitePeriod:
    # One entry a layer:
    mean_n_value: Floats
    vs_m_s: Floats
    vs_measured: Bools  # in all or part of the layer
    vs_from_n_m_s: Floats
    above_base: Bools
    # One entry a boring:
    reaches_base: Bools  # it ends in rock or the bearing layer
    tg_s: Floats
    ground_type: Ints


def shear_wave_velocity_m_s(n_value: Floats, clayey: Bools, catalog: Catalog) -> Floats:
    """100 N^(1/3) for clay up to N = 25, and 80 N^(1/3) for sand up to N = 50. Below N = 1 it is linear."""
    from_n = np.where(
        clayey,
        100 * np.cbrt(np.clip(n_value, 1, _BASE_N_CLAY)),
        80 * np.cbrt(np.clip(n_value, 1, _BASE_N_SAND)),
    )
    at_zero = catalog.constant("vs_at_n_zero_m_s")
    return np.where(n_value < 1, at_zero + n_value * (from_n - at_zero), from_n)


def site_period(logs: Logs, strata: Strata, catalog: Catalog) -> SitePeriod:
    test_layer = strata.at(logs.tests["boring"].to_numpy(), logs.tests["depth_m"].to_numpy())
    clayey = np.isin(strata.soil, FINE_SOILS)
    base_n = np.where(clayey, _BASE_N_CLAY, _BASE_N_SAND)
    rock = (strata.soil == Soil.ROCK) & ~strata.fill  # pavement counts as fill
    first, last = first_and_last(strata.boring, len(logs))

    mean_n = _mean_n_values(logs, strata, test_layer, rock)
    from_n_m_s = shear_wave_velocity_m_s(mean_n, clayey, catalog)
    vs_m_s, measured = layer_velocities(logs.velocities, strata, from_n_m_s)

    # The base is the top of the firm layers that go on to the end of the hole.
    deepest_soft = first - 1
    soft = np.flatnonzero((mean_n < base_n) & (vs_m_s < _BASE_VS_M_S))
    np.maximum.at(deepest_soft, strata.boring[soft], soft)
    above_base = np.arange(len(strata.boring)) <= deepest_soft[strata.boring]
    reaches_base = rock[last] | _ends_in_firm_tests(logs, base_n[test_layer])

    travel_s = np.bincount(strata.boring, above_base * (strata.bottom_m - strata.top_m) / vs_m_s, len(logs))
    # A hole that stops in soft ground would pass for firm ground, so its last layer is continued to 20 m.
    unseen_m = np.where(reaches_base, 0, np.maximum(0, ASSESSED_DEPTH_M - strata.bottom_m[last]))
    tg_s = 4 * (travel_s + unseen_m / vs_m_s[last])
    ground_type = np.digitize(tg_s, [0.2, 0.6]) + 1
    return SitePeriod(mean_n, vs_m_s, measured, from_n_m_s, above_base, reaches_base, tg_s, ground_type)


def _mean_n_values(logs: Logs, strata: Strata, test_layer: Ints, rock: Bools) -> Floats:
    """Of each layer: as stated, or the mean of its tests, or else its default or a looser test nearby."""
    boring, depth_m, n_value = (logs.tests[name].to_numpy() for name in ("boring", "depth_m", "n_value"))
    count = np.bincount(test_layer, minlength=len(rock))
    # Refusals count as 50, or one cobble would set a layer's mean.
    of_tests = np.bincount(test_layer, np.minimum(n_value, _BASE_N_SAND), len(rock)) / np.maximum(count, 1)
    nearest_test = nearest(boring, depth_m, strata.boring, (strata.top_m + strata.bottom_m) / 2)
    assumed = np.minimum(np.append(n_value, np.inf)[nearest_test], strata.untested_n_value)
    stated = logs.layers["mean_n_value"].to_numpy()
    return np.select([~np.isnan(stated), count > 0, rock], [stated, of_tests, _BASE_N_SAND], assumed)


def _ends_in_firm_tests(logs: Logs, base_n: Ints) -> Bools:
    """Whether each boring's last tests reach their `base_n`. A cone's do not count: any lens stops it."""
    boring, n_value = logs.tests["boring"].to_numpy(), logs.tests["n_value"].to_numpy()
    last_test = first_and_last(boring, len(logs))[1]
    at_end = last_test[boring] - np.arange(len(boring)) < _TESTS_TO_PROVE_A_BASE
    firm_at_end = np.bincount(boring, at_end & (n_value >= base_n), len(logs))
    return np.asarray((firm_at_end == _TESTS_TO_PROVE_A_BASE) & (logs.borings["kind"] != "cpt").to_numpy())
