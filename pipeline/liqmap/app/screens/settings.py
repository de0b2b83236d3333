"""The earthquakes, and the map's title, credits and contact."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from liqmap.api.project import scenarios
from liqmap.app.forms import earthquake as quakes
from liqmap.app.forms.titles import save_titles, titles_of
from liqmap.app.pages import Errors, folder, go, language, page, submitted, typed
from liqmap.base.messages import say

screen = Blueprint("settings", __name__)


@screen.get("/earthquakes")
def earthquakes() -> str:
    return page("earthquakes", earthquakes=quakes.earthquakes_of(folder()))


@screen.route("/earthquake", methods=["GET", "POST"])
def earthquake() -> ResponseReturnValue:
    """With no name, a new one."""
    name = request.args.get("name", "")

    def save() -> ResponseReturnValue:
        quakes.save_earthquake(folder(), name, typed())
        return go("settings.earthquakes", done="saved")

    def show(errors: Errors) -> str:
        quake = quakes.earthquake_named(folder(), name)
        return page(
            "earthquake",
            quake=quake,
            values=quake.fields,
            methods=scenarios.methods(language()),
            methods_reading=scenarios.methods_reading,
            intensities={
                level: say(f"app.earthquake.levels.{level}", language()) for level in quakes.INTENSITIES
            },
            can_remove=name and len(quakes.earthquakes_of(folder())) > 1,
            errors=errors,
        )

    return submitted(save, show)


@screen.post("/earthquake/remove")
def remove_earthquake() -> ResponseReturnValue:
    quakes.remove_earthquake(folder(), request.form["name"])
    return go("settings.earthquakes", done="removed")


@screen.route("/titles", methods=["GET", "POST"])
def titles() -> ResponseReturnValue:
    def save() -> ResponseReturnValue:
        save_titles(folder(), typed())
        return go("home.run", done="saved")

    return submitted(save, lambda errors: page("titles", values=titles_of(folder()), errors=errors))
