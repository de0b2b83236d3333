"""history.json. Where it is lost, or is of version 0.1.0, the history is worked out from the manifests."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from liqmap.base.digests import file_digest
from liqmap.base.errors import UsageError
from liqmap.base.version import FORMAT_VERSION
from liqmap.publish.release.stored import MANIFEST, StoredRelease
from liqmap.runner.store.history import Event, Happening, History
from liqmap.runner.store.status import now

HISTORY_FILE = "history.json"


def event_of(release: StoredRelease, name: str, what: Happening, held_under: str = "") -> Event:
    if (manifest := release.readable_manifest) is None:
        return Event(release=name, what=what, time=now())
    return Event(
        release=name,
        what=what,
        time=manifest.created if what in ("held", "published") else now(),
        manifest_digest=file_digest(release.folder / MANIFEST),
        inputs_digest=manifest.inputs_digest,
        map_digest=manifest.map_digest,
        other_map_digests=manifest.other_map_digests,
        held_under=held_under,
    )


def with_todays_digests(history: History, releases: Mapping[str, StoredRelease]) -> History:
    """Adds the digests that earlier versions did not keep, or kept wrongly, if a withdrawal needs them."""
    if all(event.other_map_digests for event in history.events if event.what == "withdrawn"):
        return history

    def updated(event: Event) -> Event:
        if event.other_map_digests or event.release not in releases:
            return event
        today = event_of(releases[event.release], event.release, event.what)
        digests = {"map_digest": today.map_digest, "other_map_digests": today.other_map_digests}
        return event.model_copy(update=digests) if today.manifest_digest == event.manifest_digest else event

    return history.model_copy(update={"events": tuple(map(updated, history.events))})


def stored_history(path: Path) -> History:
    """Empty if the file holds no events that can be read."""
    content = _content(path)
    if isinstance(found := content.get("format_version"), int) and found > FORMAT_VERSION:
        raise UsageError("newer_format", path=path, found=found, known=FORMAT_VERSION)
    try:
        return History.model_validate(content)
    except ValueError:
        return History()


def inferred_history(
    path: Path, releases: Mapping[str, StoredRelease], linked: str | None, last_current: str | None
) -> History:
    """Each manifest names the release that was current before it, which gives the chain of published ones.

    A release that is not in the chain was held or withdrawn. The file of version 0.1.0 kept only `current`
    and, as `withdrawn`, the fingerprint of a rollback that still stood.
    """
    old = _content(path)
    current = next(
        (name for name in (linked, str(old.get("current")), last_current) if name in releases), None
    )
    if current is None:
        return History()
    chain: set[str] = set()
    earlier: str | None = current
    while earlier and earlier in releases and earlier not in chain:
        chain.add(earlier)
        manifest = releases[earlier].readable_manifest
        earlier = manifest.previous if manifest else None

    def what(name: str) -> Happening:
        if name in chain:
            return "published"
        manifest = releases[name].readable_manifest
        # With no rollback standing, a later release is one whose run was killed before it became current.
        never_out = name > current and "withdrawn" in old and not old["withdrawn"]
        return "held" if never_out or (manifest and manifest.held) else "withdrawn"

    events = [event_of(release, name, what(name)) for name, release in _as_built(releases)]
    names = [event.release for event in events]
    if any(event.what == "withdrawn" for event in events[names.index(current) :]):
        events.append(event_of(releases[current], current, "restored"))
    return History().then(events)


def _as_built(releases: Mapping[str, StoredRelease]) -> list[tuple[str, StoredRelease]]:
    """In order of id, except that one from a night with the clock ahead goes before those built on it."""
    names = sorted(releases)
    for name in sorted(releases):
        manifest = releases[name].readable_manifest
        while manifest and (earlier := manifest.previous or "") in names[names.index(name) + 1 :]:
            names.remove(earlier)
            names.insert(names.index(name), earlier)
            name, manifest = earlier, releases[earlier].readable_manifest
    return [(name, releases[name]) for name in names]


def _content(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (FileNotFoundError, NotADirectoryError, ValueError, TypeError):
        return {}
