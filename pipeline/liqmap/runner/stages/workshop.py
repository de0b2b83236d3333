"""What every stage of a build works with."""

from dataclasses import dataclass

from liqmap.inputs.logs.assembly import KnownIds
from liqmap.inputs.project.loading import Project
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.publish.release.stored import StoredRelease
from liqmap.runner.executor.executor import Executor
from liqmap.runner.gate import Gate
from liqmap.runner.store.cache import Cache


@dataclass(frozen=True)
class Workshop:
    project: Project
    model: PinnedModel
    ids: KnownIds
    release_id: str
    draft: StoredRelease
    gate: Gate
    cache: Cache
    executor: Executor
