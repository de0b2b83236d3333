"""output/current: a symbolic link, a junction on Windows, or a copy where the disk allows neither."""

import os
import shutil
import sys
import uuid
from pathlib import Path

from liqmap.store.files import discard, move

SCRAP_PREFIX = ".scrap-"


def point_at(current: Path, release: Path) -> None:
    """One link replaces another in a single step. Otherwise the old one steps aside for an instant."""
    fresh, old = (current.with_name(f"{SCRAP_PREFIX}{uuid.uuid4().hex[:8]}") for _ in range(2))
    try:
        _link(fresh, release)
    except OSError:
        shutil.copytree(release, fresh)
    try:
        fresh.replace(current)
    except OSError:
        move(current, old)
        try:
            move(fresh, current)
        except OSError:
            move(old, current)
            raise
    finally:
        discard(fresh)
    discard(old)


def _link(link: Path, release: Path) -> None:
    if sys.platform == "win32":
        import _winapi

        _winapi.CreateJunction(str(release.resolve()), str(link))  # needs no administrator
    else:
        link.symlink_to(os.path.relpath(release, link.parent), target_is_directory=True)
