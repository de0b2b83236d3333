"""The settings and texts that the web map's scripts read from the page."""

from math import inf
from statistics import median
from typing import Any

from liqmap.base.messages import section
from liqmap.mapping.places import search, spelling
from liqmap.mapping.places.gazetteer import LETTERED, TOWN, TWIN, metres_between
from liqmap.mapping.places.town import REFUGES_SHOWN, Places
from liqmap.publish.documents.exposure import legend_lines
from liqmap.publish.legends import (
    STREET_PERCENT,
    Entry,
    drawn_legend,
    is_classified,
    public_legend,
    under_hatching,
)
from liqmap.publish.paper.atlas_plan import FIRST_SHEET, STEP_M, atlas_squares
from liqmap.publish.release.comparison import Comparison
from liqmap.publish.release.query import STEPS_TO_LAND_M
from liqmap.publish.release.stored import WORST, StoredRelease
from liqmap.publish.shades import SHOWING_TENDENCY, Shade, palette
from liqmap.publish.titles import earthquake_of, scenario_showing, shaking_of
from liqmap.publish.tongues import TONGUES, Tongue, language_of, learning_page, messages_in
from liqmap.publish.web import cell_pieces, place_pieces
from liqmap.publish.web.drawing import drawing_settings
from liqmap.publish.web.pieces import DATA_FOLDER

_MOST_CHANGED_LOGS = 500


def page_settings(release: StoredRelease, comparison: Comparison | None, public: bool) -> dict[str, Any]:
    manifest = release.manifest
    scenarios = [_scenario(release, name, comparison, public) for name in release.scenarios]
    layers = list(dict.fromkeys(name for scenario in scenarios for name in scenario["layers"]))
    west, south, east, north = manifest.land_bounds
    changed = comparison.logs[["lon", "lat", "change", "id"]].head(_MOST_CHANGED_LOGS) if comparison else None
    overruled = [cell_pieces.OVERRULED] if (release.folder / f"{cell_pieces.OVERRULED}.tif").exists() else []
    of_ranks = [
        f"{name}/{cell_pieces.RANK_SURENESS}" for name in release.scenarios if _has_chance_c(release, name)
    ]
    return {
        **drawing_settings(release),
        "tongue": release.language,
        "tongues": {tongue: _words(release, layers, tongue) for tongue in TONGUES},
        "view": [[south, west], [north, east]],
        "rasters": cell_pieces.layout([*overruled, *of_ranks, *_raster_names(scenarios, public)]),
        "palettes": {layer: [paint._asdict() for paint in palette(layer)] for layer in layers},
        "streetPercent": STREET_PERCENT,
        "severeShade": Shade.SEVERE,
        "scenarios": scenarios,
        "showing": {layer: scenario_showing(manifest, layer) for layer in ("hazard", "rank")},
        "atlas": {"step": STEP_M.tolist(), "squares": atlas_squares(release), "first": FIRST_SHEET},
        "hasBorings": not public,
        "changedLogs": [] if changed is None else changed.to_numpy().tolist(),
        # OpenStreetMap's licence asks for its credit on the map itself.
        "creditsOsm": "OpenStreetMap" in "".join(manifest.credits),
        "folder": DATA_FOLDER,
        "search": _search(release.places),
    }


def _words(release: StoredRelease, layers: list[str], tongue: Tongue) -> dict[str, Any]:
    """All that changes with the reader's tongue."""
    language, text = language_of(tongue), messages_in("map", tongue)
    titles = {topic: section(topic, language)["title"] for topic in ("report", "scenarios", "changes")}
    scenarios = {}
    for name, about in release.scenarios.items():
        own = about.words.get(language) or about.model_dump(include={"title", "description", "notes"})
        scenarios[name] = own | {
            "earthquake": earthquake_of(about, language, text["earthquake"]),
            "shaking": shaking_of(about, language, text["earthquake"]),
            "reached": legend_lines(about, language),
        }
    return {
        "language": language,
        "learningPage": learning_page(tongue, release.language),
        "text": text | {"pages": titles | {"learning": messages_in("learning", tongue)["title"]}},
        "card": messages_in("card", tongue),
        "scenarioWords": scenarios,
        "legends": {layer: _legend(layer, tongue) for layer in layers},
        "landforms": [
            {"key": unit.key.partition(":")[0], "name": unit.name(language), "kind": unit.susceptibility}
            for unit in release.manifest.landforms
        ],
        "soils": section("terms.soil", language),
        "waterOrigins": section("terms.water_table_origin", language),
    }


def _scenario(
    release: StoredRelease, name: str, comparison: Comparison | None, public: bool
) -> dict[str, Any]:
    about = release.scenarios[name]
    layers = ["hazard", "tendency", "screening", *([] if public else ["exceed_15"]), *about.maps]
    layers += about.shaking_maps
    if not public and _has_chance_c(release, name):
        layers.append("chance_c")
    if name in release.manifest.compared_scenarios:
        layers.append(WORST)
    fault = next(own.fault for own in release.manifest.settings.scenario if own.name == name)
    if about.flow:
        layers.append("flow")
    if comparison and name in comparison.scenarios:
        layers.append("change")
    return {
        "name": name,
        "placeholder": about.placeholder,
        "layers": layers,
        "mainLayer": about.main_layer,
        "drillSites": [] if public else [site.model_dump() for site in about.drill_sites],
        "faultTrace": fault and fault.trace,
        "farthest": about.farthest_liquefaction and about.farthest_liquefaction.model_dump(),
    }


def _has_chance_c(release: StoredRelease, scenario: str) -> bool:
    return (release.folder / scenario / "chance_c.tif").exists()


def _raster_names(scenarios: list[dict[str, Any]], public: bool) -> list[str]:
    """The public edition has no PL and no range: they would show where the borings are."""
    told = ("sureness",) if public else ("sureness", "pl", "pl_p05", "pl_p95")
    own = [
        f"{scenario['name']}/{name}"
        for scenario in scenarios
        for name in (*scenario["layers"], *told)
        if name not in (*cell_pieces.OF_THE_GROUND, WORST)
    ]
    shared = {WORST}.intersection(name for scenario in scenarios for name in scenario["layers"])
    drawn = [f"{one['name']}/{layer}{cell_pieces.SHADES}" for one in scenarios for layer in one["layers"]]
    return [*cell_pieces.OF_THE_GROUND, *shared, *own, *drawn]


def _legend(layer: str, tongue: Tongue) -> dict[str, Any]:
    language, own = language_of(tongue), messages_in("legends", tongue)
    reworded = _rewordings(section("legends", language), own)

    def listed(entries: list[Entry]) -> list[dict[str, Any]]:
        return [
            entry._asdict()
            | {
                key: reworded.get(text, text)
                for key, text in (("label", entry.label), ("meaning", entry.meaning))
            }
            | {"value": None if entry.value == inf else entry.value}
            for entry in entries
        ]

    return {
        "title": own["titles"][layer],
        "classified": is_classified(layer),
        "beneath": listed(under_hatching(language)) if layer in SHOWING_TENDENCY else [],
        "entries": listed(drawn_legend(layer, language)),
        "full": listed(public_legend(layer, language)),
    }


def _rewordings(plain: Any, own: Any) -> dict[str, str]:
    """For each message of a topic that the reader's tongue words otherwise, its words."""
    if not isinstance(plain, dict):
        return {plain: own} if own != plain else {}
    return {text: other for key in plain for text, other in _rewordings(plain[key], own[key]).items()}


def _search(places: Places | None) -> dict[str, Any]:
    assert places is not None
    return {
        "spelling": spelling.for_the_browser(),
        "patterns": search.PATTERNS,
        "twin": TWIN,
        "lettered": LETTERED,
        "stepsToLand": STEPS_TO_LAND_M,
        "hasNames": bool(places.about["entries"]),
        "example": _example(places),
        "townsAPiece": place_pieces.TOWNS_A_PIECE,
        "mostCandidates": search.MOST_CANDIDATES,
        "wideBlock": search.WIDE_BLOCK_M,
        "refugesShown": REFUGES_SHOWN,
    }


def _example(places: Places) -> str:
    """A town and a station, to show what may be typed. A whole address would be somebody's home."""
    if not (entries := places.gazetteer.entries):
        return ""
    middle = median(e.lon for e in entries), median(e.lat for e in entries)
    central_first = sorted(entries, key=lambda e: metres_between(middle, (e.lon, e.lat)))
    names = (
        next((entry.name for entry in central_first if entry.kind == kind), "") for kind in (TOWN, "station")
    )
    return " / ".join(filter(None, names))
