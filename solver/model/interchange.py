"""The nodes and links of a networkx graph, and back."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import networkx as nx

from solver.model.choices import Kind, LinkState
from solver.model.fields import declared
from solver.model.link import Link
from solver.model.node import Node
from solver.model.records import to_record


def nodes_of(graph: nx.Graph) -> list[Node]:
    """Ids become text, `pos` stands in for x and y, and a node without a kind is a core node."""
    return [_node(key, attributes) for key, attributes in graph.nodes(data=True)]


def _node(key: object, attributes: dict[str, Any]) -> Node:
    stated: dict[str, Any] = {"kind": Kind.CORE}
    if attributes.get("pos") is not None:
        stated |= zip(("x", "y"), attributes["pos"], strict=False)
    stated |= _known(Node, attributes) | {"id": str(key)}
    if isinstance(stated.get("access_costs"), dict):
        stated["access_costs"] = {str(server): cost for server, cost in stated["access_costs"].items()}
    return Node(**stated)


def _known(record: type, attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: attributes[name] for name in declared(record) if attributes.get(name) is not None}


def links_of(graph: nx.Graph) -> list[Link]:
    """`weight` stands in for cost, and self-loops are left out.

    The parallel edges of a multigraph become parallel links. Of two opposite arcs, the cheaper one stays.
    """
    between: dict[frozenset[str], dict[object, Link]] = defaultdict(dict)
    for source, target, *key, attributes in graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})):
        if source != target:
            stated: dict[str, Any] = {"cost": attributes.get("weight"), **_known(Link, attributes)}
            stated |= {"id": str(stated["id"])} if "id" in stated else {}
            stated |= {"source": str(source), "target": str(target)}
            link = Link(**stated)
            rivals = between[link.ends]
            rivals[tuple(key)] = min(rivals.get(tuple(key), link), link, key=_expense)
    return _with_ids([list(parallel.values()) for parallel in between.values()])


def _expense(link: Link) -> float:
    if link.state is not None:
        return -1.0 if link.state is LinkState.EXISTING else math.inf
    return 1e300 if link.cost is None else link.cost


def _with_ids(groups: list[list[Link]]) -> list[Link]:
    """Name parallel links after their ends, unless they have ids of their own that no other link has."""
    links, taken = [], set()
    for parallel in groups:
        for number, link in enumerate(parallel, start=1):
            if link.id in taken or (link.id is None and len(parallel) > 1):
                link = replace(link, id=f"{link.source}-{link.target} {number}")
            if link.id is not None:
                taken.add(link.id)
            links.append(link)
    return links


def to_graph(nodes: Iterable[Node], links: Iterable[Link], settings: dict[str, Any], has_parallel: bool) -> nx.Graph:
    graph = (nx.MultiGraph if has_parallel else nx.Graph)(**settings)
    for record in map(to_record, nodes):
        graph.add_node(record.pop("id"), **record)
    for record in map(to_record, links):
        graph.add_edge(record.pop("source"), record.pop("target"), **record)
    return graph
