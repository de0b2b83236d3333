"""A project's releases: built aside, sealed with checksums, and only then made current."""

import json
import os
import re
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from liqmap.digests import file_digest
from liqmap.errors import InputError, LiqmapError, UsageError
from liqmap.publish.release import MANIFEST, StoredRelease
from liqmap.store.current_link import SCRAP_PREFIX, point_at
from liqmap.store.files import discard, move, write_json

RELEASE_ID = re.compile(r"\d{8}T\d{6}Z(-\d+)?")


@dataclass(frozen=True)
class Shelf:
    """history.json says which release is meant to be current, which were held, and what was rolled back."""

    project: Path

    @property
    def output(self) -> Path:
        return self.project / "output"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system drops the lock when its process ends, however it ends."""
        try:
            lock = FileLock(self.project / ".lock", timeout=0).acquire()
        except Timeout:
            raise LiqmapError("already_running", folder=self.project) from None
        with lock:
            yield

    def ids(self) -> list[str]:
        """Oldest first."""
        return sorted(
            path.name for path in (self.output / "releases").glob("*") if RELEASE_ID.fullmatch(path.name)
        )

    def release(self, name: str) -> StoredRelease:
        found = (
            self.current()
            if name == "current"
            else StoredRelease(self.output / "releases" / name)
            if name in self.ids()
            else None
        )
        if found is None:
            raise UsageError(
                "no_such_release" if self.ids() else "no_release_yet", name=name, folder=self.project
            )
        return found

    def current(self) -> StoredRelease | None:
        """By its own folder, so that a reader is not disturbed when the link moves on."""
        link = self.output / "current"
        if not (link / MANIFEST).is_file():  # a link is often lost when a project is copied
            meant = self.history["current"]
            return self.release(meant) if meant in self.ids() else None
        if link.resolve().name != link.name:
            return StoredRelease(link.resolve())
        copy = StoredRelease(link)
        return self.release(copy.id) if copy.id in self.ids() else copy

    @property
    def history(self) -> dict[str, Any]:
        empty: dict[str, Any] = {"current": None, "held": [], "withdrawn": None}
        try:
            return empty | dict(json.loads((self.output / "history.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return empty

    def new_id(self) -> str:
        """Later than every other, even within one second or after the clock was set back."""
        stamp, latest = datetime.now(UTC).strftime("%Y%m%dT%H%M%SZ"), max(self.ids(), default="")
        if stamp > latest:
            return stamp
        stem, _, count = latest.partition("-")
        return f"{stem}-{int(count or 0) + 1:04d}"

    @contextmanager
    def staging(self) -> Iterator[StoredRelease]:
        folder = self.output / f"{SCRAP_PREFIX}{uuid.uuid4().hex[:8]}"
        folder.mkdir(parents=True)
        try:
            yield StoredRelease(folder)
        finally:
            discard(folder)

    def seal(self, staged: StoredRelease, manifest: dict[str, Any]) -> StoredRelease:
        paths = sorted(
            path for path in staged.folder.rglob("*") if path.is_file() and path != staged.folder / MANIFEST
        )
        with ThreadPoolExecutor(8) as threads:
            outputs = dict(
                zip(
                    (path.relative_to(staged.folder).as_posix() for path in paths),
                    threads.map(_flushed_digest, paths),
                    strict=True,
                )
            )
        staged.write_manifest(manifest | {"outputs": outputs})
        _flushed_digest(staged.folder / MANIFEST)
        if manifest["held"]:
            self._record(held=[*self.history["held"], manifest["id"]])
        (self.output / "releases").mkdir(exist_ok=True)
        move(staged.folder, self.output / "releases" / manifest["id"])
        return self.release(manifest["id"])

    def make_current(self, release: StoredRelease, withdrawn: str | None = None) -> None:
        """`withdrawn` is the fingerprint of inputs whose map was rolled back, not to be built again."""
        self._record(withdrawn=withdrawn)
        point_at(self.output / "current", release.folder)
        # The map is published now, so a full disk no longer fails the run.
        with suppress(OSError):
            self._record(
                current=release.id, held=[name for name in self.history["held"] if name != release.id]
            )

    def published_before(self, name: str) -> str:
        held = self.history["held"]
        if earlier := [other for other in self.ids() if other < name and other not in held]:
            return earlier[-1]
        raise UsageError("no_earlier_release", folder=self.project)

    def roll_back(self, name: str | None) -> StoredRelease:
        """To `name`, or to the last release before the current one that was not held."""
        with self.locked():
            self.recover()
            current = self.current()
            published = [other for other in self.ids() if other not in self.history["held"]]
            release = self.release(name or self.published_before(current.folder.name if current else "~"))
            if damaged := damaged_files(release):
                raise InputError("damaged_release", path=release.folder / damaged[0])
            withdrawn = None
            if published and release.id < published[-1]:
                with suppress(InputError):
                    withdrawn = self.release(published[-1]).manifest["fingerprint"]
            self.make_current(release, withdrawn)
            return release

    def prune(self, keep: int) -> None:
        """Published and held releases are counted apart, so that a run of held nights costs no good map."""
        current, held = self.current(), self.history["held"]
        for group in (
            [name for name in self.ids() if name not in held],
            [name for name in self.ids() if name in held],
        ):
            for name in group[:-keep]:
                if current is None or name != current.id:
                    # Renamed first, which Windows refuses while a file in it is open: none is half deleted.
                    with suppress(OSError):
                        discard(
                            (self.output / "releases" / name).rename(self.output / f"{SCRAP_PREFIX}{name}")
                        )

    def _record(self, **changes: object) -> None:
        history = self.history | changes
        if history != self.history:
            write_json(self.output / "history.json", history)

    def recover(self) -> None:
        """After a kill, or a move of the project that broke its junction."""
        meant = self.history["current"]
        if (
            meant in self.ids()
            and not (self.output / "current" / MANIFEST).is_file()
            and (self.output / "releases" / meant / MANIFEST).is_file()
        ):
            point_at(self.output / "current", self.output / "releases" / meant)
        for path in self.output.glob(f"{SCRAP_PREFIX}*"):
            discard(path)


def damaged_files(release: StoredRelease, endings: tuple[str, ...] = ("",)) -> list[str]:
    """Files that are missing or altered. A GeoPackage may differ: QGIS writes to one by opening it."""

    def whole(path: Path, digest: str) -> bool:
        return path.is_file() and (path.suffix == ".gpkg" or file_digest(path) == digest)

    return [
        name
        for name, digest in release.manifest["outputs"].items()
        if name.endswith(endings) and not whole(release.folder / name, digest)
    ]


def _flushed_digest(path: Path) -> str:
    with path.open("r+b") as stream:
        os.fsync(stream.fileno())
    return file_digest(path)
