"""`liqmap app`."""

import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from liqmap.base.findings import PROJECT_FILE
from liqmap.base.messages import say
from liqmap.cli import terminal
from liqmap.cli.options import Lang, argument, option, writable_folder


def app(
    folder: Annotated[Path | None, argument("folder", "[DIR]")] = None,
    port: Annotated[int, option("port", "N", min=0, max=65535)] = 0,
    no_browser: Annotated[bool, option("no-browser")] = False,
    lang: Lang = None,
) -> None:
    from liqmap.app.desk import Desk
    from liqmap.app.server import serving

    if folder:
        folder = folder.parent if folder.name == PROJECT_FILE else folder
        writable_folder(folder)
        terminal.follow_project(folder)
    desk = Desk(
        terminal.language(), Path(typer.get_app_dir("liqmap")) / "recent.json", folder and folder.resolve()
    )
    with serving(desk, port) as address:
        print(address, flush=True)
        terminal.warn(say("app.console", desk.language))
        if not no_browser:  # in a thread, since some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            while not desk.closing.wait(0.5):  # on Windows an endless wait is deaf to Ctrl+C
                pass
        except KeyboardInterrupt:
            pass
