"""Adding another network, such as a file's, to the open one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from planner.workspace.edits.common import Edited, NewIds
from planner.workspace.edits.link_edits import new_link_ids
from planner.workspace.edits.setting_edits import as_network
from solver import Coordinates, InputError, Link, Network, Node
from solver.formats import limits
from solver.model.fields import declared

Record = TypeVar("Record", Node, Link)

_GROUND = {Coordinates.GRID: "on a grid", Coordinates.GEOGRAPHIC: "on the map"}


def merge_network(current: Network, network: Network | Mapping[str, Any]) -> Edited:
    """Add the nodes, links and streets of `network`. The open network keeps its settings, unless it is empty.

    A node with the id, the kind and the position of one that is there is that node, and adds its fields to it.
    Any other node whose id is taken gets a free one.
    """
    added = as_network(network)
    if not current.nodes and not current.streets:
        return Edited(replace(added, name=current.name), tuple(added.by_id))
    if _has_positions(added) and added.coordinates is not current.coordinates:
        if _has_positions(current):
            ground = f"it lies {_GROUND[added.coordinates]}, and the open network {_GROUND[current.coordinates]}"
            raise InputError(f"this cannot be added: {ground}; open it as a network of its own")
        current = replace(current, coordinates=added.coordinates)
    ids = _ids_after_merging(current, added)
    nodes = dict(current.by_id)
    for node in added.nodes:
        if ids[node.id] != node.id or node.access_costs:
            costs = node.access_costs and {ids[server]: cost for server, cost in node.access_costs.items()}
            node = replace(node, id=ids[node.id], access_costs=costs)
        nodes[node.id] = _filled(nodes[node.id], node) if node.id in nodes else node
    limits.check(len(nodes), limits.NODES, "nodes", "the network")
    known = {street.points for street in current.streets} if added.streets else set()
    streets = current.streets + tuple(street for street in added.streets if street.points not in known)
    merged = replace(current, nodes=tuple(nodes.values()), links=_merged_links(current, added, ids), streets=streets)
    return Edited(merged, tuple(node_id for node_id in ids.values() if node_id not in current.by_id))


def _has_positions(network: Network) -> bool:
    return bool(network.streets) or any(node.is_placed for node in network.nodes)


def _ids_after_merging(current: Network, added: Network) -> dict[str, str]:
    free = NewIds([*current.by_id, *added.by_id])

    def is_another(node: Node) -> bool:
        there = current.by_id.get(node.id, node)
        is_elsewhere = node.is_placed and there.is_placed and (node.x, node.y) != (there.x, there.y)
        return is_elsewhere or node.kind is not there.kind

    return {node.id: free.like(node.id) if is_another(node) else node.id for node in added.nodes}


def _merged_links(current: Network, added: Network, ids: Mapping[str, str]) -> tuple[Link, ...]:
    links, free = dict(current.by_key), new_link_ids(current)
    for link in added.links:
        link = replace(link, source=ids[link.source], target=ids[link.target])
        there = current.links_between.get(link.ends, [])
        same = next((other for other in there if other.id == link.id), None)
        if same is None and len(there) == 1 == len(added.links_between.get(link.ends, ())):
            same = there[0] if None in (there[0].id, link.id) else None
        if same is not None:
            route = link.route and (link.route if link.source == same.source else link.route[::-1])
            link = replace(link, source=same.source, target=same.target, id=same.id, route=route)
            links[same.key] = _filled(same, link)
            continue
        for other in there:  # It is parallel to these, and so each needs an id.
            if links[other.key].id is None:
                links[other.key] = replace(links[other.key], id=free.like("link-1"))
        link = replace(link, id=free.like(link.id or "link-1")) if link.id or there else link
        links[link.key] = link
    return tuple(links.values())


def _filled(record: Record, other: Record) -> Record:
    """The record with each field that the other states."""
    fields = declared(type(record)).items()
    stated = {name: value for name, field in fields if (value := getattr(other, name)) != field.default}
    filled = replace(record, **stated)
    return record if filled == record else filled
