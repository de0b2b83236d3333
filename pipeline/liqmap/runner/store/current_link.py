"""output/current: a symbolic link, a junction on Windows, or a copy where the disk allows neither.

Windows does not rename a folder in which a file is open. Such a copy stays as it is, whole, and a note
beside it names the release that it stands for. Writing that note is then what moves the link.
"""

import os
import shutil
import sys
import uuid
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from liqmap.base.files import as_json, discard, move, write_atomically
from liqmap.publish.release.stored import MANIFEST, StoredRelease

SCRAP_PREFIX = ".scrap-"


class _Lag(BaseModel):
    shown: str | None
    current: str


@dataclass(frozen=True)
class CurrentLink:
    output: Path

    @property
    def path(self) -> Path:
        return self.output / "current"

    @property
    def is_a_copy(self) -> bool:
        return self.path.resolve().name == self.path.name

    def shown_id(self) -> str | None:
        """The release that readers of `current` see."""
        if self.is_a_copy:
            manifest = StoredRelease(self.path).readable_manifest
            return manifest.id if manifest else None
        # The junction of a project that was copied still leads to the original.
        target = self.path.resolve()
        is_ours = target.is_dir() and target.parent == (self.output / "releases").resolve()
        return target.name if is_ours else None

    def awaited_id(self) -> str | None:
        """The release that `current` would show, had no file in it been open."""
        try:
            lag = _Lag.model_validate_json(self._note.read_bytes())
        except (OSError, ValueError):
            return None
        return lag.current if lag.shown == self.shown_id() else None

    def linked_id(self) -> str | None:
        return self.awaited_id() or self.shown_id()

    def point_at(self, release: Path, may_lag: bool = False) -> None:
        try:
            self._swap(release)
        except PermissionError:
            if (shown := self.shown_id()) != release.name:
                if not (may_lag and self.path.exists()):
                    raise
                write_atomically(self._note, as_json(_Lag(shown=shown, current=release.name)))
                return
        self._note.unlink(missing_ok=True)

    def catch_up(self) -> None:
        if (awaited := self.awaited_id()) and (release := self.output / "releases" / awaited).is_dir():
            self.point_at(release, may_lag=True)
        else:
            discard(self._note)

    @property
    def _note(self) -> Path:
        return self.output / "current-is-behind.json"

    def _swap(self, release: Path) -> None:
        """One link replaces another in a single step. Otherwise the old one steps aside for an instant."""
        fresh, old = (self.output / f"{SCRAP_PREFIX}{uuid.uuid4().hex[:8]}" for _ in range(2))
        try:
            _link_or_copy(fresh, release)
            try:
                fresh.replace(self.path)
            except OSError:
                if os.path.lexists(self.path):
                    move(self.path, old)
                try:
                    move(fresh, self.path)
                except OSError:
                    if os.path.lexists(old):
                        move(old, self.path)
                    raise
        finally:
            discard(fresh)
        discard(old)


def _link_or_copy(link: Path, release: Path) -> None:
    try:
        _link(link, release)
        if (link / MANIFEST).exists() == (release / MANIFEST).exists():
            return
    except OSError:
        pass
    discard(link)  # a junction that fails leaves its empty folder
    shutil.copytree(release, link, copy_function=shutil.copyfile)


def _link(link: Path, release: Path) -> None:
    if sys.platform == "win32":
        import _winapi

        target = release.resolve()  # a mapped drive becomes its UNC path
        if target.drive.startswith("\\\\"):
            raise OSError("A junction cannot lead to a network share")
        _winapi.CreateJunction(str(target), str(link))  # needs no administrator
    else:
        link.symlink_to(os.path.relpath(release, link.parent), target_is_directory=True)
