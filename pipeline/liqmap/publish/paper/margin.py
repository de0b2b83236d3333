"""What stands beside a printed map: its title, legend, limits and credits."""

from liqmap.base.grid import Bounds
from liqmap.base.messages import say, section
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.basemap_style import LABELS, LANDMARKS, SOFT_INK
from liqmap.publish.legends import among_streets, full_legend, public_legend, under_hatching
from liqmap.publish.paper.flow import NAVY, Flow
from liqmap.publish.paper.map_frame import BaseMap
from liqmap.publish.release.manifest import ScenarioEntry
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.titles import earthquake_of

_WARNING = "#b00020"


def land_bounds(release: StoredRelease) -> Bounds:
    """In the grid's CRS."""
    is_land = release.raster(f"{next(iter(release.scenarios))}/hazard") != Hazard.NONE
    rows, columns = (is_land.any(axis=axis).nonzero()[0] for axis in (1, 0))
    if not len(rows):
        return release.grid.bounds
    return release.grid.window((slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1))).bounds


def write_title(flow: Flow, release: StoredRelease, scenario: ScenarioEntry | None, points: float) -> None:
    manifest, language = release.manifest, release.language
    flow.write(manifest.town, points * 0.62, NAVY, 0, bold=True)
    flow.write(say("map.title", language), points if language == "ja" else points * 0.9, NAVY, 1, bold=True)
    if manifest.synthetic:
        flow.write(say("map.synthetic", language), 10, _WARNING)
    if scenario:
        flow.write(scenario.title, 11, after=0, bold=True)
        flow.write(
            f"{say('map.scenario', language)}: {earthquake_of(scenario, language)}", 11, after=0, bold=True
        )
        if scenario.placeholder:
            flow.write(say("map.placeholder", language), 10, _WARNING, 0, bold=True)
        flow.write(scenario.description, 7.5, SOFT_INK, 0.5)


def write_date(flow: Flow, release: StoredRelease, scenario: ScenarioEntry) -> None:
    made_on = say("map.made_on", release.language, date=release.manifest.created[:10])
    flow.write(
        f"{made_on}  {say('map.based_on', release.language, count=scenario.borings_used)}", 9, SOFT_INK, 3
    )


def write_legend(flow: Flow, release: StoredRelease, layer: str, points: float, pale: bool = False) -> None:
    """With the tendency that shows under the hatching."""
    language = release.language
    flow.banner(say(f"legends.titles.{layer}", language), points + 1)
    flow.write(say(f"map.about.{layer}", language), points * 0.85, after=1.5)
    if layer == "rank":
        flow.write(say("card.rank_basis", language), points * 0.85, after=1.5, bold=True)
    for entry in public_legend(layer, language)[:-1]:
        colour = among_streets(entry.colour, entry.hatched) if pale else entry.colour
        flow.entry(entry._replace(colour=colour), points, points * 0.8)
    if layer == "tendency":
        return
    flow.write(say("map.under_hatching", language), points * 0.8, SOFT_INK, 0)
    flow.chips(under_hatching(language), points * 0.8)
    flow.skip(1.5)


def write_symbols(flow: Flow, base: BaseMap, zoom: int, points: float) -> None:
    language, kinds = base.release.language, set(base.labels["kind"])
    shown = [kind for kind in LANDMARKS if kind in kinds and LABELS[kind].from_zoom <= zoom]
    symbols = [(LABELS[kind].symbol, say(f"card.kinds.{kind}", language)) for kind in shown]
    flow.chips([*symbols, full_legend("hazard", language)[-1]], points)
    if "shelter" in shown:
        flow.write(say("map.some_shelters", language), points * 0.9, SOFT_INK, 0)
    flow.skip(2.5)


def write_limits(flow: Flow, release: StoredRelease, scenario: ScenarioEntry, points: float) -> None:
    flow.write(say("map.limits_title", release.language), points + 1.5, NAVY, 0.5, bold=True)
    for note in (*section("map.limits", release.language).values(), *scenario.notes):
        flow.bullet(note, points)
    flow.skip(1.5)


def write_contact(flow: Flow, release: StoredRelease, points: float) -> None:
    if contact := release.manifest.settings.publish.contact:
        flow.write(
            f"{say('map.contact', release.language)}: {'  '.join(contact)}", points, after=1.5, bold=True
        )


def write_credits(flow: Flow, release: StoredRelease, points: float) -> None:
    grid, language = release.grid, release.language
    projection = say("map.projection", language, epsg=grid.epsg, cell_size_m=f"{grid.cell_size_m:g}")
    lines = " / ".join([*release.manifest.credits, projection])
    flow.write(f"{say('map.credits_title', language)}: {lines}", points, SOFT_INK, 0.4)
