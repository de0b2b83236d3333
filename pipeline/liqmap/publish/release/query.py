"""One place on a release: its class and PL, and the borings that decided them."""

from collections.abc import Callable
from math import cos, sin, tau
from typing import Any, cast

import numpy as np

from liqmap.base.arrays import Codes
from liqmap.base.errors import InputError, UsageError
from liqmap.base.messages import Language, say, term
from liqmap.geotech.ground.slices import ASSESSED_DEPTH_M
from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.geotech.result_tables import plain_rows
from liqmap.mapping.indices.short_holes import DEEP_ENOUGH_M
from liqmap.mapping.places.gazetteer import METRES_A_DEGREE, Gazetteer
from liqmap.mapping.places.search import Finder, Match
from liqmap.mapping.places.town import REFUGES_SHOWN
from liqmap.mapping.screening.context import CONTEXT_NAMES
from liqmap.mapping.surface.classes import Hazard, worst_class
from liqmap.mapping.surface.estimators import Interpolator
from liqmap.mapping.surface.neighbours import nearest
from liqmap.mapping.surface.quantities import PL
from liqmap.mapping.surface.sites import Observations, Sites
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import earthquake_of, scenario_showing

_LAYERS = ("pl", "pl_p05", "pl_p95", "exceed_5", "exceed_15", "distance_m")
_NEAREST_SHOWN = 3
# Where land is looked for, east and north of a home: the nearest first, in 16 directions, out to 200 m.
STEPS_TO_LAND_M = [(0, 0)] + [
    (round(reach_m * sin(turn * tau / 16)), round(reach_m * cos(turn * tau / 16)))
    for reach_m in range(10, 201, 10)
    for turn in range(16)
]


class AddressError(InputError):
    """No place matches, or several do."""

    @property
    def candidates(self) -> list[dict[str, Any]]:
        return list(cast(list[dict[str, Any]], self.details["candidates"]))


def query(
    release: StoredRelease, lon: float, lat: float, scenario: str, language: Language
) -> dict[str, Any]:
    grid = release.grid
    point = grid.project(np.array([lon]), np.array([lat]))
    if not np.isfinite(point).all() or grid.distance_outside_m(point)[0] > 0:
        west, south, east, north = (f"{edge:.3f}" for edge in grid.bounds_in_degrees)
        raise UsageError("outside_map", lon=lon, lat=lat, west=west, south=south, east=east, north=north)
    rows, columns = grid.cells(point)
    cell = slice(int(rows[0]), int(rows[0]) + 1), slice(int(columns[0]), int(columns[0]) + 1)

    def at(name: str) -> Any:
        value = release.raster(name, cell).item()
        return None if np.isnan(value) else value

    hazard, unit = at(f"{scenario}/hazard"), at("landform")
    tendency = at("tendency") if "tendency.tif" in release.manifest.outputs else None
    target = _sites(release, grid.centres(rows, columns), [unit])
    only_shallow = hazard == Hazard.NOT_ASSESSED and _is_among_shallow(release, scenario, target)
    return {
        "release": release.id,
        "scenario": scenario,
        "placeholder": release.scenarios[scenario].placeholder,
        "earthquake": earthquake_of(release.scenarios[scenario], language),
        "lon": lon,
        "lat": lat,
        "class": hazard,
        "label": say(f"legends.hazard.label.{hazard}", language),
        **{name: at(f"{scenario}/{name}") for name in (*_LAYERS, *release.scenarios[scenario].maps)},
        "lot": _lot(release, scenario, at, language),
        "screening": at("screening"),
        "tendency": tendency,
        "tendency_label": term(f"legends.tendency.label.{tendency}", language, "") or None,
        "overruled": "overruled.tif" in release.manifest.outputs and at("overruled") == 1,
        "landform": release.manifest.landforms[unit].key,
        "landform_name": release.manifest.landforms[unit].name(language),
        "only_shallow_borings": only_shallow,
        "borings": _borings(release, scenario, target, assessed=hazard <= Hazard.VERY_HIGH),
        "shelters": release.places.nearest_refuges(lon, lat, REFUGES_SHOWN) if release.places else [],
    }


def _lot(
    release: StoredRelease, scenario: str, at: Callable[[str], Any], language: Language
) -> dict[str, Any] | None:
    """The scenario's own rank, or else that of the housing-lot map."""
    name = (
        scenario if "rank" in release.scenarios[scenario].maps else scenario_showing(release.manifest, "rank")
    )
    if name is None or (rank := at(f"{name}/rank")) is None:
        return None
    return {
        "scenario": name,
        "earthquake": earthquake_of(release.scenarios[name], language),
        "rank": RANKS[round(rank)],
        "chance_c": at(f"{name}/chance_c") if f"{name}/chance_c.tif" in release.manifest.outputs else None,
    }


def query_address(release: StoredRelease, text: str, scenario: str, language: Language) -> dict[str, Any]:
    if release.places is None or not release.places.gazetteer.entries:
        raise InputError("nothing_to_search", id=release.id)
    match, candidates, lacking = Finder(release.places.gazetteer).find(text)
    listed = [_matched(one) | dict(zip(("lon", "lat"), one.points[0], strict=True)) for one in candidates]
    if match is None:
        names = "".join(f"\n  {one['matched']}  ({one['lon']:.5f}, {one['lat']:.5f})" for one in listed)
        code = "address_in_doubt" if listed else f"no_such_{lacking or 'address'}"
        raise AddressError(code, text=text, names=names, candidates=listed)
    classes = _classes_of(release, release.places.gazetteer, match, scenario)
    worst = int(worst_class(classes))
    (lon, lat), (land, moved_m) = match.points[0], _nearest_land(release, scenario, *match.points[0])
    found = {
        "lon": lon,
        "lat": lat,
        "moved_m": moved_m,
        "number_not_found": match.lacks_number,
        "worst_class": None if worst in (Hazard.SCREENED_OUT, Hazard.NONE) else worst,
        "partly_unassessed": bool((classes == Hazard.NOT_ASSESSED).any()),
        "candidates": listed,
    }
    return query(release, *land, scenario, language) | _matched(match) | found


def _nearest_land(
    release: StoredRelease, scenario: str, lon: float, lat: float
) -> tuple[tuple[float, float], int]:
    """A home by a shore may lie on a cell that is mostly water. Gives a point on land, and how far it is."""
    east, north = np.array(STEPS_TO_LAND_M).T
    lons, lats = lon + east / METRES_A_DEGREE / np.cos(np.radians(lat)), lat + north / METRES_A_DEGREE
    points = release.grid.project(lons, lats)
    is_land = release.raster(f"{scenario}/hazard")[release.grid.cells(points)] != Hazard.NONE
    first = int(np.argmax(is_land & (release.grid.distance_outside_m(points) == 0)))
    return (float(lons[first]), float(lats[first])), round(float(np.hypot(east[first], north[first])))


def _classes_of(release: StoredRelease, gazetteer: Gazetteer, match: Match, scenario: str) -> Codes:
    """At the match's points and, for a town, at all its blocks."""
    blocks = gazetteer.blocks.get(match.entry, {}) if match.precision == "town" else {}
    lon, lat = np.array([*match.points, *(point for _, own in blocks.values() for point in own)]).T
    return release.raster(f"{scenario}/hazard")[release.grid.cells(release.grid.project(lon, lat))]


def _matched(match: Match) -> dict[str, Any]:
    return {"matched": match.name, "precision": match.precision, "spread_m": round(match.spread_m)}


def _is_among_shallow(release: StoredRelease, scenario: str, target: Sites) -> bool:
    """Whether there are borings near, all of which end too high up to show that the ground is good."""
    table = release.table(f"{scenario}/borings").dropna(subset="reliability")
    distance_m = np.hypot(*(table[["easting", "northing"]].to_numpy(float) - target.points).T)
    known_m = table.get("known_m", table["reliability"] * ASSESSED_DEPTH_M)  # version 0.1.0 lacks the first
    return bool(known_m[distance_m <= release.manifest.settings.surface.max_distance_m].max() < DEEP_ENOUGH_M)


def _sites(release: StoredRelease, points: Any, units: Any) -> Sites:
    """Sites with a position and a landform and nothing else, since the weights depend on those alone."""
    count = len(points)
    return Sites(
        release.manifest.landforms,
        points,
        np.array(units, dtype=np.int64),
        np.zeros((count, len(CONTEXT_NAMES))),
        np.zeros(count),
    )


def _borings(release: StoredRelease, scenario: str, target: Sites, assessed: bool) -> list[dict[str, Any]]:
    """The borings that the estimate rests on, the heaviest first. Where there is none, the nearest."""
    shown = ["id", "source", "landform", "pl", "pl_mapped"]
    table = release.table(f"{scenario}/borings", [*shown, "easting", "northing", "unit", "doubt"])
    table = table.dropna(subset="pl_mapped")
    known = _sites(release, table[["easting", "northing"]].to_numpy(), table["unit"])
    if assessed:
        model = release.manifest.model.scenarios[scenario].surfaces[PL.name]
        interpolator = Interpolator(PL, model, release.manifest.settings.surface)
        values = np.zeros((len(known), len(model.rungs)))
        prediction = interpolator.predict(
            Observations(known, values, table["doubt"].to_numpy(), np.ones(len(known), dtype=bool)), target
        )
        order = np.argsort(-prediction.weights[0], kind="stable")
        rows, weights = prediction.rows[0][order], prediction.weights[0][order]
    else:
        rows = nearest(known.points, target.points, _NEAREST_SHOWN)[1][0]
        weights = np.full(_NEAREST_SHOWN, np.nan)
    rows, weights = rows[rows < len(known)], weights[rows < len(known)]
    distance_m = np.hypot(*(known.points[rows] - target.points).T).round()
    return plain_rows(table.iloc[rows][shown].assign(distance_m=distance_m, weight=weights))
