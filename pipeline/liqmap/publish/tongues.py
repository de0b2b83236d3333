"""The three ways in which the public pages can be read: Japanese, easy Japanese and English.

Easy Japanese is no language of a project. Its folder of messages holds what a resident reads, and
whatever it lacks is given in plain Japanese.
"""

from collections.abc import Mapping
from typing import Any, Literal, cast

from liqmap.base.messages import Language, section

Tongue = Literal["ja", "easy", "en"]
TONGUES: dict[Tongue, str] = {"ja": "日本語", "easy": "やさしい日本語", "en": "English"}


def language_of(tongue: Tongue) -> Language:
    return "ja" if tongue == "easy" else tongue


def messages_in(topic: str, tongue: Tongue) -> dict[str, Any]:
    own = section(topic, cast(Language, tongue))
    return _overlaid(section(topic, "ja"), own) if tongue == "easy" else own


def learning_page(tongue: Tongue, own: Language) -> str:
    return "learn.html" if tongue == own else f"learn-{tongue}.html"


def _overlaid(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _overlaid(entry, over.get(key, {})) if isinstance(entry, dict) else over.get(key, entry)
        for key, entry in under.items()
    }
