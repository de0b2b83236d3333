"""A scenario's exposure as the report and the web map tell it."""

from typing import Any

import pandas as pd

from liqmap.base.messages import Language, say
from liqmap.mapping.exposure.damage import outage_share
from liqmap.mapping.exposure.tally import EXPECTED, KEY_COLUMNS
from liqmap.mapping.screening.tendency import NO_TENDENCY
from liqmap.mapping.surface.classes import WORST_FIRST, Hazard
from liqmap.publish.documents.tables import rows_of
from liqmap.publish.pages import fixed, percent
from liqmap.publish.release.manifest import ScenarioEntry
from liqmap.publish.release.stored import StoredRelease

_MOST_DISTRICTS, _MOST_SHELTERS = 20, 20


def _shown(measure: str, value: float | None) -> str:
    return fixed(value, 1 if "_km" in measure or measure == "pipe_breaks" else 0)


def legend_lines(scenario: ScenarioEntry, language: Language) -> dict[str, str]:
    """Who and what is in each class, by its code."""
    return {
        code: say("terms.comma", language).join(
            say(f"exposure.counted.{measure}", language, count=_shown(measure, own[measure]))
            for measure in ("people", "shelters", "buildings", "pipe_km")
            if measure in own
        )
        for code, own in scenario.exposure.items()
    }


def exposure_details(release: StoredRelease, name: str) -> dict[str, Any] | None:
    """What report_exposure.html shows, or None if the scenario has no exposure."""
    if not (totals := release.scenarios[name].exposure):
        return None
    table = release.table(f"{name}/exposure")
    codes = [code for code in WORST_FIRST if code != Hazard.NONE or any(totals[str(code)].values())]
    rows = {}
    for measure in table.columns.drop(KEY_COLUMNS):
        values = [totals[str(code)].get(measure) for code in codes]
        rows[measure] = [_shown(measure, value) for value in (*values, sum(filter(None, values)))]
    districts, shelters = _people_by_district(table), []
    if (release.folder / name / "shelters.parquet").exists():
        listed = release.table(f"{name}/shelters").query("kind != 'site'")
        shelters = rows_of(listed[["class", "name", "kind", "district", "pl"]])
    return {
        "codes": codes,
        "rows": rows,
        "districts": districts[:_MOST_DISTRICTS],
        "more_districts": len(districts) > _MOST_DISTRICTS,
        "shelters": shelters[:_MOST_SHELTERS],
        "more_shelters": len(shelters) > _MOST_SHELTERS,
    }


def _people_by_district(table: pd.DataFrame) -> list[list[object]]:
    """Each district's name and its people by class, the most exposed first. No rows for a single district."""
    if "people" not in table:
        return []
    people = table[table["district"] != ""].pivot(
        index=["district", "district_code"], columns="class", values="people"
    )
    if len(people) < 2:
        return []
    people = people[list(WORST_FIRST[:-1])].sort_values(list(WORST_FIRST[:3]), ascending=False)
    return rows_of(people.droplevel("district_code").reset_index())


def exposure_conclusions(release: StoredRelease, name: str) -> list[str]:
    scenario, sentences = release.scenarios[name], []

    def tell(key: str, **details: object) -> None:
        sentences.append(say(f"exposure.conclusions.{key}", release.language, **details))

    def by_class(measure: str) -> dict[str, str]:
        classes = {"very_high": Hazard.VERY_HIGH, "high": Hazard.HIGH, "unknown": Hazard.NOT_ASSESSED}
        values = {word: scenario.exposure[str(code)][measure] for word, code in classes.items()}
        return {
            word: _shown(measure, value)
            for word, value in (values | {"count": scenario.total(measure)}).items()
        }

    if scenario.total("people"):
        is_unassessed = release.raster(f"{name}/hazard") >= Hazard.NOT_ASSESSED
        blank = is_unassessed & (release.raster("tendency") == NO_TENDENCY)
        tell("people", **by_class("people"), expected=fixed(scenario.total(EXPECTED), 0))
        tell("unknown_people", **by_class("people"), blank=fixed(release.assets.people_on(blank), 0))
        if outside := scenario.exposure[str(Hazard.NONE)]["people"]:
            tell("outside", count=fixed(outside, 0))
    for measure in ("shelters", "buildings", "pipe_km"):
        if scenario.total(measure):
            tell(measure, **by_class(measure))
    if (destroyed := scenario.total("buildings_destroyed")) is not None:
        tell("destroyed", count=fixed(destroyed, 0), unrated=fixed(scenario.total("buildings_unrated"), 0))
    unrated_km = scenario.total("pipe_km_unrated") or 0
    rated_km = (scenario.total("pipe_km") or 0) - unrated_km
    if (breaks := scenario.total("pipe_breaks")) is not None and rated_km > 0:
        figures = {"rated_km": fixed(rated_km), "unrated_km": fixed(unrated_km)}
        tell("breaks", count=fixed(breaks, 0), outage=percent(outage_share(breaks / rated_km)), **figures)
    return sentences
