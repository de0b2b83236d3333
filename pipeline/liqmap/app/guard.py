"""Lets in only the officer's own page: no other user of the computer, and no other site in the browser."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request, Response

from liqmap.base.messages import LANGUAGES, say


@dataclass(frozen=True)
class Guard:
    """The token is the first part of every path. A cookie would also be sent to every other port."""

    app: WSGIApplication
    token: str

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        first, slash, rest = environ["PATH_INFO"].removeprefix("/").partition("/")
        if not (
            secrets.compare_digest(first.encode(), self.token.encode()) and _is_from_here(Request(environ))
        ):
            words = "\n\n".join(say("app.refused", language) for language in LANGUAGES)
            return Response(words, 403)(environ, start_response)
        return self.app(environ | {"SCRIPT_NAME": f"/{first}", "PATH_INFO": slash + rest}, start_response)


def _is_from_here(request: Request) -> bool:
    """A browser names the origin of whatever changes something, so a change that names none is refused."""
    host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
    port = request.environ["SERVER_PORT"]
    ports = (f":{port}", "") if str(port) == "80" else (f":{port}",)
    if host not in [name + ending for name in ("127.0.0.1", "localhost") for ending in ports]:
        return False
    return origin == f"http://{host}" or (origin is None and request.method in ("GET", "HEAD"))
