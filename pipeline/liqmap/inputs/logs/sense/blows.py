"""Blows against penetration, and each N against those beside it."""

import numpy as np

from liqmap.base.arrays import Bools, Floats
from liqmap.geotech.logs import Logs
from liqmap.inputs.logs.n_values import REFUSAL_N, STANDARD_CM
from liqmap.inputs.logs.sense.doubts import (
    MATTERS_TO_M,
    Doubts,
    amended,
    beside,
    is_table,
    layer_of_tests,
    may_be_wet,
    mean_by,
    soil_is,
    without,
)
from liqmap.inputs.logs.sense.neighbours import of_neighbours, usual

# A test is driven 30 cm, or until about 50 blows. One that has neither was mistyped or broken off.
_FEW_BLOWS, _SHORT_CM = 35, 20
_LOOSE_ANYWAY_N = 8
_MOST_BLOWS = 200
_LEAST_TESTS_FOR_A_UNIT = 2
_HIGH_N, _TIMES_ITS_NEIGHBOURS = 30, 5
_MOST_BLOWS_IN_PRACTICE, _TIMES_IF_UNEXPLAINED = 60, 3
_ROUND_BY_NATURE_N, _TIMES_IF_ROUND = (50, 60, 100, 150, 300), 4  # where a test stops, and 50 blows scaled
_SHARE_OF_TENS, _TENS_TO_DOUBT, _TENS_TO_SET_ASIDE, _FIRM_TENFOLD_N = 0.6, 2, 5, 70
_FIRM_N, _LEAST_FOR_A_PATTERN, _SHARE_UNEXPLAINED = 15, 3, 0.3
_COMPARED_TO_M, _TIMES_THE_BORINGS_AROUND = 10.0, 5


def check_penetration(logs: Logs, doubts: Doubts) -> Logs:
    tests = logs.tests
    owner, depth_m, blows, length_cm = (
        tests[name].to_numpy() for name in ("boring", "depth_m", "blows", "penetration_cm")
    )
    layer = layer_of_tests(logs)
    # In rock and gravel the rod may rebound at once.
    may_rebound = soil_is(logs, "rock")[layer] | (soil_is(logs, "gravel")[layer] & (length_cm == 0))
    few_blows = (blows > 0) & (blows <= _FEW_BLOWS) & ~may_rebound
    short = few_blows & (length_cm < _SHORT_CM)
    throughout = (mean_by(owner, short, few_blows, len(logs)) > 0.5) & (
        np.bincount(owner, short, len(logs)) >= _LEAST_TESTS_FOR_A_UNIT
    )
    doubts.note(
        "error", "penetration_not_cm", tests, short & throughout[owner], depths=depth_m, lengths=length_cm
    )
    short &= (depth_m <= MATTERS_TO_M) & (tests["n_value"].to_numpy() > _LOOSE_ANYWAY_N)
    doubts.note("warning", "test_stopped_early", tests, short, depths=depth_m, blows=blows, lengths=length_cm)
    countless = blows > _MOST_BLOWS
    doubts.note("warning", "blows_impossible", tests, countless, depths=depth_m, blows=blows)
    return without(amended(logs, "tests", short, n_value=blows), "tests", countless)


def check_column_of_n(logs: Logs, doubts: Doubts) -> Logs:
    """By chance, one N in ten ends in 0. Where most of a table's do, the column was multiplied by ten."""
    tests = logs.tests
    owner, n_value = tests["boring"].to_numpy(), tests["n_value"].to_numpy()
    is_typed = is_table(logs) & (logs.borings["kind"].to_numpy() == "spt")
    counted = is_typed[owner] & (n_value > 0) & ~np.isin(n_value, _ROUND_BY_NATURE_N)
    counted &= n_value % 1 == 0  # a fraction was scaled to 30 cm, and tells nothing
    counted &= ~soil_is(logs, "gravel", "rock")[layer_of_tests(logs)]  # there N is often a scaled refusal
    tens = counted & (n_value % 10 == 0)
    is_mostly_tens = mean_by(owner, tens, counted, len(logs)) >= _SHARE_OF_TENS
    is_firm = np.bincount(owner, tens & (n_value >= _FIRM_TENFOLD_N), len(logs)) > 0
    distinct = np.unique(np.column_stack([owner, n_value])[tens], axis=0)[:, 0].astype(int)
    different_tens = (np.bincount(distinct, minlength=len(logs)) * (is_mostly_tens & is_firm))[owner]
    doubts.note("error", "n_all_tens", tests, tens & (different_tens >= _TENS_TO_SET_ASIDE), n_values=n_value)
    doubts.note("warning", "n_all_tens", tests, tens & (different_tens >= _TENS_TO_DOUBT), n_values=n_value)
    return logs


def check_firm_throughout(logs: Logs, doubts: Doubts) -> Logs:
    """Another column under the heading N, or one with a digit too many, makes all the ground firm."""
    tests, layer = logs.tests, layer_of_tests(logs)
    owner, depth_m, n_value = (tests[name].to_numpy() for name in ("boring", "depth_m", "n_value"))
    is_typed = (is_table(logs) & (logs.borings["kind"].to_numpy() == "spt"))[owner]
    in_soil = ~soil_is(logs, "rock")[layer] & (depth_m <= MATTERS_TO_M)

    def count(chosen: Bools) -> Floats:
        return np.asarray(np.bincount(owner, chosen, len(logs))[owner])

    # In gravel, every test may well stop at 50 blows.
    firm = is_typed & in_soil & (n_value >= _FIRM_N) & ~(soil_is(logs, "gravel")[layer] & (n_value >= 50))
    differs = np.abs(n_value - beside(tests, "n_value")[0]) > 0
    same = firm & (count(differs) == 0) & (count(is_typed) >= _LEAST_FOR_A_PATTERN)
    doubts.note("warning", "n_all_the_same", tests, same, n_values=n_value)

    unexplained = is_typed & _is_unexplained(logs)
    odd = unexplained & in_soil & (count(unexplained) >= _LEAST_FOR_A_PATTERN)
    odd &= count(odd) >= _SHARE_UNEXPLAINED * count(in_soil)
    doubts.note("warning", "n_beyond_a_test", tests, odd & ~same, n_values=np.round(n_value))

    compared = in_soil & (depth_m <= _COMPARED_TO_M)
    typical_n = np.expm1(mean_by(owner, np.log1p(n_value), compared, len(logs)))
    asked = is_typed & compared & (typical_n[owner] >= _FIRM_N) & (count(same | odd) == 0)
    asked &= count(compared & (n_value < 10) & (n_value > 0)) == 0  # ten times a count is no single digit
    asked &= count(compared & (n_value % 10 == 0) & ~np.isin(n_value, (50, REFUSAL_N))) > count(compared) / 3
    around_n = usual(of_neighbours(logs, typical_n, np.bincount(owner, asked, len(logs)) > 0))
    unlike = asked & (typical_n > _TIMES_THE_BORINGS_AROUND * around_n)[owner]
    details = {"own": typical_n.round()[owner], "usual": around_n.round()[owner]}
    doubts.note("warning", "n_unlike_neighbours", tests, unlike, **details)
    return logs


def _is_unexplained(logs: Logs) -> Bools:
    """An N above 60 comes from 50 or 60 blows over whole centimetres. Any other may have a digit too many."""
    n_value = logs.tests["n_value"].to_numpy()
    unexplained = (n_value > _MOST_BLOWS_IN_PRACTICE) & np.isnan(logs.tests["penetration_cm"].to_numpy())
    for blows in (50, _MOST_BLOWS_IN_PRACTICE):
        length_cm = np.rint(blows * STANDARD_CM / n_value.clip(1))
        unexplained &= np.abs(blows * STANDARD_CM / length_cm - n_value) >= 1
    return np.asarray(unexplained)


def check_lone_high_n(logs: Logs, doubts: Doubts) -> Logs:
    """55 typed for 5 looks just like a stone under the sampler. The N stands, since it may be as measured."""
    tests, layer = logs.tests, layer_of_tests(logs)
    depth_m, n_value = tests["depth_m"].to_numpy(), tests["n_value"].to_numpy()
    shares_layer = np.bincount(layer, minlength=len(logs.layers))[layer] > 1
    above_n, below_n = beside(tests, "n_value")
    lone = (n_value >= _HIGH_N) & (n_value >= _TIMES_ITS_NEIGHBOURS * np.maximum(above_n, below_n))
    unexplained = _is_unexplained(logs)
    # A test that was stopped at its limit of blows met a stone. No slip of one key gives such an N.
    is_stopped = (n_value > _MOST_BLOWS_IN_PRACTICE) & ~unexplained
    is_stopped &= (n_value % 10 != 0) | (tests["penetration_cm"].to_numpy() < STANDARD_CM)
    unexplained &= n_value >= _TIMES_IF_UNEXPLAINED * np.fmax(above_n, below_n)
    around_n = np.maximum(above_n, below_n).clip(1)
    tenfold = (n_value >= 10 * around_n) & (n_value < REFUSAL_N)
    doubted = (lone & shares_layer | unexplained | tenfold) & soil_is(logs, "sand", "silt")[layer]
    # Gravel is too uneven for those rules. But an N typed with no blows beside it may have a zero too many.
    ends_in_zero = (
        (n_value % 10 == 0) & ~np.isin(n_value, _ROUND_BY_NATURE_N) & np.isnan(tests["blows"].to_numpy())
    )
    ends_in_zero &= (n_value > 10) & (n_value >= _TIMES_IF_ROUND * around_n)
    doubted |= ends_in_zero & soil_is(logs, "sand", "silt", "gravel")[layer]
    doubted &= ~is_stopped & (depth_m <= MATTERS_TO_M) & may_be_wet(logs)
    doubts.note("warning", "lone_high_n", tests, doubted, depths=depth_m, n_values=np.round(n_value))
    return logs
