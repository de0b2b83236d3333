"""What a release's maps are called, and which scenario each of the guide's parts comes from."""

from collections.abc import Mapping
from typing import Any

from liqmap.base.messages import Language, say, section
from liqmap.mapping.shaking.intensity import CLASSES
from liqmap.publish.release.manifest import Manifest, ScenarioEntry


def full_title(manifest: Manifest) -> str:
    return f"{manifest.town} {say('map.title', manifest.language)}".strip()


def scenario_showing(manifest: Manifest, layer: str) -> str | None:
    """The first scenario whose main layer is `hazard`, or `rank`."""
    return next((name for name, scenario in manifest.scenarios.items() if scenario.main_layer == layer), None)


def shaking_of(scenario: ScenarioEntry, language: Language, words: Mapping[str, Any] | None = None) -> str:
    """Its intensity, as 震度5強程度; empty if it has none. `words` stand in for the language's own."""
    words = words or section("map.earthquake", language)
    classes = scenario.words.get(language, {}).get("intensities", [])
    names = [say(f"shaking.classes.{name}", language) for name in classes]
    return str(words["intensity"].format(classes=words["to"].join(names))) if names else ""


def earthquake_of(scenario: ScenarioEntry, language: Language, words: Mapping[str, Any] | None = None) -> str:
    """As a resident knows it: its size and its intensity, and whether it is only a placeholder."""
    words = words or section("map.earthquake", language)
    remarks = [shaking_of(scenario, language, words), words["placeholder"] if scenario.placeholder else ""]
    name, remark = words[_size_of(scenario, language)], words["and"].join(filter(None, remarks))
    return str(words["with_remark"].format(name=name, remark=remark) if remark else name)


def placeholder_note(is_placeholder: bool, language: Language) -> str:
    """For a data file, which may travel without the pages that carry the mark."""
    return say("shaking.placeholder_note", language) if is_placeholder else ""


def _size_of(scenario: ScenarioEntry, language: Language) -> str:
    """To a resident, a large earthquake is one of intensity 6 or more."""
    own = scenario.words.get(language, {})
    size, classes = str(own.get("size", "assumed")), own.get("intensities")
    return "strong" if size == "large" and classes and CLASSES[classes[-1]] < CLASSES["6弱"] else size
