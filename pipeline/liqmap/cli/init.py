"""`liqmap init`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from liqmap.base.errors import LiqmapError, UsageError, writing
from liqmap.cli import terminal
from liqmap.cli.options import Lang, argument, option, writable_folder


def init(
    folder: Annotated[Path, argument("folder", "DIR")],
    borings: Annotated[list[Path], option("borings", "PATH")],
    landform: Annotated[list[Path] | None, option("landform", "PATH")] = None,
    boundary: Annotated[Path | None, option("boundary", "PATH")] = None,
    elevation: Annotated[Path | None, option("elevation", "PATH")] = None,
    basemap: Annotated[list[Path] | None, option("basemap", "PATH")] = None,
    addresses: Annotated[list[Path] | None, option("addresses", "PATH")] = None,
    shelters: Annotated[list[Path] | None, option("shelters", "PATH")] = None,
    population: Annotated[list[Path] | None, option("population", "PATH")] = None,
    name: Annotated[str | None, option("name", "TEXT")] = None,
    lang: Lang = None,
) -> None:
    from liqmap.api.project.creating import TEMPLATE_NAME, create_project

    writable_folder(folder)
    if not (landform or boundary):
        raise UsageError("no_landform_or_boundary")
    data_give_a_name = bool(boundary or addresses or shelters)
    if name is None and not data_give_a_name and sys.stdin.isatty() and sys.stdout.isatty():
        name = typer.prompt(terminal.text("ask_name"), default="", show_default=False)
    sources = {
        "borings": borings,
        "landform": landform or [],
        "boundary": [boundary] if boundary else [],
        "elevation": [elevation] if elevation else [],
        "basemap": basemap or [],
        "addresses": addresses or [],
        "shelters": shelters or [],
        "population": population or [],
    }
    with writing(folder):
        path = create_project(
            folder, sources, (name or "").strip(), terminal.asked_language(), terminal.language()
        )
    if landform:
        _tell_coverage(folder)
    command = "run" if landform else "download"
    terminal.show(
        terminal.text("created", path=path, template=folder / TEMPLATE_NAME, command=command, folder=folder)
    )


def _tell_coverage(folder: Path) -> None:
    """Says how much land has no landform. An unreadable layer is only warned of, and the project stays."""
    from liqmap.api.project.creating import gaps_of

    try:
        for finding in gaps_of(folder):
            terminal.show(finding.explain(terminal.language()))
    except LiqmapError as error:
        terminal.warn(error.message(terminal.language()))
