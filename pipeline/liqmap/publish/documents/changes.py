"""changes.html and changes.geojson."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from liqmap.base.messages import Language
from liqmap.publish.counted import counted
from liqmap.publish.gis.geojson import write_geojson
from liqmap.publish.pages import write_page
from liqmap.publish.release.comparison import Change, Comparison
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import full_title

_MOST_LISTED = 200


def write_changes(
    before: StoredRelease | None, after: StoredRelease, folder: Path, language: Language
) -> None:
    """With no release to compare with, the page says why."""
    comparison = Comparison(before, after) if before else None
    write_geojson(folder / "changes.geojson", comparison.features() if comparison else [])
    if any(scenario.ranks for scenario in after.scenarios.values()):
        write_geojson(folder / "rank_changes.geojson", comparison.features("rank") if comparison else [])
    write_page(
        folder,
        "changes.html",
        language,
        manifest=after.manifest,
        title=full_title(after.manifest),
        **(_changes(comparison, language) if comparison else {"summary": None}),
        with_map=folder == after.folder,
    )


def _changes(comparison: Comparison, language: Language) -> dict[str, Any]:
    return {
        "summary": comparison.summary(),
        "settings": _changed_settings(comparison.before, comparison.after),
        "names": _boring_names(comparison.before) | _boring_names(comparison.after),
        "sources": dict(zip(comparison.logs["id"], comparison.logs["source"], strict=True)),
        "created_before": comparison.before.manifest.created,
        "people": _people_moved(comparison),
        "classes": {layer: counted(layer, language) for layer in ("hazard", "rank")},
        "most_listed": _MOST_LISTED,
    }


def _people_moved(comparison: Comparison) -> dict[str, dict[str, str]]:
    """For each scenario, how many of today's people live where the class changed, and in which way."""
    assets, moved = comparison.after.assets, {}
    for name in comparison.scenarios if "people" in assets.measures else ():
        direction = comparison.direction(name)
        ways = (Change.UP, Change.DOWN, Change.OTHER)
        counts = {way.name.lower(): round(assets.people_on(direction == way) or 0) for way in ways}
        moved[name] = {
            word: f"{count:,}" for word, count in (counts | {"count": sum(counts.values())}).items()
        }
    return moved


def _boring_names(release: StoredRelease) -> dict[str, str]:
    table = release.table(f"{next(iter(release.scenarios))}/borings", ["id", "name"]).fillna("")
    return dict(table.itertuples(index=False, name=None))


def _changed_settings(before: StoredRelease, after: StoredRelease) -> dict[str, tuple[object, object]]:
    """Each key with its two values. A key that is not stated has None."""
    old, new = (dict(_flattened(release.manifest.settings.stated())) for release in (before, after))
    return {key: (old.get(key), new.get(key)) for key in old | new if old.get(key) != new.get(key)}


def _flattened(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _flattened(item, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for place, item in enumerate(value, start=1):
            yield from _flattened(item, f"{key}[{place}]")
    else:
        yield key, ", ".join(map(str, value)) if isinstance(value, list) else value
