"""A network, or a plan, as one layer of points and lines."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from typing import Any

from solver.check import check
from solver.formats import flat, json_text
from solver.model.choices import Coordinates, Kind, LinkState
from solver.model.network import Network
from solver.model.node import Node
from solver.model.solution import Solution
from solver.pricing.costs import access_cost, link_cost

SETTINGS_MEMBER = "hopplan"
PLAN_MARKER = "plan"

Geometry = dict[str, Any] | None


def write(network: Network) -> bytes:
    features = []
    for node in network.nodes:
        properties = {name: value for name, value in flat.record_of(node).items() if name not in ("x", "y")}
        features.append(_feature(_point(node.x, node.y), properties))
    for link in network.links:
        properties = {"kind": flat.LINK_KIND, **flat.record_of(link)}
        features.append(_feature(_line(network, link.source, link.target), properties))
    return _collection(network, flat.settings_of(network), features)


def plan_layer(network: Network, solution: Solution) -> bytes:
    """Every node, built link and assignment, with flat properties that a GIS can filter and colour by."""
    cost = check(network, solution)
    served: dict[str, float] = defaultdict(float)
    for client, server in solution.assignment.items():
        served[server] += network.by_id[client].demand
    num_clients, opened = Counter(solution.assignment.values()), set(solution.open)
    features = []
    for node in network.nodes:
        properties: dict[str, Any] = {"kind": node.kind.value, "id": node.id, "name": node.name}
        if node.is_site:
            properties["level"] = solution.levels.get(node.id)
        else:
            properties |= {"demand": node.demand, "served_by": solution.assignment[node.id]}
        if node.kind is Kind.FACILITY:
            properties |= {"open": node.id in opened, "cost": node.opening_cost if node.id in opened else 0.0}
        if node.kind is Kind.ROOT or node.id in opened:
            properties |= {"clients": num_clients[node.id], "demand": served[node.id]}
        features.append(_feature(_point(_x(network, node), node.y), properties))
    for source, target in solution.links:
        listed = network.by_ends.get(frozenset((source, target)))
        properties = {"kind": flat.LINK_KIND, "source": source, "target": target}
        properties["level"] = max(solution.levels.get(source, 0), solution.levels.get(target, 0)) or None
        properties["existing"] = listed is not None and listed.state is LinkState.EXISTING
        properties["cost"] = link_cost(network, source, target)
        features.append(_feature(_line(network, source, target), properties))
    for client, server in solution.assignment.items():
        properties = {"kind": "access", "source": server, "target": client}
        properties["cost"] = access_cost(network, client, server)
        features.append(_feature(_line(network, server, client), properties))
    summary: dict[str, Any] = {"status": solution.status.value, "cost": cost.total, "lower_bound": solution.lower_bound}
    summary |= {"hop_limit": solution.hop_limit, "disjoint_paths": solution.disjoint_paths}
    return _collection(network, {PLAN_MARKER: summary}, features)


def _collection(network: Network, about: dict[str, Any], features: list[dict[str, Any]]) -> bytes:
    return json_text.dump(
        {"type": "FeatureCollection", "name": network.name, SETTINGS_MEMBER: about, "features": features}
    )


def _feature(geometry: Geometry, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _point(x: float | None, y: float | None) -> Geometry:
    return None if x is None else {"type": "Point", "coordinates": [x, y]}


def _x(network: Network, node: Node) -> float | None:
    is_longitude = node.x is not None and network.coordinates is Coordinates.GEOGRAPHIC
    return math.remainder(node.x or 0, 360) if is_longitude else node.x


def _line(network: Network, source: str, target: str) -> Geometry:
    """Cut in two at the 180th meridian, or a GIS would draw it the long way round the world."""
    first, second = network.by_id[source], network.by_id[target]
    x1, y1, x2, y2 = _x(network, first), first.y, _x(network, second), second.y
    if x1 is None or y1 is None or x2 is None or y2 is None:
        return None
    if network.coordinates is not Coordinates.GEOGRAPHIC or abs(x2 - x1) <= 180:
        return {"type": "LineString", "coordinates": [[x1, y1], [x2, y2]]}
    edge, span = math.copysign(180, x1), 360 - abs(x2 - x1)
    y = y1 + (y2 - y1) * (abs(edge - x1) / span if span else 0)
    return {"type": "MultiLineString", "coordinates": [[[x1, y1], [edge, y]], [[-edge, y], [x2, y2]]]}
