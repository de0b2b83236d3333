"""What a log says of the embankment that it may stand on, and the log of the ground at its foot."""

import re
import unicodedata
from dataclasses import replace

import numpy as np
import pandas as pd

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.ground.depth_search import layer_at
from liqmap.geotech.ground.water import ESTIMATED
from liqmap.geotech.logs import Logs

# A levee's crown, slope or body, or a road's. 堤内, 堤外 and 法尻 lie beside it; 自然堤防 is a landform.
_BANK = re.compile(
    r"(?<!自然)(?<!えん)(?<![堰波潮])堤(?!防?[内外脚])|天端|法肩|[表裏]法|路体|道路盛土"
    r"|(?<!natural)levee|embankment|dike"
)
# A distance along a river or a road: 5.2k, L-2.1KP, R18+40, STA.12. R2-1 is of the year Reiwa 2.
_CHAINAGE = re.compile(r"\d(kp|km?)(?![a-z])|\d\+\d|^[lr]-?\d+\.\d|sta\.?\d")
_BESIDE = re.compile(r"法[尻先]|のり[尻先]|toe|foot")
_COVER_M = 1.0  # topsoil or a pavement over fill, or a seam within it
_THINNEST_M = 0.01
# The Specifications for Highway Bridges hold N proportional to σ′v + 70 kPa in soil of one density.
_N_STRESS_KPA = 70
_BANK_KN_M3, _SUBMERGED_KN_M3 = 18, 9
_REFUSAL_N = 50
_COMPARED_TO_M = 15.0


def fill_thickness_m(logs: Logs) -> Floats:
    """The depth to which fill reaches from the surface."""
    layers = logs.layers
    natural_m = (
        (layers["bottom_m"] - layers["top_m"]).where(~layers["fill"], 0).groupby(layers["boring"]).cumsum()
    )
    bottoms_m = layers["bottom_m"][layers["fill"] & (natural_m <= _COVER_M)].groupby(layers["boring"]).max()
    return np.asarray(bottoms_m.reindex(range(len(logs)), fill_value=0), dtype=float)


def is_named_a_bank(logs: Logs) -> Bools:
    """By the boring's own name, or by that of a layer at its top."""

    def says_so(names: pd.Series) -> Bools:
        return _matches(names, _BANK) & ~_matches(names, _BESIDE)

    top = logs.layers[logs.layers["top_m"] <= _COVER_M]
    return says_so(logs.borings["name"]) | np.isin(np.arange(len(logs)), top["boring"][says_so(top["name"])])


def is_named_by_chainage(logs: Logs) -> Bools:
    return _matches(logs.borings["name"], _CHAINAGE)


def _matches(names: pd.Series, pattern: re.Pattern[str]) -> Bools:
    plain = {name: "".join(unicodedata.normalize("NFKC", name).lower().split()) for name in names.unique()}
    return np.asarray(names.isin([name for name, text in plain.items() if pattern.search(text)]))


def on_embankments(logs: Logs) -> Bools:
    return np.asarray(logs.borings["embankment_m"] > 0)


def at_foot(logs: Logs) -> Logs:
    """Each log without its top `embankment_m`, and with depths from there.

    N is lowered for `embankment_load` of the bank's weight. Water that stood within the bank is dropped.
    An estimated level is that of the ground around already.
    """
    if not on_embankments(logs).any():
        return logs
    last_m = logs.layers.groupby("boring")["bottom_m"].max().to_numpy()
    cut_m = np.minimum(logs.borings["embankment_m"].fillna(0).to_numpy(), last_m - _THINNEST_M).clip(0)

    def lowered(part: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """The rows that reach below the cut, by the last of `columns`."""
        own_m = cut_m[part["boring"]]
        moved = {
            name: part[name].where(own_m == 0, (part[name] - own_m).round(6).clip(lower=0))
            for name in columns
        }
        return part.assign(**moved)[(own_m == 0) | (part[columns[-1]] > own_m + 1e-6)].reset_index(drop=True)

    water_cut_m = cut_m[logs.water["boring"]] * ~logs.water["kind"].isin(ESTIMATED).to_numpy()
    water = logs.water.assign(depth_m=logs.water["depth_m"] - water_cut_m)
    borings, tests = logs.borings, lowered(logs.tests, "depth_m")
    load_m = (cut_m * borings["embankment_load"].fillna(0).to_numpy())[tests["boring"]]
    unloaded_n = (tests["n_value"] / _n_raised_by(load_m, tests["depth_m"].to_numpy())).round(1)
    is_lowered = (load_m > 0) & (tests["n_value"] < _REFUSAL_N)
    return replace(
        logs,
        borings=borings.assign(
            elevation_m=borings["elevation_m"] - cut_m,
            depth_m=borings["depth_m"] - cut_m,
            embankment_m=np.nan,
        ),
        layers=lowered(logs.layers, "top_m", "bottom_m"),
        tests=tests.assign(n_value=tests["n_value"].mask(is_lowered, unloaded_n)),
        samples=lowered(logs.samples, "top_m", "bottom_m"),
        water=water[(water_cut_m == 0) | (water["depth_m"] >= 0)].reset_index(drop=True),
        velocities=lowered(logs.velocities, "top_m", "bottom_m"),
    )


def sand_firmness(logs: Logs) -> tuple[Floats, Floats]:
    """For each boring, the mean logarithm of normalised N in the sand below its foot; NaN with no sand.

    Also the part of that which the whole weight of its embankment would explain.
    """
    tests, layers, cut_m = logs.tests, logs.layers, logs.borings["embankment_m"].fillna(0).to_numpy()
    boring, depth_m, n_value = (tests[name].to_numpy() for name in ("boring", "depth_m", "n_value"))
    layer = layer_at(layers["boring"].to_numpy(), layers["bottom_m"].to_numpy(), boring, depth_m)
    depth_m = depth_m - cut_m[boring]
    used = (layers["soil"].to_numpy()[layer] == "sand") & (n_value < _REFUSAL_N)
    used &= (depth_m > 0) & (depth_m <= _COMPARED_TO_M)
    boring, depth_m, n_value = boring[used], depth_m[used], n_value[used]
    ratios = np.maximum(n_value, 1) / _n_scale_kpa(depth_m), _n_raised_by(cut_m[boring], depth_m)
    means = pd.DataFrame(np.log(np.column_stack(ratios))).groupby(boring).mean().reindex(range(len(logs)))
    return means[0].to_numpy(), means[1].to_numpy()


def _n_raised_by(bank_m: Floats, depth_m: Floats) -> Floats:
    return 1 + _BANK_KN_M3 * bank_m / _n_scale_kpa(depth_m)


def _n_scale_kpa(depth_m: Floats) -> Floats:
    """σ′v + 70 in usual lowland, with water 1 m down."""
    return _SUBMERGED_KN_M3 * (depth_m + 1) + _N_STRESS_KPA
