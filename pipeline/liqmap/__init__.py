"""Soil-liquefaction hazard maps from boring logs and landform polygons.

The names in `__all__` are public, and keep working in later releases. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from liqmap.base.version import __version__ as __version__

if TYPE_CHECKING:
    from liqmap.api.assessing import assess, respond
    from liqmap.api.assessment import Assessment
    from liqmap.api.piles import PileCheck, pile
    from liqmap.api.reading import Reading, read
    from liqmap.api.releases import Release, open_release
    from liqmap.api.running import run
    from liqmap.base.errors import LiqmapError
    from liqmap.base.findings import Finding
    from liqmap.runner.outcome import Outcome

__all__ = [
    "Assessment", "Finding", "LiqmapError", "Outcome", "PileCheck", "Reading", "Release",
    "assess", "open_release", "pile", "read", "respond", "run",
]  # fmt: skip

# Loaded on first use, so that the command line starts at once.
_HOMES = {
    "api.reading": ("read", "Reading"),
    "api.assessing": ("assess", "respond"),
    "api.assessment": ("Assessment",),
    "api.piles": ("pile", "PileCheck"),
    "api.running": ("run",),
    "api.releases": ("open_release", "Release"),
    "runner.outcome": ("Outcome",),
    "base.findings": ("Finding",),
    "base.errors": ("LiqmapError",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            import_module("liqmap.base.environment").set_aside_other_gis()
            return getattr(import_module(f"liqmap.{module}"), name)
    raise AttributeError(f"module 'liqmap' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
