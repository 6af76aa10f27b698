"""The tools down the left, and what their gestures mean. Gestures arrive as points of the scene's plane."""

from __future__ import annotations

from typing import Any, NamedTuple

from dash import html

from planner.drawing.projection import Projection
from planner.views.callbacks import Command, translates
from planner.views.context import Context
from planner.views.typed_numbers import require_number
from planner.views.widgets import aria, tool

SCATTER_COUNT = "50"


class Tool(NamedTuple):
    label: str
    key: str
    hint: str


TOOLS = {
    "select": Tool("Select", "V", "Click a node or a link; drag to move or to pan"),
    "box": Tool("Box", "B", "Drag a box around the nodes to select"),
    "root": Tool("Root", "R", "Click to place a root, where paths end"),
    "core": Tool("Core node", "N", "Click to place core nodes, which only relay"),
    "facility": Tool("Facility", "F", "Click to place facilities, which may open and serve clients"),
    "client": Tool("Client", "C", "Click to place clients, or choose Scatter to place many"),
    "link": Tool("Link", "L", "Click two sites to link them, then set the link's cost or state"),
    "scatter": Tool("Scatter", "S", "Drag a box to fill it with clients"),  # Its button shows once Client is chosen.
}


def layout() -> html.Nav:
    buttons = [tool(name, label, f"{hint} ({key})") for name, (label, key, hint) in TOOLS.items()]
    return html.Nav(buttons, id="toolbox", disable_n_clicks=True, **aria(label="Tools"))


@translates
def place_at(_: Context, kind: str, x: float, y: float, projection: dict[str, Any]) -> Command:
    x, y = Projection(**projection).to_network(x, y)
    return {"do": "place", "kind": kind, "x": x, "y": y, "keep_roots": True}


@translates
def move_to(_: Context, positions: dict[str, list[float]], projection: dict[str, Any]) -> Command:
    to_network = Projection(**projection).to_network
    return {"do": "move", "positions": {node: to_network(*point) for node, point in positions.items()}}


@translates
def scatter_in(
    _: Context, corners: list[list[float]], step: float, projection: dict[str, Any], count: str = SCATTER_COUNT
) -> Command:
    plane = Projection(**projection)
    (west, south), (east, north) = (plane.to_network(*corner) for corner in sorted(corners))
    if plane.is_map and east < west:  # The box lies across the 180th meridian.
        east += 360
    count_of_clients = require_number(count, "the number of clients")
    return {"do": "scatter", "count": count_of_clients, "box": [west, south, east, north], "step": step}
