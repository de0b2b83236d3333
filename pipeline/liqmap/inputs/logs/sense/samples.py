"""Lab samples against the hole, against their layer's name, and against themselves.

A measured FC beats the name at its own test, with a warning. A value that cannot be, or that would take soil
out of the assessment altogether, is left out, and the cautious default takes its place.
"""

import re

import numpy as np

from liqmap.base.arrays import Floats, Ints, Texts
from liqmap.base.typed_values import is_stand_in
from liqmap.geotech.logs import Logs
from liqmap.inputs.logs.sense.doubts import MATTERS_TO_M, Doubts, amended, layer_of, mean_by, soil_is, without
from liqmap.inputs.logs.sense.layers import is_odd_weight

_PAST_THE_BOTTOM_M = 1.0  # a sampler goes on below the drilled depth
_WITH_FINE_BEDS = re.compile(r"(シルト|粘土|粘性土)(?![質混交ま])")  # 砂・シルト互層
_COARSEST_D50_MM = {"sand": 7.0, "silt": 3.0, "clay": 3.0, "organic": 3.0, "gravel": 75.0}
_FINEST_SAND_D50_MM = 0.02
_COARSEST_D10_MM = 1.0  # outside gravel
_MICROMETRES_FROM = 20.0
_SIEVE_MM = 0.075  # parts fines from sand
_GRAVITY = 9.81


def check_samples(logs: Logs, doubts: Doubts) -> Logs:
    if not logs.samples.empty:
        for check in (_check_depths, _check_stand_ins, _check_grain_size, _check_fines, _check_density):
            logs = check(logs, doubts)
    return logs


def _check_depths(logs: Logs, doubts: Doubts) -> Logs:
    """The last layer has no end, so a sample from far below the hole would speak for it."""
    samples = logs.samples
    top_m = samples["top_m"].to_numpy()
    below = top_m > logs.borings["depth_m"].to_numpy()[samples["boring"]] + _PAST_THE_BOTTOM_M
    doubts.note("warning", "sample_below_log", samples, below, depths=top_m)
    return without(logs, "samples", below)


def _check_stand_ins(logs: Logs, doubts: Doubts) -> Logs:
    """A clay may have 99.9% of fines, so the readers let that pass. In sand it stands for no value."""
    layer, depth_m, name = _places(logs)
    is_coarse = soil_is(logs, "sand", "gravel")[layer] & ~logs.layers["material_assumed"].to_numpy()[layer]
    for column in ("fines_pct", "clay_pct"):
        values = logs.samples[column].to_numpy()
        is_none = is_coarse & np.isin(values, [v for v in np.unique(values[values > 99]) if is_stand_in(v)])
        doubts.note(
            "warning", "fines_stand_in", logs.samples, is_none, depths=depth_m, fines=values, name=name
        )
        logs = amended(logs, "samples", is_none, **{column: np.nan})
    return logs


def _check_grain_size(logs: Logs, doubts: Doubts) -> Logs:
    samples, (layer, depth_m, name) = logs.samples, _places(logs)
    owner, d50_mm, d10_mm, fines_pct = (
        samples[column].to_numpy() for column in ("boring", "d50_mm", "d10_mm", "fines_pct")
    )
    named = ~logs.layers["material_assumed"].to_numpy()[layer]
    coarsest_mm = logs.layers["soil"].map(_COARSEST_D50_MM).to_numpy(dtype=float)[layer]
    too_coarse = d50_mm > np.where(named, coarsest_mm, _COARSEST_D50_MM["gravel"])
    in_micrometres = too_coarse & (d50_mm >= _MICROMETRES_FROM)
    throughout = (mean_by(owner, in_micrometres, ~np.isnan(d50_mm), len(logs)) > 0.5) & (
        np.bincount(owner, in_micrometres, len(logs)) > 1
    )
    doubts.note("error", "grain_size_not_mm", samples, in_micrometres & throughout[owner], sizes=d50_mm)

    too_fine = (d50_mm < _FINEST_SAND_D50_MM) & named & soil_is(logs, "sand")[layer]
    odd_d50 = too_coarse | too_fine
    is_finer_soil = named & ~soil_is(logs, "gravel", "rock")[layer]
    odd_d10 = (d10_mm > d50_mm) | (d10_mm > _COARSEST_D10_MM) & is_finer_soil
    sizes = np.where(odd_d50, d50_mm, d10_mm)
    doubts.note(
        "warning", "grain_size_doubted", samples, odd_d50 | odd_d10, depths=depth_m, sizes=sizes, name=name
    )
    # Half the soil passes D50, so FC says on which side of the sieve it lies.
    at_odds = (fines_pct > 60) & (d50_mm > 2 * _SIEVE_MM) | (fines_pct < 40) & (d50_mm < _SIEVE_MM / 2)
    at_odds &= ~odd_d50
    doubts.note("warning", "grading_at_odds", samples, at_odds, depths=depth_m, fines=fines_pct, sizes=d50_mm)
    return amended(amended(logs, "samples", odd_d50, d50_mm=np.nan), "samples", odd_d10, d10_mm=np.nan)


def _check_fines(logs: Logs, doubts: Doubts) -> Logs:
    samples, (layer, depth_m, name) = logs.samples, _places(logs)
    fines_pct, clay_pct = samples["fines_pct"].to_numpy(), samples["clay_pct"].to_numpy()
    belies = logs.belie_their_layer(layer) & (logs.layers["top_m"].to_numpy()[layer] < MATTERS_TO_M)
    of_one_bed = belies & np.array([bool(_WITH_FINE_BEDS.search(own)) for own in name], dtype=bool)
    doubts.note("info", "sample_of_one_bed", samples, of_one_bed, depths=depth_m, name=name)
    stated_pct = np.fmax(fines_pct, clay_pct)
    doubts.note(
        "warning", "fines_doubted", samples, belies & ~of_one_bed, depths=depth_m, fines=stated_pct, name=name
    )
    too_much_clay = clay_pct > fines_pct + 1
    doubts.note("warning", "clay_above_fines", samples, too_much_clay, depths=depth_m, clay=clay_pct)
    return amended(logs, "samples", too_much_clay, clay_pct=np.nan)


def _check_density(logs: Logs, doubts: Doubts) -> Logs:
    layer, _, name = _places(logs)
    weights = logs.samples["wet_density_g_cm3"].to_numpy() * _GRAVITY
    odd = is_odd_weight(logs, layer, weights)
    doubts.note("warning", "weight_doubted", logs.samples, odd, name=name, weights=weights.round(1))
    return amended(logs, "samples", odd, wet_density_g_cm3=np.nan)


def _places(logs: Logs) -> tuple[Ints, Floats, Texts]:
    """Each sample's layer, its depth, and the layer's name."""
    depth_m = (logs.samples["top_m"].to_numpy() + logs.samples["bottom_m"].to_numpy()) / 2
    layer = layer_of(logs, logs.samples, depth_m)
    return layer, depth_m, logs.layers["name"].to_numpy()[layer]
