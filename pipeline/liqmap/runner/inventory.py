"""Hashes every input, which tells whether there is anything to do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from liqmap.base.digests import UNREADABLE, file_digests, program_digest, value_digest
from liqmap.base.errors import Faults, InputError, UsageError
from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.inputs.files.documents import InputFile, find_files, printable, short_labels
from liqmap.inputs.layers.parts import files_of_layer
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.schema import ProjectFile
from liqmap.publish.release.manifest import Digests, Manifest, inputs_digest
from liqmap.runner.store.cache import CACHE_FOLDER
from liqmap.runner.store.locked_shelf import LOCK_FILE
from liqmap.runner.store.pins import IDS_FILE, MODEL_FILE
from liqmap.runner.store.shelf import OUTPUT_FOLDER
from liqmap.runner.store.status import LOG_FOLDER, SPARE_STATUS_FILE, STATUS_FILE

_OWN_FILES = (
    OUTPUT_FOLDER,
    CACHE_FOLDER,
    LOG_FOLDER,
    LOCK_FILE,
    PROJECT_FILE,
    MODEL_FILE,
    IDS_FILE,
    STATUS_FILE,
    SPARE_STATUS_FILE,
)

# Files of logs, each with its digest.
LogFiles = Mapping[InputFile, str]


@dataclass(frozen=True)
class Inventory:
    log_files: LogFiles
    layers: dict[str, Digests]  # for each key of the project file, its files
    tables: Digests  # the reference tables in use, built in or replaced
    settings: ProjectFile
    missing: list[Finding]  # folders of logs that the current release had

    @property
    def log_digests(self) -> Digests:
        return {file.source: digest for file, digest in self.log_files.items()}

    @property
    def layer_digests(self) -> Digests:
        return {name: digest for files in self.layers.values() for name, digest in files.items()}

    @cached_property
    def inputs_digest(self) -> str:
        return inputs_digest(self.log_digests, self.layer_digests, self.settings)

    @property
    def fingerprint(self) -> str:
        """Under the same pinned model, equal fingerprints give equal releases."""
        return value_digest(program_digest(), self.tables, self.inputs_digest, self.missing)


def take_inventory(project: Project, current: Manifest | None) -> Inventory:
    roots = {text: project.path(text) for text in project.file.sources.borings}
    gone = [text for text, root in roots.items() if not root.exists()]
    # A folder that was never there is a slip in the project file. One that was is an unmounted drive.
    had = current.settings.sources.borings if current else []
    if slips := [text for text in gone if text not in had]:
        faults = [UsageError("missing_source", key="sources.borings", path=roots[text]) for text in slips]
        raise UsageError("bad_project", path=project.folder / PROJECT_FILE, faults=Faults(faults))
    present = [root for root in roots.values() if root.exists()]
    files = find_files(present, as_typed=False)
    if any(project.folder.is_relative_to(root.resolve()) for root in present):
        own = [project.folder / name for name in _OWN_FILES] + list(project.layers.values())
        files = [file for file in files if not any(map(file.path.resolve().is_relative_to, own))]
    labels = short_labels(list(project.layers.values()))
    layers = zip(project.layers.items(), labels, strict=True)
    return Inventory(
        log_files=hashed(files),
        layers={key: _layer_digests(path, label) for (key, path), label in layers},
        tables=project.catalog.digests,
        settings=project.settings,
        missing=[Finding(roots[text].name, None, "error", "source_missing") for text in gone],
    )


def hashed(files: Sequence[InputFile]) -> dict[InputFile, str]:
    return dict(zip(files, file_digests([file.path for file in files]), strict=True))


def _layer_digests(path: Path, label: str) -> Digests:
    """Of each file that its reader opens. One that lies elsewhere goes by its last names alone."""
    parts = files_of_layer(path)
    names = {
        part: part.relative_to(path.parent).as_posix() for part in parts if part.is_relative_to(path.parent)
    }
    elsewhere = [part for part in parts if part not in names]
    names |= {
        part: f"{path.name}/{name}" for part, name in zip(elsewhere, short_labels(elsewhere), strict=True)
    }
    digests = {}
    for part, digest in zip(parts, file_digests(parts), strict=True):
        if digest == UNREADABLE:
            raise InputError("no_permission", path=part)
        digests[printable((PurePosixPath(label).parent / names[part]).as_posix())] = digest
    return digests
