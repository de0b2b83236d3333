"""`liqmap download`: GSI's layers for a project's boundary, saved in it and named in its project file."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import shapely
from filelock import FileLock, Timeout

from liqmap.base.digests import file_digest
from liqmap.base.errors import LiqmapError, UsageError, writing
from liqmap.base.files import discard, move
from liqmap.base.findings import unreported
from liqmap.base.messages import LANGUAGES, Language, say
from liqmap.inputs.layers.vectors import POLYGONS, read_features
from liqmap.inputs.project.editing import read_keys, read_list, set_keys
from liqmap.inputs.project.loading import project_path, source_path
from liqmap.runner.download.fetching import Fetcher
from liqmap.runner.download.products import FINEST, PRODUCTS, SERVER, Download, TileCount
from liqmap.runner.download.tile_store import opened_store
from liqmap.runner.download.tiles import WEB_MERCATOR

FOLDER = "gsi"
# In Web Mercator, and so about 1 km on the ground. Borings just outside the boundary need their landform.
_MARGIN_M = 1250
_MOST_TILES = 30_000  # of the finest set; the largest municipality needs a third of that


@dataclass(frozen=True)
class Downloaded:
    files: dict[str, Path]  # by key of [sources]; none where GSI has nothing for the area
    tiles: dict[str, TileCount]  # by layer


def download(
    project: Path,
    *,
    refresh: bool = False,
    server: str | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Downloaded:
    """A file is written only when every one of its tiles was answered. The others are saved all the same.

    `progress` takes a layer's name and its tiles done and in all; it may raise to stop the download.
    """
    server = server or os.environ.get("LIQMAP_TILE_SERVER") or SERVER
    if not server.startswith(("https://", "http://")):
        raise UsageError("bad_tile_server", server=server)
    area, folder = _area(project), project_path(project).resolve().parent / FOLDER
    folder.mkdir(exist_ok=True)
    try:
        lock = FileLock(folder / ".lock", timeout=0).acquire()
    except Timeout:
        raise LiqmapError("already_running", folder=folder) from None
    files, failures = {}, []
    with lock, writing(folder):
        if refresh:
            (folder / "tiles.sqlite").unlink(missing_ok=True)
        with opened_store(folder / "tiles.sqlite") as store:
            work = Download(area, Fetcher(server, store), progress or (lambda *_: None))
            for key, (name, write) in PRODUCTS.items():
                try:
                    if _saved(work, write, folder / name):
                        files[key] = folder / name
                        _register(project, key, f"{FOLDER}/{name}")
                except LiqmapError as failure:
                    if failure.code != "tiles_failed" or not (work.fetcher.was_answered or files):
                        raise
                    failures.append(failure)
    if failures:
        raise failures[0]
    if not files:
        raise LiqmapError("no_tiles", server=server)
    return Downloaded(files, work.counts)


def _area(project: Path) -> shapely.Geometry:
    path, sources = project_path(project).resolve(), read_keys(project).get("sources")
    if not isinstance(sources, dict) or not isinstance(sources.get("boundary"), str):
        raise UsageError("download_needs_boundary", path=path)
    boundary = source_path(path.parent, sources["boundary"])
    if not boundary.exists():
        raise UsageError("missing_source", key="sources.boundary", path=boundary)
    shapes = read_features(boundary, unreported, POLYGONS).geometry.to_crs(WEB_MERCATOR)
    area = shapes.simplify(_MARGIN_M / 20).buffer(_MARGIN_M).union_all()
    if (tiles := round(area.area / FINEST.tile_size_m**2)) > _MOST_TILES:
        raise UsageError("download_too_large", path=boundary, tiles=tiles, most=_MOST_TILES)
    return area


def _saved(work: Download, write: Callable[[Download, Path], None], path: Path) -> bool:
    """False if GSI has nothing to write. A run at the same moment sees the old file or the new one."""
    partial = path.with_name(f".partial-{path.name}")
    discard(partial)
    try:
        write(work, partial)
        if not partial.exists():
            return False
        if file_digest(partial) != file_digest(path):
            move(partial, path)
        return True
    finally:
        discard(partial)


def _register(project: Path, key: str, text: str) -> None:
    """Adds the file and GSI's credit to the project file, beside the project's own layers and credits."""
    folder, changes = project_path(project).resolve().parent, dict[str, object]()
    layers, credits = read_list(project, f"sources.{key}"), read_list(project, "publish.credits")
    paths = [source_path(folder, str(one.get("path") if isinstance(one, dict) else one)) for one in layers]
    if folder / text not in paths:
        if layers and key == "elevation":  # a project has only one
            return
        changes[f"sources.{key}"] = [*layers, text] if layers else text
    if not any(say(f"download.credits.{key}", other) in credits for other in LANGUAGES):
        language: Language = "en" if str(read_keys(project).get("language")).lower() == "en" else "ja"
        own = ", ".join(path.name for path in paths if path != folder / text)
        if own and key == "landform" and not credits:  # until now the map named them by default
            credits = [say("download.credits.own", language, names=own)]
        changes["publish.credits"] = [*credits, say(f"download.credits.{key}", language)]
    set_keys(project, changes)
