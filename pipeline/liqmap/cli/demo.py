"""`liqmap demo`."""

from pathlib import Path

from liqmap.base.errors import UsageError, writing
from liqmap.cli import terminal
from liqmap.cli.options import Folder, Lang, WorkerCount
from liqmap.cli.run import run


def demo(folder: Folder = Path("demo"), workers: WorkerCount = None, lang: Lang = None) -> None:
    from liqmap.api.demo.town import create_demo
    from liqmap.api.project.creating import is_demo

    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        terminal.warn(terminal.text("making_town"))
        folder.mkdir(parents=True, exist_ok=True)
        with writing(folder):
            create_demo(folder, terminal.page_language())
    elif not is_demo(folder):
        raise UsageError("demo_folder_in_use", folder=folder)
    terminal.choose("option", terminal.language())
    run(folder, workers)
