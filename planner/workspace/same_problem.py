"""Whether two networks pose the same problem, so that a solution of one is a solution of the other.

Names and notes play no part in that, and nor do the ids of nodes and links.
"""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from itertools import compress
from operator import attrgetter, is_not
from typing import Any, NamedTuple

from solver import Link, Network, Node, Solution, Street
from solver.model.fields import ValueType, declared
from solver.model.link import LinkKey, link_key
from solver.model.network import SETTINGS


class Renaming(NamedTuple):
    """The new ids of the nodes and links whose ids differ."""

    nodes: dict[str, str]
    links: dict[LinkKey, str | None]


def renaming(old: Network, new: Network, ignoring: Collection[str] = ()) -> Renaming | None:
    """How the ids of `old` map to those of `new`, or None if the two differ in more. Settings can be ignored."""
    if any(old.setting(name) != new.setting(name) for name in _plan_settings() if name not in ignoring):
        return None
    if (len(old.nodes), len(old.links), len(old.streets)) != (len(new.nodes), len(new.links), len(new.streets)):
        return None
    for kind, name in ((Node, "nodes"), (Link, "links"), (Street, "streets")):
        values = attrgetter(*_value_fields(kind))
        if any(values(first) != values(second) for first, second in _unshared(getattr(old, name), getattr(new, name))):
            return None
    ids = {first.id: second.id for first, second in _unshared(old.nodes, new.nodes) if first.id != second.id}
    # Once an id differs, even a record that both networks share may name another node than it did.
    pairs = zip if ids else _unshared
    for first, second in pairs(old.nodes, new.nodes):
        costs = first.access_costs and {ids.get(server, server): cost for server, cost in first.access_costs.items()}
        if costs != second.access_costs:
            return None
    links = list(pairs(old.links, new.links))
    if any((ids.get(a.source, a.source), ids.get(a.target, a.target)) != (b.source, b.target) for a, b in links):
        return None
    return Renaming(ids, {first.key: second.id for first, second in links if first.id != second.id})


def is_same_problem(first: Network, second: Network, ignoring: Collection[str] = ()) -> bool:
    return first is second or renaming(first, second, ignoring) is not None


def solution_for(network: Network, solved: Network, solution: Solution) -> Solution | None:
    """A solution of `solved` in the ids of `network`, or None if that is another problem."""
    found = renaming(solved, network)
    if found is None or not (found.nodes or found.links):
        return None if found is None else solution

    def node(old: str) -> str:
        return found.nodes.get(old, old)

    def link(source: str, target: str, link_id: str | None = None) -> tuple[str, ...]:
        link_id = found.links.get(link_key(source, target, link_id), link_id)
        return node(source), node(target), *([] if link_id is None else [link_id])

    return replace(
        solution,
        open=list(map(node, solution.open)),
        assignment={node(client): node(server) for client, server in solution.assignment.items()},
        links=[link(*name) for name in solution.links],
        levels={node(site): level for site, level in solution.levels.items()},
        paths={node(name): [list(map(node, path)) for path in paths] for name, paths in solution.paths.items()},
        unserved=list(map(node, solution.unserved)),
        path_links={node(name): steps for name, steps in solution.path_links.items()},
        network_fingerprint=solution.network_fingerprint and network.fingerprint,
    )


def problem_key(network: Network) -> str:
    """Equal for networks that pose the same problem, and rarely for others. It finds a run without loading each."""
    columns: list[Any] = [[network.setting(name) for name in _plan_settings()], len(network.streets)]
    columns.append([(at, street.state) for at, street in enumerate(network.streets) if street.state])
    for kind, records in ((Node, network.nodes), (Link, network.links)):
        for name in _value_fields(kind):
            column = list(map(attrgetter(name), records))
            # The hash of numbers is the same in every process, and is much quicker than their text.
            is_numeric = declared(kind)[name].holds in (ValueType.NUMBER, ValueType.AMOUNT, ValueType.COUNT)
            columns.append(
                hash(tuple(-0.5 if it is None else it for it in column)) if is_numeric else list(map(str, column))
            )
    return hashlib.sha256(repr(columns).encode()).hexdigest()[:16]


@cache
def _plan_settings() -> list[str]:
    return [name for name, field in SETTINGS.items() if field.affects_plan]


@cache
def _value_fields(kind: type) -> list[str]:
    """The fields that matter to a plan and name no node."""
    fields = declared(kind).items()
    return [name for name, field in fields if field.affects_plan and field.holds not in (ValueType.ID, ValueType.COSTS)]


def _unshared(old: tuple, new: tuple) -> Iterator[tuple[Any, Any]]:
    return iter(()) if old is new else compress(zip(old, new, strict=True), map(is_not, old, new))
