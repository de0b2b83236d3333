"""Changes keys of a project file, and keeps its comments and its order.

A key is written as errors name it: `name`, `sources.boundary`, `scenario[1].pga_gal`.
"""

import re
import tomllib
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import ValidationError
from tomlkit.items import Table

from liqmap.base.errors import Faults, UsageError, writing
from liqmap.inputs.project.choices import with_plain_choices
from liqmap.inputs.project.faults import faults_of
from liqmap.inputs.project.loading import project_path
from liqmap.inputs.project.schema import ProjectFile
from liqmap.inputs.project.typed_toml import strict_toml


def read_keys(project: Path) -> dict[str, Any]:
    """What the file states, unchecked, so that a project that cannot run yet can be read too."""
    return tomllib.loads(strict_toml(project_path(project)))


def read_list(project: Path, key: str) -> list[Any]:
    """The entries of a key that takes one or more, such as `sources.landform`."""
    value: Any = read_keys(project)
    for name in key.split("."):
        value = value.get(name) if isinstance(value, dict) else None
    return value if isinstance(value, list) else [value] if value else []


def set_keys(project: Path, changes: Mapping[str, object]) -> None:
    """None removes a key. A change that adds a fault to the file is refused; its old faults may stay."""
    path = project_path(project).resolve()
    before = strict_toml(path)
    document = tomlkit.parse(before)
    for key, value in changes.items():
        _set(document, key, value)
    after = tomlkit.dumps(document)
    # A project may be without landform for a while, as it is before its download.
    known = {*map(str, _faults(before)), str(UsageError("missing_key", key="sources.landform"))}
    if added := [fault for fault in _faults(after) if str(fault) not in known]:
        raise UsageError("bad_project", path=path, faults=Faults(added))
    if after == before:
        return
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}")
    try:
        with writing(path):
            partial.write_text(after, "utf-8", newline="\r\n" if b"\r" in path.read_bytes() else "\n")
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _set(document: tomlkit.TOMLDocument, key: str, value: object) -> None:
    *tables, name = key.split(".")
    table: Any = document
    for part in tables:
        heading, *number = re.findall(r"[^\[\]]+", part)
        if heading not in table:
            if value is None:
                return
            table[heading] = tomlkit.aot() if number else tomlkit.table()
        if number and not isinstance(table[heading], list):  # scenario = {…} is a list of one
            table[heading] = [table.pop(heading).unwrap()]
        table = table[heading]
        if number:
            if int(number[0]) == len(table) + 1:
                table.append({})
            table = table[int(number[0]) - 1]
    if value is None and (entry := re.fullmatch(r"(\w+)\[(\d+)\]", name)):
        del table[entry[1]][int(entry[2]) - 1]
    elif value is None:
        table.pop(name, None)
    elif name in table or not isinstance(table, Table):
        table[name] = value
    else:
        _append(table, name, value)


def _append(table: Table, name: str, value: object) -> None:
    """After the table's last key: the comments below that may belong to the next heading."""
    body, below = table.value.body, []
    while body and body[-1][0] is None:
        below.append(body.pop())
    table[name] = value
    body.extend(reversed(below))


def _faults(text: str) -> list[UsageError]:
    try:
        ProjectFile.model_validate(with_plain_choices(ProjectFile, tomllib.loads(text)))
    except ValidationError as error:
        return list(faults_of(error, ProjectFile).errors)
    return []
