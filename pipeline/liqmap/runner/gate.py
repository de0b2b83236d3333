"""Whether a new release may become current, or a person should look at it first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from liqmap.base.digests import value_digest
from liqmap.inputs.project.schema import ReviewSettings
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.publish.release.manifest import Hold, Manifest
from liqmap.publish.release.stored import MANIFEST, StoredRelease
from liqmap.runner.inventory import Inventory
from liqmap.runner.store.history import History
from liqmap.runner.store.shelf import Shelf

if TYPE_CHECKING:
    from liqmap.publish.release.comparison import Comparison

_COMPARED = ("/hazard.tif", "/borings.parquet")
_FEW_LOGS = 2


@dataclass(frozen=True)
class Baseline:
    """The current release, which a new one is judged against. A project's first release has none."""

    release: StoredRelease
    damaged: Sequence[str]

    @classmethod
    def of(cls, shelf: Shelf) -> "Baseline | None":
        """Releases with no current one among them count as a baseline that is damaged."""
        name = shelf.history().current
        if name is not None:
            return cls(shelf.at(name), shelf.damaged_files(name))
        last = shelf.current() or next(map(shelf.at, reversed(shelf.ids())), None)
        return cls(last, [MANIFEST]) if last else None

    @property
    def id(self) -> str:
        return self.release.folder.name

    @property
    def comparable(self) -> StoredRelease | None:
        is_spoilt = any(name == MANIFEST or name.endswith(_COMPARED) for name in self.damaged)
        return None if is_spoilt else self.release

    def is_rebuilt_by(self, manifest: Manifest) -> bool:
        """Whether the checksums show the same classes and borings, which needs none of the damaged files."""
        return MANIFEST not in self.damaged and _compared(manifest) == _compared(self.release.manifest)


@dataclass(frozen=True)
class Gate:
    baseline: Baseline | None
    history: History
    inventory: Inventory
    limits: ReviewSettings
    force: bool  # publish whatever it is
    full: bool  # may publish again what a rollback stands against

    @property
    def before(self) -> StoredRelease | None:
        """The current release, if it can be compared with."""
        return self.baseline.comparable if self.baseline else None

    def held_under(self, model: PinnedModel) -> str:
        """A digest of all that a build from this model, and the verdict on it, depend on."""
        baseline = self.baseline and (self.baseline.id, self.baseline.damaged)
        return value_digest(self.inventory.fingerprint, model, self.limits, baseline)

    def judged(self, draft: StoredRelease) -> Manifest:
        """The draft's manifest, with the verdict. It has its rasters and tables, and their checksums."""
        comparison = None
        if self.before:
            from liqmap.publish.release.comparison import Comparison

            comparison = Comparison(self.before, draft)
        verdict = {
            "accepted" if self.force else "held": self._holds(draft.manifest, comparison),
            "safer_than_expected": [log["source"] for log in comparison.safer_than_expected]
            if comparison
            else [],
        }
        return draft.manifest.model_copy(update=verdict)

    def _holds(self, manifest: Manifest, comparison: "Comparison | None") -> list[Hold]:
        inputs = self.inventory.inputs_digest
        if self.baseline is None:
            # The releases were deleted, but the pinned model shows that there were logs.
            had = manifest.model.borings if not manifest.counts.borings else 0
            return [Hold(code="logs_removed", details={"removed": had, "had": had})] if had else []
        holds = [
            Hold(code="source_missing", details={"name": gone.source}) for gone in self.inventory.missing
        ]
        current = self.history.latest.get(self.baseline.id)
        is_current_again = (
            current and current.inputs_digest == inputs and current.map_digest == manifest.map_digest
        )
        ends_rollback = self.full and self.history.rollback_stands_against(inputs)
        withdrawn = self.history.withdrawn_like(inputs, (manifest.map_digest, *manifest.other_map_digests))
        if withdrawn and not (is_current_again or ends_rollback):
            holds.append(Hold(code="was_withdrawn", details={"id": withdrawn}))
        if comparison:
            holds += _large_changes(comparison, self.limits)
        elif not self.baseline.is_rebuilt_by(manifest):
            holds.append(Hold(code="cannot_compare", details={"id": self.baseline.id}))
        return holds


def _compared(manifest: Manifest) -> dict[str, str]:
    return {name: digest for name, digest in manifest.outputs.items() if name.endswith(_COMPARED)}


def _large_changes(comparison: "Comparison", limits: ReviewSettings) -> Iterator[Hold]:
    before, after = comparison.before, comparison.after
    had, has = before.manifest.counts.borings, after.manifest.counts.borings
    removed = int((comparison.logs["change"] == "removed").sum())
    if removed > had * limits.most_removed_share and (removed > _FEW_LOGS or not has):
        yield Hold(code="logs_removed", details={"removed": removed, "had": had})
    # The map opens on its first scenario, so that is compared with the earlier first, whatever their names.
    pairs = [(next(iter(before.scenarios)), next(iter(after.scenarios)))]
    pairs += [
        (earlier, name) for name, forerunners in comparison.forerunners.items() for earlier in forerunners
    ]
    for earlier, name in dict.fromkeys(pairs):
        if (share := comparison.changed_share(earlier, name)) > limits.most_changed_share:
            scenario = name if name == earlier else f"{earlier} → {name}"
            limit = f"{limits.most_changed_share:.0%}"
            code = "ranks_changed" if comparison.layer(earlier, name) == "rank" else "area_changed"
            yield Hold(code=code, details={"scenario": scenario, "share": f"{share:.0%}", "limit": limit})
