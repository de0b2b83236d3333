"""What is said of a layer against its N values and its soil."""

import re

import numpy as np

from liqmap.base.arrays import Bools, Floats, Ints
from liqmap.geotech.logs import Logs
from liqmap.inputs.logs.sense.doubts import (
    FINE,
    MATTERS_TO_M,
    SANDY,
    Doubts,
    amended,
    highest_n,
    layer_of_tests,
    may_be_wet,
    mean_by,
    soil_is,
)

_SOFTEST_ROCK_N, _SOFTEST_ROCK_OVER_SOIL_N = 4, 30
_SAND_OR_GRAVEL_ROCK, _SOFTEST_FRESH_ROCK_N = re.compile(r"[^風角山凝]*[砂礫]岩"), 20
_ROCK_N, _LOOSE_TESTS_IN_ROCK = 50, 3
_WEATHERED, _SOFTEST_UNWEATHERED_N = re.compile("風化|変質|破砕|weathered", re.IGNORECASE), 10
_LOWLAND_M = 10.0
_THICKEST_PAVEMENT_M = 1.5
_LOOSEST_OLD_N, _SOFTEST_OLD_N = 10, 4  # of a coarse layer; of a fine one
_YOUNG_THROUGHOUT_N, _PROVES_AGE_N = 6, 15
_USUAL_OLD_SAND_N = 20
_LOOSENED_TO_M = 3.0  # the top of a terrace
_HEAVIEST_SOIL_KN_M3, _LIGHTEST_COARSE_SOIL_KN_M3 = 23.5, 13.0
_LEAST_BUOYANCY_KN_M3 = 7.0  # the codes subtract 9 from the wet weight, or 9.8 from the saturated
_HEAVIEST_SUBMERGED_KN_M3 = 14.0
_ROUNDING_KN_M3 = 0.15


def check_rock(logs: Logs, doubts: Doubts) -> Logs:
    """Typing 砂 can give 砂岩 by one wrong key. Weathered rock may be soft, but seldom lies on soil."""
    if not soil_is(logs, "rock").any():
        return logs
    layers, n_value = logs.layers, _mean_n(logs)
    owner = layers["boring"].to_numpy()
    is_soil = soil_is(logs, "sand", "gravel", *FINE)
    deepest_soil = np.full(len(logs), -1)
    deepest_soil[owner[is_soil]] = np.flatnonzero(is_soil)
    over_soil = np.arange(len(layers)) < deepest_soil[owner]
    too_soft = n_value < np.where(over_soil, _SOFTEST_ROCK_OVER_SOIL_N, _SOFTEST_ROCK_N)
    rock = (layers["group"] == "rock").to_numpy()
    slip, weathered = np.zeros((2, len(layers)), dtype=bool)
    slip[rock] = [bool(_SAND_OR_GRAVEL_ROCK.fullmatch(name)) for name in layers["name"][rock]]
    weathered[rock] = [bool(_WEATHERED.search(name)) for name in layers["name"][rock]]
    # A dense base lifts the mean of a layer whose top is loose.
    layer, tested_n, counted = _tests(logs)
    loose_tests = np.bincount(layer, counted & (tested_n < _SOFTEST_FRESH_ROCK_N), len(layers))
    never_hard = ~np.isnan(n_value) & (np.bincount(layer, tested_n >= _ROCK_N, len(layers)) == 0)
    too_soft |= slip & (never_hard | (n_value < _SOFTEST_FRESH_ROCK_N))
    too_soft |= slip & (loose_tests >= np.where(over_soil, 1, _LOOSE_TESTS_IN_ROCK))
    # In the hills, rock that has weathered to soil often keeps its plain name.
    on_lowland = logs.borings["elevation_m"].to_numpy()[owner] < _LOWLAND_M
    too_soft |= on_lowland & ~weathered & (n_value < _SOFTEST_UNWEATHERED_N)
    thick = (layers["bottom_m"] - layers["top_m"]).to_numpy() > _THICKEST_PAVEMENT_M
    soft_pavement = (layers["group"] == "pavement").to_numpy() & thick & (n_value < _SOFTEST_FRESH_ROCK_N)
    doubted = too_soft & rock | soft_pavement
    lowest_n = np.full(len(layers), np.nan)
    np.fmin.at(lowest_n, layer[counted], tested_n[counted])
    details = {"name": layers["name"], "n_values": n_value.round(1), "lowest": lowest_n.round(1)}
    doubts.note("warning", "rock_too_soft", layers, doubted, **details)
    return amended(logs, "layers", doubted, soil="unknown", group="unknown", material_assumed=True)


def check_age_of_fill(logs: Logs, doubts: Doubts) -> Logs:
    """Fill is never old. An age that takes it in was filled down the column, and vouches for no layer."""
    layers = logs.layers
    owner, old = layers["boring"].to_numpy(), layers["old"].to_numpy()
    old_fill = old & layers["fill"].to_numpy()
    doubts.note("warning", "old_fill", layers, old_fill, name=layers["name"])
    return amended(logs, "layers", old & np.isin(owner, owner[old_fill]), old=False)


def check_age(logs: Logs, doubts: Doubts) -> Logs:
    """Pleistocene ground is left out because it is dense. Where it is not, the age is not believed."""
    if not logs.layers["old"].any():
        return logs
    layers, n_value = logs.layers, _mean_n(logs)
    old = layers["old"].to_numpy() & ~soil_is(logs, "rock")
    layer, tested_n, counted = _tests(logs)
    of_all_old = mean_by(logs.tests["boring"].to_numpy(), tested_n, counted & old[layer], len(logs))
    loose = n_value < np.where(soil_is(logs, *FINE), _SOFTEST_OLD_N, _LOOSEST_OLD_N)
    young_throughout = (of_all_old < _YOUNG_THROUGHOUT_N)[layers["boring"]] & ~(n_value >= _PROVES_AGE_N)
    doubted = old & (loose | young_throughout) & (layers["top_m"].to_numpy() < MATTERS_TO_M)
    tested = doubted & ~np.isnan(n_value)
    doubts.note("warning", "age_doubted", layers, tested, name=layers["name"], n_values=n_value.round(1))
    unusual = old & ~doubted & soil_is(logs, *SANDY) & (n_value < _USUAL_OLD_SAND_N)
    doubts.note("warning", "old_sand_loose", layers, unusual, name=layers["name"], n_values=n_value.round(1))
    tests, owner = logs.tests, layers["boring"].to_numpy()
    unremarked = np.setdiff1d(owner[old & (layers["top_m"].to_numpy() == 0)], owner[tested | unusual])
    left_out = counted & (old & ~soil_is(logs, "clay", "organic"))[layer] & may_be_wet(logs)
    left_out &= (tested_n < _USUAL_OLD_SAND_N) & np.isin(owner, unremarked)[layer]
    left_out &= tests["depth_m"].to_numpy() > _LOOSENED_TO_M
    doubts.note("warning", "old_from_the_surface", tests, left_out, depths=tests["depth_m"])
    return amended(logs, "layers", doubted, old=False)


def check_weights(logs: Logs, doubts: Doubts) -> Logs:
    """Heavy ground raises σ′, and so lowers the load."""
    layers = logs.layers
    wet, submerged = (layers[f"{kind}unit_weight_kn_m3"].to_numpy() for kind in ("", "submerged_"))
    odd_wet = is_odd_weight(logs, np.arange(len(layers)), wet)
    saturated = layers["saturated_unit_weight_kn_m3"].to_numpy()
    odd_saturated = is_odd_weight(logs, np.arange(len(layers)), saturated)
    doubts.note("warning", "weight_doubted", layers, odd_saturated, name=layers["name"], weights=saturated)
    most_submerged = np.fmin(np.fmax(wet, saturated) - _LEAST_BUOYANCY_KN_M3, _HEAVIEST_SUBMERGED_KN_M3)
    odd_submerged = (submerged > most_submerged) & ~soil_is(logs, "rock")
    weights = np.where(odd_wet, wet, submerged).round(1)
    doubts.note(
        "warning", "weight_doubted", layers, odd_wet | odd_submerged, name=layers["name"], weights=weights
    )
    logs = amended(logs, "layers", odd_wet, unit_weight_kn_m3=np.nan)
    logs = amended(logs, "layers", odd_saturated, saturated_unit_weight_kn_m3=np.nan)
    return amended(logs, "layers", odd_submerged, submerged_unit_weight_kn_m3=np.nan)


def check_order_of_weights(logs: Logs, doubts: Doubts) -> Logs:
    """Water in the pores cannot make a soil lighter. The lighter weight is the cautious one."""
    layers = logs.layers
    wet, saturated = (layers[f"{kind}unit_weight_kn_m3"].to_numpy() for kind in ("", "saturated_"))
    odd = saturated < wet - _ROUNDING_KN_M3
    doubts.note(
        "warning", "saturated_lighter", layers, odd, name=layers["name"], wet=wet, saturated=saturated
    )
    return amended(logs, "layers", odd, unit_weight_kn_m3=saturated)


def is_odd_weight(logs: Logs, layer: Ints, weight_kn_m3: Floats) -> Bools:
    """Such as the density of the grains, or the submerged weight, given for the wet weight."""
    too_light = (weight_kn_m3 < _LIGHTEST_COARSE_SOIL_KN_M3) & soil_is(logs, "sand", "gravel")[layer]
    return np.asarray(too_light | (weight_kn_m3 > _HEAVIEST_SOIL_KN_M3) & ~soil_is(logs, "rock")[layer])


def check_mean_n(logs: Logs, doubts: Doubts) -> Logs:
    """A layer's stated mean N sets the ground type, and with it the design acceleration."""
    layers = logs.layers
    stated = layers["mean_n_value"].to_numpy()
    doubted = stated > 2 * highest_n(logs) + 5
    doubts.note("warning", "mean_n_doubted", layers, doubted, name=layers["name"], n_values=stated)
    return amended(logs, "layers", doubted, mean_n_value=np.nan)


def _tests(logs: Logs) -> tuple[Ints, Floats, Bools]:
    """Each test's layer and N, and whether it lies in the depth that is assessed."""
    tests = logs.tests
    return layer_of_tests(logs), tests["n_value"].to_numpy(), tests["depth_m"].to_numpy() <= MATTERS_TO_M


def _mean_n(logs: Logs) -> Floats:
    return mean_by(*_tests(logs), len(logs.layers))
