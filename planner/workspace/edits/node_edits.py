"""Placing, moving, changing and deleting nodes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.edits.common import (
    Edited,
    NewIds,
    cell_at,
    checked_fields,
    find,
    find_all,
    occupants,
    pair,
    positions,
)
from planner.workspace.edits.link_edits import unlisted
from planner.workspace.edits.link_routes import following
from solver import InputError, Kind, Network, Node
from solver.formats import json_text, limits
from solver.model import validate
from solver.model.fields import declared

_DEMAND_MARK = " (demand)"  # in the id of the client that the importer adds for a place that is also a site


def place(
    network: Network, kind: str, x: float, y: float, fields: Mapping[str, Any] | None = None, keep_roots: bool = False
) -> Edited:
    """Add a node on a free cell. A facility costs what the last one does.

    Placing a root moves the network's only root, unless `keep_roots` is set.
    """
    kind, x, y = validate.choice(kind, Kind, "kind"), validate.number(x, "x"), validate.number(y, "y")
    if kind is Kind.ROOT and len(network.roots) == 1 and not keep_roots:
        return Edited(move(network, {network.roots[0].id: (x, y)}).network, (network.roots[0].id,))
    values: dict[str, Any] = {"id": NewIds(network.by_id).for_kind(kind)}
    if kind is Kind.FACILITY and network.facilities:
        values["opening_cost"] = network.facilities[-1].opening_cost
    node = Node(**{**values, **checked_fields(fields or {}, declared(Node)), "kind": kind, "x": x, "y": y})
    _refuse_occupied([node], network.nodes)
    limits.check(len(network.nodes) + 1, limits.NODES, "nodes", "the network")
    return Edited(replace(network, nodes=(*network.nodes, node)), (node.id,))


def move(network: Network, positions: Mapping[str, Any]) -> Edited:
    """Move nodes. A place takes its demand along, and a link's route follows its ends."""
    moved = {}
    for node_id, position in json_text.typed(positions, dict, "positions").items():
        x, y = pair(position, "a position")
        moved[node_id] = replace(find(network, node_id), x=x, y=y)
    changed = _demand_following(network, moved) | moved
    # A large selection is bound to cover some client, which is no reason to refuse the whole drag.
    is_single = len(moved) == 1
    _refuse_occupied(
        [node for node in moved.values() if is_single or node.is_site],
        (node for node in (network.nodes if is_single else network.sites) if node.id not in changed),
    )
    return with_nodes(network, changed)


def update(network: Network, ids: list[str], fields: Mapping[str, Any], keep_roots: bool = False) -> Edited:
    """Set fields, named as in the network file, on each node.

    A new root turns the network's only root into a core node, unless `keep_roots` is set.
    """
    fields = checked_fields(fields, declared(Node))
    changed = {node.id: replace(node, **fields) for node in find_all(network, ids)}
    if fields.get("kind") is Kind.ROOT and changed and len(network.roots) == 1 and not keep_roots:
        changed.setdefault(network.roots[0].id, replace(network.roots[0], kind=Kind.CORE))
    return with_nodes(network, _demand_following(network, changed) | changed)


def delete(network: Network, ids: Any = None, links: Any = None) -> Edited:
    """Remove nodes with all that names them, and take links off the list."""
    gone = {node.id for node in find_all(network, ids or [])}
    network = unlisted(network, links) if links else network
    return Edited(_rewired(network, [node for node in network.nodes if node.id not in gone], {}, gone))


def with_nodes(network: Network, changed: Mapping[str, Node]) -> Edited:
    """The network with some nodes, given by their old ids, replaced. Links and access costs follow them."""
    renamed = {old: node.id for old, node in changed.items() if node.id != old}
    if taken := [new for new in renamed.values() if new in network.by_id]:
        raise InputError(f"another node is called {taken[0]!r} already; choose another name")
    former_sites = {old for old, node in changed.items() if not node.is_site and network.by_id[old].is_site}
    nodes = [changed.get(node.id, node) for node in network.nodes]
    links = following(network, changed)
    if renamed or former_sites:
        return Edited(_rewired(replace(network, links=links), nodes, renamed, former_sites), tuple(renamed.values()))
    return Edited(replace(network, nodes=tuple(nodes), links=links))


def _demand_following(network: Network, changed: Mapping[str, Node]) -> dict[str, Node]:
    """The clients that hold the demand of changed places, at the places' new positions and under their new names."""
    places = {}
    for old_id, new in changed.items():
        old = network.by_id[old_id]
        if old.is_site and old.is_placed and (old.x, old.y, old.name) != (new.x, new.y, new.name):
            places[old.x, old.y] = old, new
    followers = {}
    for client in network.nodes if places else ():
        if _DEMAND_MARK in client.id and not client.is_site and (client.x, client.y) in places:
            old, new = places[client.x, client.y]
            label = new.name if client.label == old.name else client.label
            followers[client.id] = replace(client, x=new.x, y=new.y, label=label)
    return followers


def _refuse_occupied(arriving: list[Node], others: Iterable[Node]) -> None:
    landing, xs = occupants(arriving), [x for x, _ in positions(arriving)]
    # Comparing x first spares most nodes of a large network the rounding to a cell.
    west, east = min(xs, default=0) - 1e-6, max(xs, default=0) + 1e-6
    for node in others:
        if node.x is not None and node.y is not None and west <= node.x <= east and cell_at(node.x, node.y) in landing:
            raise InputError(f"{node.name!r} is there already; choose a free cell")


def _rewired(network: Network, nodes: list[Node], renamed: Mapping[str, str], gone: Collection[str]) -> Network:
    """The network with these nodes, and with links and access costs following the renamed and the gone."""
    affected = {*renamed, *gone}

    def rewire(node: Node) -> Node:
        if not node.access_costs or affected.isdisjoint(node.access_costs):
            return node
        costs = {renamed.get(server, server): cost for server, cost in node.access_costs.items() if server not in gone}
        return replace(node, access_costs=costs)

    links = tuple(
        replace(link, source=renamed.get(link.source, link.source), target=renamed.get(link.target, link.target))
        if link.source in renamed or link.target in renamed
        else link
        for link in network.links
        if link.source not in gone and link.target not in gone
    )
    return replace(network, nodes=tuple(map(rewire, nodes)), links=links)
