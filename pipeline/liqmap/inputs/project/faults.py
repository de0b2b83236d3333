"""Wrong settings, told as the key, the cause and the fix."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from liqmap.base.errors import Faults, UsageError
from liqmap.mapping.shaking import intensity
from liqmap.mapping.shaking.attenuation import LEAST_AVS30_M_S, MOST_AVS30_M_S

# A smaller number is surely in g or m/s², or an intensity. The schema allows it, so that old releases open.
LEAST_PGA_GAL = 20
_LIMITS = {"greater_than_equal": "≥", "greater_than": ">", "less_than_equal": "≤", "less_than": "<"}
_KINDS = {
    "int": "integer",
    "float": "number",
    "finite": "number",
    "bool": "boolean",
    "string": "text",
    "list": "list",
    "tuple": "list",
}


def faults_of(error: ValidationError, model: type[BaseModel]) -> Faults:
    return Faults([_fault(dict(detail), model) for detail in error.errors()])


def not_a_choice(key: str, value: object, choices: Iterable[str]) -> UsageError:
    choices = list(choices)
    close = difflib.get_close_matches(str(value).lower(), choices, n=1)
    code = "not_a_choice_close" if close else "not_a_choice"
    return UsageError(code, key=key, value=value, choices=", ".join(choices), close="".join(close))


def chosen(key: str, value: str | None, choices: Collection[str]) -> str:
    """`value` if it is one of the choices, and the first of them if it is None."""
    if value is not None and value not in choices:
        raise not_a_choice(key, value, choices)
    return next(iter(choices)) if value is None else value


def _fault(detail: dict[str, Any], model: type[BaseModel]) -> UsageError:
    place, kind, value, context = detail["loc"], detail["type"], detail["input"], detail.get("ctx", {})
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    if kind == "extra_forbidden":
        return _unknown_key(key, [part for part in place if isinstance(part, str)], model)
    if kind in ("missing", "too_short", "string_too_short"):
        return UsageError("missing_key", key=key)
    if kind == "intensity":
        return UsageError("bad_intensity", key=key, value=value, least=intensity.LEAST, most=intensity.MOST)
    if kind == "avs30":
        return UsageError("bad_avs30", key=key, value=value, least=LEAST_AVS30_M_S, most=MOST_AVS30_M_S)
    if "trace" in place:
        return UsageError("bad_trace", key=key)
    if kind == "literal_error":
        return not_a_choice(
            key, value, context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        )
    if kind in _LIMITS:
        if place[-1] == "pga_gal" and 0 < float(value) < LEAST_PGA_GAL:
            return UsageError("pga_unit", key=key, value=value, limit=f"≥ {LEAST_PGA_GAL}")
        return UsageError(
            "out_of_range", key=key, value=value, limit=f"{_LIMITS[kind]} {next(iter(context.values())):g}"
        )
    wanted = _KINDS.get(kind.split("_")[0], "list" if kind == "too_long" else "table")
    return UsageError(f"needs_{wanted}", key=key, value=repr(value)[:60])


def _unknown_key(key: str, path: list[str], model: type[BaseModel]) -> UsageError:
    """A key in the wrong table is as common as a misspelt one."""
    known = list(_keys(model))
    siblings = [other[-1] for other in known if list(other[:-1]) == path[:-1]]
    elsewhere = [other for other in known if other[-1] == path[-1]]
    if "fault" in path and ("scenario", path[-1]) in elsewhere:
        return UsageError("fault_misplaced" if path[-1] == "fault" else "key_below_fault", key=key)
    if elsewhere:
        table = ".".join(elsewhere[0][:-1])
        return UsageError("misplaced_key" if table else "misplaced_top_key", key=key, table=table)
    if close := difflib.get_close_matches(path[-1].lower(), siblings, n=1, cutoff=0.55):
        return UsageError("unknown_key_close", key=key, close=close[0])
    return UsageError("unknown_key", key=key, known=", ".join(siblings))


def _keys(kind: Any, above: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield (*above, name)
            yield from _keys(field.annotation, (*above, name))
    for inner in get_args(kind):
        yield from _keys(inner, above)
