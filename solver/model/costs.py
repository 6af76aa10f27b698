"""The price of one link or one assignment, straight from the network. None means that it is not allowed."""

from __future__ import annotations

import math

from solver.model.errors import InputError
from solver.model.network import CandidateLinks, Coordinates, Kind, LinkState, Network, Node

EARTH_RADIUS_KM = 6371.0088


def position(node: Node) -> tuple[float, float]:
    if node.x is None or node.y is None:
        remedy = "a cost for each of its links" if node.is_site else "access_costs"
        cause = f"a cost depends on where it is, but it has no x and y; give it coordinates, or {remedy}"
        raise InputError(cause, f"node {node.id!r}")
    return node.x, node.y


def distance(network: Network, first: Node, second: Node) -> float:
    """Grid units or great-circle kilometres, rounded if the pricing says so."""
    (x1, y1), (x2, y2) = position(first), position(second)
    if network.coordinates is Coordinates.GEOGRAPHIC:
        x1, y1, x2, y2 = (math.radians(angle) for angle in (x1, y1, x2, y2))
        haversine = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
        length = 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(1.0, haversine)))
    else:
        length = math.hypot(x2 - x1, y2 - y1)
    return float(math.floor(length + 0.5)) if network.pricing.round_distances else length


def link_cost(network: Network, source: str, target: str) -> float | None:
    first, second = network.by_id[source], network.by_id[target]
    if source == target or not (first.is_site and second.is_site):
        return None
    listed = network.by_ends.get(frozenset((source, target)))
    if listed is None:
        if network.candidate_links is CandidateLinks.LISTED:
            return None
    elif listed.state is not None:
        return 0.0 if listed.state is LinkState.EXISTING else None
    elif listed.cost is not None:
        return listed.cost
    price = network.pricing.link_per_distance
    return distance(network, first, second) * price if price else 0.0


def access_cost(network: Network, client_id: str, server_id: str) -> float | None:
    client, server = network.by_id[client_id], network.by_id[server_id]
    if not (server.kind is Kind.FACILITY or (server.kind is Kind.ROOT and server.serves_clients)):
        return None
    if client.access_costs is not None:
        return client.access_costs.get(server_id)
    price, reach = network.pricing.access_per_distance, network.pricing.max_access_distance
    if reach is None and not price:
        return 0.0
    length = distance(network, client, server)
    return None if reach is not None and length > reach else length * client.demand * price
