"""The classes that tables count a map in: those of PL, or the ranks of a housing-lot map."""

from liqmap.base.messages import Language
from liqmap.mapping.surface.classes import Hazard
from liqmap.publish.legends import Entry, legend


def counted(layer: str, language: Language) -> dict[str, Entry]:
    """Worst first, by the key that a manifest and a comparison give each."""
    of_pl = {str(entry.value): entry for entry in legend("hazard", language)}
    if layer == "hazard":
        return of_pl
    unranked = {key: entry for key, entry in of_pl.items() if entry.value > Hazard.VERY_HIGH}
    return {entry.label: entry for entry in reversed(legend(layer, language))} | unranked
