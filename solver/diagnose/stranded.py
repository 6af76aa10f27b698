"""Why no server at all may serve some clients."""

from __future__ import annotations

import math

from solver.diagnose.diagnosis import MOST_SENTENCES
from solver.model.choices import FacilityState
from solver.model.network import Network
from solver.model.node import Node
from solver.model.phrases import listed
from solver.model.units import format_length
from solver.pricing.costs import access_cost, distance


def stranded_reasons(network: Network, stranded: list[str]) -> list[str]:
    if stranded and not network.facilities and not any(root.serves_clients for root in network.roots):
        roots = listed(network, [root.id for root in network.roots])
        subject, one = (
            (f"root {roots} does", "the root") if len(network.roots) == 1 else (f"roots {roots} do", "a root")
        )
        return [f"The {subject} not serve clients, and there is no facility: add one, or let {one} serve them."]
    reasons = [_why_stranded(network, network.by_id[client]) for client in stranded[:MOST_SENTENCES]]
    rest = stranded[MOST_SENTENCES:]
    return reasons + ([f"Nothing may serve {listed(network, rest)} either."] if rest else [])


def _why_stranded(network: Network, client: Node) -> str:
    closed = [site for site in network.facilities if site.state is FacilityState.CLOSED]
    if locked := [site.id for site in closed if access_cost(network, client.id, site.id) is not None]:
        verb = "is" if len(locked) == 1 else "are"
        return f"{client.name} can be served only by {listed(network, locked)}, which {verb} locked closed."
    if client.access_costs is not None:
        return f"The access costs of {client.name} name no facility, nor a root that serves clients."
    servers = [site for site in network.facilities if site.state is not FacilityState.CLOSED]
    servers += [root for root in network.roots if root.serves_clients]
    nearest = min(servers or network.facilities, key=lambda server: distance(network, client, server))
    length, reach = distance(network, client, nearest), network.pricing.max_access_distance or 0.0
    if length == math.inf:
        return f"No street leads from {client.name} to any server."
    return (
        f"{client.name} is {format_length(network, length)} from its nearest server, {nearest.name}, "
        f"and the maximum access distance is {format_length(network, reach)}."
    )
