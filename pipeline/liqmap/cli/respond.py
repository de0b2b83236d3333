"""`liqmap respond`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from liqmap.cli.assess import present
from liqmap.cli.options import (
    Corrections,
    Integration,
    Json,
    Lang,
    Logs,
    Magnitude,
    Settings,
    SheetFolder,
    Tables,
    Zone,
    help_for,
    option,
    parsed_settings,
)  # fmt: skip


def respond(
    paths: Logs,
    record: Annotated[Path, option("record", "FILE")],
    analysis: Annotated[str, option("analysis", "total|effective")] = "total",
    pga: Annotated[
        float | None, typer.Option("--pga", metavar="GAL", help=help_for("options.base-pga"))
    ] = None,
    method: Annotated[
        str, typer.Option("--method", metavar="M", help=help_for("options.resistance"))
    ] = "jra2017",
    motion: Annotated[str | None, option("motion", "level1|type1|type2")] = None,
    magnitude: Magnitude = None,
    integration: Integration = None,
    as_json: Json = False,
    sheet: SheetFolder = None,
    settings: Settings = None,
    corrections: Corrections = None,
    zone: Zone = None,
    tables: Tables = None,
    lang: Lang = None,
) -> None:
    from liqmap.api import assessing

    options: dict[str, Any] = {
        "analysis": analysis,
        "method": method.lower(),
        "pga_gal": pga,
        "motion": motion,
    }
    options |= {"magnitude": magnitude, "integration": integration, **parsed_settings(settings)}
    assessment = assessing.respond(
        paths, record, corrections=corrections, zone=zone, tables=tables, **options
    )
    present({method: assessment}, as_json, sheet)
