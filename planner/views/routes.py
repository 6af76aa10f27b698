"""The three routes that the page's scripts call."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import quote

from flask import Flask, Response, abort, request

from planner.views import exports
from planner.views.context import Context
from planner.views.exchange import exchange
from planner.views.open_pages import OpenPage, OpenPages, PageView
from planner.views.page_text import plain_sentence
from planner.workspace import Workspace
from solver import HopplanError


def add_routes(server: Flask, workspace: Workspace) -> None:
    pages = OpenPages()

    @contextmanager
    def asking_page() -> Iterator[tuple[OpenPage, PageView]]:
        try:
            page, view = pages[request.json["page"]], PageView.of(request.json["view"])
        except (KeyError, TypeError, AttributeError):
            abort(400)
        with page.lock:
            yield page, view

    @server.post("/api/exchange")
    def _exchange() -> Response:
        with asking_page() as (page, view):
            reply = exchange(workspace, page, view, request.json["serial"], request.json["commands"])
        return Response(reply, mimetype="application/json")

    @server.post("/api/files")
    def _receive_files() -> Response:
        """Holds the files for the command that follows, which says what they are for."""
        files = [(file.filename or "file", file.read()) for file in request.files.getlist("files")]
        pages[request.form["page"]].kept["files"] = files
        return Response("received", mimetype="text/plain")

    @server.post("/api/download")
    def _download() -> Response:
        with asking_page() as (page, view):
            context = Context(workspace, page, view)
            try:
                name, content = exports.export(context, request.json["name"])
            except HopplanError as error:
                refusal = plain_sentence(error, context.network)
                return Response(refusal, mimetype="text/plain", headers={"X-Refusal": "yes"})
        return Response(content, mimetype="application/octet-stream", headers={"X-File-Name": quote(name)})
