"""The label and the digits of each value, as sheets and the terminal show it."""

from collections.abc import Iterable
from functools import cache
from html import escape
from math import inf
from typing import Any

from liqmap.base.messages import Language, say, term
from liqmap.geotech.methods.triggering import MOST_SHOWN_RATIO

UNKNOWN = "–"
_NAMES_BY_DIGITS = {
    0: "distance_m base_vs_m_s kh_kn_m3",
    1: "n_value fines_pct fines_from_ic_pct qc1n qc1ncs plasticity_index dr_pct demand capacity"
    " moment_kn_m head_moment_kn_m max_moment_kn_m reaction_kn_m",
    3: "pl pl_prime pl_part khg kh d50_mm d10_mm fl rd rl resistance load de de_smaller de_level1 cw crr f"
    " de_least r1 r2 r3 r20 r_damage cyclic_strength_ratio t0_s period_ratio rz0 element_m",
}
_DIGITS = {name: digits for digits, names in _NAMES_BY_DIGITS.items() for name in names.split()}
_DIGITS_BY_UNIT = {"kpa": 1, "gal": 0, "cm": 1, "mm": 1, "kn": 1}
_RUNAWAY = frozenset({"fl", "resistance", "rl", "crr", "r20", "r_damage"})  # in dense soil


@cache
def label(key: str, language: Language) -> str:
    return term(f"values.{key}", language, key)


def shown(key: str, value: Any, language: Language) -> str:
    if value is None:
        return UNKNOWN
    if isinstance(value, bool):
        return say(f"sheet.{'yes' if value else 'no'}", language)
    if isinstance(value, float):
        digits, most = _number_format(key)
        return f">{most:g}" if value > most else format(value, digits)
    return term(f"terms.{key}.{value}", language, str(value))


def shown_in_html(key: str, values: Iterable[Any], language: Language) -> list[str]:
    """`shown` for a whole column, escaped. The commonest cells take a short cut."""
    digits, most = _number_format(key)
    return [
        format(value, digits)
        if type(value) is float and value <= most
        else (UNKNOWN if value is None else escape(shown(key, value, language)))
        for value in values
    ]


@cache
def _number_format(key: str) -> tuple[str, float]:
    """The format of a value, and the most that is shown of it."""
    digits = _DIGITS.get(key, _DIGITS_BY_UNIT.get(key.rpartition("_")[2], 2))
    return f"z.{digits}f", MOST_SHOWN_RATIO if key in _RUNAWAY else inf
