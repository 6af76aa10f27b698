"""A network as layers of points and lines. Every map format writes these, so all of them hold the same."""

from __future__ import annotations

import math
from collections.abc import Sequence

from solver.formats import flat
from solver.formats.importing.features import Feature
from solver.formats.importing.importable import LINK_KIND, STREET_KIND
from solver.formats.importing.table import Line
from solver.formats.registry import MapLayers
from solver.model.choices import Coordinates
from solver.model.geometry import Point
from solver.model.network import Network


def network_layers(network: Network) -> MapLayers:
    nodes, links, streets = [], [], []
    for node in network.nodes:
        record = flat.record_of(node)
        points = [(node.x, node.y)] if node.x is not None and node.y is not None else []
        nodes.append(
            Feature(properties={name: record[name] for name in record if name not in ("x", "y")}, points=points)
        )
    for link in network.links:
        record = {"kind": LINK_KIND, **flat.record_of(link)}
        lines = cut_at_meridian(network, link.route or straight_line(network, link.source, link.target))
        if link.route and len(link.route) > 2 and lines == [list(link.route)]:
            del record["route"]  # The geometry gives it back exactly, and can be edited in a GIS.
        links.append(Feature(properties=record, lines=lines))
    for street in network.streets:
        record = {"kind": STREET_KIND, **flat.record_of(street)}
        del record["points"]
        streets.append(Feature(properties=record, lines=[list(street.points)]))
    is_geographic = network.coordinates is Coordinates.GEOGRAPHIC
    layers = {"nodes": nodes, "links": links, "streets": streets}
    return MapLayers(network.name, flat.settings_of(network), is_geographic, layers)


def straight_line(network: Network, *ids: str) -> Line:
    """The nodes' points, or none if one of the nodes has no position."""
    nodes = [network.by_id[each] for each in ids]
    points = [(node.x, node.y) for node in nodes if node.x is not None and node.y is not None]
    return points if len(points) == len(nodes) else []


def cut_at_meridian(network: Network, points: Sequence[Point]) -> list[Line]:
    """Longitudes within ±180, and a line in two parts where it passes that. A GIS would draw it round the world."""
    if network.coordinates is not Coordinates.GEOGRAPHIC or not points:
        return [list(points)] if points else []
    first, *rest = ((math.remainder(x or 0, 360), y) for x, y in points)
    lines = [[first]]
    for x2, y2 in rest:
        x1, y1 = lines[-1][-1]
        if abs(x2 - x1) > 180:
            edge, span = math.copysign(180, x1), 360 - abs(x2 - x1)
            y = y1 + (y2 - y1) * (abs(edge - x1) / span if span else 0)
            lines[-1].append((edge, y))
            lines.append([(-edge, y)])
        lines[-1].append((x2, y2))
    return lines


def column_types(features: Sequence[Feature]) -> dict[str, type]:
    """For formats whose columns have one type each. Lists and objects are text."""
    types: dict[str, type] = {}
    for feature in features:
        for name, value in feature.properties.items():
            if name in ("level", "clients", "cables"):
                types[name] = int
            elif value is not None:
                types[name] = bool if isinstance(value, bool) else float if isinstance(value, int | float) else str
    return types
