"""`liqmap query`."""

from math import isnan
from pathlib import Path
from typing import Annotated, Any

from liqmap.base.errors import UsageError
from liqmap.base.messages import say, term
from liqmap.cli import terminal
from liqmap.cli.listing import show_records
from liqmap.cli.options import Json, Lang, ReleaseId, ScenarioName, argument, option

_MOST_LISTED = 10
_HIGH = 3
_NOT_ASSESSED = 6


def query(
    folder: Annotated[Path, argument("folder", "DIR")],
    lon: Annotated[str | None, argument("lon", "[LON]")] = None,
    lat: Annotated[str | None, argument("lat", "[LAT]")] = None,
    address: Annotated[str | None, option("address", "TEXT")] = None,
    as_json: Json = False,
    scenario: ScenarioName = None,
    release: ReleaseId = None,
    lang: Lang = None,
) -> None:
    from liqmap.api.places import AddressError
    from liqmap.api.releases import open_release

    terminal.follow_project(folder)
    language = terminal.language()
    coordinates = [text for text in (lon, lat) if text is not None]
    if len(coordinates) != (2 if address is None else 0):
        raise UsageError("place_needed")
    opened = open_release(folder, release)
    try:
        if address is None:
            place = opened.query(_degrees(coordinates[0]), _degrees(coordinates[1]), scenario, language)
        else:
            place = opened.query_address(address, scenario, language)
    except AddressError as error:
        if as_json:
            terminal.show_json({"matched": None, "candidates": error.candidates})
        raise
    if as_json:
        terminal.show_json(place)
        return
    if address is not None:
        _show_match(place)
    _show_place(place, opened.manifest["scenarios"][place["scenario"]]["maps"])
    _show_borings(place)


def _show_match(place: dict[str, Any]) -> None:
    """Which address was found, and how closely."""
    from liqmap.api.places import WIDE_BLOCK_M

    language = terminal.language()
    terminal.show(f"{place['matched']} ({place['lon']:.5f}, {place['lat']:.5f})")
    if place["number_not_found"]:
        terminal.show(say("card.lacks_number", language))
    terminal.show(say(f"card.precision.{place['precision']}", language))
    if place["moved_m"]:
        terminal.show(say("card.moved", language, distance=f"{place['moved_m']} m"))
    if place["partly_unassessed"] and place["class"] != _NOT_ASSESSED:
        terminal.show(say("card.unknown_within", language))
    if place["worst_class"] not in (None, _NOT_ASSESSED, place["class"]):
        worst = say(f"legends.hazard.label.{place['worst_class']}", language)
        terminal.show(say("card.worse_within", language, label=worst))
    if others := [one["matched"] for one in place["candidates"]]:
        terminal.show(f"{say('card.other_reading', language)} {', '.join(others)}")
    if place["spread_m"] > WIDE_BLOCK_M:
        terminal.show(say("card.spread", language, distance=f"{place['spread_m']:,} m"))


def _show_place(place: dict[str, Any], indices: list[str]) -> None:
    from liqmap.api.places import INDICES
    from liqmap.api.vocabulary import label, shown

    language = terminal.language()
    terminal.show(terminal.text("place", **place))
    terminal.show(f"{say('map.scenario', language)}: {place['earthquake']}")
    if place["placeholder"]:
        terminal.show(say("shaking.placeholder_note", language))
    if place["overruled"]:
        terminal.show(say("card.overruled", language))
    if place["tendency_label"]:
        terminal.show(f"{say('legends.titles.tendency', language)}: {place['tendency_label']}")
    if place["pl"] is not None:
        terminal.show(terminal.text("place_pl", **place))
    for index in indices:
        if (value := place[index]) is not None:
            labels = INDICES[index].labels
            told = labels[round(value)] if labels else shown(index, value, language)
            terminal.show(f"{label(index, language)}: {told}")
    if meaning := term(f"legends.hazard.meaning.{place['class']}", language, ""):
        terminal.show(meaning)
    if place["lot"]:
        _show_lot(place["lot"], place["class"])
    if place["only_shallow_borings"]:
        terminal.show(terminal.text("only_shallow"))
    for shelter in place["shelters"]:
        kind = say(f"card.kinds.{shelter['kind']}", language)
        terminal.show(f"{kind}: {shelter['name']} ({shelter['distance_m']:,} m)")
        if shelter["is_assumed"]:
            terminal.show(f"  {say('card.shelter_assumed', language)}")


def _show_lot(lot: dict[str, Any], hazard: int) -> None:
    language, rank = terminal.language(), lot["rank"]
    sentence = say(f"card.lot.{rank[0]}", language, earthquake=lot["earthquake"])
    terminal.show(f"{say('map.tabs.rank', language)} ({rank}): {sentence}")
    if rank == "C" and hazard < _HIGH:
        terminal.show(say("card.because.thin_crust", language))
    if lot["chance_c"] is not None:
        terminal.show(f"{say('legends.titles.chance_c', language)}: {lot['chance_c']:.0%}")


def _show_borings(place: dict[str, Any]) -> None:
    if place["borings"]:
        terminal.show("\n" + terminal.text("nearest") if place["pl"] is None else "")
        show_records(
            place["borings"][:_MOST_LISTED], ("id", "weight", "distance_m", "pl", "pl_mapped", "source")
        )
    if len(place["borings"]) > _MOST_LISTED:
        terminal.show(terminal.text("and_more", count=len(place["borings"]) - _MOST_LISTED))


def _degrees(text: str) -> float:
    from liqmap.base.typed_values import degrees

    try:
        if not isnan(value := degrees(text.rstrip(","))):
            return value
    except ValueError:
        pass
    raise UsageError("bad_coordinate", text=text)
