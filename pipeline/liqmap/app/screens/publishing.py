"""The public edition as a zip, and the nightly run."""

import tempfile

from flask import Blueprint, send_file
from flask.typing import ResponseReturnValue

from liqmap.api import scheduling
from liqmap.api.editions import write_public_zip
from liqmap.app.forms.earthquake import earthquakes_of
from liqmap.app.forms.titles import titles_of, turn_on_public_edition
from liqmap.app.jobs.job import start_job
from liqmap.app.pages import Errors, folder, go, overview, page, submitted, typed
from liqmap.base.errors import LiqmapError, UsageError

screen = Blueprint("publishing", __name__)


@screen.get("/publish")
def show() -> str:
    is_untouched = any(quake.is_starting_point for quake in earthquakes_of(folder()))
    return page("publish", state=overview(), titles=titles_of(folder()), is_untouched=is_untouched)


@screen.post("/publish")
def make_public_edition() -> ResponseReturnValue:
    turn_on_public_edition(folder())
    start_job(folder(), "run")
    return go("home.run")


@screen.get("/publish/zip")
def public_zip() -> ResponseReturnValue:
    if (current := overview().current) is None:
        raise UsageError("no_public_edition")
    stream = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_public_zip(current, stream)
    stream.seek(0)
    return send_file(stream, "application/zip", True, f"liqmap-public-{current.made:%Y%m%d-%H%M}.zip")


@screen.route("/nightly", methods=["GET", "POST"])
def nightly() -> ResponseReturnValue:
    def turn_on() -> ResponseReturnValue:
        scheduling.schedule(folder(), typed()["at"])
        return go("publishing.nightly", done="scheduled")

    def shown(errors: Errors) -> str:
        try:
            entry = scheduling.scheduled(folder())
        except LiqmapError as error:
            entry, errors = None, errors or {"": error}
        at = f"{entry.at:%H:%M}" if entry else scheduling.DEFAULT_TIME
        return page("nightly", entry=entry, values={"at": at}, state=overview(), errors=errors)

    return submitted(turn_on, shown, "at")


@screen.post("/nightly/off")
def nightly_off() -> ResponseReturnValue:
    scheduling.unschedule(folder())
    return go("publishing.nightly", done="unscheduled")
