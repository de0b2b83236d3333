"""The map's name, language, credits and contact."""

from pathlib import Path

from liqmap.api.project.keys import read_keys, read_list, set_keys
from liqmap.app.forms.fields import Typed

_LINES = ("credits", "contact")


def titles_of(folder: Path) -> dict[str, str]:
    keys = read_keys(folder)
    titles = {"name": str(keys.get("name", "")), "language": str(keys.get("language", "ja")).lower()}
    for name in _LINES:
        titles[name] = "\n".join(map(str, read_list(folder, f"publish.{name}")))
    return titles


def save_titles(folder: Path, typed: Typed) -> None:
    changes: dict[str, object] = {
        key: typed[key] or None for key in ("name", "language") if typed.changed(key)
    }
    for name in filter(typed.changed, _LINES):
        changes[f"publish.{name}"] = list(filter(None, map(str.strip, typed[name].split("\n")))) or None
    set_keys(folder, changes)


def turn_on_public_edition(folder: Path) -> None:
    set_keys(folder, {"publish.public_edition": True})
