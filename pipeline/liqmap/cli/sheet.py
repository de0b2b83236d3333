"""`liqmap sheet`."""

from pathlib import Path
from typing import Annotated

from liqmap.cli import terminal
from liqmap.cli.options import Lang, ScenarioName, argument, option, writable_folder


def sheet(
    folder: Annotated[Path, argument("folder", "DIR")],
    ids: Annotated[list[str], argument("ids", "ID...")],
    out: Annotated[Path, option("out", "DIR", callback=writable_folder)] = Path("sheets"),
    scenario: ScenarioName = None,
    lang: Lang = None,
) -> None:
    from liqmap.project.loading import load_project
    from liqmap.runner.lazy_sheets import write_project_sheets
    from liqmap.runner.workers import Workers, default_count

    terminal.follow_project(folder)
    project = load_project(folder)
    with terminal.progress() as progress, Workers(default_count(), progress=progress) as workers:
        written = write_project_sheets(project, ids, scenario, out, terminal.page_language(), workers)
    for path in written:
        terminal.show(str(path))
