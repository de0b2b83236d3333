"""Changes to a project's releases. One is built aside, sealed with checksums, and only then made current.

The change is first noted in the history as pending; then the link moves, which is the moment that it happens;
then the model is pinned and the history completed. Whenever a run is killed, the next one can tell which.
"""

import os
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from filelock import FileLock, Timeout

from liqmap.base.digests import file_digest
from liqmap.base.errors import InputError, LiqmapError, writing
from liqmap.base.files import as_json, discard, move, patiently, write_atomically
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import MANIFEST, StoredRelease
from liqmap.runner.store import pins
from liqmap.runner.store.current_link import SCRAP_PREFIX
from liqmap.runner.store.history import Event, History
from liqmap.runner.store.history_file import HISTORY_FILE, event_of, stored_history
from liqmap.runner.store.shelf import Shelf

LOCK_FILE = ".lock"
_FAR_AHEAD = timedelta(days=2)


@contextmanager
def locked(project: Path) -> Iterator["LockedShelf"]:
    """The system drops the lock when its process ends, however it ends."""
    try:
        lock = FileLock(project / LOCK_FILE, timeout=0).acquire()
    except Timeout:
        raise LiqmapError("already_running", folder=project) from None
    with lock:
        yield LockedShelf(project)


class LockedShelf(Shelf):
    def recover(self) -> str | None:
        """Finishes or undoes what a killed run began, and mends the link.

        Gives the release that the link was found on, if it must not be current.
        """
        stored, history = stored_history(self.output / HISTORY_FILE), self.history()
        if stored.pending and (begun := stored.pending[-1].release) not in history.latest:
            self._remove(begun)
        if history != stored:
            current = self.at(history.current) if history.current else None
            if current and self._pins_are_stale(current, stored, history):
                pins.pin(current, self.project)
            self._save(history)
        linked = self.link.linked_id()
        is_astray = history.current in self.ids() and history.current != linked
        if is_astray:
            self.link.point_at(self.at(str(history.current)).folder)
        self.link.catch_up()
        for path in self.output.glob(f"{SCRAP_PREFIX}*"):
            discard(path)
        return linked if is_astray else None

    def new_id(self) -> str:
        """An id that sorts after the others, even within one second or after the clock was set back.

        Ids from a night when the clock ran far ahead are passed over, or every later id would bear that date.
        """
        moment, names = datetime.now(UTC), {*self.ids(), *self.history().latest}
        stamp, horizon = (f"{time:%Y%m%dT%H%M%SZ}" for time in (moment, moment + _FAR_AHEAD))
        believed = {name for name in names if name < horizon}
        is_clock_behind = not believed and len({name.partition("-")[0] for name in names}) > 1
        latest = max(names if is_clock_behind else believed, default="")
        if stamp > latest:
            return stamp
        stem, _, count = latest.partition("-")
        return f"{stem}-{int(count or 0) + 1:04d}"

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """A folder to build in. It is deleted unless it is held or published."""
        folder = self.output / f"{SCRAP_PREFIX}{uuid.uuid4().hex[:8]}"
        folder.mkdir(parents=True)
        try:
            with writing(self.output):
                yield folder
        finally:
            discard(folder)

    def hold(self, draft: Path, manifest: Manifest, held_under: str) -> StoredRelease:
        event = event_of(_seal(draft, manifest), manifest.id, "held", held_under)
        self._save(self.history().then([event]))
        return self._shelve(draft, manifest.id)

    def publish(self, draft: Path, manifest: Manifest) -> StoredRelease:
        history = self._begin([event_of(_seal(draft, manifest), manifest.id, "published")])
        return self._finish(self._shelve(draft, manifest.id), history, may_lag=True)

    def roll_back(self, name: str | None) -> StoredRelease:
        """To `name`, or to the last good release before the current one. Every later one is withdrawn."""
        history = self.history()
        name = self.release(name or self.published_before(history.current)).folder.name
        for damaged in self.damaged_files(name):
            self._mend(self.at(name), damaged)
        if still_damaged := self.damaged_files(name):
            raise InputError("cannot_restore", id=name, path=self.at(name).folder / still_damaged[0])
        events = history.rollback_to(event_of(self.at(name), name, "restored"))
        # A map that is withdrawn must not stay in view, and someone is there to close the file.
        return self._finish(self.at(name), self._begin(events), may_lag=False)

    def prune(self, keep: int) -> None:
        """Published, held and withdrawn releases are counted apart, so that bad nights cost no good map."""
        history, ids = self.history(), self.ids()
        published = set(history.published)
        withdrawn = {name for name, event in history.latest.items() if event.what == "withdrawn"}
        for group in (published, withdrawn, set(ids) - published - withdrawn):
            for name in [name for name in ids if name in group][:-keep]:
                if name != history.current:
                    self._remove(name)

    def _mend(self, release: StoredRelease, name: str) -> None:
        """Copies a damaged file from a release that has it whole. Hard links spread damage to sheets."""
        recorded = release.readable_manifest and release.manifest.outputs.get(name)
        copies = (self.at(other).folder / name for other in self.ids())
        if recorded and (sound := next((path for path in copies if file_digest(path) == recorded), None)):
            (release.folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(release.folder / name, sound.read_bytes())

    def _shelve(self, draft: Path, name: str) -> StoredRelease:
        self.at(name).folder.parent.mkdir(exist_ok=True)
        move(draft, self.at(name).folder)
        return self.at(name)

    def _begin(self, events: Sequence[Event]) -> History:
        history = self.history().model_copy(update={"pending": tuple(events)})
        self._save(history)
        return history

    def _finish(self, release: StoredRelease, history: History, may_lag: bool) -> StoredRelease:
        try:
            with pins.pinning(release, self.project):
                self.link.point_at(release.folder, may_lag)
            self._save(history.then(history.pending))
        except OSError:
            # Once the link has moved the map is out, and the next run does what is left.
            if self.link.linked_id() != release.id:
                with suppress(OSError):
                    self.recover()
                raise
        return release

    def _pins_are_stale(self, current: StoredRelease, stored: History, history: History) -> bool:
        """True after a kill, and where version 0.1.0 left the model of a held or withdrawn release pinned."""
        if self.damaged_files(current.folder.name):
            return False
        if stored.pending:
            return stored.pending[-1].release == history.current and history.events != stored.events
        try:
            pinned = pins.load_model(self.project)
        except InputError:
            return False
        others = (self.at(name).readable_manifest for name in history.latest if name not in history.published)
        return any(other and other.model == pinned for other in others)

    def _save(self, history: History) -> None:
        write_atomically(self.output / HISTORY_FILE, as_json(history))

    def _remove(self, name: str) -> None:
        """Renamed first, which Windows refuses while a file in it is open: none is half deleted."""
        with suppress(OSError):
            discard(self.at(name).folder.rename(self.output / f"{SCRAP_PREFIX}{name}"))


def _seal(draft: Path, manifest: Manifest) -> StoredRelease:
    """Flushes every file to the disk, and records its checksum."""
    release = StoredRelease(draft)
    paths = sorted(path for path in draft.rglob("*") if path.is_file() and path != draft / MANIFEST)
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(_flush, paths))
    outputs = release.checksums(path.relative_to(draft).as_posix() for path in paths)
    release = release.write_manifest(
        manifest.model_copy(update={"outputs": outputs, "geopackage_digest": release.geopackage_digest()})
    )
    _flush(draft / MANIFEST)
    return release


def _flush(path: Path) -> None:
    def flush() -> None:
        with writing(path), path.open("r+b") as stream:
            os.fsync(stream.fileno())

    # A sheet that is shared with an earlier release was flushed with it, and someone may have it open.
    if path.stat().st_nlink == 1:
        patiently(flush)
