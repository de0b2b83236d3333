"""Options that several commands share, and their help."""

import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from liqmap.base.errors import UsageError
from liqmap.base.messages import Language, say, system_language
from liqmap.cli import terminal

# What --set cannot give, with the argument that gives it.
_NOT_SETTINGS = {
    "paths": "PATH",
    **{key: f"--{key}" for key in ("method", "record", "corrections", "zone", "tables")},
}


def help_language() -> Language:
    """Taken from the raw arguments, since help is put together before they are parsed."""
    asked = re.search(r"--lang[= ](ja|en)\b", " ".join(sys.argv))
    return system_language() if asked is None else "ja" if asked[1] == "ja" else "en"


def help_for(key: str) -> str:
    return say(f"help.{key}", help_language())


def option(flag: str, metavar: str | None = None, help_key: str = "", **more: Any) -> Any:
    text = help_for(help_key or f"options.{flag}")
    return typer.Option(f"--{flag}", help=text, metavar=metavar, show_default=False, **more)


def argument(name: str, metavar: str) -> Any:
    return typer.Argument(help=help_for(f"arguments.{name}"), metavar=metavar, show_default=False)


def writable_folder(path: Path | None) -> Path | None:
    """Refuses a file before the work, and not when the result is to be written."""
    for place in (path, *path.parents) if path else ():
        if place.is_file():
            raise UsageError("not_a_folder", path=place)
    return path


def _note_language(value: Language | None) -> Language | None:
    terminal.choose("option", value)
    return value


Lang = Annotated[Language | None, option("lang", "ja|en", callback=_note_language, is_eager=True)]
Json = Annotated[bool, option("json")]
Folder = Annotated[Path, argument("folder", "[DIR]")]
Logs = Annotated[list[Path], argument("logs", "PATH...")]
WorkerCount = Annotated[int | None, option("workers", "N", min=1, max=61)]
Corrections = Annotated[Path | None, option("corrections", "FILE")]
Zone = Annotated[int | None, option("zone", "1-19")]
Tables = Annotated[Path | None, option("tables", "DIR")]
SheetFolder = Annotated[Path | None, option("sheet", "DIR", callback=writable_folder)]
Settings = Annotated[list[str] | None, option("set", "KEY=VALUE")]
ScenarioName = Annotated[str | None, option("scenario", "NAME")]
ReleaseId = Annotated[str | None, option("release", "ID")]
ProjectFolder = Annotated[Path | None, option("project", "DIR")]
OutFolder = Annotated[Path | None, option("out", "DIR", callback=writable_folder)]
Motion = Annotated[str | None, option("motion", "level1|type1|type2")]
Pga = Annotated[float | None, option("pga", "GAL")]
Intensity = Annotated[str | None, option("intensity", "I")]
Importance = Annotated[str | None, option("importance", "Ia|I|II|III")]
WaterfrontDistance = Annotated[float | None, option("waterfront-distance", "METRES")]
WallHeight = Annotated[float | None, option("wall-height", "METRES")]
WaterDepth = Annotated[float | None, option("water-depth", "METRES")]
Magnitude = Annotated[float | None, option("magnitude", "M")]
Integration = Annotated[str | None, option("integration", "slices|linear")]


def parsed_settings(settings: list[str] | None) -> dict[str, str]:
    pairs = [setting.partition("=") for setting in settings or []]
    if any(not equals for _, equals, _ in pairs):
        raise typer.BadParameter("KEY=VALUE", param_hint="--set")
    parsed = {key.strip().replace("-", "_"): value.strip() for key, _, value in pairs}
    for key in parsed.keys() & _NOT_SETTINGS.keys():
        raise UsageError("own_option", key=key, option=_NOT_SETTINGS[key])
    return parsed
