"""`liqmap.open_release`."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from liqmap.base.errors import UsageError
from liqmap.base.messages import Language
from liqmap.inputs.project.faults import chosen
from liqmap.publish.release.stored import MANIFEST, StoredRelease
from liqmap.runner.store.shelf import Shelf

if TYPE_CHECKING:
    import geopandas as gpd
    from numpy.typing import NDArray


class Release:
    """A published map. Where a scenario is not named, the first is meant."""

    def __init__(self, stored: StoredRelease) -> None:
        self._stored = stored
        self.folder: Path = stored.folder
        self.id: str = stored.id
        self.manifest: dict[str, Any] = json.loads((stored.folder / MANIFEST).read_bytes())
        self.scenarios: list[str] = list(stored.scenarios)

    def query(
        self, lon: float, lat: float, scenario: str | None = None, language: Language = "en"
    ) -> dict[str, Any]:
        """The class, PL and its range at a place, its landform, and the borings that decided it."""
        from liqmap.publish.release.query import query

        return query(self._stored, lon, lat, self._scenario(scenario), language)

    def query_address(
        self, text: str, scenario: str | None = None, language: Language = "en"
    ) -> dict[str, Any]:
        """As `query`, at an address, place or facility, with `matched`, `precision` and `spread_m`.

        With no match, or several, it raises a `LiqmapError` that has `candidates`.
        """
        from liqmap.publish.release.query import query_address

        return query_address(self._stored, text, self._scenario(scenario), language)

    def borings(self, scenario: str | None = None) -> "gpd.GeoDataFrame":
        import geopandas as gpd

        return gpd.read_file(self.folder / self._scenario(scenario) / "borings.geojson")

    def raster(self, name: str, scenario: str | None = None) -> "NDArray[Any]":
        """The cells of a GeoTIFF, such as `hazard`, `pl` or `screening`. The manifest holds the grid."""
        folders = (self.folder, self.folder / self._scenario(scenario))
        known = {path.stem: path for folder in folders for path in sorted(folder.glob("*.tif"))}
        if name not in known:
            raise UsageError("not_a_choice", key="name", value=name, choices=", ".join(known))
        return self._stored.raster(known[name].relative_to(self.folder).with_suffix("").as_posix())

    def _scenario(self, name: str | None) -> str:
        return chosen("scenario", name, self.scenarios)


def open_release(folder: str | os.PathLike[str] = ".", release_id: str | None = None) -> Release:
    """A project's current release, or the one with this id; `folder` may also be a release's own."""
    return Release(stored_release(Path(folder), release_id))


def stored_release(folder: Path, release_id: str | None) -> StoredRelease:
    if release_id is None and (folder / MANIFEST).is_file():
        return StoredRelease(folder.resolve())
    return Shelf(folder.parent if folder.is_file() else folder).release(release_id or "current")
