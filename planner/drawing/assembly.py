"""Turns a finished `Sketch` into a `Scene`: hides layers, names the styles, and keeps the legend to what is drawn."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import asdict
from itertools import chain

import numpy as np

from planner.drawing.elements import LegendEntry, Line, Scene, SceneNode
from planner.drawing.looks import LineLook, NodeLook, StyleNames
from planner.drawing.map_layer import graticule, outlines
from planner.drawing.node_layer import GAUGE_LABEL, mark_made_up
from planner.drawing.projection import Backdrop
from planner.drawing.sketch import Sketch
from solver.model.node import Node

_BACK_TO_FRONT = {"assignment": 0, "candidate": 1, "link": 2, "path": 3}
_LAYER_OF = {"assignment": "access", "candidate": "candidates", "link": "links"}  # Paths were asked for, and stay.
# The usual client's style keeps this name whatever its look, so that the page is not sent every client again.
_CLIENT_STYLE = "client"


def assemble(
    sketch: Sketch,
    levels: Mapping[str, int],
    backdrop: Backdrop,
    heading: tuple[str, str],
    length_unit: str,
    hidden: Collection[str],
) -> Scene:
    caption = mark_made_up(sketch)
    has_positions = not sketch.nodes or any(node.is_placed for node in sketch.nodes.values())
    bounds = _bounds(sketch, backdrop)
    _hide(sketch, hidden)
    names = StyleNames()
    nodes, lines = _nodes(sketch, levels, names), _lines(sketch, names)
    streets = {
        "streets": sketch.streets,
        "street_style": names[sketch.street_look] if sketch.street_look else None,
        "street_groups": [{"streets": members, "style": names[look]} for members, look in sketch.street_groups],
        "stretches": [{"points": points, "style": names[look]} for points, look in sketch.stretches],
    }
    access_styles = {server: names[look] for server, look in sketch.access_looks.items()}
    usual = [sketch.client_look] if len(sketch.looks) < len(sketch.nodes) else []
    legend = _legend(sketch, {meaning for look in (*names, *usual) if look.opacity for meaning in look.meanings}, names)
    node_styles = {name: look.style() for look, name in names.items() if isinstance(look, NodeLook)}
    return {
        "title": heading[0],
        "subtitle": heading[1],
        "notes": sketch.notes,
        "caption": caption,
        "theme": {**asdict(sketch.theme), "paths": list(sketch.theme.paths)},
        "projection": asdict(sketch.projection),
        "length_unit": length_unit if has_positions else "",
        "has_positions": has_positions,
        "has_basemap": sketch.projection.is_map and has_positions and "map" not in hidden,
        "has_names": "names" not in hidden,
        "bounds": bounds,
        "nodes": nodes,
        "lines": lines,
        "gauges": sketch.gauges,
        "access_styles": access_styles,
        **streets,  # type: ignore[typeddict-item]
        "legend": legend,
        "node_styles": node_styles | {_CLIENT_STYLE: sketch.client_look.style()},
        "line_styles": {name: look.style() for look, name in names.items() if isinstance(look, LineLook)},
        "graticule": graticule(sketch.projection, bounds) if has_positions else [],
        "backdrop": outlines(sketch.projection, backdrop),
    }


def _bounds(sketch: Sketch, backdrop: Backdrop) -> list[float]:
    projection = sketch.projection
    routes = (stroke.route for stroke in sketch.strokes)
    values = np.fromiter(chain.from_iterable(chain(sketch.positions.values(), *routes)), float)
    if not len(values):
        values = np.fromiter(chain.from_iterable(sketch.streets), float)
    if not len(values):
        whole = [-17_400, -10_000, 17_400, 10_000] if projection.has_seam else [0, 0, 100, 100]
        values = np.array([point for line in outlines(projection, backdrop) for point in line["points"]] or whole)
    points = values.reshape(-1, 2)
    low, high = points.min(axis=0), points.max(axis=0)
    least = max((high - low).max() / 10 or 20.0, 1e-9 * abs(high).max())
    padding = np.maximum(least - (high - low), 0) / 2
    return [*(low - padding).tolist(), *(high + padding).tolist()]


def _hide(sketch: Sketch, hidden: Collection[str]) -> None:
    """Hidden nodes stay in the scene with no opacity, as lines still end on them."""
    hidden = {*hidden, "access"} if "clients" in hidden else hidden
    for name, look in sketch.looks.items():
        if ("sites" if sketch.nodes[name].is_site else "clients") in hidden:
            sketch.looks[name] = look._replace(opacity=0.0)
    if "clients" in hidden:
        sketch.client_look = sketch.client_look._replace(opacity=0.0)
    if "access" in hidden:
        sketch.access_looks = {}
    if "streets" in hidden:
        sketch.street_look, sketch.street_groups = None, []
    sketch.strokes = [stroke for stroke in sketch.strokes if _LAYER_OF.get(stroke.role) not in hidden]


def _nodes(sketch: Sketch, levels: Mapping[str, int], names: StyleNames) -> list[SceneNode]:
    looks, positions, servers, by_demand = sketch.looks, sketch.positions, sketch.servers, sketch.by_demand

    def row(node: Node) -> SceneNode:
        name, (scale, detail) = node.id, by_demand.get(node.demand, (1.0, ""))
        x, y = positions[name]
        return {
            "id": name,
            "kind": str(node.kind),
            "label": node.label or name,
            "x": x,
            "y": y,
            "level": None,
            "is_placed": node.x is not None,
            "style": _CLIENT_STYLE,
            "scale": scale,
            "detail": detail,
            "server": servers.get(name),
        }

    rows = [row(node) for name, node in sketch.nodes.items() if name not in looks]
    for name in sorted(looks, key=lambda name: looks[name].label_rank):
        rows.append(own := row(sketch.nodes[name]))
        own["style"] = names[looks[name]]
        if sketch.nodes[name].is_site:
            own["level"], own["scale"] = levels.get(name), sketch.scales.get(name, 1.0)
            own["detail"] = sketch.details.get(name, "")
    return rows


def _lines(sketch: Sketch, names: StyleNames) -> list[Line]:
    return [
        {
            "role": stroke.role,
            "source": stroke.source,
            "target": stroke.target,
            "id": stroke.id,
            "level": stroke.level,
            "route": [list(point) for point in stroke.route],
            "curve": stroke.curve,
            "offset": stroke.offset,
            "style": names[stroke.look],
        }
        for stroke in sorted(sketch.strokes, key=lambda stroke: _BACK_TO_FRONT[stroke.role])
    ]


def _legend(sketch: Sketch, drawn: Collection[str], names: StyleNames) -> list[LegendEntry]:
    return [
        {
            "group": group,
            "label": label,
            "sample": "gauge" if label == GAUGE_LABEL else "node" if isinstance(look, NodeLook) else "line",
            "style": names[look],
        }
        for group, entries in sketch.legend.items()
        for label, look in entries.items()
        if label in drawn
    ]
