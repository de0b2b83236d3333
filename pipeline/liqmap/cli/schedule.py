"""`liqmap schedule`."""

from pathlib import Path
from typing import Annotated

from liqmap.base.errors import UsageError
from liqmap.base.messages import say
from liqmap.cli import terminal
from liqmap.cli.options import Folder, Lang, option


def schedule(
    folder: Folder = Path(),
    at: Annotated[str | None, option("at", "HH:MM")] = None,
    remove: Annotated[bool, option("remove")] = False,
    lang: Lang = None,
) -> None:
    from liqmap.api import scheduling

    def show(key: str, **details: object) -> None:
        terminal.show(say(f"schedule.{key}", terminal.language(), folder=folder.resolve(), **details))

    terminal.follow_project(folder)
    if remove and at:
        raise UsageError("keys_conflict", first="--at", second="--remove")
    if remove:
        show("removed" if scheduling.unschedule(folder) else "was_not_scheduled")
        return
    entry = scheduling.schedule(folder, at or scheduling.DEFAULT_TIME)
    show("installed", at=f"{entry.at:%H:%M}")
    show(f"schedulers.{entry.scheduler}", name=entry.name)
