"""Text for people. Each language is a folder of topics, and a key starts with its topic's name.

A topic is one TOML file or, where it is long, a folder of them.
"""

import locale
import os
import tomllib
from functools import cache, reduce
from operator import getitem
from pathlib import Path
from typing import Any, Literal

Language = Literal["ja", "en"]
LANGUAGES: tuple[Language, ...] = ("ja", "en")


def say(key: str, language: Language, /, **details: object) -> str:
    """The message `key`, such as ``"errors.no_such_path"``, with its details filled in."""
    return str(_entry(key, language)).format(**details)


def system_language() -> Language:
    """Japanese on a Japanese system, otherwise English. LIQMAP_LANG overrides it."""
    names = (os.environ.get(name) for name in ("LIQMAP_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))
    try:
        name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    except ValueError:
        name = ""
    return "ja" if name.lower().startswith("ja") else "en"


@cache
def _topic(language: Language, topic: str) -> dict[str, Any]:
    folder = Path(__file__).parent / language / topic
    paths = sorted(folder.glob("*.toml")) if folder.is_dir() else [folder.with_suffix(".toml")]
    return {key: entry for path in paths for key, entry in tomllib.loads(path.read_text("utf-8")).items()}


def term(key: str, language: Language, fallback: str) -> str:
    """A label that a new method or a user's own table need not have."""
    try:
        return say(key, language)
    except KeyError:
        return fallback


def section(key: str, language: Language) -> dict[str, Any]:
    """A whole table of messages, for a page or a script to fill in."""
    return dict(_entry(key, language))


@cache
def _entry(key: str, language: Language) -> Any:
    topic, *path = key.split(".")
    return reduce(getitem, path, _topic(language, topic))
