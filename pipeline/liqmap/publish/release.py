"""A release as it lies on disk. Pages, vector layers, comparisons and queries are all made from this."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from liqmap.errors import InputError, UsageError
from liqmap.messages import Language
from liqmap.version import FORMAT_VERSION

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

    from liqmap.grid import Grid, Tile
    from liqmap.screening.units import Unit

MANIFEST = "manifest.json"


@dataclass(frozen=True)
class StoredRelease:
    """Geographic libraries load only when they are needed: a night with no change reads just the manifest."""

    folder: Path

    @cached_property
    def manifest(self) -> dict[str, Any]:
        path = self.folder / MANIFEST
        try:
            manifest: dict[str, Any] = json.loads(path.read_bytes())
            newer = manifest["format_version"] > FORMAT_VERSION
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError("damaged_release", path=path) from None
        if newer:
            raise UsageError(
                "newer_format", path=path, found=manifest["format_version"], known=FORMAT_VERSION
            )
        return manifest

    @property
    def id(self) -> str:
        return str(self.manifest["id"])

    @property
    def language(self) -> Language:
        return "en" if self.manifest["language"] == "en" else "ja"

    @property
    def scenarios(self) -> dict[str, dict[str, Any]]:
        return dict(self.manifest["scenarios"])

    @cached_property
    def grid(self) -> "Grid":
        from liqmap.grid import Grid

        return Grid(**self.manifest["grid"])

    @cached_property
    def units(self) -> "list[Unit]":
        from liqmap.screening.units import Unit

        return [Unit(**unit) for unit in self.manifest["landforms"]]

    def raster(self, name: str, tile: "Tile | None" = None) -> "NDArray[Any]":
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

    def table(self, name: str, columns: list[str] | None = None) -> "pd.DataFrame":
        import pyarrow.parquet as parquet

        path = self.folder / f"{name}.parquet"
        try:
            with path.open("rb") as stream:
                return parquet.ParquetFile(stream).read(columns, use_threads=False).to_pandas()
        except (OSError, ValueError):
            raise InputError("damaged_release", path=path) from None

    def write_manifest(self, manifest: dict[str, Any]) -> None:
        self.write_json(MANIFEST, manifest)

    def write_json(self, name: str, content: dict[str, Any]) -> None:
        text = json.dumps(content, ensure_ascii=False, indent=1, allow_nan=False)
        (self.folder / name).write_text(text, encoding="utf-8", errors="replace")

    def write_table(self, name: str, table: "pd.DataFrame") -> None:
        table.to_parquet(self.folder / f"{name}.parquet", index=False, compression="zstd")
