"""Placing, moving, changing and deleting nodes."""

from __future__ import annotations

import dataclasses
import random
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from planner.workspace.edits import common
from planner.workspace.edits.common import Cell, Edited, NewIds, cell_at, find, find_all, occupants, pair
from solver import InputError, Kind, Network, Node
from solver.formats import json_text, limits
from solver.model import validate

_FIELDS = [field.name for field in dataclasses.fields(Node)]
_EMPTY_BOX = (0, 0, 100, 100)


def place(network: Network, kind: str, x: float, y: float, fields: Mapping[str, Any] | None = None) -> Edited:
    """Add a node on a free cell. A second root moves the first; a facility costs what the last one does."""
    kind, x, y = validate.choice(kind, Kind, "kind"), validate.number(x, "x"), validate.number(y, "y")
    _refuse_occupied([cell_at(x, y)], network.nodes)
    if kind is Kind.ROOT and network.root is not None:
        return Edited(move(network, {network.root.id: (x, y)}).network, (network.root.id,))
    values: dict[str, Any] = {"id": NewIds(network).for_kind(kind)}
    if kind is Kind.FACILITY and network.facilities:
        values["opening_cost"] = network.facilities[-1].opening_cost
    node = Node(**{**values, **_node_fields(fields or {}), "kind": kind, "x": x, "y": y})
    limits.check(len(network.nodes) + 1, limits.NODES, "nodes", "the network")
    return Edited(replace(network, nodes=(*network.nodes, node)), (node.id,))


def move(network: Network, positions: Mapping[str, Any]) -> Edited:
    moved = {}
    for node_id, position in json_text.typed(positions, dict, "positions").items():
        x, y = pair(position, "a position")
        moved[node_id] = replace(find(network, node_id), x=x, y=y)
    # A large selection is bound to cover some client, which is no reason to refuse the whole drag.
    is_single = len(moved) == 1
    landing = occupants(node for node in moved.values() if is_single or node.is_site)
    _refuse_occupied(
        landing, (node for node in (network.nodes if is_single else network.sites) if node.id not in moved)
    )
    return Edited(replace(network, nodes=tuple(moved.get(node.id, node) for node in network.nodes)))


def update(network: Network, ids: list[str], fields: Mapping[str, Any]) -> Edited:
    """Set fields, named as in the network file, on each node. A new root turns the old one into a core node."""
    fields = _node_fields(fields)
    changed = {node.id: replace(node, **fields) for node in find_all(network, ids)}
    if fields.get("kind") == Kind.ROOT and changed and network.root is not None and network.root.id not in changed:
        changed[network.root.id] = replace(network.root, kind=Kind.CORE)
    renamed = {old: node.id for old, node in changed.items() if node.id != old}
    if taken := [new for new in renamed.values() if new in network.by_id]:
        raise InputError(f"another node is called {taken[0]!r} already; choose another name")
    former_sites = {old for old, node in changed.items() if not node.is_site and network.by_id[old].is_site}
    nodes = [changed.get(node.id, node) for node in network.nodes]
    return Edited(_rewired(network, nodes, renamed, former_sites), tuple(renamed.values()))


def delete(network: Network, ids: Any = None, links: Any = None) -> Edited:
    """Remove nodes with all that names them, and take links, given as pairs of ids, off the list."""
    gone = {node.id for node in find_all(network, ids or [])}
    pairs = (pair(link, "a link") for link in json_text.typed(links or [], list, "links"))
    unlisted = {frozenset(find(network, end).id for end in ends) for ends in pairs}
    if unlisted:
        network = replace(network, links=tuple(link for link in network.links if link.ends not in unlisted))
    return Edited(_rewired(network, [node for node in network.nodes if node.id not in gone], {}, gone))


def scatter(
    network: Network, count: int, box: Any = None, step: float = 0, demand: float = 1, seed: int | None = None
) -> Edited:
    """Add clients at random in the box [x0, y0, x1, y1], by default the network's own, on multiples of `step`."""
    count, step = validate.count(count, "the number of clients"), validate.amount(step, "step")
    limits.check(len(network.nodes) + count, limits.NODES, "nodes", "the network")
    taken = set(occupants(network.nodes))
    if box is not None and len(json_text.typed(box, list, "box")) != 4:
        raise InputError("box must be [x0, y0, x1, y1]")
    x0, y0, x1, y1 = (validate.number(edge, "box") for edge in box or _bounding_box(network))
    chance = random.Random(len(network.nodes) if seed is None else validate.count(seed, "seed", least=0))
    ids = NewIds(network)
    clients: list[Node] = []
    for _ in range(100 + 10 * count):
        x, y = chance.uniform(x0, x1), chance.uniform(y0, y1)
        spot = _snapped(x, step), _snapped(y, step)
        if cell_at(*spot) in taken:  # The grid is getting full: go between its lines.
            spot = _snapped(x, 0), _snapped(y, 0)
        if cell_at(*spot) not in taken:
            taken.add(cell_at(*spot))
            clients.append(Node(ids.for_kind(Kind.CLIENT), Kind.CLIENT, *spot, demand=demand))
        if len(clients) == count:
            return Edited(replace(network, nodes=(*network.nodes, *clients)), tuple(node.id for node in clients))
    raise InputError(f"there is no room for {count:,} clients there; choose a larger area")


def _snapped(value: float, step: float) -> float:
    return round(round(value / step) * step, 9) if step > 1e-9 else round(value, 5)


def _bounding_box(network: Network) -> tuple[float, ...]:
    points = common.positions(network.nodes)
    xs, ys = {x for x, _ in points}, {y for _, y in points}
    return (min(xs), min(ys), max(xs), max(ys)) if len(xs) > 1 and len(ys) > 1 else _EMPTY_BOX


def _node_fields(fields: object) -> dict[str, Any]:
    checked = json_text.typed(fields, dict, "fields")
    validate.field_names(checked, _FIELDS)
    return checked


def _refuse_occupied(cells: Iterable[Cell], others: Iterable[Node]) -> None:
    taken = occupants(others)
    for cell in cells:
        if cell in taken:
            raise InputError(f"{taken[cell].name!r} is there already; choose a free cell")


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
