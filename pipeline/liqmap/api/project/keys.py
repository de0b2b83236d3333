"""The keys of a project file as they are written, whatever else is wrong with it."""

from pathlib import Path

from liqmap.base.errors import UsageError
from liqmap.inputs.project.editing import read_keys, read_list, set_keys
from liqmap.inputs.project.typed_toml import stated_language

__all__ = ["project_name", "read_keys", "read_list", "set_keys", "stated_language"]


def project_name(folder: Path) -> str:
    try:
        return str(read_keys(folder).get("name") or folder.name)
    except (UsageError, OSError):
        return folder.name
