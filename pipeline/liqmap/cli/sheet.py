"""`liqmap sheet`."""

from pathlib import Path
from typing import Annotated

from liqmap.cli import terminal
from liqmap.cli.options import Lang, ReleaseId, ScenarioName, argument, option, writable_folder


def sheet(
    folder: Annotated[Path, argument("folder", "DIR")],
    ids: Annotated[list[str], argument("ids", "ID...")],
    out: Annotated[Path, option("out", "DIR", callback=writable_folder)] = Path("sheets"),
    scenario: ScenarioName = None,
    release: ReleaseId = None,
    lang: Lang = None,
) -> None:
    from liqmap.api.sheets import write_project_sheets

    terminal.follow_project(folder)
    with terminal.progress() as progress:
        written = write_project_sheets(
            folder, ids, scenario, release, out, terminal.page_language(), progress
        )
    for path in written:
        terminal.show(str(path))
