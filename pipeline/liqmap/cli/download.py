"""`liqmap download`."""

from pathlib import Path
from typing import Annotated

from liqmap.base.messages import say
from liqmap.cli import terminal
from liqmap.cli.options import Folder, Lang, option


def download(
    folder: Folder = Path(),
    refresh: Annotated[bool, option("refresh")] = False,
    server: Annotated[str | None, option("server", "URL")] = None,
    lang: Lang = None,
) -> None:
    from liqmap.api import downloading

    def text(key: str, **details: object) -> str:
        return say(f"download.{key}", terminal.language(), **details)

    terminal.follow_project(folder)
    with terminal.progress(lambda layer: text(f"layers.{layer}")) as progress:
        done = downloading.download(folder, refresh=refresh, server=server, progress=progress)
    terminal.show_table(
        [text("layer"), text("saved"), text("absent")],
        ([text(f"layers.{name}"), f"{n.saved:,}", f"{n.absent:,}"] for name, n in done.tiles.items()),
    )
    terminal.show()
    for path in done.files.values():
        terminal.show(text("wrote", path=path))
    if "landform" in done.files:
        terminal.show(text("next", folder=folder))
    for name, count in done.tiles.items():
        if not count.saved:
            terminal.warn(text("nothing", layer=text(f"layers.{name}")))
