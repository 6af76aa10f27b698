"""The Dash app: the screen's layout, and the routes through which the page talks to the workspace."""

from __future__ import annotations

import mimetypes

from dash import Dash, html

from planner.resources import ASSETS
from planner.views import (
    canvas,
    dialogs,
    drawer,
    facilities,
    inspector,
    palette,
    right_click,
    rules_panel,
    shortcuts,
    summary,
    toolbox,
    topbar,
)
from planner.views.routes import add_routes
from planner.views.widgets import data
from planner.workspace import Workspace

__all__ = ["create_app"]

# Browsers refuse scripts, styles and pictures of another type, which the registry of some Windows machines gives them.
_MEDIA_TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def create_app(workspace: Workspace) -> Dash:
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app = Dash(
        __name__,
        title="Hopplan",
        update_title=None,
        index_string=_INDEX,
        assets_folder=str(ASSETS),
        assets_path_ignore=["js"],  # main.mjs imports these
        suppress_callback_exceptions=True,  # A drawer panel exists only while it is open.
        add_log_handler=False,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    )
    app.renderer = ""  # main.mjs starts it, once the widgets are there.
    app.layout = _layout()
    drawer.add_callbacks(app)
    add_routes(app.server, workspace)
    canvas.add_routes(app.server)
    return app


def _layout() -> html.Div:
    sidebar = html.Aside([part.layout() for part in (summary, facilities, inspector)], id="sidebar")
    overlays = [part.layout() for part in (dialogs, palette, right_click)]
    return html.Div(
        [*(part.layout() for part in (topbar, toolbox, canvas, rules_panel)), sidebar, drawer.layout(), *overlays],
        id="planner",
        disable_n_clicks=True,
        **data(shortcuts=shortcuts.COMMANDS),
    )
