"""Serve the page to this machine alone, and only to whoever has its address."""

import logging
import re
import secrets

from flask import Flask, Response, abort, request
from plotly.offline import get_plotlyjs
from werkzeug.serving import BaseWSGIServer, make_server

from wearlab.errors import InputError
from wearlab.review.api import api
from wearlab.review.appending import Refusal
from wearlab.review.visit import Json
from wearlab.review.workspace import Workspace

LOOPBACK = "127.0.0.1"
# Any port, since one that is forwarded from a cluster may have another number.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")
_HEADERS = {
    # Plotly writes styles into the page, and draws a heat map as an image.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline';"
    " img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def listen(workspace: Workspace, port: int = 0) -> tuple[BaseWSGIServer, str]:
    """A server that has yet to be started, and its address. Port 0 takes any that is free."""
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # or it logs each address
    token = secrets.token_hex(20)
    server = make_server(LOOPBACK, port, application(workspace, token), threaded=True)
    return server, f"http://{LOOPBACK}:{server.server_port}/{token}/"


def application(workspace: Workspace, token: str) -> Flask:
    """Every path starts with the token, so that each request of the page carries it."""
    app = Flask(__name__, static_url_path=f"/{token}/static")
    app.register_blueprint(api(workspace), url_prefix=f"/{token}/api")

    @app.before_request
    def admit() -> None:
        host = request.headers.get("Host", "")
        is_own_origin = request.headers.get("Origin") in (None, f"http://{host}")
        has_token = secrets.compare_digest(request.path.split("/")[1].encode(), token.encode())
        if not (_OWN_HOST.fullmatch(host) and is_own_origin and has_token):
            abort(403, "Open the whole address that `wearlab review` printed.")

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get(f"/{token}/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get(f"/{token}/plotly.js")
    def plotly() -> Response:
        return Response(get_plotlyjs(), mimetype="text/javascript")

    @app.errorhandler(InputError)
    def refused(error: InputError) -> tuple[Json, int]:
        if workspace.is_blind and not isinstance(error, Refusal):
            return {"error": "A sheet or a recording has a fault. `wearlab run` shows it."}, 409
        return {"error": str(error)}, 409

    @app.errorhandler(OSError)
    def failed(error: OSError) -> tuple[Json, int]:
        fix = "Close the sheet in other programs, and wait for any run to finish."
        return {"error": f"A file could not be read or saved ({error.strerror}). {fix}"}, 409

    return app
