"""The project's own files: a release's documents and maps, the last run's log and the Excel template."""

from flask import Blueprint, Response, abort, jsonify, request, send_file

from liqmap.api.editions import edition_named, own_file, release_file
from liqmap.api.project.creating import template_of
from liqmap.api.small_maps import small_map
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


@screen.get("/maps/<name>/<scenario>/<piece>")
def map_piece(name: str, scenario: str, piece: str) -> Response:
    """A small map's `settings`, or one of the pieces that they list."""
    release, earlier = edition_named(folder(), name).release, request.args.get("against")
    against = edition_named(folder(), earlier).release.folder if earlier else None
    settings, pieces = small_map(release.folder, scenario, against)
    return jsonify(settings if piece == "settings" else pieces.get(piece) or abort(404))


@screen.get("/run/log")
def run_log() -> Response:
    run = last_run(folder())
    return send_file((run and run.log and own_file(folder(), run.log)) or abort(404), "text/plain")


@screen.get("/boring-template.xlsx")
def template() -> Response:
    return send_file(template_of(language()), as_attachment=True, download_name="boring-template.xlsx")
