"""What a release's maps are called, and which scenario each of the guide's parts comes from."""

from liqmap.base.messages import say
from liqmap.publish.release.manifest import Manifest


def full_title(manifest: Manifest) -> str:
    return f"{manifest.town} {say('map.title', manifest.language)}".strip()


def scenario_showing(manifest: Manifest, layer: str) -> str | None:
    """The first scenario whose main layer is `hazard`, or `rank`."""
    return next((name for name, scenario in manifest.scenarios.items() if scenario.main_layer == layer), None)
