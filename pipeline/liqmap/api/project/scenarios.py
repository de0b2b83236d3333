"""A scenario by its keys, before or after they are written to the project file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from liqmap.api.project.sources import project_with
from liqmap.base.messages import Language
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.triggering import Index
from liqmap.geotech.methods.wording import describe, method_name
from liqmap.inputs.project.conditions import uniform_shaking, validated
from liqmap.inputs.project.faults import chosen as chosen
from liqmap.inputs.project.loading import check_scenario
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.intensity import read_intensity as read_intensity


def default_of(key: str) -> object:
    return Scenario.model_fields[key].default


def check_keys(folder: Path, keys: Mapping[str, Any]) -> None:
    """Raises what a run would raise for this scenario."""
    check_scenario(validated(Scenario, keys), project_with(folder))


def described(folder: Path, keys: Mapping[str, Any], language: Language, shaking: str | None) -> str:
    """`shaking` gives the words for shaking that is not uniform."""
    scenario = validated(Scenario, keys)
    chosen("method", scenario.method, METHODS)
    uniform = uniform_shaking(scenario, project_with(folder).catalog).words.get(language)
    return describe(scenario.conditions, language, shaking or uniform)


def methods(language: Language) -> dict[str, str]:
    """The methods that can be mapped, with their names."""
    return {
        name: method_name(name, language) for name, method in METHODS.items() if Index.PL in method.indices
    }


def methods_reading(key: str) -> list[str]:
    return [name for name, method in METHODS.items() if key in method.keys]
