"""The price of one link or one assignment, straight from the network. None means that it is not allowed."""

from __future__ import annotations

import math

from solver.model.choices import CandidateLinks, Kind, LinkState
from solver.model.errors import InputError
from solver.model.geometry import line_length, straight_distance
from solver.model.link import link_key
from solver.model.network import Network
from solver.model.node import Node
from solver.model.street import follows_streets

# Sums along streets differ in their last bits with the order of adding, which must not decide how a half is rounded.
STREET_ROUNDING = 1e-9


def position(node: Node) -> tuple[float, float]:
    if node.x is None or node.y is None:
        remedy = "a cost for each of its links" if node.is_site else "access_costs"
        cause = f"a cost depends on where it is, but it has no x and y; give it coordinates, or {remedy}"
        raise InputError(cause, f"node {node.id!r}")
    return node.x, node.y


def distance(network: Network, first: Node, second: Node) -> float:
    """Grid units or kilometres, rounded if the pricing says so. It is infinite if no street connects the two."""
    if not network.streets:
        return _straight(network, first, second)
    from solver.streets.graph import street_graph

    # Always from the same end, so that both directions agree to the last bit; and from a site, as they are few.
    (_, start), (_, end) = sorted((not node.is_site, position(node)) for node in (first, second))
    return _rounded_on_streets(network, street_graph(network).distance(start, end))


def _straight(network: Network, first: Node, second: Node) -> float:
    return rounded(network, straight_distance(network.coordinates, position(first), position(second)))


def _rounded_on_streets(network: Network, length: float) -> float:
    is_rounded = network.pricing.round_distances and length < math.inf
    return rounded(network, length + STREET_ROUNDING) if is_rounded else length


def rounded(network: Network, length: float) -> float:
    return float(math.floor(length + 0.5)) if network.pricing.round_distances else length


def link_length(
    network: Network, source: str, target: str, link_id: str | None = None, *, routed: float | None = None
) -> float:
    """The length that the link states, or else that of its route, or else the distance between its ends.

    `routed` is the length of the way that a plan gives it along the streets, which need not be the shortest.
    """
    listed = network.by_key.get(link_key(source, target, link_id))
    if listed is not None and listed.length is not None:
        return rounded(network, listed.length)
    if listed is not None and listed.route is not None:
        return rounded(network, line_length(network.coordinates, listed.route))
    first, second = network.by_id[source], network.by_id[target]
    if not follows_streets(listed):
        return _straight(network, first, second)
    return distance(network, first, second) if routed is None else _rounded_on_streets(network, routed)


def link_cost(
    network: Network, source: str, target: str, link_id: str | None = None, *, routed: float | None = None
) -> float | None:
    first, second = network.by_id[source], network.by_id[target]
    if source == target or not (first.is_site and second.is_site):
        return None
    listed, pricing = network.by_key.get(link_key(source, target, link_id)), network.pricing
    if listed is not None and listed.state is LinkState.FORBIDDEN:
        return None
    if listed is None:
        is_other_listed = frozenset((source, target)) in network.links_between
        if network.candidate_links is CandidateLinks.LISTED or link_id is not None or is_other_listed:
            return None
        if pricing.max_link_length is not None and distance(network, first, second) > pricing.max_link_length:
            return None
    if network.streets and follows_streets(listed) and math.isinf(distance(network, first, second)):
        return None
    if listed is not None and listed.state is LinkState.EXISTING:
        return 0.0
    if listed is not None and listed.cost is not None:
        return listed.cost
    price = pricing.link_per_distance
    return pricing.link_fixed + (link_length(network, source, target, link_id, routed=routed) * price if price else 0.0)


def access_cost(network: Network, client_id: str, server_id: str) -> float | None:
    client, server = network.by_id[client_id], network.by_id[server_id]
    if not (server.kind is Kind.FACILITY or (server.kind is Kind.ROOT and server.serves_clients)):
        return None
    if client.access_costs is not None:
        return client.access_costs.get(server_id)
    price, reach = network.pricing.access_per_distance, network.pricing.max_access_distance
    if reach is None and not price and not network.streets:
        return 0.0
    length = distance(network, client, server)
    return None if math.isinf(length) or (reach is not None and length > reach) else length * client.demand * price
