"""How a run ended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from liqmap.base.messages import Language, say
from liqmap.publish.release.manifest import Hold
from liqmap.publish.release.stored import StoredRelease

Status = Literal["published", "unchanged", "held"]


@dataclass(frozen=True)
class Notice:
    """Something for the operator that is no fault of any log."""

    key: str
    details: Mapping[str, object] = field(default_factory=dict)

    def message(self, language: Language = "en") -> str:
        return say(f"terminal.{self.key}", language, **self.details)


def overridden(holds: Sequence[Hold]) -> list[Notice]:
    """What a person has let through, who may have seen only an earlier night's reasons."""
    return [Notice("warnings.overridden"), *map(_reason, holds)] if holds else []


def _reason(hold: Hold) -> Notice:
    return Notice(f"held.{hold.code}", hold.details)


@dataclass(frozen=True)
class Outcome:
    """`folder` is the release that was built or, when nothing changed, the current one."""

    status: Status
    folder: Path
    counts: Mapping[str, int]
    held_because: Sequence[Notice] = ()
    warnings: Sequence[Notice] = ()

    @classmethod
    def of(cls, status: Status, release: StoredRelease) -> "Outcome":
        holds = release.manifest.held if status == "held" else []
        reasons = list(map(_reason, holds))
        accepted = release.manifest.accepted if status == "published" else []
        return cls(
            status, release.folder, release.manifest.counts.model_dump(), reasons, overridden(accepted)
        )

    def warning_of(self, *notices: Notice) -> "Outcome":
        return replace(self, warnings=[*self.warnings, *notices])

    @property
    def release_id(self) -> str:
        return self.folder.name
