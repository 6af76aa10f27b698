"""Copying a selection, within a network or from one to another."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from planner.workspace.calls import call
from planner.workspace.edits.common import Edited, NewIds, cell_at, find_all, occupants, positions
from planner.workspace.edits.link_edits import new_link_ids
from solver import Kind, Link, Network, Node
from solver.formats import json_text, limits
from solver.model import validate
from solver.model.records import to_record

_MOST_SHIFTS = 50


def clipboard(network: Network, ids: list[str]) -> dict[str, Any]:
    """The nodes and the links among them, as JSON-able data for `paste`."""
    nodes = find_all(network, ids)
    chosen = {node.id for node in nodes}
    return {
        "nodes": [to_record(node) for node in nodes],
        "links": [to_record(link) for link in network.links if link.ends <= chosen],
    }


def copy(network: Network, ids: list[str], dx: float = 1, dy: float = -1, keep_roots: bool = False) -> Edited:
    return paste(network, **clipboard(network, ids), dx=dx, dy=dy, keep_roots=keep_roots)


def paste(
    network: Network, nodes: Any, links: Any = None, dx: float = 1, dy: float = -1, keep_roots: bool = False
) -> Edited:
    """Add copies under free ids, shifted as often as it takes to find room.

    The copy of a root is a core node if the network has one root, unless `keep_roots` is set.
    """
    originals = _records(Node, nodes, "nodes")
    limits.check(len(network.nodes) + len(originals), limits.NODES, "nodes", "the network")
    dx, dy = _free_shift(network, originals, validate.number(dx, "dx"), validate.number(dy, "dy"))
    ids = NewIds(network.by_id)
    new_ids = {node.id: ids.like(node.id) for node in originals}

    def copy_of(node: Node) -> Node:
        changes: dict[str, Any] = {"id": new_ids[node.id]}
        if node.kind is Kind.ROOT and len(network.roots) == 1 and not keep_roots:
            changes["kind"] = Kind.CORE
        if node.x is not None and node.y is not None:
            changes["x"], changes["y"] = round(node.x + dx, 9), round(node.y + dy, 9)
        if node.access_costs is not None:
            changes["access_costs"] = {
                new_ids.get(server, server): cost
                for server, cost in node.access_costs.items()
                if server in new_ids or server in network.by_id
            }
        return replace(node, **changes)

    link_ids = new_link_ids(network)

    def copy_of_link(link: Link) -> Link:
        route = link.route and tuple((round(x + dx, 9), round(y + dy, 9)) for x, y in link.route)
        source, target = new_ids[link.source], new_ids[link.target]
        return replace(link, source=source, target=target, id=link.id and link_ids.like(link.id), route=route)

    copied_links = [copy_of_link(link) for link in _records(Link, links or [], "links") if link.ends <= new_ids.keys()]
    pasted = replace(network, nodes=(*network.nodes, *map(copy_of, originals)), links=(*network.links, *copied_links))
    return Edited(pasted, tuple(new_ids.values()))


def _free_shift(network: Network, nodes: list[Node], dx: float, dy: float) -> tuple[float, float]:
    taken, points = occupants(network.nodes), positions(nodes)
    for times in range(1, _MOST_SHIFTS):
        if not any(cell_at(x + times * dx, y + times * dy) in taken for x, y in points):
            return times * dx, times * dy
    return dx, dy


def _records(record: type, items: object, field: str) -> list[Any]:
    return [call(record, json_text.typed(item, dict, field)) for item in json_text.typed(items, list, field)]
