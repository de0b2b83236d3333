"""Puts the pages together, and serves them on 127.0.0.1."""

import logging
import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from flask import Blueprint, Flask, Response, g, request
from flask.typing import ResponseReturnValue
from waitress import create_server
from werkzeug.exceptions import HTTPException
from xstatic.pkg import leaflet

from liqmap.api.small_maps import SCRIPTS
from liqmap.app import pages, wording
from liqmap.app.desk import Desk
from liqmap.app.folders import is_project
from liqmap.app.guard import Guard
from liqmap.app.screens import data, files, home, logs, publishing, releases, settings, start
from liqmap.base.errors import LiqmapError, UsageError, as_liqmap_error

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# A Windows registry may call a script plain text, and then no browser runs it.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".pdf": "application/pdf"}


def create_app(desk: Desk) -> Flask:
    app = Flask("liqmap.app", root_path=str(Path(__file__).parent))
    app.config.update(DESK=desk, MAX_CONTENT_LENGTH=1_000_000)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(wording.FOR_TEMPLATES)
    app.register_blueprint(Blueprint("leaflet", __name__, leaflet.BASE_DIR, "/leaflet"))
    app.register_blueprint(Blueprint("web_map", __name__, SCRIPTS, "/web-map"))
    app.register_blueprint(start.screen)
    for module in (home, data, settings, logs, releases, publishing, files):
        app.register_blueprint(module.screen, url_prefix="/<project>")
    app.url_value_preprocessor(pages.find_project)
    app.url_defaults(pages.keep_project)
    app.before_request(_one_change_at_a_time)
    app.teardown_request(_next_change)
    app.after_request(_with_headers)
    app.register_error_handler(Exception, _trouble)
    app.wsgi_app = Guard(app.wsgi_app, desk.token)  # type: ignore[method-assign]
    return app


@contextmanager
def serving(desk: Desk, port: int) -> Iterator[str]:
    """Serves the app in a thread, and gives its full address."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError:
        raise UsageError("port_in_use", port=port) from None
    if desk.given and is_project(desk.given):
        desk.open(desk.given)
        desk.note_as_recent(desk.given)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a map's pieces always queue
    server = create_server(create_app(desk), sockets=[listener], threads=8, ident="liqmap")

    def serve() -> None:
        with suppress(OSError, ValueError):  # its socket is closed under it at the end
            server.run()

    threading.Thread(target=serve, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/{desk.token}/"
    finally:
        server.task_dispatcher.shutdown()  # lets a change that has begun finish
        server.trigger.pull_trigger(server.close)


def _one_change_at_a_time() -> None:
    if request.method == "POST":
        g.is_changing = pages.desk().changing.acquire()


def _next_change(_: BaseException | None) -> None:
    if g.pop("is_changing", False):
        pages.desk().changing.release()


def _with_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    if response.direct_passthrough and (kind := _TYPES.get(Path(request.path).suffix)):
        response.mimetype = kind
    return response


def _trouble(fault: Exception) -> ResponseReturnValue:
    if isinstance(fault, HTTPException):
        return pages.page("trouble", error=LiqmapError("no_such_page")), fault.code or 404
    error = as_liqmap_error(fault)
    if error.code == "unexpected" and os.environ.get("LIQMAP_DEBUG"):
        logging.getLogger("waitress").exception(fault)
    return pages.page("trouble", error=error), 500 if error.code == "unexpected" else 409
