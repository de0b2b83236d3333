"""What every screen needs: the project of this request, the officer's language, and forms."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from flask import abort, current_app, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from liqmap.api.project.keys import project_name
from liqmap.app.desk import Desk
from liqmap.app.forms.fields import FieldErrors, Typed
from liqmap.app.overview import Overview
from liqmap.base.errors import LiqmapError, as_liqmap_error
from liqmap.base.messages import Language

_SHOWN = "shown."  # starts the name of a hidden field that holds what its namesake first showed

Errors = Mapping[str, LiqmapError]


def desk() -> Desk:
    found: Desk = current_app.config["DESK"]
    return found


def language() -> Language:
    return desk().language


def folder() -> Path:
    return desk().projects[g.project]


def overview() -> Overview:
    return Overview(folder(), language())


def find_project(endpoint: str | None, values: dict[str, Any] | None) -> None:
    if values and (key := values.pop("project", None)):
        if key not in desk().projects:
            abort(404)
        g.project = key


def keep_project(endpoint: str, values: dict[str, Any]) -> None:
    if "project" in g and current_app.url_map.is_endpoint_expecting(endpoint, "project"):
        values.setdefault("project", g.project)


def page(name: str, /, **context: Any) -> str:
    project = {"name": project_name(folder()), "folder": folder()} if "project" in g else None
    return render_template(f"{name}.html", **{"errors": {}, **context}, project=project, language=language())


def go(endpoint: str, **values: Any) -> ResponseReturnValue:
    """Redirects after a change, so that reloading the page does not make the change again."""
    return redirect(url_for(endpoint, **values), 303)


def typed() -> Typed:
    shown = {
        name.removeprefix(_SHOWN): text for name, text in request.form.items() if name.startswith(_SHOWN)
    }
    return Typed(request.form, shown)


def submitted(
    act: Callable[[], ResponseReturnValue], show: Callable[[Errors], str], field: str = ""
) -> ResponseReturnValue:
    """Shows a form, or acts on it. One that is refused comes back as it was typed, with its faults."""
    if request.method != "POST":
        return show({})
    try:
        return act()
    except FieldErrors as errors:
        return show(errors.by_field), 422
    except (LiqmapError, OSError) as fault:
        return show({field: as_liqmap_error(fault)}), 422
