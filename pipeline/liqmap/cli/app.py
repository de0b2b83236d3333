"""The commands, in the order that --help lists them."""

from typing import Annotated

import typer

from liqmap.base.version import __version__
from liqmap.cli import (
    assess,
    check,
    demo,
    download,
    hindcast,
    history,
    init,
    pile,
    query,
    respond,
    run,
    schedule,
    serve,
    sheet,
)
from liqmap.cli.options import Lang, help_for, option
from liqmap.cli.usage import Command, Group

app = typer.Typer(
    cls=Group,
    help=help_for("about"),
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,  # drawing boxes would double the time that --help takes
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"liqmap {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    lang: Lang = None,
    version: Annotated[bool, option("version", callback=_show_version, is_eager=True)] = False,
) -> None:
    pass


for _command in (
    serve.app,
    *(demo.demo, init.init, run.run, check.check, assess.assess, respond.respond, query.query, sheet.sheet),
    *(pile.pile, hindcast.hindcast),
    *(history.releases, history.diff, history.rollback, download.download, schedule.schedule),
):
    _help = help_for(f"commands.{_command.__name__}")
    app.command(cls=Command, help=_help, short_help=_help.partition("\n")[0])(_command)
