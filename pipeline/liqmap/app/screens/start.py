"""Before a project is open: start one, open one or try the demo. Also the language, and the way out."""

from itertools import count
from pathlib import Path

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from liqmap.api.project.creating import folder_name_for, start_project
from liqmap.api.project.keys import project_name
from liqmap.app.browser import browse
from liqmap.app.folders import existing_path, home_for_projects, is_project
from liqmap.app.forms.fields import FieldErrors
from liqmap.app.pages import desk, go, language, page, submitted, typed
from liqmap.base.errors import UsageError, writing
from liqmap.base.messages import say

screen = Blueprint("start", __name__)


@screen.get("/")
def first() -> ResponseReturnValue:
    if (given := desk().given) is None:
        return choose()
    return go("home.show", project=desk().open(given)) if is_project(given) else go("start.new")


@screen.get("/start")
def choose() -> str:
    return page("start", recent={path: project_name(path) for path in desk().recent() if is_project(path)})


@screen.route("/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    given, within = desk().given, request.values.get("path")
    fixed = given if given and not within and not is_project(given) else None
    parent = existing_path(within) if within else home_for_projects()

    def create() -> ResponseReturnValue:
        if not (name := typed()["name"]):
            raise FieldErrors({"name": UsageError("needs_a_value")})
        folder = fixed or parent / folder_name_for(say("app.new.folder_name", language(), name=name))
        if is_project(folder):
            raise FieldErrors({"name": UsageError("project_exists", path=folder)})
        start_project(folder, name, language())
        return _opened(folder, "data.show")

    values = {"name": request.args.get("name", "")}
    return submitted(
        create, lambda errors: page("new", fixed=fixed, parent=parent, values=values, errors=errors), "path"
    )


@screen.get("/new/place")
def place() -> str:
    return browse(
        home_for_projects(),
        {},
        purpose="place",
        back=url_for("start.new"),
        carried={"name": request.args.get("name", "")},
    )


@screen.route("/open", methods=["GET", "POST"])
def open_project() -> ResponseReturnValue:
    def opened() -> ResponseReturnValue:
        if not is_project(folder := existing_path(request.form["path"])):
            raise UsageError("no_project", path=folder, folder=folder)
        return _opened(folder, "home.show")

    return submitted(
        opened,
        lambda errors: browse(home_for_projects(), errors, purpose="open", back=url_for("start.choose")),
    )


@screen.post("/demo")
def demo() -> ResponseReturnValue:
    from liqmap.api.demo.town import create_demo

    name = say("app.start.demo_folder", language())
    folders = (home_for_projects() / (f"{name} {n}" if n > 1 else name) for n in count(1))
    folder = next(path for path in folders if is_project(path) or not path.exists())
    if not is_project(folder):
        with writing(folder):
            folder.mkdir()
            create_demo(folder, language())
    return _opened(folder, "home.show")


@screen.post("/language")
def switch_language() -> ResponseReturnValue:
    desk().language = "en" if request.form.get("language") == "en" else "ja"
    back = request.form.get("back", "")
    return redirect(request.script_root + (back if back.startswith("/") and back.isprintable() else "/"), 303)


@screen.post("/quit")
def quit_app() -> str:
    desk().closing.set()
    return page("closed")


def _opened(folder: Path, endpoint: str) -> ResponseReturnValue:
    desk().note_as_recent(folder.resolve())
    return go(endpoint, project=desk().open(folder.resolve()))
