"""A release as it lies on disk. Pages, vector layers, comparisons and queries are all made from this."""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from liqmap.base.digests import file_digest, file_digests
from liqmap.base.errors import InputError, UsageError
from liqmap.base.grid import Grid, Tile
from liqmap.base.messages import Language
from liqmap.base.version import FORMAT_VERSION
from liqmap.publish.release.manifest import Digests, Manifest, ScenarioEntry

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

    from liqmap.base.packing import Tables
    from liqmap.mapping.exposure.assets import Assets
    from liqmap.mapping.places.town import Places

MANIFEST, GEOPACKAGE, PLACES = "manifest.json", "layers.gpkg", "places.parquet"
ASSETS = "assets.parquet"
WORST = "worst"  # the raster of the worst class that any of the town's earthquakes gives
_SQLITE_HEADER_BYTES = 100


@dataclass(frozen=True)
class StoredRelease:
    """Geographic libraries load only when they are needed: a night with no change reads just the manifest."""

    folder: Path

    @cached_property
    def manifest(self) -> Manifest:
        path = self.folder / MANIFEST
        try:
            return _parsed_manifest(path, path.read_bytes())
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError("damaged_release", path=path) from None

    @property
    def readable_manifest(self) -> Manifest | None:
        """None where the manifest is damaged."""
        try:
            return self.manifest
        except InputError:
            return None

    @property
    def id(self) -> str:
        return self.manifest.id

    @property
    def language(self) -> Language:
        return self.manifest.language

    @property
    def scenarios(self) -> dict[str, ScenarioEntry]:
        return self.manifest.scenarios

    @property
    def grid(self) -> Grid:
        return self.manifest.grid

    def checksums(self, names: Iterable[str]) -> Digests:
        """The SHA-256 of each of these files, as it is now."""
        names = list(names)
        return dict(zip(names, file_digests([self.folder / name for name in names]), strict=True))

    def verified(self, name: str) -> Path:
        """The path of a file that is as the manifest says."""
        if file_digest(path := self.folder / name) != self.manifest.outputs.get(name):
            raise InputError("damaged_release", path=path)
        return path

    def damaged_files(self) -> list[str]:
        """The files that are missing, or are not as the manifest says."""
        if self.readable_manifest is None:
            return [MANIFEST]
        recorded = self.manifest.outputs
        return [
            name
            for name, digest in self.checksums(recorded).items()
            if digest != recorded[name] and not (name == GEOPACKAGE and self._geopackage_was_only_opened())
        ]

    def geopackage_digest(self) -> str:
        """The SHA-256 of all but SQLite's header, which QGIS rewrites just by opening the file."""
        return file_digest(self.folder / GEOPACKAGE, start=_SQLITE_HEADER_BYTES)

    def _geopackage_was_only_opened(self) -> bool:
        # The releases of version 0.1.0 have no such digest.
        recorded = self.manifest.geopackage_digest
        return recorded in ("", self.geopackage_digest()) and _is_sound_geopackage(self.folder / GEOPACKAGE)

    def raster(self, name: str, tile: Tile | None = None) -> "NDArray[Any]":
        """`name` is a path without its suffix, such as ``default/hazard``."""
        import rasterio

        path = self.folder / f"{name}.tif"
        try:
            with rasterio.open(path) as raster:
                window = None if tile is None else tuple((part.start, part.stop) for part in tile)
                values: NDArray[Any] = raster.read(1, window=window)
        except rasterio.errors.RasterioError:
            raise InputError("damaged_release", path=path) from None
        return values

    def classes(self, scenario: str, layer: str) -> "NDArray[Any]":
        """The classes of PL or, for `rank`, those of `LOT_CLASSES`."""
        from liqmap.mapping.surface.classes import lot_classes

        hazard = self.raster(f"{scenario}/hazard")
        return hazard if layer == "hazard" else lot_classes(self.raster(f"{scenario}/{layer}"), hazard)

    def table(self, name: str, columns: list[str] | None = None) -> "pd.DataFrame":
        import pyarrow.parquet as parquet

        path = self.folder / f"{name}.parquet"
        try:
            with path.open("rb") as stream:
                return parquet.ParquetFile(stream).read(columns, use_threads=False).to_pandas()
        except (OSError, ValueError):
            raise InputError("damaged_release", path=path) from None

    def read_json(self, name: str) -> dict[str, Any]:
        path = self.folder / name
        try:
            return dict(json.loads(path.read_bytes()))
        except (OSError, ValueError):
            raise InputError("damaged_release", path=path) from None

    @cached_property
    def places(self) -> "Places | None":
        """The releases of version 0.1.0 have none."""
        from liqmap.mapping.places.town import Places

        return Places(tables) if (tables := self._packed(PLACES)) else None

    @cached_property
    def assets(self) -> "Assets":
        from liqmap.mapping.exposure.assets import Assets

        return Assets(self._packed(ASSETS))

    def _packed(self, name: str) -> "Tables":
        """No tables, if the release never had the file."""
        from liqmap.base.packing import unpack

        if not (path := self.folder / name).exists() and name not in self.manifest.outputs:
            return {}
        try:
            return unpack(path.read_bytes())
        except (OSError, ValueError):
            raise InputError("damaged_release", path=path) from None

    def write_manifest(self, manifest: Manifest) -> "StoredRelease":
        """Writes the manifest, and gives the release as it then is."""
        self.write_json(MANIFEST, manifest.model_dump(mode="json"))
        return StoredRelease(self.folder)

    def write_json(self, name: str, content: dict[str, Any]) -> None:
        text = json.dumps(content, ensure_ascii=False, indent=1, allow_nan=False)
        (self.folder / name).write_text(text, encoding="utf-8", errors="replace")

    def write_table(self, name: str, table: "pd.DataFrame") -> None:
        table.to_parquet(self.folder / f"{name}.parquet", index=False, compression="zstd")


@lru_cache(maxsize=2)  # each of a run's products opens the new release and the last one
def _parsed_manifest(path: Path, data: bytes) -> Manifest:
    content = json.loads(data)
    if (found := content["format_version"]) > FORMAT_VERSION:
        raise UsageError("newer_format", path=path, found=found, known=FORMAT_VERSION)
    return Manifest.model_validate(content)


def _is_sound_geopackage(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with closing(sqlite3.connect(path)) as database:
            has_layers = database.execute("SELECT count(*) FROM gpkg_contents").fetchone()[0] > 0
            return bool(has_layers and database.execute("PRAGMA quick_check").fetchone()[0] == "ok")
    except sqlite3.Error:
        return False
