"""Conditions in plain words."""

from liqmap.base.messages import Language, say, term
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions


def method_name(method: str, language: Language) -> str:
    return term(f"terms.methods.{method}", language, method)


def describe(conditions: Conditions, language: Language, shaking: str | None = None) -> str:
    """The method, the kind of earthquake and the shaking, in one line."""
    method, parts = METHODS[conditions.method], [method_name(conditions.method, language)]
    if "motion" in method.keys:
        motion = method.motion_names.get(conditions.motion, conditions.motion)
        parts.append(say(f"terms.motions.{motion}", language))
    if "magnitude" in method.keys:
        parts.append(f"M {conditions.magnitude:g}")
    if "cw" in method.keys and conditions.cw is not None:
        parts.append(f"cw = {conditions.cw:g}")
    if shaking is None and conditions.pga_gal is not None:
        shaking = say("terms.shaking.uniform", language, pga_gal=f"{conditions.pga_gal:g}")
    parts.append(shaking or say("terms.shaking.by_code", language))
    return say("terms.comma", language).join(parts)


def stated_conditions(conditions: Conditions) -> dict[str, object]:
    """The keys that the method reads, with their values."""
    keys = ("method", *METHODS[conditions.method].keys, "integration", "pl_prime_weight")
    return {key: value for key in keys if (value := getattr(conditions, key)) is not None}


def assumes_regional_factor(conditions: Conditions) -> bool:
    """Whether the code's own coefficient, if it is used, is multiplied by a 1 that nobody chose."""
    keys = {"regional_zone", "regional_factor"} & {*METHODS[conditions.method].keys}
    is_stated = any(getattr(conditions, key) is not None for key in keys)
    return "regional_factor" in keys and not is_stated and conditions.pga_gal is None
