"""A project's scenarios as an officer sets them. Keys that the form does not know stay as they are."""

import re
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from liqmap.api.project.keys import read_list, set_keys
from liqmap.api.project.scenarios import check_keys, chosen, default_of, described, read_intensity
from liqmap.api.vocabulary import METHODS
from liqmap.app.forms.fields import FieldErrors, Typed, single_faults
from liqmap.base.errors import LiqmapError, UsageError
from liqmap.base.messages import Language, say
from liqmap.base.typed_values import tidy

INTENSITIES = ("5弱", "5強", "6弱", "6強", "7")
_SET_BY_AN_ENGINEER = ("shaking", "record", "fault")
# The key that each way of giving the strength writes.
_STRENGTHS = {"pga_gal": "pga_gal", "intensity": "intensity", "instrumental": "intensity"}
_WORDS, _NUMBERS = ("title", "method", "motion"), ("magnitude", "regional_factor")
_NEW = {"method": "jra2017", "motion": "type1"}


@dataclass(frozen=True)
class Earthquake:
    folder: Path
    name: str
    keys: dict[str, Any]

    @property
    def title(self) -> str:
        return str(self.keys.get("title", ""))

    @property
    def is_starting_point(self) -> bool:
        """Its strength is still what `init` wrote, which up to version 0.2.0 left no mark."""
        is_marked = self.keys.get("placeholder") is True and self.keys.get("pga_gal") == 350
        return is_marked or self.keys == {"name": "default", **_NEW, "pga_gal": 350}

    @property
    def engineers_key(self) -> str | None:
        """Where the shaking is a map, a record or a fault, the form leaves it alone."""
        return next((key for key in _SET_BY_AN_ENGINEER if key in self.keys), None)

    @property
    def fields(self) -> dict[str, str]:
        defaults = {key: default_of(key) for key in ("motion", "magnitude")}
        if isinstance(fault := self.keys.get("fault"), dict):
            defaults["magnitude"] = fault.get("moment_magnitude", "")
        fields = {key: str((defaults | self.keys).get(key, "")) for key in (*_WORDS, *_NUMBERS, *_STRENGTHS)}
        if (intensity := read_intensity(fields["intensity"])) is not None:
            text = str(intensity).removesuffix(".0")
            fields |= {"intensity": "", "intensity" if text in INTENSITIES else "instrumental": text}
        fields["strength"] = next(filter(fields.get, _STRENGTHS), "by_code" if self.name else "intensity")
        return fields | {key: tidy(fields[key]).lower() for key in ("method", "motion")}

    def description(self, language: Language) -> str:
        try:
            return described(self.folder, self.keys, language, self._engineers_shaking(language))
        except LiqmapError as error:
            return " ".join(fault.message(language) for fault in single_faults(error))

    def _engineers_shaking(self, language: Language) -> str | None:
        key = self.engineers_key
        return key and say(f"app.earthquake.shaking.{key}", language, value=self.keys[key])


def earthquakes_of(folder: Path) -> list[Earthquake]:
    tables = read_list(folder, "scenario")
    return [
        Earthquake(folder, str(keys.get("name", "default")), keys)
        for keys in tables
        if isinstance(keys, dict)
    ]


def earthquake_named(folder: Path, name: str) -> Earthquake:
    """With no name, an earthquake that is yet to be added."""
    return earthquakes_of(folder)[_place(folder, name) - 1] if name else Earthquake(folder, "", dict(_NEW))


def save_earthquake(folder: Path, name: str, typed: Typed) -> None:
    earthquake, changes = earthquake_named(folder, name), _changes(typed, is_new=not name)
    if not name:
        taken = [other.name.casefold() for other in earthquakes_of(folder)]
        unused = next(f"quake{n}" for n in count(len(taken) + 1) if f"quake{n}" not in taken)
        changes = {"name": unused, **_NEW, **changes}
    if typed.changed("method"):
        changes |= dict.fromkeys(_unread_keys(earthquake.keys | changes))
    keys = {key: value for key, value in (earthquake.keys | changes).items() if value is not None}
    try:
        check_keys(folder, keys)
    except LiqmapError as error:
        raise FieldErrors({_field_of(fault, typed): fault for fault in single_faults(error)}) from None
    place = _place(folder, name) if name else len(earthquakes_of(folder)) + 1
    set_keys(folder, {f"scenario[{place}].{key}": value for key, value in changes.items()})


def remove_earthquake(folder: Path, name: str) -> None:
    if len(earthquakes_of(folder)) < 2:
        raise UsageError("last_earthquake")
    set_keys(folder, {f"scenario[{_place(folder, name)}]": None})


def _place(folder: Path, name: str) -> int:
    names = [earthquake.name for earthquake in earthquakes_of(folder)]
    return names.index(chosen("scenario", name, names)) + 1


def _changes(typed: Typed, is_new: bool) -> dict[str, object]:
    changes: dict[str, object] = {key: typed[key] or None for key in filter(typed.changed, _WORDS)}
    changes |= {key: _number(typed[key]) for key in filter(typed.changed, _NUMBERS)}
    strength = typed["strength"]
    if is_new or typed.changed("strength", strength):
        changes |= dict.fromkeys((*_STRENGTHS.values(), "placeholder"))
        if strength != "intensity" or not isinstance(read_intensity(typed[strength]), str):
            changes["intensity_at"] = None  # only a class has a middle
        if strength in _STRENGTHS:
            if not typed[strength]:
                raise FieldErrors({strength: UsageError("needs_a_value")})
            changes[_STRENGTHS[strength]] = _number(typed[strength])
    return changes


def _unread_keys(keys: dict[str, Any]) -> list[str]:
    """Those of the form that the method does not read. It hides them, so a run's warning would stay."""
    if (method := METHODS.get(keys.get("method", ""))) is None:
        return []
    is_used_elsewhere = {"magnitude": bool(keys.keys() & {"epicentre", "record", "fault"})}
    return [key for key in ("motion", *_NUMBERS) if key not in method.keys and not is_used_elsewhere.get(key)]


def _number(text: str) -> object:
    """Takes ３５０ガル, 1,000 and M7.3. What is no number stays text, for the schema to refuse."""
    plain = re.sub(r"(?i)^m[jw]?\s*|\s*(gal|ガル|cm/s2)$|(?<=\d),(?=\d{3}(?!\d))", "", tidy(text))
    if not re.fullmatch(r"-?\d{1,9}(\.\d+)?", plain):
        return text or None
    return float(plain) if "." in plain else int(plain)


def _field_of(fault: LiqmapError, typed: Typed) -> str:
    """The field beside which a fault is shown; "" for the top of the form."""
    key = str(fault.details.get("key", ""))
    if key == _STRENGTHS.get(typed["strength"]):
        return typed["strength"]
    if key in typed.now and key not in _STRENGTHS:
        return key
    if "index" in fault.details:
        return "method"
    return "strength" if typed["strength"] == "by_code" else ""
