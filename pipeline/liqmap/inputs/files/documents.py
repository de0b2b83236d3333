"""The files that were given: found in folders, named for findings, and taken out of zips."""

import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, count
from pathlib import Path, PurePath, PurePosixPath

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import Finding, SetAside
from liqmap.inputs.files import limits

OTHER_ARCHIVES = (".lzh", ".7z", ".rar", ".tar", ".gz", ".tgz")  # which the user must unpack

_UTF8_NAME_FLAG = 0x800
_CHUNK_BYTES = 4 * limits.MEGABYTE
# zipfile lets these through for damaged, encrypted and oddly compressed archives.
_ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
    NotImplementedError,
)


@dataclass(frozen=True)
class InputFile:
    path: Path
    source: str  # its name in findings and outputs
    named: bool  # given by its own name, not found in a folder


@dataclass(frozen=True)
class Document:
    """A file on disk or in a zip."""

    source: str
    chunks: Callable[[int], Iterable[bytes]]  # its bytes piece by piece, given the most that it may have
    named: bool = False
    zipped: bool = False

    def load(self, limit: int) -> bytes:
        """Its bytes. Raises SetAside when it cannot be read, or is larger than `limit` bytes."""
        return b"".join(self.chunks(limit))

    @property
    def suffix(self) -> str:
        _, dot, ending = self.source.rpartition("/")[2].rpartition(".")
        return dot and dot + ending.lower()

    @property
    def is_litter(self) -> bool:
        """Left by macOS, or by Excel while a workbook is open."""
        return not self.named and self.source.rpartition("/")[2].startswith((".", "~$"))


def find_files(roots: Sequence[Path], as_typed: bool) -> list[InputFile]:
    """Every file at or under `roots`, once each, in order of source.

    A source starts with its root as typed, or else with the root's last name alone, which keeps the
    folders of this computer out of what is published.
    """
    for root in roots:
        if not root.exists():
            raise UsageError("no_such_path", path=root)
    labels = [root.as_posix() for root in roots] if as_typed else short_labels(roots)
    found: dict[Path, InputFile] = {}
    resolved_folder = cache(Path.resolve)  # resolving is slow, above all on a network share
    for label, root in sorted(zip(labels, roots, strict=True)):
        for path in _walk(root) if root.is_dir() else [root]:
            source = printable(PurePosixPath(label, path.relative_to(root).as_posix()).as_posix())
            named = path is root
            real = path.resolve() if named or path.is_symlink() else resolved_folder(path.parent) / path.name
            found.setdefault(real, InputFile(path, source, named))
    return with_unique_sources(found.values())


def with_unique_sources(files: Iterable[InputFile]) -> list[InputFile]:
    """In order of source. Where two files would have one source, the later's is marked with a number."""
    unique: dict[str, InputFile] = {}
    for file in files:
        marked = (f"({number})/{file.source}" for number in count(2))
        source = next(name for name in chain([file.source], marked) if name not in unique)
        unique[source] = file if source == file.source else replace(file, source=source)
    return [unique[source] for source in sorted(unique)]


def short_labels(paths: Sequence[PurePath]) -> list[str]:
    """Each path's last name, with as many parents as tell it from the others: up to its drive or share."""

    def parts_of(path: PurePath) -> tuple[str, ...]:
        full = path if path.is_absolute() else PurePath(os.path.normpath(Path(path).absolute()))
        return *re.findall(r"[^\\/:?]+", full.drive), *full.parts[1:]

    def label(parts: tuple[str, ...]) -> str:
        others = [other for other in all_parts if other != parts]
        tails = (parts[-length:] for length in range(1, len(parts) + 1))
        return "/".join(next((t for t in tails if all(other[-len(t) :] != t for other in others)), parts))

    all_parts = list(map(parts_of, paths))
    return [printable(label(parts)) for parts in all_parts]


def file_of(source: str, files: Container[str]) -> str | None:
    """A source is that of one of the files, followed by the name of a zip's member or a workbook's sheet."""
    while source not in files:
        if (end := max(source.rfind("/"), source.rfind("["))) < 0:
            return None
        source = source[:end]
    return source


def open_documents(file: InputFile, reads_all: bool = False) -> Iterator[Document | Finding]:
    """The file itself or, for a zip, each file in it. Nothing is written to disk.

    For a caller that `reads_all` of them, a zip that holds too much is refused before any is read.
    """
    document = Document(file.source, lambda limit: [load_file(file.path, limit)], named=file.named)
    if document.suffix != ".zip" or document.is_litter:
        yield document
    else:
        yield from _ZipReader(reads_all).members(file.source, lambda: file.path, nesting=1)


def _walk(root: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError("unreadable_path", path=error.filename, cause=error.strerror)

    visited = set()
    for folder, subfolders, names in os.walk(root, onerror=refuse, followlinks=True):
        subfolders.sort()
        if (real := Path(folder).resolve()) in visited:
            subfolders.clear()
            continue
        visited.add(real)
        yield from (Path(folder, name) for name in sorted(names))


def printable(name: str) -> str:
    """A delivery unzipped on Linux keeps its cp932 bytes in its names, and macOS splits ガ in two."""
    return unicodedata.normalize("NFC", decode(os.fsencode(name)))


def load_file(path: Path, limit: int) -> bytes:
    """The file's bytes. Raises SetAside when it cannot be read, or is larger than `limit` bytes."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise SetAside("unreadable_file", cause="not a regular file")
        check_size(status.st_size, limit)
        with path.open("rb", buffering=0) as file:
            return file.readall()
    except OSError as error:
        raise SetAside("unreadable_file", cause=error.strerror) from None


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise SetAside("file_too_large", limit_mb=limit // limits.MEGABYTE)


class _ZipReader:
    """Walks one zip and those inside it, within one budget of members and bytes."""

    def __init__(self, reads_all: bool) -> None:
        self.reads_all = reads_all
        self.bytes_left = limits.UNZIPPED_BYTES
        self.members_left = limits.ZIP_MEMBERS

    def members(
        self, source: str, content: Callable[[], Path | io.BytesIO], nesting: int
    ) -> Iterator[Document | Finding]:
        try:
            archive = self._open(content, nesting)
        except SetAside as fault:
            yield fault.finding(source)
            return
        with archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if not members:
                yield Finding(source, None, "error", "empty_file")
            seen: dict[str, int] = {}
            for member in sorted(members, key=_member_name):
                name = _member_name(member)
                seen[name] = seen.get(name, 0) + 1
                # A zip may hold one name twice, and each source must be unique.
                prefix = f"{source}/" if seen[name] == 1 else f"{source}/({seen[name]})/"
                document = Document(prefix + name, partial(self._chunks, archive, member), zipped=True)
                if document.suffix == ".zip" and not document.is_litter:
                    yield from self.members(document.source, partial(_in_memory, document), nesting + 1)
                else:
                    yield document

    def _open(self, content: Callable[[], Path | io.BytesIO], nesting: int) -> zipfile.ZipFile:
        if nesting > limits.ZIP_NESTING:
            raise SetAside("zip_too_deep", limit=limits.ZIP_NESTING)
        try:
            archive = zipfile.ZipFile(content())
        except _ZIP_FAULTS:
            raise SetAside("bad_zip") from None
        self.members_left -= len(archive.infolist())
        if self.members_left < 0:
            archive.close()
            raise SetAside("zip_too_many_files", limit=limits.ZIP_MEMBERS)
        if self.reads_all and sum(member.file_size for member in archive.infolist()) > self.bytes_left:
            archive.close()
            raise SetAside("zip_too_large", limit_mb=limits.UNZIPPED_BYTES // limits.MEGABYTE)
        return archive

    def _chunks(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, limit: int) -> Iterator[bytes]:
        check_size(member.file_size, limit)
        self.bytes_left -= member.file_size
        if self.bytes_left < 0:
            raise SetAside("zip_too_large", limit_mb=limits.UNZIPPED_BYTES // limits.MEGABYTE)
        try:
            with archive.open(member) as stream:  # which ends at the stated size, even if that is a lie
                yield from iter(partial(stream.read, _CHUNK_BYTES), b"")
        except _ZIP_FAULTS:
            raise SetAside("bad_zip") from None


def _in_memory(document: Document) -> io.BytesIO:
    return io.BytesIO(document.load(limits.NESTED_ZIP_BYTES))


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.orig_filename
    if not member.flag_bits & _UTF8_NAME_FLAG:
        name = decode(name.encode("cp437"))  # zipfile reads unflagged names as cp437; Windows wrote cp932
    return unicodedata.normalize("NFC", name).replace("\\", "/").lstrip("/")
