"""A release's classes, or their change, for the web map's own scripts to draw in the app."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from liqmap.inputs.project.faults import chosen
from liqmap.publish.release.comparison import Comparison
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.shades import shades_of
from liqmap.publish.web.drawing import one_layer
from liqmap.publish.web.page_scripts import FOLDER as SCRIPTS

__all__ = ["SCRIPTS", "small_map"]


@lru_cache(maxsize=4)  # a release never changes
def small_map(folder: Path, scenario: str, against: Path | None) -> tuple[dict[str, Any], dict[str, str]]:
    """Its settings, and its pieces by key. Against an earlier release, it shows the change of class."""
    release = StoredRelease(folder)
    chosen("scenario", scenario, release.scenarios)
    layer = "change" if against else "hazard"
    values = Comparison(StoredRelease(against), release).direction(scenario) if against else None
    return one_layer(release, layer, shades_of(release, scenario, layer, values))
