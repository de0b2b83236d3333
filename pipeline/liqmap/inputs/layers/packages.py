"""The files of a layer, however it is shipped: one file, a folder or a zip, with more of them inside."""

import io
import re
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from liqmap.base.errors import InputError
from liqmap.base.findings import Finding, Report, SetAside
from liqmap.inputs.files import limits
from liqmap.inputs.files.documents import OTHER_ARCHIVES, InputFile, check_size, find_files, open_documents

_NOT_IN_A_NAME = re.compile(r'[<>:"|?*\x00-\x1f]')


@dataclass(frozen=True)
class LayerFile:
    path: Path  # on disk, beside its other parts; a zip's member is in a temporary folder
    label: str  # in findings: the name that was given, then the way down from it
    shown: str  # in errors: the same, in full
    named: bool  # given by its own name, not found in a folder or zip

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def stem(self) -> str:
        return PurePosixPath(self.label).stem

    @property
    def size(self) -> int:
        with self.opened() as stream:
            return stream.seek(0, io.SEEK_END)

    @contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        try:
            with self.path.open("rb") as stream:
                yield stream
        except OSError as error:
            raise InputError("unreadable_path", path=self.shown, cause=error.strerror) from None

    def head(self, size: int) -> bytes:
        with self.opened() as stream:
            return stream.read(size)

    def check_size(self, limit: int) -> None:
        with stopping_at(self.shown):
            check_size(self.size, limit)

    def load(self, limit: int) -> bytes:
        """All its bytes, unless there are more than `limit`."""
        self.check_size(limit)
        with self.opened() as stream:
            return stream.read()


@contextmanager
def stopping_at(path: Path | str) -> Iterator[None]:
    """A fault that would only set a log aside stops the run when the whole map depends on the file."""
    try:
        yield
    except SetAside as fault:
        raise InputError("bad_file", path=path, cause=fault.finding(str(path))) from None


@contextmanager
def layer_files(path: Path, suffixes: Collection[str], report: Report) -> Iterator[list[LayerFile]]:
    """The file that is named, or else those in the folder or zip that have one of `suffixes`."""
    with tempfile.TemporaryDirectory(prefix="liqmap-", ignore_cleanup_errors=True) as scratch:
        files: list[LayerFile] = []
        if len(found := find_files([path], as_typed=False)) > limits.LAYER_FILES:
            raise InputError("too_many_files", path=path, limit=limits.LAYER_FILES)
        for number, file in enumerate(found):
            if not file.named and _is_litter(file.source):
                continue
            if file.path.suffix.lower() == ".zip":
                files += _unpacked(file, Path(scratch, str(number)))
            else:
                files.append(LayerFile(file.path, file.source, str(file.path), file.named))
        for packed in files:
            if packed.suffix in OTHER_ARCHIVES and not packed.named:
                report(Finding(packed.label, None, "warning", "layer_archive"))
        whole = dict.fromkeys(map(_geodatabase_or_file, files))
        yield [file for file in whole if file.named or file.suffix in suffixes]


def _is_litter(label: str) -> bool:
    """Left by macOS, a version control system, or Excel while a workbook is open."""
    return any(part.startswith((".", "~$", "__MACOSX")) for part in label.split("/")[1:] if part != "..")


def _unpacked(archive: InputFile, scratch: Path) -> Iterator[LayerFile]:
    """Folders are numbered, so that no member's name can lead out of `scratch`."""
    folders: dict[str, Path] = {}
    for member in open_documents(archive, reads_all=True):
        shown = f"{archive.path}{member.source.removeprefix(archive.source)}"
        if isinstance(member, Finding):
            raise InputError("bad_file", path=shown, cause=member)
        if _is_litter(member.source):
            continue
        parent, _, name = member.source.rpartition("/")
        ending = ".gdb" if parent.lower().endswith(".gdb") else ""
        folder = folders.setdefault(parent, scratch / f"{len(folders)}{ending}")
        folder.mkdir(parents=True, exist_ok=True)
        target = folder / _NOT_IN_A_NAME.sub("_", name)[-80:]
        with stopping_at(shown), target.open("wb") as stream:
            stream.writelines(member.chunks(limits.UNZIPPED_BYTES))
        yield LayerFile(target, member.source, shown, named=False)


def _geodatabase_or_file(file: LayerFile) -> LayerFile:
    if file.path.parent.suffix.lower() != ".gdb":
        return file
    return LayerFile(file.path.parent, file.label.rpartition("/")[0], str(Path(file.shown).parent), False)
