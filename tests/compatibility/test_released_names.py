"""Every public name that has been released, as `released.txt` lists them, is still there.

A line of that file is a place, a colon, and the names that it held. Add to it at a release; never take away.
"""

import csv
import inspect
import json
from collections import defaultdict
from pathlib import Path
from typing import get_args

import typer.main
from pydantic import BaseModel

import liqmap
from liqmap.base.messages import section
from liqmap.cli.app import app
from liqmap.inputs.project.schema import ProjectFile
from small_town import lon_lat

METHODS = ["jra1996", "jra2002", "jra2017", "aij1988", "aij2019", "housing", "khk", "railway", "bi2014"]


def missing_from(names, *kinds):
    lines = Path(__file__).with_name("released.txt").read_text(encoding="utf-8").splitlines()
    released = [line.split(": ") for line in lines if line.split()[0].rstrip(":") in kinds]
    assert {place.split()[0] for place, _ in released} == set(kinds)
    return [(place, name) for place, words in released for name in words.split() if name not in names[place]]


def add_fields(names, place, value):
    if isinstance(value, dict):
        names[place].update(value)
        for key, inner in value.items():
            add_fields(names, f"{place}.{key}", inner)
    for inner in value if isinstance(value, list) else ():
        add_fields(names, f"{place}[]", inner)


def add_keys(names, table, kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for key, field in kind.model_fields.items():
            names[f"keys {table}"] |= {key, f"{key}={field.get_default(call_default_factory=True)}"}
            add_keys(names, key, field.annotation)
    for inner in get_args(kind):
        if isinstance(inner, str):
            names[f"choices {table}"].add(inner)
        add_keys(names, table, inner)


def arguments_of(function):
    """Each with its default, and with its position if it has one."""
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        name = (
            f"{position}:{argument.name}"
            if argument.kind is argument.POSITIONAL_OR_KEYWORD
            else argument.name
        )
        yield from (name, f"{name}={argument.default!r}")


def test_functions_commands_keys_and_codes():
    names = defaultdict(set, {"names": set(liqmap.__all__)})
    for name in liqmap.__all__:
        public = getattr(liqmap, name)
        members = inspect.getmembers(public, inspect.isfunction) if inspect.isclass(public) else []
        for path, function in [(name, public), *((f"{name}.{own}", method) for own, method in members)]:
            names[f"arguments {path}"].update(arguments_of(function))
    for name, command in typer.main.get_command(app).commands.items():
        names[f"options {name}"].update(flag for parameter in command.params for flag in parameter.opts)
    add_keys(names, "top", ProjectFile)
    for topic in ("errors", "findings"):
        names[f"codes {topic}"].update(section(topic, "en"))
    assert missing_from(names, "names", "arguments", "options", "keys", "choices", "codes") == []


def test_what_commands_print_and_functions_give(cli, published):
    names, logs = defaultdict(set), [published.log("B0"), published.log("hostile")]
    site = ("--pga", 300, "--waterfront-distance", 20, "--wall-height", 6)
    for command in (
        ("check", *logs, "--workers", 1),
        *(("assess", *logs, "--method", method, *site) for method in METHODS),
        ("assess", *logs, "--method", "jra2017,housing"),
        ("query", published.folder, *lon_lat(2500, 1500)),
        ("releases", published.folder),
        ("diff", published.folder),
    ):
        add_fields(names, f"printed {command[0]}", cli(*command, "--json").json)
    reading, release = liqmap.read(logs), liqmap.open_release(published.folder)
    assessment = liqmap.assess(logs, "jra2017", waterfront_distance_m=10, wall_height_m=6)
    for result in (reading, reading.findings[0], assessment, release):
        kind = type(result).__name__
        names[f"attributes {kind}"].update(dir(result))
        for table in {"borings", "layers", "tests", "flow_pressures"} & set(dir(result)):
            names[f"columns {kind}.{table}"].update(getattr(getattr(result, table), "columns", ()))
    assert missing_from(names, "printed", "attributes", "columns") == []


def test_the_files_of_a_release(published):
    names = defaultdict(set)
    add_fields(names, "fields status.json", published.status)
    for path in filter(Path.is_file, published.current.rglob("*")):
        name = path.relative_to(published.current)
        names[f"files {name.parent.as_posix()}"].add(name.name)
        if path.suffix in (".json", ".geojson"):
            add_fields(names, f"fields {name.as_posix()}", json.loads(path.read_bytes()))
        elif path.suffix == ".csv":
            header = path.read_text(encoding="utf-8-sig").partition("\n")[0]
            names[f"fields {name.as_posix()}"].update(*csv.reader([header]))
    assert missing_from(names, "files", "fields") == []
