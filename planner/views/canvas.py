"""The canvas, with its legend, hint and notices. assets/js/canvas draws the scene and reads the gestures."""

from __future__ import annotations

import json
from itertools import groupby
from typing import Any

import dash_cytoscape
from dash import html

from planner.drawing.elements import BENDS, HALO
from planner.views.callbacks import Rows, sends_rows, shows
from planner.views.context import Context
from planner.views.scenes import frame_owner, scene_of, what_if_plan
from planner.views.toolbox import SCATTER_COUNT, TOOLS
from planner.views.widgets import aria, button, icon, icon_button, note, region, remembered, row, show, swatch

_SCENE_PARTS = ("theme", "projection", "bounds", "node_styles", "line_styles", "graticule", "backdrop")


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
        maxZoom=300,
        wheelSensitivity=0.2,
    )
    ground, labels, feedback = (
        html.Canvas(id=name, disable_n_clicks=True) for name in ("ground", "labels", "feedback")
    )
    surface = html.Div(
        [ground, cytoscape, labels, feedback],
        id="surface",
        role="application",
        tabIndex=0,
        disable_n_clicks=True,
        **aria(label="Canvas"),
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
    bottom = [region("legend", role="group", label="Legend"), html.Div([html.Div(id="scale-bar", hidden=True), zoom])]
    layers = [
        surface,
        region("welcome"),
        html.Div(top, className="stage-top"),
        html.Div(bottom, className="stage-bottom"),
    ]
    return html.Main(layers, id="stage", disable_n_clicks=True)


@sends_rows("scene")
def _scene_parts(context: Context) -> Rows:
    scene: Any = scene_of(context)
    frame = json.dumps([frame_owner(context), scene["projection"]])  # The view is fitted when this changes.
    own = {"frame": frame, "is_read_only": context.compared is not None, "halo": HALO, "bends": BENDS}
    return {part: scene[part] for part in _SCENE_PARTS} | own


@sends_rows("nodes")
def _nodes(context: Context) -> Rows:
    nodes = scene_of(context)["nodes"]
    return context.page.memo("nodes", nodes, lambda: {node["id"]: node for node in nodes})


@sends_rows("lines")
def _lines(context: Context) -> Rows:
    lines = scene_of(context)["lines"]

    def by_key() -> Rows:
        return {f"{line['role']} {line['offset']} {line['source']!r} {line['target']!r}": line for line in lines}

    return context.page.memo("lines", lines, by_key)


@shows("legend")
def _legend(context: Context) -> list:
    scene: Any = scene_of(context)

    def item(entry: dict[str, str]) -> html.Span:
        return html.Span([swatch(scene[f"{entry['sample']}_styles"][entry["style"]]), entry["label"]])

    return [
        html.Div([html.Strong(group) if group == "Hop level" else None, *map(item, entries)])
        for group, entries in groupby(scene["legend"], key=lambda entry: entry["group"])
        if not group.startswith("Paths of")  # The inspector lists those.
    ]


@shows("notices")
def _notices(context: Context) -> list:
    state = context.state
    return [note(state.save_error, "bad") if state.save_error else None] + [
        note([html.Span(text), icon_button("close", "Dismiss", {"do": "dismiss_notice", "id": notice_id})], "warn")
        for notice_id, text in state.notices
    ]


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
        parts = [html.Span("Click a link or a site to fail it")]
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
