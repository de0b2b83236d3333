"""The project's own files: a release's documents and tiles, the last run's log and the Excel template."""

from flask import Blueprint, Response, abort, jsonify, request, send_file

from liqmap.api.backdrop import place_names, tile_png
from liqmap.api.editions import edition_named, own_file, release_file
from liqmap.api.project.creating import template_of
from liqmap.app.overview import last_run
from liqmap.app.pages import folder, language

screen = Blueprint("files", __name__)
# A release's pages have their scripts inline. They may not act on the app.
_POLICY_OF_A_DOCUMENT = (
    "connect-src data: blob:; form-action 'none'; frame-src 'none'; frame-ancestors 'none'"
)


@screen.get("/files/<name>/<path:path>")
def of_release(name: str, path: str) -> Response:
    response = send_file(release_file(folder(), name, path) or abort(404))
    if not path.endswith(".pdf"):
        response.headers["Content-Security-Policy"] = _POLICY_OF_A_DOCUMENT
    return response


@screen.get("/tiles/<name>/<scenario>/<int(max=20):zoom>/<int(max=1048576):column>/<int(max=1048576):row>")
def tile(name: str, scenario: str, zoom: int, column: int, row: int) -> Response:
    release, earlier = edition_named(folder(), name).release, request.args.get("against")
    against = edition_named(folder(), earlier).release.folder if earlier else None
    png = tile_png(release.folder, scenario, (zoom, column, row), against)
    return Response(png, mimetype="image/png", headers={"Cache-Control": "private, max-age=86400"})


@screen.get("/names/<name>")
def names(name: str) -> Response:
    return jsonify(place_names(edition_named(folder(), name).release))


@screen.get("/run/log")
def run_log() -> Response:
    run = last_run(folder())
    return send_file((run and run.log and own_file(folder(), run.log)) or abort(404), "text/plain")


@screen.get("/boring-template.xlsx")
def template() -> Response:
    return send_file(template_of(language()), as_attachment=True, download_name="boring-template.xlsx")
