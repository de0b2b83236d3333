"""The names in the officer's own folders, for choosing data. No file's content is read here."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

import psutil

from liqmap.base.errors import InputError, UsageError
from liqmap.base.findings import PROJECT_FILE

_MOST_FOLDERS, _MOST_FILES = 2000, 200
_HIDDEN_ON_WINDOWS = 0x2
_USUAL_FOLDERS = {
    "desktop": ("OneDrive/デスクトップ", "OneDrive/Desktop", "Desktop", "デスクトップ"),
    "documents": ("OneDrive/ドキュメント", "OneDrive/Documents", "Documents", "ドキュメント"),
    "downloads": ("Downloads", "ダウンロード"),
    "home": ("",),
}
# A shapefile is chosen by its .shp.
_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".tfw")


@dataclass(frozen=True)
class Listing:
    folder: Path
    folders: list[Path]
    files: list[Path]
    unlisted: int


def usual_folders() -> dict[str, Path]:
    found = {
        key: next(filter(Path.is_dir, map(Path.home().joinpath, names)), None)
        for key, names in _USUAL_FOLDERS.items()
    }
    return {key: path for key, path in found.items() if path}


def drives() -> list[Path]:
    if sys.platform == "win32":
        return [Path(drive.mountpoint) for drive in psutil.disk_partitions(all=True)]
    return [Path("/")]


def home_for_projects() -> Path:
    """Not Documents, which OneDrive often copies away file by file."""
    return Path.home()


def is_project(folder: Path) -> bool:
    return os.path.isfile(folder / PROJECT_FILE)  # noqa: PTH113 (Path.is_file raises where access is denied)


def existing_path(text: str) -> Path:
    """Also as Explorer's "Copy as path" gives it, in quotes."""
    path = Path(os.path.expanduser(text.strip().strip('"“”')))  # noqa: PTH111
    if not text.strip() or not os.path.exists(path):  # noqa: PTH110
        raise UsageError("no_such_path", path=path if text.strip() else '""')
    return Path(os.path.normpath(path.absolute()))


def list_folder(folder: Path) -> Listing:
    try:
        with os.scandir(folder) as found:
            entries = sorted(filter(_is_shown, found), key=lambda entry: entry.name.casefold())
    except OSError as fault:
        raise InputError("unreadable_path", path=folder, cause=fault.strerror) from None
    folders, files = list[Path](), list[Path]()
    for entry in entries:
        (folders if entry.is_dir() else files).append(Path(entry))
    shown = folders[:_MOST_FOLDERS], files[:_MOST_FILES]
    return Listing(folder, *shown, unlisted=len(entries) - sum(map(len, shown)))


def _is_shown(entry: os.DirEntry[str]) -> bool:
    try:
        entry.name.encode()  # a name in another encoding cannot make its way back from a page
        is_hidden = getattr(entry.stat(), "st_file_attributes", 0) & _HIDDEN_ON_WINDOWS
    except (OSError, UnicodeError):
        return False
    return not (is_hidden or entry.name.startswith((".", "~$")) or entry.name.lower().endswith(_COMPANIONS))
