"""Choosing the logs and the layers, and what was recognised in each."""

from pathlib import Path

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from liqmap.api.project import sources
from liqmap.api.project.source_checks import check_source
from liqmap.app.browser import browse
from liqmap.app.folders import existing_path
from liqmap.app.pages import folder, go, overview, page, submitted, typed

screen = Blueprint("data", __name__)
_OF_A_KEY = f"/data/<any({', '.join(sources.OFFERED)}):key>"


@screen.get("/data")
def show() -> str:
    chosen = {key: sources.sources_of(folder(), key) for key in sources.OFFERED}
    return page(
        "data",
        chosen=chosen,
        # A map can do without a boundary, but the download of its landform cannot.
        missing=[
            key for key in sources.NEEDED if not (chosen[key] or (key == "boundary" and chosen["landform"]))
        ],
        zone=str(sources.stated_sources(folder()).get("plane_zone", "")),
        sources=sources,
        state=overview(),
    )


@screen.get(f"{_OF_A_KEY}/check")
def check(key: str) -> str:
    """A part of the page, fetched by itself since reading takes a while."""
    return page("data_check", check=check_source(folder(), key), key=key)


@screen.route(_OF_A_KEY, methods=["GET", "POST"])
def add(key: str) -> ResponseReturnValue:
    def added() -> ResponseReturnValue:
        sources.add_source(folder(), key, existing_path(request.form["path"]))
        return _back_at(key)

    back = url_for("data.show", _anchor=key)
    return submitted(
        added, lambda errors: browse(_near_other_data(key), errors, purpose="data", key=key, back=back)
    )


@screen.post(f"{_OF_A_KEY}/remove")
def remove(key: str) -> ResponseReturnValue:
    sources.remove_source(folder(), key, request.form["text"])
    return _back_at(key)


@screen.post("/data/landform/options")
def landform_options() -> ResponseReturnValue:
    options = {name: typed()[name] for name in sources.LANDFORM_OPTIONS}
    sources.set_landform_options(folder(), request.form["text"], options)
    return _back_at("landform")


@screen.post("/data/borings/zone")
def plane_zone() -> ResponseReturnValue:
    sources.set_plane_zone(folder(), request.form.get("zone", type=int))
    return _back_at("borings")


def _back_at(key: str) -> ResponseReturnValue:
    return go("data.show", _anchor=key)


def _near_other_data(key: str) -> Path:
    chosen = (
        source.path for other in (key, *sources.OFFERED) for source in sources.sources_of(folder(), other)
    )
    return next((path.parent for path in chosen if path.exists()), folder().parent)
