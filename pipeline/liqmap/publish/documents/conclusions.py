"""What the report opens with: the few figures that a reader in a hurry must not miss."""

from typing import Any

from liqmap.base.messages import say
from liqmap.mapping.screening.tendency import NO_TENDENCY
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.documents.exposure import exposure_conclusions
from liqmap.publish.pages import percent
from liqmap.publish.release.stored import StoredRelease

_DISTRICTS_NAMED = 5


def conclusions(release: StoredRelease, name: str) -> dict[str, Any]:
    scenario, grid, hazard = release.scenarios[name], release.grid, release.raster(f"{name}/hazard")
    blank = (hazard == Hazard.NOT_ASSESSED) & (release.raster("tendency") == NO_TENDENCY)
    very_high = [
        (part.area_km2[str(Hazard.VERY_HIGH)], part.name) for part in scenario.districts if part.name
    ]
    worst = [district for km2, district in sorted(very_high, key=lambda pair: -pair[0]) if km2]
    return {
        "blank_km2": blank.sum() * grid.cell_area_km2,
        "worst_districts": worst[:_DISTRICTS_NAMED] if len(very_high) > 1 else [],
        "reached": exposure_conclusions(release, name),
        "trust": _trust(release, name),
    }


def _trust(release: StoredRelease, name: str) -> str:
    """A sentence on the map's accuracy in the lowland. The hills are easy, and would flatter it."""
    validation = release.read_json(f"{name}/validation.json")
    if ranks := validation.get("rank"):
        own = {key: percent(ranks["map"][key]) for key in ("letter_accuracy", "c_found")}
        return say("report.conclusions.trust_in_ranks", release.language, count=ranks["borings"], **own)
    if not validation["validated"] or release.scenarios[name].ranks:
        return say("report.not_validated", release.language, count=validation["borings"])
    lowland = validation.get("off_low_landform") or validation
    accuracy, missed = (lowland["map"][key] for key in ("class_accuracy", "high_mapped_low"))
    shares = {"accuracy": percent(accuracy), "missed": percent(missed, 1)}
    return say("report.conclusions.trust", release.language, count=lowland["borings"], **shares)
