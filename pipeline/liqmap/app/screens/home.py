"""The home screen, and making the map."""

from typing import Any, get_args

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from liqmap.api.editions import legends
from liqmap.app.forms.earthquake import earthquakes_of
from liqmap.app.jobs import job as jobs
from liqmap.app.pages import folder, go, language, overview, page

screen = Blueprint("home", __name__)


@screen.get("/")
def show() -> str:
    return page("home", state=overview(), legends=legends(language()))


@screen.get("/run")
def run() -> str:
    state = overview()
    return page(
        "run", state=state, earthquakes=[] if state.is_busy or state.fault else earthquakes_of(folder())
    )


@screen.post("/run")
def start() -> ResponseReturnValue:
    kind: Any = request.form.get("kind", "run")
    if kind not in get_args(jobs.Kind):
        abort(400)
    jobs.start_job(folder(), kind)
    return go("home.run")


@screen.post("/run/stop")
def stop() -> ResponseReturnValue:
    jobs.stop_job(folder())
    return go("home.run")


@screen.get("/run/progress")
def progress() -> ResponseReturnValue:
    """The part of the page that changes while there is work; nothing once there is none."""
    state = overview()
    return page("progress", state=state) if state.is_busy else ("", 204)
