"""Networks and plans to and from networkx graphs."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import networkx as nx

from solver.formats import json_text, network_json
from solver.formats.importing.links import expense
from solver.model.network import CandidateLinks, Kind, Link, Network, Node, Pricing
from solver.model.solution import Solution

_SETTINGS = [field.name for field in fields(Network) if field.name not in ("nodes", "links")]
_NODE_ATTRIBUTES = [field.name for field in fields(Node) if field.name != "id"]


def network_from_graph(graph: nx.Graph, **settings: Any) -> Network:
    """Ids become text. `pos` stands in for x and y, and `weight` for cost; other attributes are ignored.

    A node without a kind is a core node. Unless the settings say otherwise, the graph's edges are the only candidates.
    """
    json_text.check_fields(settings, _SETTINGS)
    stated = {"candidate_links": CandidateLinks.LISTED if graph.number_of_edges() else CandidateLinks.ALL}
    stated |= {name: graph.graph[name] for name in _SETTINGS if name in graph.graph} | settings
    pricing: Any = stated.pop("pricing", {})
    empty = network_json.from_dict({"nodes": [], "pricing": {} if isinstance(pricing, Pricing) else pricing, **stated})
    return replace(
        empty,
        nodes=tuple(_node(key, attributes) for key, attributes in graph.nodes(data=True)),
        links=_links(graph),
        pricing=pricing if isinstance(pricing, Pricing) else empty.pricing,
    )


def _node(key: object, attributes: dict[str, Any]) -> Node:
    stated: dict[str, Any] = {"kind": Kind.CORE}
    if attributes.get("pos") is not None:
        stated |= zip(("x", "y"), attributes["pos"], strict=False)
    stated |= {name: attributes[name] for name in _NODE_ATTRIBUTES if attributes.get(name) is not None}
    if isinstance(stated.get("access_costs"), dict):
        stated["access_costs"] = {str(server): cost for server, cost in stated["access_costs"].items()}
    return Node(str(key), **stated)


def _links(graph: nx.Graph) -> tuple[Link, ...]:
    """Self-loops are no use to a path. Of parallel or opposite edges, the cheapest stays."""
    best: dict[frozenset[str], Link] = {}
    for source, target, attributes in graph.edges(data=True):
        if source != target:
            link = Link(
                str(source), str(target), attributes.get("cost", attributes.get("weight")), attributes.get("state")
            )
            best[link.ends] = min(best.get(link.ends, link), link, key=lambda each: expense(each.state, each.cost))
    return tuple(best.values())


def network_to_graph(network: Network) -> nx.Graph:
    graph = nx.Graph(**network_json.settings_of(network))
    for record in map(network_json.fields_of, network.nodes):
        graph.add_node(record.pop("id"), **record)
    for record in map(network_json.fields_of, network.links):
        graph.add_edge(record.pop("source"), record.pop("target"), **record)
    return graph


def solution_to_graph(solution: Solution) -> nx.Graph:
    """Sites have `level` and `open`, and clients `served_by`. An edge's `kind` is 'link' or 'access'."""
    graph = nx.Graph(status=solution.status.value, disjoint_paths=solution.disjoint_paths)
    graph.graph |= {"hop_limit": solution.hop_limit, "cost": solution.cost and solution.cost.total}
    opened = set(solution.open)
    for site, level in solution.levels.items():
        graph.add_node(site, level=level, open=site in opened)
    graph.add_edges_from(solution.links, kind="link")
    for client, server in solution.assignment.items():
        graph.add_node(client, served_by=server)
        graph.add_edge(client, server, kind="access")
    return graph
