"""A plan as map layers, with flat properties that a GIS can filter and colour by. The costs add up to the plan's."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from solver.check import check
from solver.formats.importing.features import PLAN_MARKER, Feature
from solver.formats.importing.importable import LINK_KIND
from solver.formats.maps.map_layers import cut_at_meridian, straight_line
from solver.formats.registry import MapLayers
from solver.model.choices import Coordinates, Kind, LinkState
from solver.model.link import link_key
from solver.model.network import Network
from solver.model.solution import Solution
from solver.pricing.built import built_cost, built_length
from solver.pricing.costs import access_cost


def layers_of_plan(network: Network, solution: Solution) -> MapLayers:
    """Every node, built link, assignment and trench."""
    cost = check(network, solution)
    summary: dict[str, Any] = {"status": solution.status.value, "cost": cost.total, "lower_bound": solution.lower_bound}
    summary |= {"hop_limit": solution.hop_limit, "disjoint_paths": solution.disjoint_paths}
    summary |= {"currency": network.currency} if network.currency else {}
    layers = {
        "nodes": list(_nodes(network, solution)),
        "links": list(_links(network, solution)),
        "access": list(_access(network, solution)),
        "trenches": list(_trenches(network, solution, cost.trench)) if network.streets else [],
    }
    return MapLayers(network.name, {PLAN_MARKER: summary}, network.coordinates is Coordinates.GEOGRAPHIC, layers)


def _nodes(network: Network, solution: Solution) -> Iterator[Feature]:
    loads: dict[str, float] = defaultdict(float)
    for client, server in solution.assignment.items():
        loads[server] += network.by_id[client].demand
    num_clients, opened = Counter(solution.assignment.values()), set(solution.open)
    for node in network.nodes:
        properties: dict[str, Any] = {"kind": node.kind.value, "id": node.id, "name": node.name}
        if node.is_site:
            properties["level"] = solution.levels.get(node.id)
        else:
            properties |= {"demand": node.demand, "served_by": solution.assignment.get(node.id)}
            if solution.unserved:
                is_unserved = node.id not in solution.assignment
                properties |= {"unserved": is_unserved, "cost": (node.penalty or 0.0) * is_unserved}
        if node.kind is Kind.FACILITY:
            properties |= {"open": node.id in opened, "cost": node.opening_cost if node.id in opened else 0.0}
        if node.kind is Kind.ROOT or node.id in opened:
            properties |= {"clients": num_clients[node.id], "demand": loads[node.id]}
        if node.capacity is not None and node.kind in (Kind.ROOT, Kind.FACILITY):
            properties |= {"load": loads[node.id], "capacity": node.capacity}
        points = [line[0] for line in cut_at_meridian(network, straight_line(network, node.id))]
        yield Feature(properties=properties, points=points)


def _links(network: Network, solution: Solution) -> Iterator[Feature]:
    routes = solution.routes
    if network.streets:
        from solver.streets.cabling import cabling_of

        routes = cabling_of(network, solution).routes
    for position, (source, target, *link_id) in enumerate(solution.links):
        listed = network.by_key.get(link_key(source, target, *link_id))
        route = list(routes[position]) if routes else []
        if not route and listed and listed.route:
            route = list(listed.route if listed.source == source else listed.route[::-1])
        properties: dict[str, Any] = {"kind": LINK_KIND, "source": source, "target": target}
        properties |= {"id": link_id[0]} if link_id else {}
        properties["level"] = max(solution.levels.get(source, 0), solution.levels.get(target, 0)) or None
        properties["existing"] = listed is not None and listed.state is LinkState.EXISTING
        properties["cost"] = built_cost(network, solution, position)
        if route or (listed and listed.length is not None):
            properties["length"] = built_length(network, solution, position)
        properties |= {"risks": "; ".join(listed.risks)} if listed and listed.risks else {}
        line = route if len(route) > 1 else straight_line(network, source, target)
        yield Feature(properties=properties, lines=cut_at_meridian(network, line))


def _access(network: Network, solution: Solution) -> Iterator[Feature]:
    for client, server in solution.assignment.items():
        line = straight_line(network, server, client)
        if (
            line
            and network.streets
            and network.by_id[client].access_costs is None
            and network.pricing.access_per_distance
        ):
            from solver.streets.graph import street_graph

            route = street_graph(network).route(*line)
            line = route if len(route) > 1 else line
        properties = {
            "kind": "access",
            "source": server,
            "target": client,
            "cost": access_cost(network, client, server),
        }
        yield Feature(properties=properties, lines=cut_at_meridian(network, line))


def _trenches(network: Network, solution: Solution, cost: float) -> Iterator[Feature]:
    from solver.streets.cabling import cabling_of

    cabling = cabling_of(network, solution)
    lengths = {stretch: float(cabling.stretches.length[stretch]) for stretch in cabling.trenches}
    total = sum(lengths.values())
    for stretch, length in lengths.items():
        properties: dict[str, Any] = {
            "kind": "trench",
            "name": cabling.street_name(stretch),
            "cables": len(cabling.links_in.get(stretch, ())),
        }
        properties |= {"length": length, "cost": cost * length / total if total else 0.0}
        yield Feature(properties=properties, lines=cut_at_meridian(network, cabling.stretches.points(stretch)))
