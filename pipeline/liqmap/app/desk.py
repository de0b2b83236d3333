"""All that one running app knows: its token, its language and the projects that were opened."""

import hashlib
import json
import os
import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from liqmap.base.messages import Language

_MOST_RECENT = 8


@dataclass
class Desk:
    language: Language
    recent_file: Path
    given: Path | None = None  # the folder on the command line, which need not be a project yet
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    closing: threading.Event = field(default_factory=threading.Event)
    changing: threading.Lock = field(default_factory=threading.Lock)  # held while a form is acted on
    projects: dict[str, Path] = field(default_factory=dict)

    def open(self, folder: Path) -> str:
        """Gives the project's key. Every address holds it, so a tab left open cannot edit another project."""
        key = hashlib.sha256(os.fsencode(folder)).hexdigest()[:8]
        self.projects[key] = folder
        return key

    def recent(self) -> list[Path]:
        try:
            return list(map(Path, json.loads(self.recent_file.read_bytes())))
        except (OSError, ValueError, TypeError):
            return []

    def note_as_recent(self, folder: Path) -> None:
        folders = list(dict.fromkeys(map(str, [folder, *self.recent()])))[:_MOST_RECENT]
        with suppress(OSError):
            self.recent_file.parent.mkdir(parents=True, exist_ok=True)
            self.recent_file.write_text(json.dumps(folders), encoding="utf-8")
