"""Serves the page with waitress, behind guards that keep other sites and other machines out."""

from __future__ import annotations

import errno
import hmac
import ipaddress
import logging
import os
import secrets
import socket
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.server import create_server
from werkzeug.utils import redirect
from werkzeug.wrappers import Request, Response

from solver import InputError
from solver.formats import limits

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8050
REQUEST_BYTES = 2 * limits.FILE_BYTES  # Room for a table of nodes and one of links.

_SECURITY_HEADERS = {
    # Dash and its components write inline scripts and styles, and the grid compiles its own expressions.
    # Map tiles, which are off until the user asks for them, are images from the address that the user gives.
    "Content-Security-Policy": (
        "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob: http: https:; font-src 'self' data:; connect-src 'self' data: blob:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def token_for(host: str) -> str | None:
    """What a visitor must know. Only a server that other machines can reach needs one."""
    return None if is_loopback(host) else os.environ.get("HOPPLAN_TOKEN") or secrets.token_urlsafe(24)


class Guard:
    """Without a token, only a loopback Host is served: a site that points its own name here is turned away."""

    def __init__(self, app: WSGIApplication, token: str | None = None) -> None:
        self._app = app
        self._token = token

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start_securely(status: str, headers: list[tuple[str, str]], *exc_info: Any) -> Any:
            return start_response(status, [*headers, *_SECURITY_HEADERS.items()], *exc_info)

        return (self._intercept(Request(environ, shallow=True)) or self._app)(environ, start_securely)

    def _intercept(self, request: Request) -> Response | None:
        host, origin = request.headers.get("Host", "").lower(), request.headers.get("Origin")
        if self._token is None and not is_loopback(_host_name(host)):
            return _refusal("This planner answers only to localhost.")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return _refusal("This planner answers only to its own page.")
        if self._token is None:
            return None
        cookie = f"hopplan-token-{request.environ.get('SERVER_PORT')}"  # Browsers share cookies between ports.
        if self._is_token(request.args.get("token")):
            welcome = redirect("/")
            welcome.set_cookie(cookie, self._token, httponly=True, samesite="Lax")
            return welcome
        if not self._is_token(request.cookies.get(cookie)):
            return _refusal("Open the address that the planner printed as it started, with its token.")
        return None

    def _is_token(self, given: str | None) -> bool:
        return (
            given is not None and self._token is not None and hmac.compare_digest(given.encode(), self._token.encode())
        )


def _host_name(host: str) -> str | None:
    try:
        return None if "@" in host else urlsplit(f"//{host}").hostname
    except ValueError:
        return None


def _refusal(text: str) -> Response:
    return Response(text + "\n", status=403, mimetype="text/plain")


def listen(host: str = LOOPBACK, port: int | None = None) -> socket.socket:
    """A listening socket. Without a `port`, it is on the default one, or on any free one if that is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        # Like 0.0.0.0, "::" means every address, and the machine's name may resolve to an IPv4 one only.
        both = host == "::" and socket.has_dualstack_ipv6()
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family, dualstack_ipv6=both)
    except (OSError, ValueError, TypeError) as error:
        if port is None:
            return listen(host, 0)
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"port {port} is in use; choose another with --port, or leave the flag out") from None
        cause = str(getattr(error, "strerror", None) or error).partition(" (")[0].lower()
        raise InputError(f"cannot listen on {host}, port {port}: {cause}") from None


def address_of(listener: socket.socket, token: str | None = None) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = socket.gethostname()
    query = "" if token is None else f"?token={quote(token, safe='')}"
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/{query}"


def serve(app: WSGIApplication, listener: socket.socket, token: str | None = None) -> None:
    """Serve until Ctrl-C."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A short queue is normal while the page loads.
    guarded = Guard(app, token)
    create_server(guarded, sockets=[listener], threads=6, max_request_body_size=REQUEST_BYTES, ident="Hopplan").run()
