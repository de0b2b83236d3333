"""The shelf is a project's `output/` folder: its releases, the link to the current one, and their history."""

import re
from dataclasses import dataclass
from pathlib import Path

from liqmap.base.digests import file_digest
from liqmap.base.errors import UsageError
from liqmap.publish.release.stored import MANIFEST, StoredRelease
from liqmap.runner.store.current_link import CurrentLink
from liqmap.runner.store.history import History
from liqmap.runner.store.history_file import (
    HISTORY_FILE,
    inferred_history,
    stored_history,
    with_todays_digests,
)
from liqmap.runner.store.status import last_current, now

OUTPUT_FOLDER = "output"
RELEASE_ID = re.compile(r"\d{8}T\d{6}Z(-\d+)?")


@dataclass(frozen=True)
class Shelf:
    """Reading needs no lock. `LockedShelf` makes the changes."""

    project: Path

    @property
    def output(self) -> Path:
        return self.project / OUTPUT_FOLDER

    @property
    def link(self) -> CurrentLink:
        return CurrentLink(self.output)

    def ids(self) -> list[str]:
        """The ids of the releases on disk, oldest first."""
        names = (path.name for path in (self.output / "releases").glob("*"))
        return stored_history(self.output / HISTORY_FILE).in_order(filter(RELEASE_ID.fullmatch, names))

    def at(self, name: str) -> StoredRelease:
        """Where the release with this id lies, or would lie."""
        return StoredRelease(self.output / "releases" / name)

    def release(self, name: str) -> StoredRelease:
        """`name` is an id or `current`. The result is not read through the link, which may move meanwhile."""
        found = self.current() if name == "current" else self.at(name) if name in self.ids() else None
        if found is None:
            raise UsageError(
                "no_such_release" if self.ids() else "no_release_yet", name=name, folder=self.project
            )
        return found

    def current(self) -> StoredRelease | None:
        name = self.history().current
        if name in self.ids():
            return self.at(name)
        return StoredRelease(self.link.path) if (self.link.path / MANIFEST).is_file() else None

    def history(self) -> History:
        """history.json, corrected by where `current` leads, since that is what readers have been shown."""
        stored, linked = stored_history(self.output / HISTORY_FILE), self.link.linked_id()
        releases = {name: self.at(name) for name in self.ids()}
        stored = with_todays_digests(stored, releases)
        if stored.pending and stored.pending[-1].release == linked:
            return stored.then(stored.pending)
        is_lost = not (stored.events or stored.pending)
        if is_lost or (linked in self.ids() and linked not in stored.latest):
            return inferred_history(self.output / HISTORY_FILE, releases, linked, last_current(self.project))
        settled = History(events=stored.events)
        if linked in settled.published and linked != settled.current:
            # A rollback by hand, or one that a history.json from a backup does not know of.
            restored = settled.latest[linked].model_copy(update={"what": "restored", "time": now()})
            return settled.then(settled.rollback_to(restored))
        return settled

    def published_before(self, name: str | None) -> str:
        """The last earlier release that was current once and has not been withdrawn."""
        history = self.history()
        kept = set(history.published).intersection(self.ids()) - {name, *history.since(name or "")}
        if kept:
            return history.in_order(kept)[-1]
        raise UsageError("no_earlier_release", folder=self.project)

    def damaged_files(self, name: str) -> list[str]:
        """The damaged files of this release and, where `current` is a copy of it, those of that copy."""
        event, copies = self.history().latest.get(name), [self.at(name)]
        if self.link.is_a_copy and name == self.link.shown_id():
            copies.append(StoredRelease(self.link.path))
        damaged = set()
        for release in copies:
            damaged.update(release.damaged_files())
            if event and event.manifest_digest not in ("", file_digest(release.folder / MANIFEST)):
                damaged.add(MANIFEST)
        return sorted(damaged)
