"""The screen on which a folder or a file is chosen."""

from pathlib import Path
from typing import Any

from flask import request

from liqmap.app import folders as browsing
from liqmap.app.pages import Errors, page
from liqmap.base.errors import LiqmapError


def browse(start: Path, errors: Errors, **context: Any) -> str:
    """Shows the folder that the address names, or else `start`. A file is shown in its folder."""
    try:
        wanted = browsing.existing_path(request.args.get("at") or str(start))
        listing = browsing.list_folder(wanted if wanted.is_dir() else wanted.parent)
    except LiqmapError as error:
        errors, wanted = {**errors, "at": error}, start
        listing = browsing.list_folder(start if start.is_dir() else Path.home())
    return page(
        "browse",
        listing=listing,
        named_file=None if wanted.is_dir() else wanted,
        usual=browsing.usual_folders(),
        drives=browsing.drives(),
        is_project=browsing.is_project,
        errors=errors,
        **context,
    )
