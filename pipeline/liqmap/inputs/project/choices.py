"""Choices as people type them: "JA", "Type1" and full-width letters mean "ja" and "type1"."""

import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from liqmap.geotech.methods import METHODS


def with_plain_choices(kind: Any, value: Any) -> Any:
    """`value`, with each text that is a choice of the type `kind` spelt as the type spells it."""
    if isinstance(value, list):
        return [with_plain_choices(kind, item) for item in value]
    for part in _parts(kind):
        if isinstance(value, dict) and isinstance(part, type) and issubclass(part, BaseModel):
            kinds = {name: field.annotation for name, field in part.model_fields.items()}
            return {
                key: _spelt(item, METHODS) if key == "method" else with_plain_choices(kinds.get(key), item)
                for key, item in value.items()
            }
        if get_origin(part) is Literal:
            return _spelt(value, get_args(part))
    return value


def _parts(kind: Any) -> Iterator[Any]:
    yield kind
    for inner in get_args(kind):
        yield from _parts(inner)


def _spelt(value: Any, choices: Iterable[Any]) -> Any:
    if not isinstance(value, str):
        return value
    typed = unicodedata.normalize("NFKC", value).strip().casefold()
    return next(
        (choice for choice in choices if isinstance(choice, str) and choice.casefold() == typed), value
    )
