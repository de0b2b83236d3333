"""A project's releases as an officer meets them: their state, their documents and their differences."""

import zipfile
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Any

from liqmap.api.history import release_states, roll_back
from liqmap.api.project.remembering import remembered
from liqmap.base.errors import UsageError
from liqmap.base.messages import Language, say
from liqmap.publish.counted import counted
from liqmap.publish.legends import full_legend, under_hatching
from liqmap.publish.release.comparison import Comparison
from liqmap.publish.release.manifest import Cause
from liqmap.publish.release.manifest import Manifest as Manifest
from liqmap.publish.release.stored import MANIFEST, StoredRelease
from liqmap.runner.outcome import Outcome
from liqmap.runner.store.shelf import Shelf

_PUBLIC = "public/"
_DOCUMENTS = (
    "index.html",
    "leaflet.pdf",
    "learn.html",
    "report.html",
    "changes.html",
    "findings.csv",
    "areas.csv",
)
_OF_A_SCENARIO = ("map.pdf", "atlas.pdf", "exposure.csv")


@dataclass(frozen=True)
class Edition:
    """A release and its place in the history. Its manifest is read only when it is asked for."""

    release: StoredRelease
    state: str

    @property
    def id(self) -> str:
        return self.release.folder.name

    @property
    def made(self) -> datetime:
        return datetime.strptime(self.id[:15], "%Y%m%dT%H%M%S").replace(tzinfo=UTC).astimezone()

    @property
    def manifest(self) -> Manifest | None:
        return self.release.readable_manifest

    def held_because(self, language: Language) -> list[str]:
        """The reasons in words. A scenario goes by its heading, since the officer never sees its name."""
        if not (manifest := self.manifest):
            return []
        reasons = []
        for notice in Outcome.of("held", self.release).held_because:
            entry = manifest.scenarios.get(str(notice.details.get("scenario")).rpartition(" → ")[2])
            named = {"scenario": say("app.quoted", language, text=entry.heading)} if entry else {}
            reasons.append(replace(notice, details={**notice.details, **named}).message(language))
        return reasons

    @property
    def cautions(self) -> list[Cause]:
        """The warnings that concern the map as a whole, and no one boring."""
        causes = self.manifest.findings if self.manifest else []
        return [cause for cause in causes if cause.level == "warning" and not cause.borings]

    @property
    def has_public_edition(self) -> bool:
        return bool(self.documents(public=True))

    def documents(self, public: bool = False) -> dict[str, dict[str, str]]:
        """Each document's path and kind, grouped by its scenario's heading; under "" if it has none."""
        groups: dict[str, dict[str, str]] = {}
        if manifest := self.manifest:
            wanted = [("", name) for name in _DOCUMENTS]
            for key, entry in manifest.scenarios.items():
                wanted += [(entry.heading, f"{key}/{name}") for name in _OF_A_SCENARIO]
            for heading, name in wanted:
                if (path := _PUBLIC + name if public else name) in manifest.outputs:
                    groups.setdefault(heading, {})[path] = Path(name).stem
        return groups


def editions_of(folder: Path) -> list[Edition]:
    """The newest first."""
    shelf = Shelf(folder)
    return [Edition(shelf.at(name), state) for name, state in reversed(release_states(shelf).items())]


def edition_named(folder: Path, name: str) -> Edition:
    for edition in editions_of(folder):
        if edition.id == name:
            return edition
    raise UsageError("edition_gone", name=name)


def difference(before: Edition, after: Edition) -> dict[str, Any]:
    """As `liqmap diff --json` gives it, with the earlier name of each scenario in `forerunners`."""

    def compare() -> dict[str, Any]:
        comparison = Comparison(before.release, after.release)
        return comparison.summary() | {"forerunners": comparison.forerunners}

    folders = before.release.folder, after.release.folder
    return remembered("difference", folders, [folder / MANIFEST for folder in folders], compare)


def legends(language: Language) -> dict[str, Any]:
    """The keys of the small maps, and in `counted` the rows of the tables."""
    keys = {layer: full_legend(layer, language) for layer in ("hazard", "change")}
    *classes, water = keys["hazard"]
    landform = say("map.hatched_key", language)
    beneath = [entry._replace(label=f"{landform}: {entry.label}") for entry in under_hatching(language)]
    keys["hazard"] = [*classes, *beneath, water]
    rows = {layer: counted(layer, language) for layer in ("hazard", "rank")}
    return keys | {"counted": rows}


def make_current(folder: Path, name: str, compared_with: str) -> None:
    """Accepts a held release, or rolls back. It is refused if the officer judged against an outdated map."""
    current = Shelf(folder).history().current or ""
    if current != name:
        if current != compared_with and current in Shelf(folder).ids():
            raise UsageError("current_moved_on")
        roll_back(folder, edition_named(folder, name).id)


def release_file(folder: Path, name: str, path: str) -> Path | None:
    """Only a file of that release, and never what a link in it leads to outside the project."""
    shelf = Shelf(folder)
    if name not in shelf.ids() or {"\\", ":", "\0"} & set(path) or {"", ".."} & set(path.split("/")):
        return None
    return own_file(folder, shelf.at(name).folder / path)


def own_file(folder: Path, path: Path) -> Path | None:
    try:
        return path if path.resolve().is_relative_to(folder.resolve()) and path.is_file() else None
    except OSError:
        return None


def write_public_zip(edition: Edition, stream: IO[bytes]) -> None:
    """Exactly the files that the manifest lists, each as it was sealed: nothing dropped in since goes out."""
    names = [name for name in edition.release.manifest.outputs if name.startswith(_PUBLIC)]
    if not names:
        raise UsageError("no_public_edition")
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name in names:
            archive.write(edition.release.verified(name), name.removeprefix(_PUBLIC))
