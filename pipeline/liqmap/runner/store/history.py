"""What has happened to each release of a project. Every rule about which map may go out is read from here."""

from collections.abc import Iterable, Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict

from liqmap.base.version import FORMAT_VERSION

# `restored` is a release's becoming current by a rollback.
Happening = Literal["held", "published", "restored", "withdrawn"]
_MADE_CURRENT = ("published", "restored")


class Event(BaseModel):
    """The digests outlive the release's folder. Each is empty where it is not known."""

    model_config = ConfigDict(frozen=True)

    release: str
    what: Happening
    time: str
    manifest_digest: str = ""  # shows whether the manifest was edited
    inputs_digest: str = ""
    map_digest: str = ""
    other_map_digests: tuple[str, ...] = ()  # versions up to 0.2.0 kept none
    held_under: str = ""  # a digest of all that decided a hold: while it is the same, so is the verdict

    @property
    def digests(self) -> tuple[str, ...]:
        return self.inputs_digest, self.map_digest, *self.other_map_digests


class History(BaseModel):
    model_config = ConfigDict(frozen=True)

    format_version: int = FORMAT_VERSION
    events: tuple[Event, ...] = ()  # oldest first
    # A change of the current release that has begun. It has happened if, and only if, the link has moved.
    pending: tuple[Event, ...] = ()

    def then(self, events: Sequence[Event]) -> "History":
        return History(events=(*self.events, *events))

    @property
    def latest(self) -> dict[str, Event]:
        """The last event of each release, in the order in which they were built."""
        return {event.release: event for event in self.events}

    @property
    def current(self) -> str | None:
        return next((event.release for event in reversed(self.events) if event.what in _MADE_CURRENT), None)

    @property
    def published(self) -> list[str]:
        """The releases that have been current and were not withdrawn since, oldest first."""
        return [name for name, event in self.latest.items() if event.what in _MADE_CURRENT]

    def in_order(self, names: Iterable[str]) -> list[str]:
        """Oldest first. An id tells only what the clock said, so the order is that of the events."""
        known, names = list(self.latest), sorted(names)
        ordered = [name for name in known if name in names]
        for name in (name for name in names if name not in self.latest):
            ordered.insert(sum(other < name for other in ordered), name)
        return ordered

    def since(self, name: str) -> list[str]:
        """The releases that were built after this one."""
        ordered = self.in_order({*self.latest, name})
        return ordered[ordered.index(name) + 1 :]

    @property
    def just_withdrawn(self) -> list[Event]:
        """What was rolled back since a run last published."""
        withdrawn: dict[str, Event] = {}
        for event in self.events:
            if event.what == "published":
                withdrawn.clear()
            elif event.what == "restored":
                withdrawn.pop(event.release, None)
            elif event.what == "withdrawn":
                withdrawn[event.release] = event
        return list(withdrawn.values())

    def rollback_to(self, restored: Event) -> list[Event]:
        """The events of a rollback: every published release after the restored one is withdrawn."""
        later = (self.latest[name] for name in self.since(restored.release) if name in self.published)
        return [*(e.model_copy(update={"what": "withdrawn", "time": restored.time}) for e in later), restored]

    def rollback_stands_against(self, inputs_digest: str) -> bool:
        """Whether these are still the inputs whose release was rolled back."""
        return any(event.inputs_digest == inputs_digest for event in self.just_withdrawn)

    def withdrawn_like(self, inputs_digest: str, map_digests: Sequence[str]) -> str | None:
        """A withdrawn release with these inputs or one of these maps, unless its like was current since."""
        if same_inputs := [event for event in self.just_withdrawn if event.inputs_digest == inputs_digest]:
            return same_inputs[-1].release
        newest_first = [event for event in reversed(self.events) if event.what != "held"]
        for digest in (inputs_digest, *map_digests):
            last_alike = next((event for event in newest_first if digest in event.digests), None)
            if last_alike and last_alike.what == "withdrawn":
                return last_alike.release
        return None

    def held_under(self, digest: str) -> str | None:
        """The last release that is held, and whose `held_under` is this digest."""
        newest_first = reversed(self.latest.values())
        return next((e.release for e in newest_first if e.what == "held" and e.held_under == digest), None)
