"""Phrases that explanations, analyses and pictures share, so that all of them name things alike."""

from __future__ import annotations

from collections.abc import Sequence

from solver.model import validate
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.node import Node


def find(nodes: Sequence[Node], node_id: str, noun: str) -> Node:
    """The node with this id, or an error that calls it by the noun and names the nearest id."""
    for node in nodes:
        if node.id == node_id:
            return node
    raise InputError(f"there is no {noun} {node_id!r}{validate.suggestion(node_id, (node.id for node in nodes))}")


def counted(count: int, noun: str) -> str:
    """Such as "1 link" or "2 facilities"."""
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def listed(network: Network, ids: Sequence[str], most: int = 4) -> str:
    """Nodes by name, such as "mill, farm and 3 more"."""
    names = [network.by_id[node].name for node in ids[: most + 1]]
    if len(ids) > most + 1:
        names[most] = f"{len(ids) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def route(network: Network, path: Sequence[str]) -> str:
    """Such as "hub → relay → north (2 hops)"."""
    return f"{' → '.join(network.by_id[site].name for site in path)} ({counted(len(path) - 1, 'hop')})"


def requirement(hop_limit: int | None, disjoint_paths: int) -> str:
    """Such as "H 3, λ 2"."""
    return f"{'no hop limit' if hop_limit is None else f'H {hop_limit}'}, λ {disjoint_paths}"
