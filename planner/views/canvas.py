"""The canvas, with its legend, hint and notices. assets/js/canvas draws the scene and reads the gestures."""

from __future__ import annotations

import json
import math
from typing import Any

import dash_cytoscape
from dash import html
from flask import Flask, Response, abort, request

from planner.drawing.basemap import CREDIT, LEAST_KM_PER_PIXEL, basemap
from planner.drawing.elements import CASING, CLEAR, HALO, TAPER, WIDEST_CLEARANCE
from planner.drawing.projection import Projection
from planner.views import layer_menu
from planner.views.callbacks import Rows, sends_rows, shows
from planner.views.context import Context
from planner.views.scenes import frame_owner, scene_of, what_if_plan
from planner.views.toolbox import SCATTER_COUNT, TOOLS
from planner.views.widgets import aria, button, icon, icon_button, note, region, remembered, row, show
from solver.model.geometry import is_on_globe

# For the help sheet. assets/js/canvas/keys.js acts on them.
KEYS = [
    ("Next, previous node", ["PageDown", "PageUp"]),
    ("Nearest site that way", ["Alt+Arrows"]),
    ("Next, previous link of a site", [".", ","]),
    ("Pick what is in the middle", ["Enter"]),
]

_NOT_SENT_AS_PARTS = ("title", "subtitle", "notes", "nodes", "lines")
_MOST_PIXELS = 50_000  # across one request for the basemap


def layout() -> html.Main:
    cytoscape = dash_cytoscape.Cytoscape(
        id="canvas",
        elements=[],
        layout={"name": "preset", "fit": False},
        style={"position": "absolute", "inset": 0, "width": "auto", "height": "auto"},
        autoRefreshLayout=False,
        autoungrabify=True,
        autounselectify=True,
        minZoom=0.02,
        maxZoom=3000,
        wheelSensitivity=0.2,
    )
    ground, lines, labels, feedback = (
        html.Canvas(id=name, disable_n_clicks=True) for name in ("ground", "lines", "labels", "feedback")
    )
    surface = html.Div(
        [ground, lines, cytoscape, labels, feedback],
        id="surface",
        role="application",
        tabIndex=0,
        disable_n_clicks=True,
        **aria(label="Canvas", describedby="canvas-keys"),
    )
    zoom = row(
        icon_button("minus", "Zoom out", {"do": "zoom", "factor": 1 / 1.4}, keys="-"),
        icon_button("plus", "Zoom in", {"do": "zoom", "factor": 1.4}, keys="+"),
        icon_button("fit", "Fit", {"do": "fit"}, keys="0"),
        look="zoom floating",
    )
    toast = html.Div([html.Span(), html.Button(icon("close"), className="icon-only", **aria(label="Dismiss"))])
    top = [
        html.Div(id="connection", className="note bad", role="alert", hidden=True),
        region("notices", role="alert"),
        region("hint"),
        html.Div(toast, id="toast", role="alert", hidden=True),
    ]
    legend = html.Div(id="legend", role="group", disable_n_clicks=True, **aria(label="Legend"))
    bottom = [html.Div([html.Div(id="caption"), legend]), html.Div([html.Div(id="scale-bar"), zoom])]
    keys = " ".join(f"{action}: {' '.join(keys)}." for action, keys in KEYS)
    layers = [
        surface,
        region("welcome"),
        html.Div(top, className="stage-top"),
        layer_menu.layout(),
        html.Div([html.Div(bottom), html.Div(id="credit")], className="stage-bottom"),
        html.Div(keys, id="canvas-keys", hidden=True),
        html.Div(id="announcer", **aria(live="polite")),
    ]
    return html.Main(layers, id="stage", disable_n_clicks=True)


def add_routes(server: Flask) -> None:
    @server.get("/api/basemap")
    def _basemap() -> Response:
        """The coasts and borders within a window of a projection's plane, at a scale in km to the pixel."""
        try:
            kind: Any = request.args["kind"]
            numbers = [request.args[name] for name in ("longitude", "latitude", "scale")]
            longitude, latitude, scale, left, bottom, right, top = map(
                float, [*numbers, *request.args["window"].split(",")]
            )
        except (KeyError, ValueError):
            abort(400)
        is_on_screen = all(0 < side <= _MOST_PIXELS * scale < math.inf for side in (right - left, top - bottom))
        if kind not in ("region", "world", "mercator") or not (is_on_globe(longitude, latitude) and is_on_screen):
            abort(400)
        found = basemap(Projection(kind, longitude, latitude), (left, bottom, right, top), scale)
        return Response(json.dumps(found, separators=(",", ":")), mimetype="application/json")


@sends_rows("scene")
def _scene_parts(context: Context) -> Rows:
    parts = {name: part for name, part in scene_of(context).items() if name not in _NOT_SENT_AS_PARTS}
    return parts | {
        "owner": frame_owner(context),
        "is_read_only": context.compared is not None,
        "tiles": layer_menu.tiles_of(context),
        "measures": {"halo": HALO, "casing": CASING, "taper": TAPER, "clear": CLEAR, "clearance": WIDEST_CLEARANCE},
        "basemap": {"credit": CREDIT, "least_km_per_pixel": LEAST_KM_PER_PIXEL},
    }


@sends_rows("nodes")
def _nodes(context: Context) -> Rows:
    scene = scene_of(context)
    return context.page.memo("nodes", _Same(scene), lambda: {node["id"]: node for node in scene["nodes"]})


@sends_rows("lines")
def _lines(context: Context) -> Rows:
    scene = scene_of(context)

    def by_key() -> Rows:
        return {repr((line["role"], line["source"], line["target"], line["id"])): line for line in scene["lines"]}

    return context.page.memo("lines", _Same(scene), by_key)


class _Same:
    """A key that is equal only for the very same object, which is quicker to tell than whether two scenes are alike."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.value is self.value


@shows("notices")
def _notices(context: Context) -> list:
    state = context.state

    def notice(notice_id: Any, text: str) -> html.Div:
        action = getattr(state, "notice_actions", {}).get(notice_id)
        dismiss = icon_button("close", "Dismiss", {"do": "dismiss_notice", "id": notice_id})
        return note([html.Span(text), button(*action) if action else None, dismiss], "warn")

    return [note(state.save_error, "bad") if state.save_error else None, *(notice(*each) for each in state.notices)]


@shows("hint")
def _hint(context: Context) -> list:
    view = context.view
    if context.compared:
        before, after = map(context.run_title, context.compared)
        parts = [html.Span(f"Comparing {before} → {after}"), button("Done", show(compared=[]))]
    elif answer := what_if_plan(context):
        parts = [html.Span(answer.summary), button("Done", {"do": "clear_what_if"})]
    elif view.tool == "scatter":
        parts = [html.Span(TOOLS["scatter"].hint), remembered("How many", "scatter_count", view.inputs, SCATTER_COUNT)]
    elif view.tool in TOOLS and view.tool != "select":
        parts = [html.Span(TOOLS[view.tool].hint)]
    elif view.tab == "failures" and context.plan and not context.failure:
        digging = "Click a street to dig it up, again to fail the link in it, or click a site"
        parts = [html.Span(digging if context.network.streets else "Click a link or a site to fail it")]
    else:
        return []
    return [row(*parts, look="floating")]


@shows("welcome")
def _welcome(context: Context) -> list:
    if context.network.nodes or context.compared or context.view.tool != "select":
        return []
    return [
        html.H2("Start with the root"),
        html.P("Choose Root on the left and click the grid. Then add facilities and clients, and press Solve."),
        html.P("Or drop a file here, or paste cells from a spreadsheet."),
    ]
