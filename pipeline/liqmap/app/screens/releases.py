"""The history: what a release changes, accepting a held one, and going back to an earlier one."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from liqmap.api.editions import difference, edition_named, legends, make_current
from liqmap.app.forms.fields import FieldErrors
from liqmap.app.pages import Errors, folder, go, language, overview, page, submitted, typed
from liqmap.base.errors import LiqmapError, UsageError

screen = Blueprint("releases", __name__)


@screen.get("/releases")
def show() -> str:
    return page("releases", state=overview())


@screen.route("/releases/<name>", methods=["GET", "POST"])
def one(name: str) -> ResponseReturnValue:
    def adopt() -> ResponseReturnValue:
        if not typed()["sure"]:
            raise FieldErrors({"sure": UsageError("needs_a_tick")})
        make_current(folder(), name, typed()["compared_with"])
        return go("home.show", done="switched")

    return submitted(adopt, lambda errors: _compared(name, errors))


def _compared(name: str, errors: Errors) -> str:
    """The page that compares a release with the current one, or the current one with the one before it."""
    state, edition = overview(), edition_named(folder(), name)
    earlier = next((other for other in state.editions if other.state == "earlier" and other.id < name), None)
    before, changes, trouble = earlier if edition.state == "current" else state.current, None, None
    try:
        changes = difference(before, edition) if before else None
    except LiqmapError as error:
        trouble = error
    scenarios, asked = list(changes["scenarios"]) if changes else [""], request.args.get("scenario")
    return page(
        "release",
        state=state,
        edition=edition,
        before=before,
        changes=changes,
        trouble=trouble,
        scenario=asked if asked in scenarios else scenarios[0],
        legends=legends(language()),
        errors=errors,
    )
