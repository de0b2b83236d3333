"""The settings and texts that the web map's scripts read from the page."""

from math import inf
from statistics import median
from typing import Any

from liqmap.base.messages import Language, say, section
from liqmap.mapping.places import search, spelling
from liqmap.mapping.places.gazetteer import TOWN, metres_between
from liqmap.mapping.places.town import REFUGES_SHOWN, Places
from liqmap.publish.documents.exposure import legend_lines
from liqmap.publish.legends import Entry, full_legend, is_classified, legend
from liqmap.publish.release.comparison import Comparison
from liqmap.publish.release.stored import WORST, StoredRelease
from liqmap.publish.shades import SHOWING_TENDENCY, palette
from liqmap.publish.titles import scenario_showing
from liqmap.publish.web import cell_pieces, place_pieces
from liqmap.publish.web.drawing import drawing_settings
from liqmap.publish.web.pieces import DATA_FOLDER

_MOST_CHANGED_LOGS = 500


def page_settings(release: StoredRelease, comparison: Comparison | None, public: bool) -> dict[str, Any]:
    manifest, language = release.manifest, release.language
    scenarios = [_scenario(release, name, comparison, public) for name in release.scenarios]
    west, south, east, north = manifest.land_bounds
    changed = comparison.logs[["lon", "lat", "change", "id"]].head(_MOST_CHANGED_LOGS) if comparison else None
    return {
        **drawing_settings(release),
        "text": section("map", language),
        "card": section("card", language),
        "view": [[south, west], [north, east]],
        "rasters": cell_pieces.layout(_raster_names(scenarios, public)),
        "scenarios": scenarios,
        "showing": {layer: scenario_showing(manifest, layer) for layer in ("hazard", "rank")},
        "legends": {name: _legend(name, language) for scenario in scenarios for name in scenario["layers"]},
        "landforms": [
            {"key": unit.key.partition(":")[0], "name": unit.name(language), "kind": unit.susceptibility}
            for unit in manifest.landforms
        ],
        "soils": section("terms.soil", language),
        "waterOrigins": section("terms.water_table_origin", language),
        "hasBorings": not public,
        "changedLogs": [] if changed is None else changed.to_numpy().tolist(),
        # OpenStreetMap's licence asks for its credit on the map itself.
        "attribution": ["© OpenStreetMap contributors"]
        if "OpenStreetMap" in "".join(manifest.credits)
        else [],
        "folder": DATA_FOLDER,
        "search": _search(release.places),
    }


def _scenario(
    release: StoredRelease, name: str, comparison: Comparison | None, public: bool
) -> dict[str, Any]:
    about = release.scenarios[name]
    layers = ["hazard", "tendency", "screening", *([] if public else ["exceed_15"]), *about.maps]
    layers += about.shaking_maps
    if name in release.manifest.compared_scenarios:
        layers.append(WORST)
    fault = next(own.fault for own in release.manifest.settings.scenario if own.name == name)
    if about.flow:
        layers.append("flow")
    if comparison and name in comparison.scenarios:
        layers.append("change")
    return {
        "name": name,
        "heading": about.heading,
        "description": about.description,
        "notes": about.notes,
        "layers": layers,
        "mainLayer": about.main_layer,
        "drillSites": [] if public else [site.model_dump() for site in about.drill_sites],
        "reached": legend_lines(about, release.language),
        "faultTrace": fault and fault.trace,
        "farthest": about.farthest_liquefaction and about.farthest_liquefaction.model_dump(),
    }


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


def _legend(layer: str, language: Language) -> dict[str, Any]:
    def listed(entries: list[Entry]) -> list[dict[str, Any]]:
        return [entry._asdict() | {"value": None if entry.value == inf else entry.value} for entry in entries]

    return {
        "title": say(f"legends.titles.{layer}", language),
        "classified": is_classified(layer),
        "showsTendency": layer in SHOWING_TENDENCY,
        "palette": [paint._asdict() for paint in palette(layer)],
        "entries": listed(legend(layer, language)),
        "full": listed(full_legend(layer, language)),
    }


def _search(places: Places | None) -> dict[str, Any]:
    assert places is not None
    return {
        "spelling": spelling.for_the_browser(),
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
